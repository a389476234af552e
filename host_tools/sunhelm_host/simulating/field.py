"""Every row of a field as a simulated board, each connected to one broker on loopback."""

import contextlib
import importlib.util
import socket
from collections.abc import Callable, Iterator
from typing import Any

from paho.mqtt import client as paho
from paho.mqtt.enums import CallbackAPIVersion

from sunhelm_host.errors import UserError
from sunhelm_host.monitoring.field import SIMULATED_CLOCK
from sunhelm_host.simulating.local_broker import find_mosquitto, local_broker
from sunhelm_host.simulating.scenario import make_scenario
from sunhelm_host.sites.site import Site
from sunhelm_sim.cpython.bench import Bench
from sunhelm_sim.plant import events

_LOOPBACK = "127.0.0.1"
_NO_TRACE_S = 86400  # a bench keeps each row of its trace


def loopback_overrides(port: int) -> tuple[str, ...]:
    """These take the place of the files' own broker, where the real rows are."""
    return f"mqtt.host={_LOOPBACK}", f"mqtt.port={port}", "mqtt.tls=", "mqtt.ca_file="


@contextlib.contextmanager
def own_broker(port: int) -> Iterator[None]:
    """Never one that is there already: simulated rows would take the place of its real ones."""
    if not (find_mosquitto() or importlib.util.find_spec("amqtt")):
        raise UserError("a simulated field needs a broker: install Mosquitto, or pip install amqtt")
    try:
        socket.create_server((_LOOPBACK, port)).close()
    except OSError:
        raise UserError(f"port {port} is taken or not allowed: name another with --port") from None
    with local_broker(port):
        yield


class SimulatedField:
    """`sites` must have loopback_overrides(). The boards' time passes only in run()."""

    def __init__(
        self,
        sites: dict[str, Site],
        board: dict[str, Any],
        start: int,
        hours: float,
        single: bool = False,
    ) -> None:
        self.start, self.seconds = start, 0.0
        self.boards: dict[str, Bench] = {}
        self.typed_at: set[str] = set()
        for number, (name, site) in enumerate(sites.items()):
            try:
                scenario = make_scenario(site, board, start, hours, step=_NO_TRACE_S)
            except UserError as error:
                raise UserError(*(f"{name}: {line}" for line in error.args)) from None
            own = {"live": True, "seed": scenario["seed"] + number}  # each chip has its own ID
            self.boards[name] = Bench(scenario | own, single)
        self._port = next(iter(sites.values())).settings.mqtt.port
        self._clock = paho.Client(CallbackAPIVersion.VERSION2)
        self._told = 0

    @contextlib.contextmanager
    def telling_the_time(self) -> Iterator[None]:
        """A row takes a command only if it bears the row's time, which may be far from the PC's."""
        self._clock.connect(_LOOPBACK, self._port)
        self._clock.loop_start()
        try:
            yield
        finally:
            self._clock.disconnect()
            self._clock.loop_stop()

    def run(self, seconds: float) -> None:
        self.seconds += seconds
        for board in self.boards.values():
            board.run(max(0, self.seconds - board.seconds))
        if (unix := self.start + int(self.seconds)) != self._told:
            self._told = unix
            self._clock.publish(SIMULATED_CLOCK, str(unix), retain=True)

    def event(self, text: str) -> Callable[[], None]:
        """Check an event, before which rows may be named. Return what makes it happen."""
        first, _, rest = text.strip().partition(" ")
        names = first.split(",")
        if not all(name in self.boards for name in names):
            if first.lower() not in events.EVENTS:
                raise UserError(
                    f"{first[:40]!r} is neither a row nor an event;"
                    f" try `wind 25`, or `{next(iter(self.boards))} power off`"
                )
            names, rest = list(self.boards), text
        try:
            events.parse(rest)
        except ValueError as error:
            raise UserError(str(error)) from None

        def happen() -> None:
            for name in names:
                self.boards[name].event(rest)
            if rest.lower().split()[0] == "console":
                self.typed_at.update(names)

        return happen
