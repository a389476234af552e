"""What must hold between settings, and what is still missing before a mount may move."""

from sunhelm.control.stow import CAUSES

if False:  # types only
    from collections.abc import Iterator

    from sunhelm.settings.types import AxisSettings, Settings

_NAME = "abcdefghijklmnopqrstuvwxyz0123456789-_"
_TILT = ("inclinometer", "witmotion")
_ABSOLUTE = ("potentiometer",) + _TILT
_ELEVATION = "; this is an elevation: 0 stands the panel upright, and 90 lays it flat"


def problems(settings: "Settings") -> "Iterator[str]":
    if settings.wind.release_speed > settings.wind.stow_speed:
        yield "wind.release_speed must not be above wind.stow_speed"
    if settings.battery.release_volts <= settings.battery.stow_volts:
        yield "battery.release_volts must be above battery.stow_volts"
    if settings.cold.stow_below is not None and not settings.clock.ds3231:
        yield "cold.stow_below needs the thermometer of a DS3231: set clock.ds3231"
    charger = settings.charger
    if charger.enabled and (
        charger.panel_on >= charger.panel_off or charger.load_off >= charger.load_on
    ):
        yield "charger.panel_on must be below panel_off, and charger.load_off below load_on"
    if charger.enabled and not settings.battery.scale:
        yield "charger.enabled needs the battery's voltage: set battery.scale"
    if charger.enabled and settings.battery.stow_volts < charger.load_off:
        yield "battery.stow_volts must not be below charger.load_off: the mount stows first"
    if hasattr(settings, "sms"):  # the modem's settings are declared with these
        yield from _modem_problems(settings)
    if settings.clock.ntp:
        if not is_host(settings.clock.ntp):
            yield "clock.ntp must be a bare name or IPv4 address; the port goes in clock.ntp_port"
    master = settings.modbus.address and settings.modbus.master
    if master and not (settings.field.share_wind and settings.wind.anemometer):
        yield "modbus.master broadcasts the wind: it needs field.share_wind and wind.anemometer"
    for number, axis in enumerate(settings.axes, 1):
        for problem in _axis_problems(axis):
            yield problem.replace("#", "axis%d" % number)
    if settings.mount.type == "azimuth_elevation" and settings.axis1.feedback in _TILT:
        yield "axis1.feedback: an inclinometer cannot measure azimuth"
    if hasattr(settings, "terrain"):
        from sunhelm.settings.schema import terrain

        yield from terrain.problems(settings)
    if settings.wind.face != "any":
        yield from _face_problems(settings)
    if _has_sensors(settings):
        from sunhelm.settings import sensor_models

        yield from sensor_models.problems(settings)
    if settings.mqtt.host:
        yield from mqtt_problems(settings)


def is_name(text: str) -> bool:
    """Whether the text can be one level of a topic, and part of a Home Assistant id."""
    return bool(text) and all(char in _NAME for char in text.lower()) and max(text) < "~"


def mqtt_problems(settings: "Settings") -> "Iterator[str]":
    mqtt = settings.mqtt
    for key, text in (("mqtt.id", mqtt.id or "unset"), ("mqtt.field", mqtt.field)):
        if not is_name(text):
            yield key + " goes into topics: use only A to Z, digits, - and _"
    if mqtt.id == "all":
        yield "mqtt.id cannot be all, which stands for the whole field"
    if mqtt.host and not is_host(mqtt.host):
        yield "mqtt.host must be a bare name or IPv4 address; the port goes in mqtt.port"
    if mqtt.ca_file and not mqtt.tls:
        yield "mqtt.ca_file is set, but nothing is encrypted until mqtt.tls is true"


def is_host(host: str) -> bool:
    labels = host.rstrip(".").split(".")
    if labels[-1].isdigit():
        return host.count(".") == 3 and all(part.isdigit() and int(part) < 256 for part in labels)
    return all(is_name(label) and len(label) < 64 for label in labels)


def _modem_problems(settings: "Settings") -> "Iterator[str]":
    if settings.modem.type == "none" and settings.sms.numbers:
        yield "sms.numbers needs a modem: set modem.type"
    if settings.modem.gnss and settings.modem.type == "none":
        yield "modem.gnss needs a modem: set modem.type"
    if settings.modem.gnss and settings.gps.enabled:
        yield "modem.gnss takes the place of a GPS receiver: set gps.enabled to false"


def _has_sensors(settings: "Settings") -> bool:
    wind = settings.wind
    tilt = any(axis.feedback == "witmotion" for axis in settings.axes)
    return tilt or wind.sensor != "pulses" or wind.vane != "none"


def _face_problems(settings: "Settings") -> "Iterator[str]":
    wind = settings.wind
    if wind.vane == "none":
        yield "wind.face needs a vane: set wind.vane"
    if not (wind.anemometer or settings.field.follow_wind):
        yield "wind.face needs the wind's speed: set wind.anemometer or field.follow_wind"
    if settings.mount.type == "azimuth_elevation":
        if wind.angle2 is None or wind.angle2 >= 90:
            yield "wind.face needs a tilted stow: set wind.angle2 to an elevation below 90"
    elif not wind.angle1:
        yield "wind.face needs a tilted stow: set wind.angle1"


def cautions(settings: "Settings") -> "Iterator[tuple[str, str]]":
    """Yield the key and the message for each stow angle that the mount cannot reach.

    A new value like that is refused. A stored one only warns, and the mount goes as near as it can.
    """
    turns = settings.mount.type == "azimuth_elevation"
    for cause in CAUSES:
        stow = getattr(settings, cause)
        for number, axis in enumerate(settings.axes, 1):
            key, angle = "%s.angle%d" % (cause, number), (stow.angle1, stow.angle2)[number - 1]
            if angle is None or stow.hold_still:
                continue
            either = stow.nearest_side or (cause == "wind" and stow.face != "any")
            mirrored = either and number == 1 and not turns
            for side in (angle, -angle) if mirrored else (angle,):
                if not axis.min <= side <= axis.max:
                    limits = key, side, number, axis.min, axis.max
                    message = "%s: %g is outside axis %d's travel of %g to %g" % limits
                    yield key, message + (_ELEVATION if turns and number == 2 else "")
                    break


def _axis_problems(axis: "AxisSettings") -> "Iterator[str]":
    if axis.min >= axis.max:
        yield "#.min (%g) must be below #.max (%g)" % (axis.min, axis.max)
    elif axis.limits != "none":
        if axis.switch_min > axis.min - 0.5:
            yield "#.min must be at least 0.5 above #.switch_min (%g)" % axis.switch_min
        if axis.switch_max < axis.max + 0.5:
            yield "#.max must be at least 0.5 below #.switch_max (%g)" % axis.switch_max
    if axis.drive == "servo":
        if axis.feedback != "timed" or axis.limits != "none":
            yield "a servo knows its own angle: set #.feedback to timed and #.limits to none"
        if axis.servo_low_us >= axis.servo_high_us:
            yield "#.servo_low_us must be below #.servo_high_us"
    elif axis.limits == "none" and axis.feedback not in _ABSOLUTE:
        yield "#.limits is none, but %s feedback needs a switch to find its place" % axis.feedback
    counted = axis.feedback in ("pulse", "quadrature")
    if axis.controller == "sliding_mode" and not (counted and "pwm" in axis.drive):
        yield "#.controller: sliding_mode needs a PWM drive, and pulse or quadrature feedback"
    if axis.drive == "stepper" and axis.limits == "internal":
        yield "#.limits: a stepper has no internal switches"
    if axis.current_scale and axis.current_limit >= axis.current_scale * (1 - axis.current_zero):
        yield "#.current_limit is beyond what #.current_scale can measure"
    if (axis.arm_fixed is None) != (axis.arm_moving is None):
        yield "a linear actuator needs both #.arm_fixed and #.arm_moving"
    elif axis.arm_fixed:
        low, high = axis.arm_angle + axis.switch_min, axis.arm_angle + axis.switch_max
        if not (low > 5 and high < 175) and not (low > -175 and high < -5):
            yield "#.arm_angle: the linkage would come within 5 degrees of a straight line"


def axis_needs(settings: "Settings") -> "Iterator[str]":
    """Yield the settings without which nothing may move."""
    if not settings.mount.type:
        yield "mount.type"
    for number, axis in enumerate(settings.axes, 1):
        if axis.speed is None:
            yield "axis%d.speed" % number
        if axis.counts_per_degree is None and axis.feedback not in ("timed",) + _TILT:
            yield "axis%d.counts_per_degree" % number
        if axis.drive == "stepper" and axis.steps_per_degree is None:
            yield "axis%d.steps_per_degree" % number
