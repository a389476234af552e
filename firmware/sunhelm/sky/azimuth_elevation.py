"""A turning column (axis 1, azimuth) that carries a tilting panel (axis 2, elevation)."""

from math import atan2, cos, degrees, radians, sin

if False:  # types only
    from sunhelm.interfaces import Angles
    from sunhelm.settings.types import Settings

FLAT = (None, 90)  # None: the azimuth stays where it is
STEP = 0.7


def default_limits(latitude: float) -> tuple[tuple[float, float], ...]:
    equator = 180 if latitude >= 0 else 0
    return (equator - 135, equator + 135), (10, 90)


def build(settings: "Settings") -> "AzimuthElevation":
    return AzimuthElevation(*[end + a.offset for a in settings.axes for end in (a.min, a.max)])


class AzimuthElevation:
    """Azimuth limits are unwrapped: -135 to 135 faces north, and 0 to 450 overlaps itself."""

    shade_free_side = 0

    def __init__(
        self,
        min_azimuth: float = 45,
        max_azimuth: float = 315,
        min_elevation: float = 10,
        max_elevation: float = 90,
    ) -> None:
        self._min, self._max = min_azimuth, max_azimuth
        self._lowest, self._highest = min_elevation, max_elevation

    def weights(self, angles: "Angles") -> tuple[float, ...]:
        return max(0.2, cos(radians(angles[1]))), 1

    def angles(
        self, azimuth: float, elevation: float, near: "Angles", shade: bool = True
    ) -> tuple[float, ...]:
        """Return the reachable angles that point nearest to the sun, winding least from `near`."""
        turn = self._min + (azimuth - self._min) % 360
        if turn <= self._max:
            while turn + 360 <= self._max and near[0] > turn + 180:
                turn += 360
        else:
            past_max, before_min = turn - self._max, self._min + 360 - turn
            turn = self._max if past_max < before_min else self._min
            # With the azimuth short, standing the panel up a little gets nearer to the sun.
            miss, height = radians(min(past_max, before_min)), radians(elevation)
            elevation = degrees(atan2(sin(height), cos(height) * cos(miss)))
        return turn, max(self._lowest, min(self._highest, elevation))
