"""The front panel: Chin's four buttons, and the status LED."""

import time

from sunhelm.control import modes

if False:  # types only
    from machine import Pin

    from sunhelm.interfaces import Controller

_NAMES = ("home", "auto", "preset", "manual")
_SHORTEST_MS, _LONG_MS = 30, 1000
_NUDGE = 5  # degrees a press of manual: short goes up (west), long goes down
_ALARM, _STOWED, _HELD, _AUTOMATIC, _SETUP = 0x55, 0xFF, 0x05, 0x01, 0x0F


class _Button:
    def __init__(self, tracker: "Controller", name: str) -> None:
        self.name = name
        self.held_ms = 0  # of the last press that nobody has acted on
        self._down_at, self._down = time.ticks_ms(), False
        tracker.board.on_edges(tracker.board.input("button_" + name), self._edge)

    def _edge(self, pin: "Pin") -> None:  # a hard interrupt: small ints only
        if not pin.value():
            self._down_at = time.ticks_ms()
            self._down = True
        elif self._down:
            held_ms = time.ticks_diff(time.ticks_ms(), self._down_at)
            self._down = False
            if held_ms >= _SHORTEST_MS:  # anything shorter is bounce
                self.held_ms = held_ms


def _act(tracker: "Controller", name: str, held_ms: int) -> None:
    supervisor, now = tracker.supervisor, tracker.clock.uptime
    tracker.log.add("button " + name)
    if name == "home":
        supervisor.ask(modes.HOME, supervisor.parked(tracker.angles()), now)
    elif name == "manual":
        limits, angles = tracker.settings.axis1, tracker.angles()
        targets: list[float | None] = list(angles)
        if supervisor.request and supervisor.request[0] == modes.MANUAL:
            targets = list(supervisor.request[1])
        start = angles[0] if targets[0] is None else targets[0]
        nudged = start + (_NUDGE if held_ms < _LONG_MS else -_NUDGE)
        targets[0] = max(limits.min, min(limits.max, nudged))
        supervisor.ask(modes.MANUAL, targets, now)
    else:
        supervisor.ask(None, (), now)
        if tracker.strategy and hasattr(tracker.strategy, "preset"):
            tracker.strategy.preset = name == "preset"
    tracker.replan = True


def attach_buttons(tracker: "Controller") -> None:
    buttons = [_Button(tracker, name) for name in _NAMES]

    def poll() -> None:
        for button in buttons:
            if button.held_ms:
                held_ms, button.held_ms = button.held_ms, 0
                if not (tracker.supervisor.locked or tracker.supervisor.estop):
                    _act(tracker, button.name, held_ms)

    tracker.every_tick.append(poll)


def attach_led(tracker: "Controller") -> None:
    pin, supervisor = tracker.board.output("led"), tracker.supervisor
    beat = 0

    def blink() -> None:
        nonlocal beat
        beat = (beat + 1) % 8
        if tracker.settings.night.low_power and supervisor.mode == modes.NIGHT:
            pattern = 0
        elif tracker.alarms.active:
            pattern = _ALARM
        elif supervisor.mode in (modes.SETUP, modes.WAITING):
            pattern = _SETUP
        else:
            pattern = (
                _STOWED if supervisor.urgent else _AUTOMATIC if supervisor.automatic else _HELD
            )
        pin.value(pattern >> beat & 1)

    tracker.every_tick.append(blink)
