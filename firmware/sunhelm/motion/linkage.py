"""The triangle between a linear actuator's stroke and the panel's angle."""

from math import acos, cos, degrees, radians, sqrt

if False:  # types only
    from sunhelm.settings.types import AxisSettings


class Linkage:
    """Drive degrees are linear in stroke, and equal the panel's angle at both switches."""

    def __init__(self, settings: "AxisSettings") -> None:
        fixed: float
        moving: float
        fixed, moving = settings.arm_fixed, settings.arm_moving  # type: ignore[assignment]
        self._squares, self._product = fixed * fixed + moving * moving, 2 * fixed * moving
        self._hinge, self._low = settings.arm_angle, settings.switch_min
        self._sign = 1 if self._hinge + self._low > 0 else -1
        self._low_length = self._length(self._low)
        stroke = self._length(settings.switch_max) - self._low_length
        self._mm_per_degree = stroke / (settings.switch_max - self._low)

    def _length(self, angle: float) -> float:
        return sqrt(self._squares - self._product * cos(radians(self._hinge + angle)))

    def to_drive(self, angle: float) -> float:
        return self._low + (self._length(angle) - self._low_length) / self._mm_per_degree

    def to_angle(self, drive: float) -> float:
        length = self._low_length + (drive - self._low) * self._mm_per_degree
        cosine = (self._squares - length * length) / self._product
        return self._sign * degrees(acos(max(-1, min(1, cosine)))) - self._hinge
