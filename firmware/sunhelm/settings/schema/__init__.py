"""Every setting, declared once. The files are loaded one at a time and dropped again."""

from sunhelm.lazy import borrow

if False:  # types only
    from collections.abc import Container, Iterable, Iterator

    from sunhelm.interfaces import Values
    from sunhelm.settings.setting import Setting

_SENSORS = "wind.sensor"  # stands for every choice that _has_sensors() looks at
_SWITCHES = "tracking charger modem modbus mqtt"  # the groups whose first setting is always there
# Each file; the key that switches its feature on, if it has one; and the groups that it declares.
FILES = (
    ("site", "", "site mount tracking night cleaning service"),
    ("axes", "", "axis1 axis2"),
    ("stow", "", "wind contact battery link field cold hail flood snow"),
    ("devices", "", "gps clock estop panel console night model diffuse light " + _SWITCHES),
    ("sensors", _SENSORS, "wind rs485"),
    ("light", "tracking.strategy", "ldr hybrid"),
    ("terrain", "terrain.enabled", "terrain"),
    ("power", "charger.enabled", "charger"),
    ("modem", "modem.type", "modem sms"),
    ("modbus", "modbus.address", "modbus"),
    ("mqtt", "mqtt.host", "mqtt"),
    ("wifi", "mqtt.host", "wifi"),  # and clock.ntp
)


def _has_sensors(values: "Values") -> bool:
    """Whether there is a vane, an RS485 sensor or an analogue anemometer."""
    keys = "wind.sensor", "wind.vane", "axis1.feedback", "axis2.feedback"
    sensor, vane, first, second = (str(values.get(key, "")).strip().lower() for key in keys)
    return (
        sensor not in ("", "pulses") or vane not in ("", "none") or "witmotion" in (first, second)
    )


def switches(keys: "Iterable[str]") -> list[str]:
    """Return the keys that would switch on the features to which these belong."""
    groups = [key.split(".")[0] for key in keys if not key.startswith("wind.")]
    if isinstance(keys, dict) and _has_sensors(keys):
        groups.append("rs485")
    return [row[1] for row in FILES if any(group in groups for group in row[2].split())]


def declarations(
    in_use: "Container[str] | None" = None, groups: "Container[str] | None" = None
) -> "Iterator[Setting]":
    """Given the keys that are `in_use`, skip what belongs to a feature that is off: it costs RAM.
    Given `groups`, skip the files that declare none of them."""
    for file, switch, declared in FILES:
        is_on = in_use is None or not switch or switch in in_use
        if file == "wifi" and in_use and "clock.ntp" in in_use:
            is_on = True
        if switch == _SENSORS and isinstance(in_use, dict):
            is_on = _has_sensors(in_use)
        if is_on and (groups is None or any(group in groups for group in declared.split())):
            yield from borrow("settings.schema." + file).declare()
