"""Under a lasting overcast, more light comes from the whole sky than from the sun's direction."""

from math import atan2, cos, degrees, radians, sin

from sunhelm.control import modes

if False:  # types only
    from sunhelm.interfaces import Controller
    from sunhelm.settings.types import DiffuseSettings

_LOWEST_SUN = 10  # below it, even a clear sky has a low clearness index
_HYSTERESIS = 0.07
_ALBEDO = 0.2


class Diffuse:
    def __init__(self, settings: "DiffuseSettings") -> None:
        self._settings = settings
        self.irradiance: float | None = None  # on a level sensor, in W/m2
        self.forecast_until = 0  # an uptime: a weather message says overcast until then
        self.sun_is_high = False
        self._bright_at: int | None = None
        self._overcast = False
        self._aim = 90.0

    def best_elevation(self, now: int, elevation: float) -> "float | None":
        """Return the elevation to face, on the sun's azimuth, or None to face the sun itself."""
        self.sun_is_high = elevation > 2 * _LOWEST_SUN
        height, clearness = sin(radians(max(elevation, 1))), None
        if self.irradiance is not None and elevation >= _LOWEST_SUN:
            clearness = self.irradiance / (1361 * height)
        limit = self._settings.enter_below + (_HYSTERESIS if self._overcast else 0)
        if clearness is None or clearness >= limit or self._bright_at is None:
            self._bright_at, self._overcast = now, False
        elif now - self._bright_at >= self._settings.minutes * 60:
            self._overcast = True
        if clearness is None:  # a sensor that can see the sky outranks a forecast
            return 90 if now < self.forecast_until else None
        if not self._overcast:
            return None
        # The beam's share of the light, by Erbs' correlation. With an even sky, the best normal
        # lies along the sum of the beam's pull towards the sun and the sky's pull upwards.
        k = clearness
        beam = 0.09 * k
        if k > 0.22:
            beam = 0.0489 + k * (0.1604 + k * (-4.388 + k * (16.638 - 12.336 * k)))
        upwards = beam + (1 - beam - _ALBEDO) / 2
        best = degrees(atan2(upwards, beam / height * cos(radians(elevation))))
        if abs(best - self._aim) > 5:  # the peak is broad, and not worth a motor start
            self._aim = best
        return max(elevation, self._aim)


def attach(tracker: "Controller") -> Diffuse:
    sky = tracker.diffuse = Diffuse(tracker.settings.diffuse)
    if not tracker.settings.diffuse.pyranometer:
        return sky
    from sunhelm.drivers.sensors.faint_light import through_gloom

    read = through_gloom(tracker.board.analog("pyranometer"))

    def poll() -> None:
        try:
            watts = read() * tracker.settings.light.scale
        except OSError:
            watts = 0
        sky.irradiance = watts if watts > 3 else None  # no daylight is that dark: it is unplugged
        if sky.irradiance or (tracker.supervisor.mode == modes.TRACKING and sky.sun_is_high):
            tracker.alarms.set("pyranometer", not sky.irradiance)

    tracker.every_plan.append(poll)
    return sky
