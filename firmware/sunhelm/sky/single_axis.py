"""One axis at any tilt and azimuth, with slope-aware backtracking.

Rotation and backtracking follow Anderson and Mikofski (NREL/TP-5K00-76626); the shade test for
rows of finite length follows Schneider (2012).
"""

from math import acos, atan2, cos, degrees, radians, sin, sqrt

from sunhelm.sky import SHADE_ALLOWED

if False:  # types only
    from sunhelm.interfaces import Angles
    from sunhelm.settings.types import Settings
    from sunhelm.sky.terrain import SurveyedRow

FLAT = (0,)
STEP = 1.0


def default_limits(_latitude: float) -> tuple[tuple[float, float], ...]:
    return ((-60, 60),)


def build(settings: "Settings") -> "SingleAxis | SurveyedRow":
    mount, axis = settings.mount, settings.axis1
    if hasattr(settings, "terrain") and settings.terrain.enabled and mount.backtrack:
        from sunhelm.sky.terrain import SurveyedRow

        return SurveyedRow(settings)
    return SingleAxis(
        mount.axis_tilt + settings.model.tilt,
        mount.axis_azimuth + settings.model.bearing,
        axis.min + axis.offset,
        axis.max + axis.offset,
        mount.gcr,
        mount.cross_axis_tilt,
        mount.backtrack,
        mount.row_length,
        mount.row_width,
    )


class SingleAxis:
    """Rotation as in pvlib: 0 is level, and with the axis pointing south, positive is west.

    >>> angle = SingleAxis(gcr=0.4).rotation(azimuth=90, elevation=10)
    """

    def __init__(
        self,
        axis_tilt: float = 0,
        axis_azimuth: float = 180,
        min_angle: float = -60,
        max_angle: float = 60,
        gcr: float = 0.35,
        cross_axis_tilt: float = 0,
        backtrack: bool = True,
        row_length: "float | None" = None,
        row_width: float = 2,
    ) -> None:
        if min_angle > max_angle:
            raise ValueError("min_angle is above max_angle")
        if not (gcr > 0 and -90 < cross_axis_tilt < 90):
            raise ValueError("gcr must be above 0, and cross_axis_tilt between -90 and 90")
        self._sin_tilt, self._cos_tilt = sin(radians(axis_tilt)), cos(radians(axis_tilt))
        self._axis_azimuth = axis_azimuth
        self._min, self._max = min_angle, max_angle
        self._slope = radians(cross_axis_tilt)
        # Distances are in row widths. A spacing of 0 means that no neighbour is considered.
        self._spacing = 1 / (gcr * cos(self._slope)) if backtrack else 0
        self._length = row_length / row_width if row_length else 0
        self.shade_free_side = 0  # after angles(): the way to err while backtracking, else 0

    def rotation(self, azimuth: float, elevation: float) -> "float | None":
        """Return the best shade-free angle within the limits, or None with the sun down."""
        return None if elevation < 0 else self._solve(azimuth, elevation, self._spacing)

    def angles(
        self, azimuth: float, elevation: float, _near: object, shade: bool = True
    ) -> tuple[float, ...]:
        spacing = self._spacing * (1 + SHADE_ALLOWED) if shade else 0
        return (self._solve(azimuth, elevation, spacing),)

    def weights(self, _angles: "Angles") -> tuple[float, ...]:
        """Return how far the normal moves on the sky for a degree of each axis."""
        return (1,)

    def _solve(self, azimuth: float, elevation: float, spacing: float) -> float:
        bearing, height = radians(azimuth - self._axis_azimuth), radians(elevation)
        level, up = cos(height), sin(height)
        across, ahead = level * sin(bearing), level * cos(bearing)
        above = ahead * self._sin_tilt + up * self._cos_tilt
        facing = atan2(across, above)
        best = max(self._min, min(self._max, degrees(facing)))
        self.shade_free_side = 0
        gap = abs(spacing * cos(facing - self._slope))
        if not spacing or gap >= 1:
            return best
        if self._length:
            # The shadow slides along the neighbouring row, and may miss its end altogether.
            along = abs(ahead * self._cos_tilt - up * self._sin_tilt)
            depth = abs(spacing * sin(facing - self._slope))
            if depth * along >= self._length * sqrt(across * across + above * above):
                return best
        side = -1 if facing > 0 else 1 if facing < 0 else 0
        angle = max(self._min, min(self._max, degrees(facing + side * acos(gap))))
        if angle != best:
            self.shade_free_side = side
        return angle
