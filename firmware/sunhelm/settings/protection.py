"""Whether a change from afar has ended the mount's wind protection, or greatly weakened it.

Each value is compared with the one that was in force before any link changed it, so that many
small steps count as one large one.
"""

from sunhelm.control.stow import CAUSES

if False:  # types only
    from collections.abc import Container, Iterator

    from sunhelm.interfaces import RemoteChanges, Value
    from sunhelm.settings.types import Settings

_DEGREES = 5  # by which an angle may move: a mount as near as that counts as stowed
# The least and the most that a number may be multiplied by. A fifth more wind is 44% more force.
_FACTORS = {
    "stow_speed": (0, 1.2), "mean_speed": (0, 1.2), "release_minutes": (0.33, None),
    "speed_per_hz": (0.9, None), "full_speed": (0.9, None), "full_volts": (0, 1.1),
    "zero_volts": (0, 1.2), "silent_hours": (0, 3), "stale_seconds": (0, 3),
    "silence_minutes": (0.001, 3), "counts_per_degree": (0.9, 1.1), "steps_per_degree": (0.9, 1.1),
    "speed": (0.8, 1.25), "speed_down": (0.8, 1.25), "arm_fixed": (0.9, 1.1),
    "arm_moving": (0.9, 1.1), "current_limit": (0.7, None), "current_scale": (0.7, 1.4),
    "stall_amps": (0.7, None), "stall_ms": (0.5, None), "servo_low_us": (0.98, 1.02),
    "servo_high_us": (0.98, 1.02),
}  # fmt: skip
_ANGLES = "angle1 angle2 stow_angle vane_offset offset sensor_zero switch_min switch_max arm_angle"
_NOT_OFF = "anemometer stow_when_silent follow_wind enabled mean_speed silence_minutes"
_NOT_ON = "hold_still priority"
# Any change counts in a setting that is watched, and is in none of those tables.
_OF_WIND = "anemometer sensor vane face silent_hours stow_when_silent release_minutes hold_still"
_OF_AN_AXIS = (
    "drive feedback limits motor_reversed feedback_reversed offset sensor_zero counts_per_degree"
    " steps_per_degree speed speed_down arm_fixed arm_moving arm_angle current_limit current_scale"
    " current_zero stall_amps stall_ms servo_low_us servo_high_us"
)


def review(
    old: "Settings", new: "Settings", remote: "RemoteChanges", typed: "Container[str] | None"
) -> str:
    """Note in `remote` what has been weakened, and return that. `typed` holds the keys of a change
    at the console, which is trusted; it is None for a change from afar."""
    trusted, was, now = remote.pop("trusted", {}), dict(_watched(old)), dict(_watched(new))
    for key, value in was.items():
        changed = now.get(key) != value
        if typed is None and changed:
            trusted.setdefault(key, value)
        elif typed is not None and (changed or key in typed):
            trusted.pop(key, None)
    # A key that is no longer watched has gone with another that is, such as the sensor's kind.
    weaker = [k for k in sorted(trusted) if k in now and _is_weaker(k, trusted[k], now[k])]
    remote.pop("unprotected", None)
    if trusted:
        remote["trusted"] = trusted
    if weaker:
        more = " and %d more" % len(weaker[3:]) if weaker[3:] else ""
        remote["unprotected"] = ", ".join(weaker[:3]) + more + " changed from afar"
    return remote.get("unprotected", "")


def _watched(settings: "Settings") -> "Iterator[tuple[str, Value]]":
    """Each value that the stow in wind depends on, by the key that the alarm names for it."""
    wind, contact = settings.wind, settings.contact

    def each(group: str, names: str) -> "Iterator[tuple[str, Value]]":
        return ((group + "." + n, getattr(getattr(settings, group), n)) for n in names.split())

    yield from each("wind", _OF_WIND)
    yield from each("field", "follow_wind stale_seconds")
    yield from each("link", "silence_minutes")
    yield from each("mount", "type")
    yield from each("contact", "enabled" + " cause normally_closed" * contact.enabled)
    yield from each("wind", "vane_offset" * (wind.vane != "none"))
    yield "wind.nearest_side", bool(wind.nearest_side and wind.angle1)
    scale = 1.0  # the limits are in the anemometer's own units, so a new scale adds to them
    if wind.sensor == "pulses":
        scale = wind.speed_per_hz
        yield from each("wind", "speed_per_hz")
    elif wind.sensor in ("voltage", "current"):
        scale = wind.full_speed
        yield from each("wind", "full_speed full_volts zero_volts")
    yield "wind.stow_speed", wind.stow_speed / scale
    yield "wind.mean_speed", wind.mean_speed and wind.mean_speed / scale
    for cause in CAUSES[1:]:
        outranks = getattr(settings, cause).priority > wind.priority
        yield cause + ".priority", outranks
        if outranks or (contact.enabled and cause == contact.cause):  # it may be a wind switch
            yield from each(cause, "angle1 angle2 nearest_side hold_still release_minutes")
    level = (None, 90) if settings.mount.type == "azimuth_elevation" else (0, 0)
    for index, axis in enumerate(settings.axes):
        group = "axis%d" % (index + 1)
        yield from each(group, _OF_AN_AXIS + " switch_min switch_max" * (axis.limits != "none"))
        angle = (wind.angle1, wind.angle2)[index]
        angle = level[index] if angle is None else angle
        yield group + ".stow_angle", None if angle is None else max(axis.min, min(axis.max, angle))


def _is_weaker(key: str, was: "Value", now: "Value") -> bool:
    name = key.split(".")[1]
    if name in _NOT_ON.split():
        return bool(now and not was)
    if name in _NOT_OFF.split() and not (was and now):
        return bool(was)
    if was is not None and now is not None:
        if name in _ANGLES.split():
            return abs(now - was) > _DEGREES
        if name in _FACTORS:
            least, most = _FACTORS[name]
            return now < least * was or bool(most and now > most * was)
    return now != was
