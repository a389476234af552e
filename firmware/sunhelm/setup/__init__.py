"""The wizard and commissioning, which lead an installer from a blank board to tracking."""

_COMPASS = ("north", "east", "south", "west")


def ways(mount_type: "str | None", axis_azimuth: float, number: int) -> tuple[str, str]:
    """The words that follow "it turns", for a falling and a rising angle, as seen on the spot."""
    if mount_type == "azimuth_elevation":
        if number == 2:
            return "to face the horizon", "to face the sky"
        return "anticlockwise, seen from above", "clockwise, seen from above"
    quarter = round(axis_azimuth / 90) + (1 if number == 1 else 0)
    return "to face " + _COMPASS[(quarter + 2) % 4], "to face " + _COMPASS[quarter % 4]
