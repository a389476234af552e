"""Chin's strategy: balance a pair of LDRs on each axis. It needs no clock and no site.

Each pair looks 45 degrees either side of the panel's normal. Where time and place are known, the
ephemeris takes over from preset mode, and bounds how far the light may lead.
"""

from math import atan2, degrees

from sunhelm.control import modes

if False:  # types only
    from collections.abc import Callable

    from sunhelm.interfaces import Controller, Plan
    from sunhelm.settings.types import Settings
    from sunhelm.tracking.ephemeris import Ephemeris

_GAMMA = 0.68  # a NORPS-12's conductance goes as this power of the light
_SHORTED, _BRIGHT = 0.98, 0.4
_SUSPECT_S = 1800  # a sensor that contradicts the sky for this long is dirty


def light(level: float) -> float:
    """Return a measure of the light, from the divider's output as a share of full scale."""
    level = max(0, min(_SHORTED, level))
    return (level / (1 - level)) ** (1 / _GAMMA)


class Ldr:
    """`read()` gives the levels (low side, high side) of each axis, or None while one is moving."""

    def __init__(self, settings: "Settings", read: "Callable[[], list[float] | None]") -> None:
        self._settings, self._read = settings, read
        self.ephemeris: Ephemeris = None  # type: ignore[assignment]  # tracking/ephemeris.py sets it
        self.preset = False  # by the button: it lasts until night or the automatic button
        self.trouble = ""
        self._goals: list[float] = []
        self._levels: list[float] = []
        self._started = False
        self._bright_at = self._lit_at = self._stepped_at = self._agreed_at = 0
        self._home = False  # back in the east after reaching the west end

    def reset(self) -> None:
        self._goals = []
        self.ephemeris.reset()

    def plan(self, now: int, unix: "int | None", angles: list[float]) -> "Plan":
        settings = self._settings.ldr
        computed = self.ephemeris.plan(now, unix, angles)
        known = [angle for angle in computed[2] if angle is not None]  # empty without time or place
        if not self._started:
            self._started = True
            self._bright_at = self._lit_at = self._agreed_at = now
        fresh = self._read()
        levels = self._levels = fresh or self._levels
        if not self._goals:
            self._goals = list(known or angles)
        if not levels or (known and computed[1] != "sun"):  # night, backtracking or overcast
            self._goals, self._agreed_at = [], now
            return computed
        broken = self._diagnose(levels, now)
        bright = max(levels) >= settings.cloud_level and not broken
        if max(levels) >= settings.dark_level:
            self._lit_at = now
        if bright:
            self._bright_at, self._home = now, self._home and self.preset
        patience_s = settings.cloud_minutes * 60
        if bright and not self.preset:
            if fresh:
                self._balance(levels, angles, known, now)
            if not (known and self.trouble):
                return modes.TRACKING, "ldr", self._goals
        if known:
            self._goals = known
            if not bright and not self.trouble:
                self._agreed_at = now
            return computed
        self._agreed_at = now
        if now - self._lit_at >= patience_s or self._home:
            if now - self._lit_at >= patience_s:
                self._home, self.preset, self._bright_at = False, False, now
            self._goals = self._night(angles)
            return modes.NIGHT, "dark", self._goals
        if self.preset or now - self._bright_at >= patience_s:
            self._step_west(now)
            return modes.TRACKING, "preset", self._goals
        self._stepped_at = now - int(settings.preset_minutes * 60)
        self._compare_under_cloud(levels, angles, now)
        return modes.TRACKING, "cloud", self._goals

    def _diagnose(self, levels: list[float], now: int) -> bool:
        """Return whether a sensor is plainly broken, and keep `trouble` up to date."""
        settings = self._settings.ldr
        for number, level in enumerate(levels, 1):
            if level >= _SHORTED:
                self.trouble = "ldr%d is shorted" % number
                return True
            if level < settings.dark_level / 4 and max(levels) > _BRIGHT:
                self.trouble = "ldr%d is open" % number
                return True
        if now - self._agreed_at >= _SUSPECT_S:
            self.trouble = "an LDR is dirty, or lit by a reflection"
        elif max(levels) > _BRIGHT:  # in the dark, an open one looks like the rest
            self.trouble = ""
        return False

    def _off_by(self, levels: list[float], index: int) -> tuple[float, float]:
        """Return the pair's difference, and how far the sun is from the normal, in degrees."""
        gain = (self._settings.ldr.gain1, self._settings.ldr.gain2)[index]
        low, high = light(levels[2 * index]), light(levels[2 * index + 1]) * gain
        evened = high**_GAMMA / (1 + high**_GAMMA)
        return abs(evened - levels[2 * index]), degrees(atan2(high - low, high + low))

    def _balance(
        self, levels: list[float], angles: list[float], computed: list[float], now: int
    ) -> None:
        settings, agrees = self._settings.ldr, True
        weights = self.ephemeris.mount.weights(angles)
        for index, axis in enumerate(self._settings.axes):
            difference, error = self._off_by(levels, index)
            goal = max(axis.min, min(axis.max, angles[index] + error / weights[index]))
            if computed and abs(goal - computed[index]) * weights[index] > settings.most_lead:
                self._goals[index], agrees = computed[index], False
            elif difference >= settings.balance:
                self._goals[index] = goal
        if agrees:
            self._agreed_at = now

    def _compare_under_cloud(self, levels: list[float], angles: list[float], now: int) -> None:
        """Lying nearly flat under an even sky, a clean pair reads alike."""
        flat = len(angles) == 1 and abs(angles[0]) < 20 and min(levels) > 0.04
        if flat and abs(self._off_by(levels, 0)[1]) > 20:
            self.trouble = "an LDR is dirty"

    def _west(self) -> int:
        mount, axis = self._settings.mount, self._settings.axis1
        is_azimuth = mount.type == "azimuth_elevation"
        heading = (axis.min + axis.max) / 2 if is_azimuth else mount.axis_azimuth
        return 1 if 90 <= heading % 360 < 270 else -1

    def _step_west(self, now: int) -> None:
        settings, axis = self._settings.ldr, self._settings.axis1
        if now - self._stepped_at >= settings.preset_minutes * 60:
            self._stepped_at, end = now, axis.max if self._west() > 0 else axis.min
            self._home = self._goals[0] == end
            goal = self._goals[0] + self._west() * settings.preset_step
            self._goals[0] = max(axis.min, min(axis.max, goal))

    def _night(self, angles: list[float]) -> list[float]:
        settings, axis = self._settings, self._settings.axis1
        second: float
        east, second = axis.min if self._west() > 0 else axis.max, 0
        if settings.mount.type == "azimuth_elevation":
            east, second = (axis.min + axis.max) / 2 - 90 * self._west(), settings.axis2.min
        wanted = zip((settings.night.angle1, settings.night.angle2), (east, second), angles)
        return [default if given is None else given for given, default, _ in wanted]


def attach(tracker: "Controller") -> None:
    inputs = [tracker.board.analog("ldr%d" % (n + 1)) for n in range(2 * len(tracker.axes))]

    def read() -> "list[float] | None":
        if any(axis.busy for axis in tracker.axes):
            return None
        try:
            levels = [level() for level in inputs]
        except OSError:
            tracker.alarms.set("light_sensor", True, "the converter does not answer")
            return [0.0] * len(inputs)
        tracker.alarms.set("light_sensor", bool(strategy.trouble), strategy.trouble)
        return levels

    strategy = tracker.strategy = Ldr(tracker.settings, read)
