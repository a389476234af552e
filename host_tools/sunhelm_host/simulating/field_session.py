"""A simulated field on this terminal: its pace, the events that are typed, and how it ended."""

import argparse
import contextlib
import os
import select
import shlex
import signal
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator

from sunhelm.dates import format_time
from sunhelm_host.errors import UserError
from sunhelm_host.monitoring.field import SIMULATED_PORT
from sunhelm_host.monitoring.rows import read_rows
from sunhelm_host.simulating.field import SimulatedField, loopback_overrides, own_broker
from sunhelm_host.simulating.practice import look, parse_speed
from sunhelm_host.simulating.scenario import parse_moment, parse_when
from sunhelm_host.simulating.summary import crash_lines, crashed_by_itself
from sunhelm_host.sites.boards import load_board

_MOST_ROWS = 200
_HOURS = 168
_TURN_S = 0.1  # of real time
_LONGEST_TURN_S = 1  # of simulated time: about as long as a message between two rows then takes
_FOR_ONE_MOUNT = ("trace", "report", "json", "blank", "rs485", "weather")
Script = list[tuple[float, Callable[[], None]]]


def rehearse(arguments: argparse.Namespace) -> int:
    """Run for the hours, or until `quit`, Ctrl-C or SIGTERM. The end of input ends nothing."""
    port = SIMULATED_PORT if arguments.port is None else arguments.port
    _check(arguments, port)
    speed = parse_speed(arguments.speed or "1")
    sites = read_rows(arguments.field, (*arguments.set, *loopback_overrides(port)))
    if len(sites) > _MOST_ROWS:
        raise UserError(f"{arguments.field} holds {len(sites)} rows; the limit is {_MOST_ROWS}")
    start = parse_moment(arguments.start) if arguments.start else int(time.time())
    hours = _HOURS if arguments.hours is None else arguments.hours
    board, single = load_board(arguments.board), arguments.runtime == "float32"
    field = SimulatedField(sites, board, start, hours, single)
    timed = (parse_when(text, start) for text in arguments.at)
    script = sorted(((when, field.event(text)) for when, text in timed), key=lambda pair: pair[0])
    session = _Session(field, speed)
    with _signals_call(session.stop), own_broker(port), field.telling_the_time():
        flags = "--simulated" + f" --port {port}" * (port != SIMULATED_PORT)
        print(
            f"Simulating {len(sites)} rows from {format_time(start)}. In another terminal, try:\n"
            f"  sunhelm monitor {shlex.quote(str(arguments.field))} {flags}\n"
            f"Type an event for every row, as `wind 25`, or for some, as `{next(iter(sites))} power"
            " off`; or `look`, `speed 10` or `quit`.",
            flush=True,
        )
        session.run(hours * 3600, script)
    return _sum_up(field)


def _check(arguments: argparse.Namespace, port: int) -> None:
    if given := [name for name in _FOR_ONE_MOUNT if getattr(arguments, name)]:
        raise UserError(f"--{given[0]} is for one mount, and does not go with --field")
    if arguments.site != "single-axis":
        raise UserError("--field takes its sites from its folder: leave the other site out")
    if arguments.runtime == "micropython" or os.name != "posix":
        raise UserError("--field needs Linux or macOS, and the cpython or float32 runtime")
    if not 0 < port < 65536:
        raise UserError("--port must be from 1 to 65535")


@contextlib.contextmanager
def _signals_call(stop: Callable[[], None]) -> Iterator[None]:
    """A KeyboardInterrupt would land in some row's firmware, as if typed at its console."""
    numbers = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
    before = [signal.signal(number, lambda *_: stop()) for number in numbers]
    try:
        yield
    finally:
        for number, handler in zip(numbers, before, strict=True):
            signal.signal(number, handler)


class _Session:
    def __init__(self, field: SimulatedField, speed: float) -> None:
        self._field, self._speed = field, speed
        self._stopping = False
        self._inputs = [sys.stdin] if sys.stdin else []
        self._typed = b""
        self._printed = dict.fromkeys(field.boards, "")  # each console's unfinished line

    def stop(self) -> None:
        self._stopping = True

    def run(self, seconds: float, script: Script) -> None:
        field = self._field
        while field.seconds < seconds and not self._stopping:
            while script and script[0][0] <= field.seconds:
                script.pop(0)[1]()
            began, turn_s = time.monotonic(), min(_LONGEST_TURN_S, _TURN_S * self._speed)
            field.run(turn_s)
            self._show_consoles()
            self._listen(began + turn_s / self._speed - time.monotonic())

    def _show_consoles(self) -> None:
        for name, board in self._field.boards.items():
            *lines, self._printed[name] = (self._printed[name] + board.output()).split("\n")
            for line in lines if name in self._field.typed_at else ():
                print(f"{name}: {line}", flush=True)

    def _listen(self, seconds: float) -> None:
        if not select.select(self._inputs, [], [], max(0, seconds))[0]:
            return
        data = os.read(sys.stdin.fileno(), 4096)
        if not data:
            self._inputs.clear()
        *lines, self._typed = (self._typed[-4096:] + (data or b"\n")).split(b"\n")
        for line in lines:
            try:
                self._obey(line.decode(errors="replace").strip().removeprefix("!"))
            except UserError as error:
                print(f"error: {error}", flush=True)

    def _obey(self, line: str) -> None:
        word, _, rest = line.lower().partition(" ")
        if word in ("quit", "exit"):
            self.stop()
        elif word == "speed":
            self._speed = parse_speed(rest)
        elif word == "look":
            print(f"It is {format_time(self._field.start + int(self._field.seconds))}.")
            for name, board in self._field.boards.items():
                print(f"{name}: {board.mode}. {look(board.rig)}", flush=True)
        elif line:
            self._field.event(line)()


def _sum_up(field: SimulatedField) -> int:
    failed = False
    for name, board in field.boards.items():
        totals = {"crashes": board.rig.crashes.report(), "boots": board.rig.boots}
        failed |= crashed_by_itself(totals)
        fouls = [f"Broken invariant: {what} at {at:g} s" for at, what in board.plant.referee.fouls]
        for line in crash_lines(totals) + fouls:
            print(f"{name}: {line}")
    modes = Counter(board.mode for board in field.boards.values())
    counts = ", ".join(f"{count} {mode}" for mode, count in modes.items())
    print(f"Ended after {field.seconds / 3600:.2f} h: {counts}.")
    return 1 if failed else 0
