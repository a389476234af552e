"""The angles that point a crooked mount at the sun.

Azimuth-elevation follows Zhang (2019), whose beam is out of square, and adds the column's lean
and sag. Angles here are the true ones of each joint; axisN.offset turns them into measured ones.
"""

from math import atan2, cos, degrees, radians, sin, sqrt

from sunhelm.sky.vectors import direction, vector

if False:  # types only
    from sunhelm.settings.types import ModelSettings
    from sunhelm.sky.vectors import Vector


def _tip(toward: "Vector", east: float, north: float) -> "Vector":
    """Turn a vector as a column does that leans by these degrees to the east and north."""
    amount = sqrt(east * east + north * north)
    if not amount:
        return toward
    east, north, angle = east / amount, north / amount, radians(amount)
    along = toward[0] * east + toward[1] * north
    change = along * (cos(angle) - 1) + toward[2] * sin(angle)
    up = toward[2] * cos(angle) - along * sin(angle)
    return toward[0] + change * east, toward[1] + change * north, up


def forward(azimuth: float, elevation: float, model: "ModelSettings") -> "Vector":
    """Return the panel's normal as (east, north, up)."""
    turn, skew = radians(azimuth), radians(model.skew)
    height = radians(elevation - model.sag * cos(radians(elevation)))
    ahead, aside, up = cos(height), sin(height) * sin(skew), sin(height) * cos(skew)
    east, north = ahead * sin(turn) + aside * cos(turn), ahead * cos(turn) - aside * sin(turn)
    return _tip((east, north, up), model.lean_east, model.lean_north)


def inverse(azimuth: float, elevation: float, model: "ModelSettings") -> tuple[float, float]:
    """Return the joint angles for a direction, or for the nearest one that can be reached.

    A skewed beam cannot face within `skew` of the column's own direction.
    """
    east, north, up = _tip(vector(azimuth, elevation), -model.lean_east, -model.lean_north)
    skew = radians(model.skew)
    rise = max(-1, min(1, up / cos(skew)))
    aside = rise * sin(skew)
    ahead = sqrt(max(0, east * east + north * north - aside * aside))
    height = joint = degrees(atan2(rise, ahead))
    for _ in range(3 if model.sag else 0):
        joint = height + model.sag * cos(radians(joint))
    return degrees(atan2(east, north) - atan2(aside, ahead)) % 360, joint


def as_seen(
    kind: str, heading: float, model: "ModelSettings", azimuth: float, elevation: float
) -> tuple[float, float]:
    """Return where the sun would have to be for a perfect mount to take the right angles.

    A single axis needs none of this: its errors go straight into its tilt and bearing.
    """
    if kind == "azimuth_elevation":
        return inverse(azimuth, elevation, model)
    side = radians(heading + 90)
    leaning = _tip(vector(azimuth, elevation), -model.tilt * sin(side), -model.tilt * cos(side))
    return direction(*leaning)
