"""Which pins the settings need, and whether the board has them."""

if False:  # types only
    from collections.abc import Iterator

    from sunhelm.interfaces import Pins
    from sunhelm.settings.types import AxisSettings, Settings

# Each drive is a file in drivers/motors. These are its motor pins a and b.
DRIVE_PINS = (
    ("pwm_dir", ("pwm", "output")),
    ("two_pwm", ("pwm", "pwm")),
    ("relays", ("output", "output")),
    ("servo", ("pwm",)),
    ("stepper", ("pwm", "output")),
)


def roles(settings: "Settings", pins: "Pins") -> "list[tuple[str, str, str]]":
    """Return (role, kind, the setting that asks for it) for every pin in use.

    The kinds are input, output, pwm, analog, tx, rx, sda and scl.
    """
    needed = list(_device_roles(settings, pins))
    for number, axis in enumerate(settings.axes, 1):
        needed.extend(_axis_roles(number, axis))
    on_bus = [why for role, _, why in needed if str(pins.get(role)).startswith("ads")]
    on_bus.extend(why for _, kind, why in needed if kind == "i2c")
    needed = [row for row in needed if row[1] != "i2c"]
    if on_bus:
        needed += [("i2c_sda", "sda", on_bus[0]), ("i2c_scl", "scl", on_bus[0])]
    return needed


def _axis_roles(number: int, axis: "AxisSettings") -> "Iterator[tuple[str, str, str]]":
    why = "axis%d." % number
    for letter, kind in zip("ab", dict(DRIVE_PINS)[axis.drive]):
        yield "motor%d_%s" % (number, letter), kind, why + "drive"
    for letter in {"pulse": "a", "quadrature": "ab"}.get(axis.feedback, ""):
        yield "encoder%d_%s" % (number, letter), "input", why + "feedback"
    if axis.feedback == "potentiometer":
        yield "pot%d" % number, "analog", why + "feedback"
    if axis.feedback == "inclinometer":
        yield "", "i2c", why + "feedback"
    if axis.limits.startswith("normally"):
        yield "limit%d_min" % number, "input", why + "limits"
        yield "limit%d_max" % number, "input", why + "limits"
    if axis.current_scale:
        yield "current%d" % number, "analog", why + "current_scale"


def _serial(port: int, why: str) -> "Iterator[tuple[str, str, str]]":
    yield "port%d_tx" % port, "tx", why
    yield "port%d_rx" % port, "rx", why


def _device_roles(settings: "Settings", pins: "Pins") -> "Iterator[tuple[str, str, str]]":
    if not settings.axes:
        return
    yield from _wind_roles(settings)
    if settings.estop.enabled:
        yield "estop", "input", "estop.enabled"
    if settings.contact.enabled:
        yield "contact", "input", "contact.enabled"
    if settings.battery.scale:
        yield "battery", "analog", "battery.scale"
    if settings.clock.ds3231:
        yield "", "i2c", "clock.ds3231"
    if settings.gps.enabled:
        yield from _serial(settings.gps.port, "gps.port")
    if settings.charger.enabled:
        yield "charger_panel", "output", "charger.enabled"
        yield "charger_load", "output", "charger.enabled"
    yield from _light_roles(settings)
    if settings.modem.type != "none":
        yield from _serial(settings.modem.port, "modem.port")
        if settings.modem.power_key != "none":
            yield "modem_power", "output", "modem.power_key"
    polls, serves = polls_sensors(settings), serves_modbus(settings)
    if polls:
        yield from _serial(settings.rs485.port, "rs485.port")
    if serves:
        yield from _serial(settings.modbus.port, "modbus.port")
    if (polls or serves) and "rs485_de" in pins:  # some transceivers turn round by themselves
        yield "rs485_de", "output", "modbus.address" if serves else "rs485.port"
    if settings.panel.led:
        yield "led", "output", "panel.led"
    if settings.panel.buttons:
        for name in ("home", "auto", "preset", "manual"):
            yield "button_" + name, "input", "panel.buttons"


def _wind_roles(settings: "Settings") -> "Iterator[tuple[str, str, str]]":
    wind = settings.wind
    if wind.anemometer and wind.sensor == "pulses":
        yield "anemometer", "input", "wind.anemometer"
    if wind.anemometer and wind.sensor in ("voltage", "current"):
        yield "wind_speed", "analog", "wind.sensor"
    if wind.vane in ("davis", "sparkfun"):
        yield "vane", "analog", "wind.vane"


def polls_sensors(settings: "Settings") -> bool:
    """Whether any sensor is on RS485."""
    wind = settings.wind
    if wind.anemometer and wind.sensor not in ("pulses", "voltage", "current"):
        return True
    tilt = any(axis.feedback == "witmotion" for axis in settings.axes)
    return tilt or wind.vane not in ("none", "davis", "sparkfun")


def serves_modbus(settings: "Settings") -> bool:
    """The sensors keep a port that both want, since the stow depends on them."""
    if not settings.modbus.address:
        return False
    return not (polls_sensors(settings) and settings.rs485.port == settings.modbus.port)


def _light_roles(settings: "Settings") -> "Iterator[tuple[str, str, str]]":
    strategy, cells = settings.tracking.strategy, range(1, 2 * len(settings.axes) + 1)
    names = ["ldr%d" % cell for cell in cells] if strategy == "ldr" else []
    if strategy == "hybrid":
        quadrant = settings.hybrid.sensor == "quadrant"
        names = ["aperture"] + (["sun%d" % cell for cell in cells] if quadrant else ["power"])
    for name in names:
        yield name, "analog", "tracking.strategy"
    if settings.diffuse.pyranometer:
        yield "pyranometer", "analog", "diffuse.pyranometer"


def problems(settings: "Settings", pins: "Pins") -> "Iterator[str]":
    """Yield a message for each pin that is missing or wanted twice."""
    taken: dict[int | str, str] = {}
    for role, _kind, why in roles(settings, pins):
        pin, user = pins.get(role), "%s (%s)" % (role, why)
        if pin is None:
            yield "the board has no pin for " + user
        elif pin in taken:
            yield "pin %s is wanted twice: by %s and by %s" % (pin, taken[pin], user)
        else:
            taken[pin] = user
