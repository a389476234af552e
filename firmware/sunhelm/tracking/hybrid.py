"""Luque-Heredia's hybrid strategy: the ephemeris, plus what a sensor says is wrong with it."""

from array import array

from sunhelm.control import modes

if False:  # types only
    from sunhelm.drivers.sensors.sun_sensor import SunSensor
    from sunhelm.interfaces import Angles, Plan, Sighting
    from sunhelm.settings.types import HybridSettings, Settings
    from sunhelm.tracking.ephemeris import Ephemeris
    from sunhelm.tracking.search import Offsets

_LOWEST_SUN = 8
_QUADRANT_S, _POWER_S = 15, 300  # between measurements; climbing the power curve costs moves
_MISSES = 3  # bright looks without the sun, before a search
_RETRY_S = 900
_SIGHTING_S, _MOST_SIGHTINGS = 900, 60
_MOVED_S = 1800
_SLOT_S = 1800
_SUNNY_SLOTS = 8  # a day with fewer half-hours of sun does not replace the table


class Hybrid:
    """`sensor` has still(), irradiance(), and look(), which gives None without the sun in view,
    and otherwise the sun's offsets (a quadrant sensor) or the power."""

    def __init__(self, settings: "Settings", sensor: "SunSensor", table: "Table") -> None:
        self._settings, self._sensor, self.table = settings, sensor, table
        self.ephemeris: Ephemeris = None  # type: ignore[assignment]  # tracking/ephemeris.py sets it
        self._estimates = [Estimate(settings.hybrid) for _ in settings.axes]
        self.sightings: list[Sighting] = []
        self.searches = 0
        self.lost = self.moved = self.day_ended = False
        self._exploration: Offsets | None = None  # a search, or a climb to the most power
        self._offset: list[float] | None = None
        self._is_search = self._clipped = False
        self._misses = 0
        self._measured_at = self._sighted_at = self._failed_at = -_RETRY_S
        self._agreed_at: int | None = None
        self._from_table = True

    def reset(self) -> None:
        self._exploration, self._misses, self._from_table = None, 0, True
        self.ephemeris.reset()

    def forget(self) -> None:
        """The model has changed, and what was learnt on top of the old one no longer holds."""
        self.table, self.sightings, self.moved, self._agreed_at = Table([]), [], False, None
        for estimate in self._estimates:
            estimate.restart(0)

    def correction(self) -> list[float]:
        return [estimate.value for estimate in self._estimates]

    def exploring(self) -> bool:
        return self._exploration is not None

    def plan(self, now: int, unix: "int | None", angles: list[float]) -> "Plan":
        ephemeris = self.ephemeris
        if self._from_table and unix is not None:
            for estimate, value in zip(self._estimates, self.table.look_up(unix) or ()):
                estimate.restart(value)
        ephemeris.correction = self.correction()
        mode, reason, targets = ephemeris.plan(now, unix, angles)
        self.day_ended = mode == modes.NIGHT
        bright = self._sensor.irradiance() >= self._settings.hybrid.threshold
        if unix is None or reason != "sun" or not bright or ephemeris.elevation < _LOWEST_SUN:
            self._exploration, self._misses, self._from_table, self._agreed_at = None, 0, True, None
            return mode, reason, targets
        if self._exploration:
            targets = self._explore(self._exploration, now, unix, angles) or targets
        elif self._is_due(now, targets, angles):  # type: ignore[arg-type]  # it is tracking
            self._measure(now, unix, angles)
        return mode, "searching" if self._exploration and self._is_search else reason, targets

    def _is_due(self, now: int, targets: list[float], angles: list[float]) -> bool:
        settings = self._settings
        every_s = _QUADRANT_S if settings.hybrid.sensor == "quadrant" else _POWER_S
        if now - self._measured_at < every_s or not self._sensor.still():
            return False
        # At a limit, or still on its way, the mount is not where the sun is expected.
        return all(
            axis.min < target < axis.max and abs(target - angle) < 5 * settings.tracking.step
            for axis, target, angle in zip(settings.axes, targets, angles)
        )

    def _measure(self, now: int, unix: int, angles: list[float]) -> None:
        settings, seen = self._settings.hybrid, self._sensor.look()
        self._misses = self._misses + 1 if seen is None else 0
        if seen is not None:
            sun, expected = self.ephemeris.expect(unix, angles)
            self._seen(now, unix, sun, expected, angles, seen)
        elif self._misses >= _MISSES and now - self._failed_at >= _RETRY_S:
            from sunhelm.tracking import search

            self._exploration = search.pattern(
                settings.spiral, len(angles), settings.acceptance, settings.search_radius
            )
            self._offset, self._is_search, self._clipped = None, True, False
            self._from_table = False
            self.searches += 1

    def _seen(
        self,
        now: int,
        unix: int,
        sun: "Angles",
        expected: list[float],
        angles: list[float],
        seen: "list[float] | float",
    ) -> None:
        self._from_table = self.lost = False
        if isinstance(seen, list):  # a quadrant sensor's offsets
            weights = self.ephemeris.mount.weights(angles)
            found = [angle + off / weight for angle, off, weight in zip(angles, seen, weights)]
            self._learn(now, unix, sun, expected, found, max(abs(off) for off in seen))
        else:
            from sunhelm.tracking import search

            reach = self._settings.hybrid.acceptance
            self._exploration = search.climb([0.0] * len(angles), reach)
            self._offset, self._is_search, self._clipped = None, False, False

    def _place(
        self, expected: list[float], offset: list[float], angles: list[float]
    ) -> list[float]:
        parts = zip(expected, self.correction(), offset, self.ephemeris.mount.weights(angles))
        return [angle + known + off / weight for angle, known, off, weight in parts]

    def _explore(
        self, offsets: "Offsets", now: int, unix: int, angles: list[float]
    ) -> "list[float] | None":
        """Look where the mount has arrived, and return where it is to look next."""
        sun, expected = self.ephemeris.expect(unix, angles)
        if self._offset is not None and not self._sensor.still():
            return self._targets
        seen = None if self._offset is None else self._sensor.look()
        if self._is_search and seen is not None:
            self._exploration, self._misses = None, 0
            for estimate, angle, ideal in zip(self._estimates, angles, expected):
                estimate.restart(angle - ideal)
            self._seen(now, unix, sun, expected, angles, seen)
            return angles
        try:
            power = 0 if isinstance(seen, list) else seen or 0
            first = self._offset is None or self._is_search
            self._offset = next(offsets) if first else offsets.send(power)
        except StopIteration as done:
            self._exploration = None
            if self._is_search:
                self._failed_at, self.lost = now, not self._clipped
            elif self._clipped:
                self._measured_at = now
            else:
                self._learn(
                    now, unix, sun, expected, self._place(expected, done.value, expected), 0
                )
            return None
        self._targets: list[float] = self._place(expected, self._offset, expected)
        for axis, target in zip(self._settings.axes, self._targets):
            self._clipped |= not axis.min <= target <= axis.max
        return self._targets

    def _learn(
        self,
        now: int,
        unix: int,
        sun: "Angles",
        expected: list[float],
        found: list[float],
        off: float,
    ) -> None:
        """Take the angles at which the sun was found, `off` degrees from the sensor's centre."""
        settings, weights = self._settings.hybrid, self.ephemeris.mount.weights(found)
        size = 0.0
        for estimate, angle, ideal, weight in zip(self._estimates, found, expected, weights):
            limit = settings.search_radius / weight
            estimate.update(angle - ideal - estimate.value, now - self._measured_at, limit)
            size = max(size, abs(estimate.value) * weight)
        self._measured_at = now
        self.table.add(unix, self.correction())
        if size < settings.alarm_angle or self._agreed_at is None:
            self._agreed_at = now
        elif now - self._agreed_at >= _MOVED_S and self._settings.model.fitted and not self.moved:
            self.moved, self.sightings = True, []
        if now - self._sighted_at >= _SIGHTING_S and off < settings.acceptance / 4:
            self._sighted_at = now
            self.sightings = self.sightings[1 - _MOST_SIGHTINGS :] + [array("f", list(sun) + found)]


class Estimate:
    """Luque-Heredia's eq. 2, for one axis."""

    def __init__(self, settings: "HybridSettings") -> None:
        self._settings = settings
        self.restart(0)

    def restart(self, value: float) -> None:
        self.value, self._last_error = value, 0.0

    def update(self, error: float, elapsed_s: float, limit: float) -> None:
        kp, ki = self._settings.kp, self._settings.ki
        gain = kp * (1 + elapsed_s / ki)
        value = self.value + gain * error - kp * self._last_error
        if gain >= 1:  # a long gap must not be integrated into a leap: take the measurement whole
            value, error = self.value + error, 0
        # The sum is the state itself, so clamping it leaves nothing to wind up.
        self.value, self._last_error = max(-limit, min(limit, value)), error


class Table:
    """The mean correction in each half-hour (UTC) of the last sunny day."""

    def __init__(self, rows: list[list[float]]) -> None:
        self._slots = {int(row[0]): row[1:] for row in rows}
        self._today: dict[int, list[float]] = {}  # slot: count, then the sums

    def add(self, unix: int, correction: list[float]) -> None:
        sums = self._today.setdefault(unix % 86400 // _SLOT_S, [0] * (len(correction) + 1))
        for index, value in enumerate([1.0] + correction):
            sums[index] += value

    def end_day(self) -> bool:
        """Return whether the table changed."""
        today, self._today = self._today, {}
        if len(today) < _SUNNY_SLOTS:
            return False
        for slot, sums in today.items():
            self._slots[slot] = [round(total / sums[0], 3) for total in sums[1:]]
        return True

    def look_up(self, unix: int) -> "list[float] | None":
        slot, into_s = divmod((unix - _SLOT_S // 2) % 86400, _SLOT_S)
        before, after = self._slots.get(slot), self._slots.get((slot + 1) % 48)
        if not (before and after):
            return before or after
        return [old + (new - old) * into_s / _SLOT_S for old, new in zip(before, after)]

    def rows(self) -> list[list[float]]:
        return [[slot] + values for slot, values in self._slots.items()]
