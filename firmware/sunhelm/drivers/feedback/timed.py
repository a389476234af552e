"""No feedback at all: the angle is the run time multiplied by the speed."""

import time

from sunhelm.drivers.feedback import Feedback

if False:  # types only
    from sunhelm.drivers.board import Board
    from sunhelm.settings.types import AxisSettings


class Timed(Feedback):
    """A count is one millisecond at full drive."""

    timed = True
    noise = 20

    def __init__(self, speed: "float | None", speed_down: "float | None" = None) -> None:
        self.per_degree = 1000 / (speed or 1)
        self.rates = [speed_down / speed if speed and speed_down else 1.0, 1.0]  # down, and up
        self.travelled = [0.0, 0.0]  # counts each way, until someone takes them
        self._counts = self._duty = 0.0
        self._since = time.ticks_ms()

    def read(self) -> float:
        now = time.ticks_ms()
        if self._duty:
            way = self._duty > 0
            counts = self._duty * self.rates[way] * time.ticks_diff(now, self._since)
            self._counts += counts
            self.travelled[way] += abs(counts)
        self._since = now
        return self._counts

    def driven(self, duty: float) -> None:
        self.read()
        self._duty = duty


def build(_board: "Board", _number: int, settings: "AxisSettings") -> Timed:
    return Timed(settings.speed, settings.speed_down)
