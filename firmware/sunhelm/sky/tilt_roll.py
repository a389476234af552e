"""Two actuators: axis 2 tilts a beam, and axis 1 rolls the panel about that beam.

Roll is a single-axis rotation about the beam. Tilt is that beam's `axis_tilt`: positive
faces the panel towards `mount.axis_azimuth`.
"""

from math import atan2, cos, degrees, radians, sin

if False:  # types only
    from sunhelm.interfaces import Angles
    from sunhelm.settings.types import Settings

FLAT = (0, 0)
STEP = 0.7


def default_limits(_latitude: float) -> tuple[tuple[float, float], ...]:
    return (-60, 60), (-60, 60)


def build(settings: "Settings") -> "TiltRoll":
    limits = [end + axis.offset for axis in settings.axes for end in (axis.min, axis.max)]
    return TiltRoll(settings.mount.axis_azimuth + settings.model.bearing, *limits)


class TiltRoll:
    shade_free_side = 0

    def __init__(
        self,
        axis_azimuth: float = 180,
        min_roll: float = -60,
        max_roll: float = 60,
        min_tilt: float = -60,
        max_tilt: float = 60,
    ) -> None:
        self._axis_azimuth = axis_azimuth
        self._limits = min_roll, max_roll, min_tilt, max_tilt

    def weights(self, angles: "Angles") -> tuple[float, ...]:
        return 1, max(0.2, cos(radians(angles[0])))

    def angles(
        self, azimuth: float, elevation: float, _near: object, shade: bool = True
    ) -> tuple[float, ...]:
        """Return the roll and tilt that point nearest to the sun."""
        min_roll, max_roll, min_tilt, max_tilt = self._limits
        bearing, height = radians(azimuth - self._axis_azimuth), radians(elevation)
        across, ahead, up = cos(height) * sin(bearing), cos(height) * cos(bearing), sin(height)
        tilt = max(min_tilt, min(max_tilt, degrees(atan2(ahead, up))))
        above = ahead * sin(radians(tilt)) + up * cos(radians(tilt))
        return max(min_roll, min(max_roll, degrees(atan2(across, above)))), tilt
