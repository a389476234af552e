"""The devices on the box, the pointing model, and the switch of each optional feature."""

from sunhelm.settings.setting import Setting

if False:  # types only
    from collections.abc import Iterator

_ERROR = (-20, 20)
_MODEMS = ("none", "sim800", "sim7600", "a7670", "sim7000", "sim7080")


# fmt: off
def declare() -> "Iterator[Setting]":
    yield Setting("gps.enabled", "flag", False, None, "", "A GPS receiver sends NMEA.", True)
    yield Setting("gps.port", "whole", 1, (1, 3), "", "Which of the board's serial ports.", True)
    yield Setting("gps.baud", "whole", 9600, (1200, 115200), "", "The receiver's rate.", True)
    yield Setting("clock.ds3231", "flag", False, None, "", "A DS3231 is on the I2C bus.", True)
    yield Setting("clock.ntp", "text", "", 128, "",
                  "A time server to ask over Wi-Fi, such as pool.ntp.org. Unset: none is asked.",
                  True)
    yield Setting("clock.ntp_port", "whole", 123, (1, 65535), "", "That server's UDP port.", True)
    yield Setting("clock.not_before", "date", "2026-01-01", None, "",
                  "Earlier GPS dates are week rollovers, and other earlier dates are wrong.", True)
    yield Setting("estop.enabled", "flag", False, None, "",
                  "A normally closed emergency-stop contact is wired.", True)
    yield Setting("panel.buttons", "flag", False, None, "",
                  "Home, automatic, preset and manual buttons are wired.", True)
    yield Setting("panel.led", "flag", False, None, "", "Blink the state on the status LED.", True)
    yield Setting("console.repl_minutes", "number", 10, (0.1, 240), "min",
                  "After Ctrl-C, restart and protect the mount again after this long.")
    yield Setting("night.low_power", "flag", False, None, "",
                  "Slow the processor at night and on a low battery. The wind is still heard.",
                  True)
    yield Setting("model.fitted", "flag", False, None, "", "A fit has been accepted.")
    yield Setting("model.lean_east", "number", 0, _ERROR, "degrees", "The column leans east.")
    yield Setting("model.lean_north", "number", 0, _ERROR, "degrees", "The column leans north.")
    yield Setting("model.skew", "number", 0, _ERROR, "degrees", "The beam is out of square.")
    yield Setting("model.sag", "number", 0, _ERROR, "degrees", "Droop when facing the horizon.")
    yield Setting("model.tilt", "number", 0, _ERROR, "degrees",
                  "One axis: added to axis_tilt. Tilt-roll: the sideways lean.")
    yield Setting("model.bearing", "number", 0, _ERROR, "degrees", "Added to axis_azimuth.")
    yield Setting("diffuse.pyranometer", "flag", False, None, "",
                  "A level irradiance sensor is wired: flatten under a lasting overcast.", True)
    yield Setting("diffuse.enter_below", "number", 0.25, (0.05, 0.6), "",
                  "Overcast is a clearness index below this; it ends 0.07 higher.")
    yield Setting("diffuse.minutes", "number", 10, (0, 120), "min", "How long it must last.")
    yield Setting("light.scale", "number", 1500, (100, 9999), "W/m2",
                  "Irradiance that gives 3.3 V from the aperture sensor or pyranometer.")
    yield Setting("tracking.strategy", "choice", "ephemeris", ("ephemeris", "ldr", "hybrid"), "",
                  "The computed sun, balanced LDRs, or the computed sun corrected by a sensor.",
                  True)
    yield Setting("charger.enabled", "flag", False, None, "",
                  "Switch the panel and the load by the battery's voltage.", True)
    yield Setting("modem.type", "choice", "none", _MODEMS, "", "The cellular modem's family.", True)
    yield Setting("modbus.address", "whole", None, (1, 247), "",
                  "This unit's address on the RS485 bus. Unset: Modbus is off.", True)
    yield Setting("mqtt.host", "text", "", 128, "",
                  "The broker's name or IPv4 address. Setting it switches MQTT on.", True)
