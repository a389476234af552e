"""Running a site for a minute or two in the simulator, and weighing the code that it holds."""

import contextlib
import gc
from collections.abc import Iterator
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from sunhelm.dates import format_time
from sunhelm.settings import rules
from sunhelm.storage.record import KEY
from sunhelm_host import paths
from sunhelm_host.errors import UserError
from sunhelm_host.simulating.scenario import make_scenario, parse_moment, solar_midnight
from sunhelm_host.sites.mqtt_site import CA_PATH
from sunhelm_host.sites.site import declared, make_site
from sunhelm_host.sizing import offline
from sunhelm_host.sizing.builds import Build
from sunhelm_host.sizing.costs import Cost, names_cost, object_cost
from sunhelm_sim.chip import Chip
from sunhelm_sim.cpython.bench import Bench
from sunhelm_sim.cpython.heap import reachable_bytes
from sunhelm_sim.cpython.loader import Runtime

# What an owner may type on any day, slips included. The names that each one loads stay in RAM.
_COMMANDS = ["status", "alarms", "log", "help", "help wind.stow_speed", "get all", "get wind.spead"]
_COMMANDS += ["time", "goto 0", "auto", "set wind.release_minutes 16", "setup\r\rcancel"]
_GRAIN = 1000  # bytes: a new peak that is higher by less is not worth the time of weighing
_BOOT_S = 0.5
_START_S = 50  # for a GPS's fix and a modem's connection
_DAY = parse_moment("2026-06-21")
# Stand-ins for what `setup`, `commission` or a GPS will supply. No value bears on the heap.
_LIKELY = {"type": "single_axis", "speed": 0.5, "counts_per_degree": 80, "steps_per_degree": 400}
_PLACE = {"plant.latitude": 40, "plant.longitude": 0}
_CERTIFICATE = "-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----\n"


class Rehearsal(NamedTuple):
    """Bytes on a chip. All but the last are of code and names."""

    booting: int  # the most
    tracking: int
    unattended: int  # the most, from then on, through connecting and a stow
    peak: int  # the most, through the commands too
    objects: int  # while tracking


class _Tag:
    """Lies among a module's globals, and so lives for as long as any of its code is held."""


class _Scales(Runtime):
    """Watches each module as it loads. It does not matter how the firmware loads or drops one."""

    def __init__(self, costs: dict[str, Cost]) -> None:
        super().__init__()
        self._costs = costs
        self._held: WeakKeyDictionary[_Tag, int] = WeakKeyDictionary()
        self._names: set[str] = set()
        self.most = 0

    def boot(self, chip: Chip) -> None:
        super().boot(chip)
        self.shims.update(offline.libraries(self.modules))
        execute = self._system.execute

        def load(name: str, namespace: dict[str, Any]) -> None:
            if cost := self._costs.get(name):
                namespace["__tag__"] = tag = _Tag()
                self._held[tag] = cost.held
                self._names.update(cost.names)
                if self._weight() + cost.loading > self.most + _GRAIN:
                    self.most = max(self.most, self.now() + cost.loading)
            execute(name, namespace)

        self._system.execute = load  # type: ignore[method-assign]

    def now(self) -> int:
        gc.collect()
        return self._weight()

    def _weight(self) -> int:
        """Quick, but with what has been dropped since now() was last called."""
        return sum(self._held.values()) + names_cost(self._names)


def rehearse(values: dict[str, Any], board: dict[str, Any], build: Build) -> Rehearsal:
    """Raise UserError if the site cannot run on this board, whatever its memory."""
    scenario = _scenario(values, board) | {"folders": [str(build.folder), str(paths.STARTUP)]}
    with offline.no_internet(), _quick_collections():
        bench = Bench(scenario)
        scales = bench.rig.runtime = _Scales(build.costs)
        bench.run_until(lambda: getattr(bench.tracker, "tasks", None), _START_S, _BOOT_S)
        booting, scales.most = scales.most, 0
        bench.run(_START_S)
        if bench.mode != "tracking":  # it has no clock of its own
            bench.console("time " + format_time(int(bench.rig.unix())), 10)
        tracking, objects = scales.now(), reachable_bytes(scales.modules.values(), object_cost)
        bench.event("wind 30")
        bench.run(5)
        unattended = scales.most
        bench.event("wind 3")
        for line in _COMMANDS:
            bench.console(line, 1)
        if crashes := bench.rig.crashes.report():
            raise UserError(f"it fails in the simulator: {crashes[0]['cause']}")
        return Rehearsal(booting, tracking, unattended, scales.most, objects)


def _scenario(values: dict[str, Any], board: dict[str, Any]) -> dict[str, Any]:
    # A board keeps the keys of a later release, and ignores them.
    values = _PLACE | {key: values[key] for key in values if key in declared()}
    if board["wifi"] and (values.get("mqtt.host") or values.get("clock.ntp")):
        values["wifi.ssid"] = values.get("wifi.ssid") or "to be set"
    for _ in ("the mount", "its axes"):
        needs = rules.axis_needs(make_site("", values).settings)
        values |= {key: _LIKELY[key.split(".")[1]] for key in needs}
    site = make_site("", values)
    # The files that it names may be on another PC. Only that the board has them matters here.
    mqtt = site.settings.mqtt
    files = {CA_PATH: _CERTIFICATE} | ({KEY: ""} if mqtt.update_key else {})
    mqtt.tls, mqtt.update_key = False, ""
    noon = solar_midnight(site, _DAY) + 12 * 3600  # a stow is then short, and so quick to simulate
    scenario = make_scenario(site, board, noon, 0.1)
    return scenario | {"files": scenario["files"] | files}


@contextlib.contextmanager
def _quick_collections() -> Iterator[None]:
    """Have CPython's collector pass over all that was there before."""
    gc.freeze()
    try:
        yield
    finally:
        gc.unfreeze()
