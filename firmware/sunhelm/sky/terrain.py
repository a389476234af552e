"""Backtracking on uneven ground, from the row's own neighbours.

Seen from the sun, two rows are clear of each other while their widths add up to no more than twice
the gap between their axes. Each row claims its smaller gap, and the two share what their claims
leave over. Both work out the same shares, so neither need hear from the other.
"""

from math import acos, atan2, cos, degrees, radians, sin

from sunhelm.sky import SHADE_ALLOWED
from sunhelm.sky.vectors import vector

if False:  # types only
    from sunhelm.interfaces import Angles
    from sunhelm.settings.types import Settings

    # In row widths and square to the axis: a distance, and the climb towards positive rotation.
    Line = tuple[float, float]


class SurveyedRow:
    """Takes the place of SingleAxis, and offers the same methods."""

    def __init__(self, settings: "Settings") -> None:
        mount, axis = settings.mount, settings.axis1
        tilt = mount.axis_tilt + settings.model.tilt
        self._azimuth = mount.axis_azimuth + settings.model.bearing
        self._sin_tilt, self._cos_tilt = sin(radians(tilt)), cos(radians(tilt))
        self._min, self._max = axis.min + axis.offset, axis.max + axis.offset
        self._rows: list[tuple[Line, Line]] = []  # to each next row, and from it to the second
        self._hills: list[Line] = []
        for side, name in ((1, "plus"), (-1, "minus")):
            near, second, hill = (
                (
                    (getattr(settings.terrain, name + place + "distance") or 0) / mount.row_width,
                    getattr(settings.terrain, name + place + "height")
                    * (side * cos(radians(tilt)) / mount.row_width),
                )
                for place in ("_", "_second_", "_hill_")
            )
            if near[0]:
                onward = (second[0] - near[0], second[1] - near[1]) if second[0] else near
                self._rows.append((near, onward))
            if hill[0]:
                self._hills.append(hill)
        self.shade_free_side = 0

    def rotation(self, azimuth: float, elevation: float) -> "float | None":
        return None if elevation < 0 else self._solve(azimuth, elevation, 1)

    def angles(
        self, azimuth: float, elevation: float, _near: object, shade: bool = True
    ) -> tuple[float, ...]:
        return (self._solve(azimuth, elevation, 1 + SHADE_ALLOWED if shade else 0),)

    def weights(self, _angles: "Angles") -> tuple[float, ...]:
        return (1,)

    def _solve(self, azimuth: float, elevation: float, allowance: float) -> float:
        """`allowance` multiplies each gap. With 0, no neighbour is considered."""
        across, ahead, up = vector(azimuth - self._azimuth, elevation)
        facing = degrees(atan2(across, ahead * self._sin_tilt + up * self._cos_tilt))
        above, across = cos(radians(facing)), sin(radians(facing))
        if above < 0:  # a sun that shines under a tilted axis sees the rows in the other order
            above, across = -above, -across
        side = -1 if facing > 0 else 1
        best = self._limited(facing)
        most = cos(radians(best - facing))
        least = cos(radians(self._limited(facing + side * 90) - facing)) if allowance else most

        def gap(line: "Line") -> float:
            # Below 0, one row hides another. Both stay edge-on, to spare the first lit row beyond.
            return min(most, max(least, allowance * (line[0] * above - line[1] * across)))

        claim = width = most
        for near, _ in self._rows:
            claim = min(claim, gap(near))
        for near, onward in self._rows:
            between = gap(near)
            width = min(width, between + (claim - min(between, gap(onward))) / 2)
        for hill in self._hills:
            width = min(width, gap(hill))
        self.shade_free_side = side if width < most else 0
        return self._limited(facing + side * degrees(acos(width))) if width < most else best

    def _limited(self, angle: float) -> float:
        return max(self._min, min(self._max, angle))
