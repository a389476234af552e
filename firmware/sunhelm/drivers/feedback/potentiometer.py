"""A potentiometer across 3.3 V. A resistor to ground makes a broken wiper read as zero."""

from sunhelm.drivers.feedback import Feedback

if False:  # types only
    from sunhelm.drivers.board import Board
    from sunhelm.settings.types import AxisSettings

_SAMPLES = 8


class Potentiometer(Feedback):
    absolute = signed = analog = restless = True
    noise = 40  # of 65536 over the whole track

    def __init__(self, board: "Board", number: int, settings: "AxisSettings") -> None:
        super().__init__(settings)
        self._read = board.analog("pot%d" % number)

    def read(self) -> float:
        share = 0.0
        for _ in range(_SAMPLES):
            share += self._read() / _SAMPLES
        if not 0.05 < share < 0.93:  # an ESP32 cannot read outside this either
            raise OSError("potentiometer open or shorted")
        return self.sign * (share - 0.5) * 65536


build = Potentiometer
