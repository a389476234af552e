"""Saying back what a typed value means, and spotting one that was probably not meant."""

from sunhelm.commands import LOCAL

if False:  # types only
    from collections.abc import Callable

    from sunhelm.commands.session import Session
    from sunhelm.interfaces import Controller, Value, Values
    from sunhelm.settings.setting import Setting

_GALE = 25  # m/s; few trackers may wait for more, and 30 to 60 are usual in km/h or mph
_SHORT_ARM = 80  # mm
_WIND_LIMITS = ("wind.stow_speed", "wind.release_speed", "wind.mean_speed")
_ZONE_HOURS = 3.5  # how far a country's clocks may be from the sun's
_PLACE = ("site.latitude", "site.longitude")
_MEASURED = (
    "speed speed_down counts_per_degree coast backlash running_amps motor_reversed"
    " feedback_reversed switch_min switch_max sensor_zero offset"
)
_DROPPED = "so its calibration is dropped. Nothing moves, even to stow, until `commission`"
_KEPT = "but its old calibration. Run `commission`, unless you know that it still holds"


def is_bare(text: str) -> bool:
    """Whether it is a number with no unit."""
    return all(char in "0123456789+-., " for char in text)


def meaning(setting: "Setting", value: "Value") -> str:
    """Return a number with its unit, or "" if it has none."""
    unit = setting.unit
    if not unit or value is None:
        return ""
    if setting.kind == "latitude":
        return "%.6g degrees %s of the equator" % (abs(value), "south" if value < 0 else "north")
    if setting.kind == "longitude":
        return "%.6g degrees %s of Greenwich" % (abs(value), "west" if value < 0 else "east")
    if setting.key == "site.utc_offset":
        return "%g h %s UTC" % (abs(value), "behind" if value < 0 else "ahead of")
    if unit == "m/s":
        return "%.4g m/s (%.3g km/h, %.3g mph)" % (value, value * 3.6, value / 0.44704)
    if unit == "mm":
        return "%g mm (%.4g cm, %.3g inches)" % (value, value / 10, value / 25.4)
    return "%g %s" % (value, unit)


def doubt(setting: "Setting", value: "Value", text: str, other: "Callable[[str], Value]") -> str:
    """Return why `value`, typed as `text`, looks like a slip, or "". `other` gives any setting."""
    key, why = setting.key, ""
    if key in _WIND_LIMITS and value > _GALE and is_bare(text):
        why = "a storm. For another unit, type it, as in %g km/h" % value
    elif setting.unit == "mm" and value < _SHORT_ARM and is_bare(text):
        why = "very short. For another unit, type it, as in %g cm" % value
    elif key in ("site.longitude", "site.utc_offset"):
        longitude, hours = other("site.longitude"), other("site.utc_offset")
        known = longitude is not None and hours is not None
        if known and abs((longitude / 15 - hours + 12) % 24 - 12) > _ZONE_HOURS:
            why = "odd: clocks at longitude %g are near UTC%+d, not UTC%+g. West is negative"
            why %= longitude, round(longitude / 15), hours
    return why and "%s is %s" % (meaning(setting, value), why)


async def remarks(
    tracker: "Controller", session: "Session", numbers: "list[tuple[Setting, Value, str]]"
) -> "list[str] | None":
    """Go over each setting that has a unit, its value and what was typed for it.

    Return the lines that follow the reply, or None if the person thinks better of it.
    """
    fresh: Values = {setting.key: value for setting, value, _ in numbers}

    def other(key: str) -> "Value":
        return fresh.get(key, getattr(tracker.settings.site, key[5:]))

    notes = []
    for setting, value, text in numbers:
        why = doubt(setting, value, text, other)
        if why and session.by_hand and not await is_meant(session, why):
            return None
        if why and not session.by_hand:
            notes.append("warning: " + why)
        elif session.by_hand or setting.key in _PLACE or not is_bare(text):
            notes.append("  %s is %s" % (setting.key, meaning(setting, value)))
    place, unix = (other(_PLACE[0]), other(_PLACE[1])), tracker.clock.now()
    moved = any(key in fresh for key in _PLACE) and None not in place
    if moved and unix and session.level == LOCAL:
        from sunhelm.commands.outlook import describe_sun

        notes.append("  " + (await describe_sun(place, unix, other("site.utc_offset")))[0])
    return notes


async def is_meant(session: "Session", doubt: str) -> bool:
    session.say(doubt + ".")
    answer = await session.ask("Is that what you mean? [no]: ")
    word = answer.strip().lower()
    if word in ("y", "yes"):
        return True
    session.say("Nothing was changed.")
    if word not in ("", "n", "no"):
        session.unread = answer  # it is the next command
    return False


def review_calibration(
    values: "Values", before: "Values", refitted: list[str], given: list[str], drop: bool
) -> list[str]:
    """Return a warning for each axis that is `refitted`, or for both if the mount is.

    Only the wizard may `drop` the calibration: a script, or a remote link, must not end the
    mount's stow. `given` holds a `key = value` line for each change, and those values stay.
    """
    keys, warnings = [line.split()[0] for line in given], []
    for axis in ("axis1", "axis2"):
        if (axis in refitted or "mount" in refitted) and axis + ".speed" in before:
            for name in _MEASURED.split() if drop else ():
                if axis + "." + name not in keys:
                    values.pop(axis + "." + name, None)
            fate = _KEPT if axis + ".speed" in values else _DROPPED
            warnings.append("warning: %s has other hardware, %s" % (axis, fate))
    return warnings
