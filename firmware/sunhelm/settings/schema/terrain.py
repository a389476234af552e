"""The rows beside this one, on uneven ground."""

from sunhelm.settings.setting import Setting

if False:  # types only
    from collections.abc import Iterator

    from sunhelm.settings.types import Settings

_SIDES = ("plus", "minus")
_PLACES = (("", "the next row's axis"), ("_second", "the row after it"), ("_hill", "a hill"))


# fmt: off
def declare() -> "Iterator[Setting]":
    yield Setting("terrain.enabled", "flag", None, None, "",
                  "Backtrack for these neighbours, in place of mount.gcr.", True)
    for side in _SIDES:
        for place, what in _PLACES:
            key = "terrain." + side + place
            yield Setting(key + "_distance", "number", None, (0.1, 999), "m",
                          "To %s, on that side of rotation. Unset: none." % what)
            yield Setting(key + "_height", "number", 0, (-999, 999), "m",
                          "Its height above this axis.")
# fmt: on


def problems(settings: "Settings") -> "Iterator[str]":
    terrain = settings.terrain
    for side in _SIDES:
        for place, _ in _PLACES:
            key = side + place + "_distance"
            distance = getattr(terrain, key) or 0
            if not (distance or getattr(terrain, side + place + "_height")):
                continue
            if terrain.enabled is None:
                yield "terrain.%s needs terrain.enabled" % key
            past = ""
            if place == "_second":
                distance -= getattr(terrain, side + "_distance") or distance
                past = " past terrain.%s_distance" % side
            if distance < settings.mount.row_width - 0.001:  # for rounding
                yield "terrain.%s must be at least mount.row_width%s" % (key, past)
