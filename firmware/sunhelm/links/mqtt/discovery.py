"""Home Assistant's MQTT discovery: one retained message for each entity.

A template that gives None shows as unknown. A state holds at most 255 characters.
"""

from sunhelm import __version__
from sunhelm.control import modes

if False:  # types only
    from collections.abc import Iterator

    from sunhelm.interfaces import Document
    from sunhelm.links.mqtt.link import Link

    Entities = Iterator[tuple[str, str, str, "Document | None"]]  # component, key, name, config


# Home Assistant fills in the time as it sends. The id has the microseconds, since a scene sends
# two commands at once.
_TIMED = (
    '{"id": "ha-{{ now().timestamp() }}", "time": {{ now().timestamp() | int }}, "command": "%s"}'
)


def entities(link: "Link") -> "Iterator[tuple[str, Document | str]]":
    """Yield each topic and its payload. An empty payload removes an entity."""
    name = link.tracker.settings.site.name or "Sunhelm " + link.id
    device = {
        "identifiers": ["sunhelm_" + link.id],
        "name": name,
        "model": "Sunhelm on " + link.tracker.board.name,
        "sw_version": __version__,
    }
    for describe in (_sensors, _controls):
        for component, key, label, config in describe(link):
            if config:
                config["name"], config["unique_id"] = label, "sunhelm_%s_%s" % (link.id, key)
                config["availability_topic"], config["device"] = link.topic + "online", device
            yield "homeassistant/%s/sunhelm_%s/%s/config" % (component, link.id, key), config or ""


def _shown(link: "Link", expression: str, **more: object) -> "Document":
    more["state_topic"], more["value_template"] = link.topic + "status", "{{ %s }}" % expression
    return more


def _sensors(link: "Link") -> "Entities":
    tracker, settings = link.tracker, link.tracker.settings

    def measured(key: str, unit: str, **more: str) -> "Document":
        more["unit_of_measurement"], more["state_class"] = unit, "measurement"
        places = 0 if unit == "dBm" else 1  # or 11.6 V would show as 12
        return _shown(
            link, "value_json.get('%s')" % key, suggested_display_precision=places, **more
        )

    yield "sensor", "mode", "Mode", _shown(link, "value_json.mode")
    yield "sensor", "reason", "Reason", _shown(link, "value_json.reason[:255] or None")
    for key, label in (("alarms", "Alarms"), ("stow", "Stow causes")):
        names = _shown(link, "(value_json.%s | join(', ') or 'none')[:255]" % key)
        yield "sensor", "stow_causes" if key == "stow" else key, label, names
    problem = _shown(link, "'ON' if value_json.alarms else 'OFF'", device_class="problem")
    yield "binary_sensor", "problem", "Problem", problem
    for number in (1, 2):
        for label in ("Angle %d" % number, "Target %d" % number):
            key = label.lower().replace(" ", "")
            yield "sensor", key, label, measured(key, "°") if number <= len(tracker.axes) else None
    for key, label, source in (
        ("gust", "Peak gust", tracker.anemometer),
        ("wind_mean", "Mean wind", tracker.anemometer),
        ("field_gust", "Field gust", tracker.field),
    ):
        speed = measured(key, "m/s", device_class="wind_speed")
        yield "sensor", key, label, speed if source else None
    # No state class: a mean of bearings is nonsense.
    bearing = _shown(link, "value_json.get('wind_direction')", unit_of_measurement="°")
    has_vane = settings.wind.vane != "none"
    yield "sensor", "wind_direction", "Wind direction", bearing if has_vane else None
    volts = measured("battery", "V", device_class="voltage")
    yield "sensor", "battery", "Battery", volts if settings.battery.scale else None
    signal = measured("signal", "dBm", device_class="signal_strength", entity_category="diagnostic")
    yield "sensor", "signal", "Signal", signal
    version = _shown(link, "value_json.version", entity_category="diagnostic")
    yield "sensor", "version", "Version", version


def _controls(link: "Link") -> "Entities":
    axes, topic = link.tracker.axes, link.topic + "command"
    may_stow = link.settings.permission != "read"
    may_move = may_stow and link.settings.permission != "stow"

    # Plain text where it is enough, so that a wrong clock cannot keep the mount from stowing.
    for command, label, allowed in (
        ("stow", "Stow", may_stow),
        ("ack", "Acknowledge alarms", may_stow),
        ("auto", "Resume tracking", may_stow),
        ("stop", "Stop", may_move),
        ("clear", "Clear faults", may_move),
    ):
        button = {"command_topic": topic, "payload_press": command}
        if command not in ("stow", "ack"):
            button["command_template"] = _TIMED % "{{ value }}"
        yield "button", command, label, button if allowed else None

    yield "select", "set_mode", "Set mode", _selector(link, may_move) if may_stow else None
    for number in (1, 2):
        angle = _angle_box(link, number) if may_move and number <= len(axes) else None
        yield "number", "set_angle%d" % number, "Set angle %d" % number, angle

    # Home Assistant has no other way to show that a command was refused.
    reply = _shown(link, "value_json.reply[:255] or None", entity_category="diagnostic")
    reply["state_topic"] = link.topic + "reply"
    yield "sensor", "reply", "Last reply", reply if may_stow else None


def _selector(link: "Link", may_move: bool) -> "Document":
    """Each option is a mode. Any other mode must show as unknown, or it is logged as an error."""
    options = [modes.TRACKING, modes.STOW]
    commands = {modes.TRACKING: "auto"}
    if may_move:
        for mode, command in (
            (modes.STOPPED, "stop"),
            (modes.MANUAL, "goto" + " -" * len(link.tracker.axes)),
            (modes.CLEANING, "position cleaning"),
            (modes.SERVICE, "position service"),
        ):
            options.append(mode)
            commands[mode] = command
    state = "'tracking' if value_json.mode in ('night', 'waiting') else"
    state += " value_json.mode if value_json.mode in %r else None" % options
    timed = _TIMED % ("{{ %r[value] }}" % commands)
    return _shown(
        link,
        state,
        options=options,
        command_topic=link.topic + "command",
        command_template="{% if value == 'stow' %}stow{% else %}" + timed + "{% endif %}",
    )


def _angle_box(link: "Link", number: int) -> "Document":
    axes = link.tracker.axes
    limits, target = axes[number - 1].settings, "value_json.get('target%d')" % number
    words = ["{{ value }}" if axis.number == number else "-" for axis in axes]
    # The middle one of three, since a value that is rounded past a limit is logged as an error.
    state = "([%s, %s | round(1), %s] | sort)[1]" % (limits.min, target, limits.max)
    return _shown(
        link,
        "%s if %s is number else None" % (state, target),
        min=limits.min,
        max=limits.max,
        step=0.1,
        mode="box",  # a slider is too easily brushed on a phone
        unit_of_measurement="°",
        command_topic=link.topic + "command",
        command_template=_TIMED % ("goto " + " ".join(words)),
    )
