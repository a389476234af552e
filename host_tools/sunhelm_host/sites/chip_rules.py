"""Holding a board file, and a site's use of it, against what its chip can do."""

from collections.abc import Iterator
from itertools import combinations
from typing import Any

from sunhelm.settings import wiring
from sunhelm_host.sites.roles import ROLES
from sunhelm_sim.chips import CHIPS, RADIO_PINS

_CONVERTER = ("ads0", "ads1", "ads2", "ads3")
NO_EXPANDERS = (
    "a motor must be on one of the chip's own pins. An I2C expander (PCF8574, TCA9554, MCP23017)"
    " keeps its outputs through a reset or a stuck bus, so nothing could stop the motor"
)


def pin_problems(board: dict[str, Any]) -> Iterator[str]:
    """Yield what is wrong whatever the site."""
    chip, uarts = CHIPS[board["chip"]], board["uarts"]
    free = (0, 1) if chip["platform"] == "rp2" else (1, 2)
    if any(uart not in free for uart in uarts) or len(set(uarts)) < len(uarts):
        yield f"uarts: the {board['chip']} has only UARTs {free[0]} and {free[1]} to spare"
        return
    if board["i2c"] not in (0, 1):
        yield "i2c must be 0 or 1"
    for role, pin in board["pins"].items():
        if role in ROLES and (why := _unfit(board, chip, role, pin)):
            yield f"{role}: pin {pin} {why}"
    for pin in board.get("hold", {}):
        users = [role for role, used in board["pins"].items() if used == pin]
        if why := f"is also given to {users[0]}" if users else _unfit(board, chip, "hold", pin):
            yield f"hold: pin {pin} {why}"


def _unfit(board: dict[str, Any], chip: dict[str, Any], role: str, pin: Any) -> str:
    kind, is_rp2 = "output" if role == "hold" else ROLES[role][0], chip["platform"] == "rp2"
    if (kind == "analog" and pin in _CONVERTER) or (role == "led" and pin == "LED" and is_rp2):
        return ""
    if kind == "motor" and pin not in chip["pins"] and _names_an_expander(pin):
        return f"is not a GPIO number: {NO_EXPANDERS}"
    if pin not in chip["pins"]:
        return f"does not exist on the {board['chip']}, or serves its memory"
    if is_rp2 and board["wifi"] and pin in RADIO_PINS:
        return "belongs to the radio"
    if pin in chip["reserved"]:
        return "carries the REPL"
    if pin in chip["input_only"] and kind not in ("input", "analog", "rx"):
        return "is input-only"
    if pin not in board.get("strapping_ok", ()):
        if kind == "motor" and pin in chip["restless"]:
            return "is a strapping pin or pulses during boot, and would twitch the motor"
        if pin in chip["strapping"] and (kind != "output" or role in board.get("invert", ())):
            return "is a strapping pin: a level on it at reset can stop the board from booting"
    if kind == "analog" and pin not in chip["adc"] + chip["adc2"]:
        return f"has no ADC; use one of {_listed(chip['adc'])}, or ads0 to ads3"
    if kind in ("tx", "rx"):
        if int(role[4]) > len(board["uarts"]):
            return "is for a port that `uarts` does not list"
        uart = board["uarts"][int(role[4]) - 1]
        if is_rp2 and pin not in chip[f"uart_{kind}"][uart]:
            group = _listed(chip[f"uart_{kind}"][uart])
            return f"is not in UART{uart}'s {kind.upper()} group: {group}"
    if is_rp2 and kind in ("sda", "scl") and pin % 4 != 2 * board["i2c"] + (kind == "scl"):
        return f"cannot be {kind.upper()} of I2C{board['i2c']}"
    return ""


def _names_an_expander(pin: int | str) -> bool:
    """Each maker has its own name for such a pin, or numbers them after the chip's own."""
    return isinstance(pin, str) or pin >= 64


def _listed(pins: tuple[int, ...]) -> str:
    return ", ".join(map(str, pins))


def sharing_problems(settings: Any, board: dict[str, Any]) -> Iterator[str]:
    """Yield what is wrong with the parts that this site switches on together."""
    chip, pins = CHIPS[board["chip"]], board["pins"]
    used = [(role, kind, why) for role, kind, why in wiring.roles(settings, pins) if role in pins]
    yield from _drive_problems(settings, board)
    serial = [why for _, kind, why in used if kind == "rx"]
    if len(serial) > len(board["uarts"]):
        yield f"too few UARTs: it has {len(board['uarts'])}, for {', '.join(serial)}"
    analog = [role for role, kind, _ in used if kind == "analog"]
    if len({pins[role] for role in analog}) < len(analog):
        yield (
            f"too few ADC inputs for {', '.join(analog)}:"
            " in a board file of your own, move some to an ADS1115 (ads0 to ads3)"
        )
    key = pins.get("modem_power")
    if key in chip["strapping"] and any(role == "modem_power" for role, _, _ in used):
        if settings.modem.power_key == "low":
            yield f"modem.power_key low idles high, on strapping pin {key}: the board may not boot"
    if "modem_power" in board.get("invert", ()) and settings.modem.type != "none":
        if settings.modem.power_key == "low":
            yield "modem_power is inverted, which modem.power_key low would undo: set that to high"
    if uses_wifi(settings, board) or settings.clock.ntp:
        for role in analog:
            if pins[role] in chip["adc2"]:
                yield f"{role}: pin {pins[role]} is on ADC2, which cannot be read while Wi-Fi runs"
    pulsed = [role for role, kind, _ in used if kind == "pwm" and chip["platform"] == "rp2"]
    for first, second in combinations(pulsed, 2):
        a, b = pins[first], pins[second]
        drives = {settings.axes[int(role[5]) - 1].drive for role in (first, second)}
        if a != b and a % 16 == b % 16:
            yield f"{first} and {second}: pins {a} and {b} are one PWM channel"
        elif a % 16 // 2 == b % 16 // 2 and a != b and drives & {"servo", "stepper"}:
            yield f"{first} and {second}: pins {a} and {b} share a PWM slice, and so a frequency"


def _drive_problems(settings: Any, board: dict[str, Any]) -> Iterator[str]:
    drives, inverted = board.get("drives"), board.get("invert", ())
    for number, axis in enumerate(settings.axes, 1):
        if drives and axis.drive not in drives:
            yield f"axis{number}.drive is {axis.drive}, but this board takes {' or '.join(drives)}"
        a, b = (f"encoder{number}_{letter}" for letter in "ab")
        if axis.feedback == "quadrature" and (a in inverted) != (b in inverted):
            yield f"invert has only one of {a} and {b}, which would count backwards: list both"
        step = f"motor{number}_a"
        if axis.drive == "stepper" and step in inverted and board["chip"].startswith("esp32"):
            yield (
                f"{step} is inverted, but before MicroPython 1.26 an ESP32's PWM cannot rest high,"
                " and would keep stepping: take it out of invert"
            )


def low_voltage_roles(board: dict[str, Any]) -> list[str]:
    """The roles on an S3's GPIO 47 and 48, which share the supply of the module's memory."""
    is_s3 = board["chip"] == "esp32s3"
    return [role for role, pin in board["pins"].items() if is_s3 and pin in (47, 48)]


def uses_wifi(settings: Any, board: dict[str, Any]) -> bool:
    return bool(board["wifi"] and settings.mqtt.host and settings.mqtt.via != "modem")
