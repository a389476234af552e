"""Anemometers that give a voltage or a current, vanes, and the sensors' RS485 bus."""

from sunhelm.settings.setting import Setting

if False:  # types only
    from collections.abc import Iterator


# fmt: off
def declare() -> "Iterator[Setting]":
    yield Setting("wind.zero_volts", "number", None, (0, 2), "V",
                  "At the input in a calm. Unset: 0.4 for voltage; 0.48 for current, which is 4 mA"
                  " over 120 ohms.", True)
    yield Setting("wind.full_volts", "number", None, (0.5, 3), "V",
                  "At the input at wind.full_speed. Unset: 2 for voltage; 2.4 for current.", True)
    yield Setting("wind.full_speed", "number", 32.4, (5, 100), "m/s",
                  "The top of a voltage or current anemometer's range, from its label.", True)
    yield Setting("wind.vane_offset", "number", 0, (-360, 360), "degrees",
                  "The true bearing of the vane's north mark.")
    yield Setting("wind.cross_speed", "number", None, (0, 17), "m/s",
                  "To obey wind.face, pass through flat only while gusts stay below this. Unset:"
                  " release_speed, and at most 17.")
    yield Setting("rs485.port", "whole", 2, (1, 3), "",
                  "Which of the board's serial ports the sensors are on.", True)
    yield Setting("rs485.baud", "whole", None, (2400, 115200), "",
                  "The rate of every sensor on the bus. Unset: as they are sold.", True)
    yield Setting("rs485.timeout_ms", "whole", 300, (100, 600), "ms",
                  "An answer that takes longer than this does not count.", True)
    for name, sensor in (("wind", "anemometer"), ("vane", "vane"),
                         ("axis1", "inclinometer on axis 1"), ("axis2", "inclinometer on axis 2")):
        yield Setting("rs485.%s_address" % name, "whole", None, (1, 247), "",
                      "Of the %s. Unset: as it is sold." % sensor, True)
