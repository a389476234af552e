"""The one place that picks the mode.

Highest first: emergency stop, service lock, setup, stow causes, operator requests, safe mode,
then the tracking strategy with its night. A faulted axis limits itself (motion/axis.py).
"""

from sunhelm.control import modes

if False:  # types only
    from collections.abc import Callable

    from sunhelm.control.stow import Stow
    from sunhelm.interfaces import Mode, Plan, Request, Strategy, Targets
    from sunhelm.settings.types import Settings

_PARK_AFTER_S = 1800  # without time or place
_OFF_FLAT = 6  # degrees: nearer to flat than this, a stowed mount is on neither side


class Supervisor:
    mode: "Mode"

    def __init__(
        self, settings: "Settings", stow: "Stow", log: "Callable[[str], None]", now: int
    ) -> None:
        self._settings, self._stow, self._log = settings, stow, log
        self.flat: Targets = ()
        self.strategy: Strategy | None = None
        self.needs = ""  # what setup is waiting for
        self.safe_mode = False
        self.estop = False
        self.locked = False
        self.request: Request | None = None  # while an operator has the mount
        self.local = False  # the request was made at the board
        self._request_at = self._following_at = now
        self.cups_silent = False
        self.side = 0  # while any stow cause lasts: the side of flat on which axis 1 last was
        self.stow_targets: list[float | None] = []  # of the cause that wins
        self._planned_for: str | None = None
        self.sheltering = False  # it is night, and the cups have been silent
        self.mode, self.reason = modes.STARTING, ""
        self.targets: Targets = (None, None)  # None holds an axis still
        self.urgent = False  # a stow: skip what can wait, such as homing and cooling
        self.automatic = False  # the strategy has the mount

    def ask(self, mode: "Mode | None", targets: "Targets", now: int, local: bool = True) -> None:
        """Take an operator's request, or hand back to automatic with None."""
        self.request = (mode, list(targets)) if mode else None
        self._request_at, self.local = now, local and bool(mode)

    def set_estop(self, active: bool) -> None:
        self.estop = active

    def set_lock(self, locked: bool) -> None:
        self.locked = locked

    def parked(self, angles: list[float]) -> "Targets":
        """Where a mount that cannot track is safest: its wind stow."""
        return self._stow.targets("wind", self.flat, angles)

    def waited_s(self, now: int) -> int:
        """How long the strategy has been without time or place."""
        return now - self._following_at

    def forget_plans(self) -> None:
        self._planned_for = None
        if self.strategy:
            self.strategy.reset()

    def held(self) -> str:
        """What forbids even a stow, or "" if nothing does."""
        return "emergency stop" if self.estop else "service lock" if self.locked else self.needs

    def _plan_stow(self, cause: "str | None", angles: list[float]) -> None:
        if not cause:
            self.side = 0
        elif angles and (not self.side or abs(angles[0]) > _OFF_FLAT):
            self.side = -1 if angles[0] < 0 else 1
        if cause and (cause != self._planned_for or self.held()):  # the side is chosen once
            self.stow_targets = self._stow.targets(cause, self.flat, [self.side])
        self._planned_for = cause

    def decide(self, now: int, unix: "int | None", angles: list[float], fault: str) -> None:
        """`fault` names the faults if every axis has one, and is empty otherwise."""
        cause = self._stow.winner(now)
        self._plan_stow(cause, angles)
        mode, reason, self.targets = self._choose(cause, now, unix, angles)
        self.urgent = mode in (modes.STOW, modes.SAFE)
        self.automatic = mode in (modes.TRACKING, modes.NIGHT, modes.WAITING)
        self.sheltering &= self.automatic
        if mode != modes.WAITING:
            self._following_at = now
        if not self.automatic and self.strategy:
            self.strategy.reset()
        if fault and mode not in (modes.ESTOP, modes.LOCKED, modes.SETUP):
            mode, reason = modes.FAULT, fault + (", stowing for " + cause if cause else "")
        if mode != self.mode or reason != self.reason:
            self.mode, self.reason = mode, reason
            self._log("mode %s: %s" % (mode, reason))

    def _choose(
        self, cause: "str | None", now: int, unix: "int | None", angles: list[float]
    ) -> "Plan":
        mode: Mode
        targets: Targets
        still: Targets = (None, None)
        if self.estop:
            return modes.ESTOP, "emergency stop", still
        if self.locked:
            return modes.LOCKED, "service lock", still
        if self.needs:
            return modes.SETUP, self.needs, still
        if cause:
            return modes.STOW, self._stow.describe(cause), self.stow_targets
        if self.request:
            mode, targets = self.request
            limit_s = self._settings.tracking.manual_minutes * 60
            if mode != modes.MANUAL or not limit_s or now - self._request_at < limit_s:
                return mode, "operator", targets
            self.request, self.local = None, False
        if self.safe_mode:
            return modes.SAFE, "repeated failed boots", self.parked(angles)
        mode, reason, targets = modes.WAITING, "no time", still
        if self.strategy:
            mode, reason, targets = self.strategy.plan(now, unix, angles)
        if mode == modes.WAITING and self.waited_s(now) >= _PARK_AFTER_S:
            targets = self.parked(angles)
        dark = mode == modes.NIGHT and reason != "dawn"
        # Cups that have been silent tonight may be dead, even if they stir again.
        self.sheltering = dark and (self.sheltering or self.cups_silent)
        if dark:
            targets = self._night_targets(targets, angles)
        return mode, reason, targets

    def _night_targets(self, for_sunrise: "Targets", angles: list[float]) -> "Targets":
        if self.sheltering or self._settings.night.position == "stow":
            pairs = zip(self.parked(angles), for_sunrise)
            return [ready if stowed is None else stowed for stowed, ready in pairs]
        return for_sunrise

    def restore(
        self, estop: bool, locked: bool, request: "Request | None", side: int, local: bool = False
    ) -> None:
        self.estop, self.locked, self.request, self.side = estop, locked, request, side
        self.local = local

    def save(self) -> list[object]:
        return [self.estop, self.locked, self.request]
