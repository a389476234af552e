"""Modbus RTU on the RS485 port."""

from sunhelm.settings.setting import Setting

if False:  # types only
    from collections.abc import Iterator


# fmt: off
def declare() -> "Iterator[Setting]":
    yield Setting("modbus.port", "whole", 2, (1, 3), "", "Which of the board's serial ports.", True)
    yield Setting("modbus.baud", "whole", 19200, (1200, 115200), "", "The bus's rate.", True)
    yield Setting("modbus.parity", "choice", "even", ("even", "odd", "none"), "",
                  "With none, two stop bits are sent.", True)
    yield Setting("modbus.permission", "choice", "stow", ("read", "stow", "move", "settings"), "",
                  "The most that the bus's master may do.")
    yield Setting("modbus.master", "flag", False, None, "",
                  "The bus has no other master: broadcast the wind of field.share_wind on it.",
                  True)
