"""The wind's direction, and turning a tilted stow to face it."""

from math import atan2, cos, degrees, radians, sin, sqrt

from sunhelm.control import modes

if False:  # types only
    from sunhelm.control.supervisor import Supervisor
    from sunhelm.drivers.sensors import Sensor
    from sunhelm.interfaces import Controller, Status
    from sunhelm.settings.types import Settings

# A free vane swings by this many degrees, within half an hour of this much wind.
_SWING, _STUCK_TICKS, _WIND = 2, 3600, 4
_GALE = 17  # m/s
_FLAT = 2  # degrees: this near, the mount is on neither side
_MEAN_TICKS = 120  # the wind is averaged over a minute, so that an eddy moves nothing
_LISTEN_TICKS = 8  # after a reset, until a gust has been measured
_LEAST_CALM_TICKS = 240
_BREEZE = 1.5  # m/s: a lighter mean wind, or a lighter share of it across a row, has no side
_ACROSS = 0.25  # the sine of 15 degrees: nearer than that, the wind blows along the row
_VEER = 20  # degrees that the wind must turn before an azimuth follows


class Vane:
    def __init__(self, tracker: "Controller", sensor: "Sensor") -> None:
        self._tracker, self._sensor = tracker, sensor
        self.facing: Facing | None = None
        coarse = tracker.settings.wind.vane in ("sparkfun", "renke")  # these give only sectors
        self._most_ticks = _STUCK_TICKS * (6 if coarse else 1)
        self._seen, self._still_ticks = 0.0, 0

    def direction(self) -> "float | None":
        """The azimuth that the wind comes from."""
        value = self._sensor.value
        if value is None or self._still_ticks >= self._most_ticks:
            return None
        return (value + self._tracker.settings.wind.vane_offset) % 360

    def poll(self) -> None:
        tracker, sensor = self._tracker, self._sensor
        sensor.tick()
        if sensor.value is not None and abs(sensor.value - self._seen) > _SWING:
            self._seen, self._still_ticks = sensor.value, 0
        elif (self._gust() or 0) >= _WIND and self._still_ticks < self._most_ticks:
            self._still_ticks += 1
        fault = sensor.fault or "the vane is stuck" * (self._still_ticks >= self._most_ticks)
        tracker.alarms.restate("vane", fault)
        tracker.stow.report("wind", "vane", bool(sensor.fault), tracker.clock.uptime)
        if self.facing:
            self._face(self.facing)

    def _face(self, chooser: "Facing") -> None:
        tracker = self._tracker
        stow, angle = tracker.stow, tracker.axes[0].position.angle()
        facing = chooser.choose(self.direction(), self._gust(), angle, tracker.supervisor)
        if facing != stow.facing:
            stow.facing = facing
            if stow.held:
                tracker.supervisor.forget_plans()
            tracker.replan |= tracker.supervisor.mode != modes.TRACKING

    def _gust(self) -> "float | None":
        tracker = self._tracker
        gusts = [tracker.field.gust] if tracker.field else []
        if tracker.anemometer:
            wind = tracker.wind
            gusts.append(None if wind.broken or wind.silent_minutes() else wind.gust)
        known = [gust for gust in gusts if gust is not None]
        return max(known) if known and len(known) == len(gusts) else None

    def report(self, status: "Status") -> None:
        direction = self.direction()
        status["wind_direction"] = None if direction is None else round(direction) % 360


class Facing:
    def __init__(self, settings: "Settings", stormy: bool) -> None:
        """`stormy` says that the mount was stowed for wind before the reset."""
        self._settings = settings
        self._east = self._north = 0.0  # the mean wind, towards where the panel should face
        self._samples = 0
        self._gale_ticks = self._calm_ticks() if stormy else _LISTEN_TICKS  # still to wait
        self._chosen: float | None = None

    def _calm_ticks(self) -> int:
        return max(_LEAST_CALM_TICKS, int(self._settings.wind.release_minutes * 120))

    def choose(
        self,
        direction: "float | None",
        gust: "float | None",
        angle: float,
        supervisor: "Supervisor",
    ) -> "float | None":
        """Return an azimuth, or else the side of flat as 1 or -1. Call twice a second.

        `angle` is axis 1's. A `gust` of None is unknown, and so may be a gale.
        """
        wind = self._settings.wind
        limit = min(_GALE, wind.release_speed) if wind.cross_speed is None else wind.cross_speed
        if gust is None or gust >= limit:
            self._gale_ticks = self._calm_ticks()
        elif self._gale_ticks:
            self._gale_ticks -= 1
        if direction is not None:
            direction += 180 * (wind.face == "away")
            self._average(radians(direction), gust or 0)
        if supervisor.flat[0] is None:
            self._turn_to_mean()
        else:
            parked = supervisor.urgent or supervisor.mode in (modes.NIGHT, modes.WAITING)
            self._chosen = self._side(direction, angle, self._chosen if parked else None)
        return self._chosen

    def _average(self, bearing: float, speed: float) -> None:
        self._samples = min(_MEAN_TICKS, self._samples + 1)
        self._east += (speed * sin(bearing) - self._east) / self._samples
        self._north += (speed * cos(bearing) - self._north) / self._samples

    def _side(self, direction: "float | None", angle: float, kept: "float | None") -> float:
        """A positive angle faces a quarter turn clockwise from the axis's azimuth."""
        nearest, axis = -1 if angle < 0 else 1, radians(self._settings.mount.axis_azimuth)
        if self._gale_ticks and abs(angle) > _FLAT:
            return nearest  # this also calls back a mount that was on its way across
        if direction is None or (self._gale_ticks and kept):
            return kept or nearest
        if self._gale_ticks:  # it lies flat, so either side is as near. The mean would come late
            across = sin(radians(direction) - axis) / _ACROSS
        else:
            across = self._east * cos(axis) - self._north * sin(axis)
            across /= max(_BREEZE, _ACROSS * self._mean_speed())
        return 1 if across > 1 else -1 if across < -1 else kept or nearest

    def _mean_speed(self) -> float:
        return sqrt(self._east**2 + self._north**2)

    def _turn_to_mean(self) -> None:
        """Turning about the post never takes the panel through flat, so it is done in any wind."""
        if self._mean_speed() > _BREEZE:
            axis, chosen = self._settings.axis1, self._chosen
            bearing = _near(degrees(atan2(self._east, self._north)), (axis.min + axis.max) / 2)
            if chosen is None:
                self._chosen = bearing
            elif abs(_near(bearing, chosen) - chosen) > _VEER:
                # For a wind from beyond both limits, the limit that it is at will do.
                self._chosen = (
                    bearing if axis.min <= bearing <= axis.max else _near(bearing, chosen)
                )


def _near(azimuth: float, other: float) -> float:
    """The same direction, within half a turn of `other`."""
    return other + (azimuth - other + 180) % 360 - 180
