"""The one piece of the settings code that stays in RAM."""


class Section:
    """Settings as attributes: names are shared strings, which costs far less than a dict's keys."""

    # Most groups that have these leave them so, and then need no room for them.
    angle1 = angle2 = None
    nearest_side = hold_still = False
