"""Luque-Heredia's ways of finding the sun when a sensor cannot say where it is.

Offsets are degrees on the sky from where the sun was expected, one for each axis.
"""

from math import cos, pi, sin, sqrt

if False:  # types only
    from collections.abc import Generator

    Climb = Generator[list[float], float, list[float]]
    Offsets = Generator[list[float], float, list[float] | None]


# The mount stops to look at each point, so the points must be closer than the paper's arms, which
# may be twice the acceptance angle apart: the sun could otherwise hide between four of them.
_PITCH = 1.2


def pattern(shape: str, axes: int, acceptance: float, radius: float) -> "Offsets":
    """Yield points such that a sun within `radius` is within `acceptance` of one of them."""
    pitch = _PITCH * acceptance
    rings = int(radius / pitch) + 1
    yield [0.0] * axes
    if axes == 1:
        for ring in range(1, rings + 1):
            yield [ring * pitch]
            yield [-ring * pitch]
    elif shape == "square":
        for ring in range(1, rings + 1):
            x, y = ring, -ring
            for right, up in ((0, 1), (-1, 0), (0, -1), (1, 0)):
                for _ in range(2 * ring):
                    x, y = x + right, y + up
                    yield [x * pitch, y * pitch]
    else:
        turned = pi
        while turned < 2 * pi * (rings + 1):
            distance = pitch * turned / (2 * pi)
            yield [distance * cos(turned), distance * sin(turned)]
            turned += 2 * pi / sqrt(1 + (turned + pi) ** 2)
    return None  # unlike a climb, it finds nothing by itself


def _along(point: list[float], way: list[float], distance: float) -> list[float]:
    return [start + distance * part for start, part in zip(point, way)]


def _line_maximum(point: list[float], way: list[float], reach: float) -> "Climb":
    """Walk uphill until the peak is bracketed, then close in on it by parabolas."""
    for _ in range(6):
        middle = yield point
        behind = yield _along(point, way, -reach)
        ahead = yield _along(point, way, reach)
        bend = 2 * middle - ahead - behind
        step = reach if ahead > behind else -reach
        if bend > 0 and middle >= max(ahead, behind):
            step = reach * (ahead - behind) / (2 * bend)
        point = _along(point, way, step)
        if abs(step) < reach / 25:
            break
    return point


def climb(point: list[float], reach: float) -> "Climb":
    """Find the peak of power by Powell's conjugate directions. Send in the power at each point."""
    ways = [[1.0]] if len(point) == 1 else [[1.0, 0.0], [0.0, 1.0]]
    first = yield from _line_maximum(point, ways[0], reach)
    if len(point) == 1:
        return first
    point = yield from _line_maximum(first, ways[1], reach)
    if abs(point[1] - first[1]) < reach / 10:
        return point
    # The line through two maxima along parallel lines passes through the peak, however skewed.
    second = yield from _line_maximum(point, ways[0], reach)
    shift = _along(second, first, -1)
    length = sqrt(shift[0] * shift[0] + shift[1] * shift[1])
    return (yield from _line_maximum(second, [part / length for part in shift], reach))
