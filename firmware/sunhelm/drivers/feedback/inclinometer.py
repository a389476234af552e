"""An MPU-6050 on the panel, with its Y axis along the axis of rotation.

The DS3231 owns address 0x68, so AD0 is tied high (0x69). There is one such address a bus.
"""

import struct
from math import atan2, degrees
from time import sleep_ms

from sunhelm.drivers.feedback import Feedback
from sunhelm.drivers.i2c_retry import retrying

if False:  # types only
    from sunhelm.drivers.board import Board
    from sunhelm.settings.types import AxisSettings

_ADDRESS = 0x69
_CONFIG, _ACCELERATION, _POWER = 0x1A, 0x3B, 0x6B
_ONE_G = 16384


class Inclinometer(Feedback):
    absolute = signed = on_panel = analog = restless = True
    noise = 15

    def __init__(self, board: "Board", _number: int, settings: "AxisSettings") -> None:
        super().__init__(settings)
        self.per_degree = 100
        self._bus = board.i2c()
        self._buffer = bytearray(6)
        try:
            self._wake()
            sleep_ms(150)  # its filter must fill before the first reading
        except OSError:
            pass  # read() reports it

    def _wake(self) -> None:
        retrying(self._bus.writeto_mem, _ADDRESS, _POWER, b"\x01")
        retrying(self._bus.writeto_mem, _ADDRESS, _CONFIG, b"\x06")  # the 5 Hz low-pass filter

    def read(self) -> float:
        retrying(self._bus.readfrom_mem_into, _ADDRESS, _ACCELERATION, self._buffer)
        x, y, z = struct.unpack(">hhh", self._buffer)
        if not _ONE_G // 2 < abs(x) + abs(y) + abs(z) < 3 * _ONE_G:
            self._wake()  # after a brown-out it sleeps, and reads zero
            raise OSError("inclinometer reads no gravity")
        return self.sign * degrees(atan2(-x, z)) * 100


build = Inclinometer
