"""One reed or Hall channel. It cannot tell direction, so counts go the way last driven.

Counts that come at rest go nowhere. A few are a reed that the wind shakes, and many are `stray`.
"""

from time import ticks_diff, ticks_ms

from sunhelm.drivers.edges import counter
from sunhelm.drivers.feedback import Feedback

if False:  # types only
    from sunhelm.drivers.board import Board
    from sunhelm.settings.types import AxisSettings

_COAST_MS = 900
_FLICKER_MS, _FLICKER_COUNTS = 400, 6  # a flicker ends with this much quiet, and is no larger
_LONGEST_QUIET_MS = 10


class Pulse(Feedback):
    restless = True

    def __init__(self, board: "Board", number: int, settings: "AxisSettings") -> None:
        super().__init__(settings)
        quiet_ms = settings.debounce_ms
        if quiet_ms and settings.counts_per_degree and settings.speed:  # a worn reed takes longer
            count_ms = 1000 / (settings.counts_per_degree * settings.speed)
            quiet_ms = max(quiet_ms, min(count_ms / 4, _LONGEST_QUIET_MS))
        self._counter = counter(board, "encoder%d_a" % number, quiet_ms, not quiet_ms)
        self._counts, self._direction = 0, 1
        self._driven, self._resting = False, True
        self._flicker = 0
        self._since = ticks_ms()  # the motor was cut, or at rest, the last count came

    def read(self) -> float:
        fresh = self._counter.take()
        if self._resting:
            self._take_stray(fresh)
        else:
            self._counts += fresh * self._direction
            self._resting = not self._driven and ticks_diff(ticks_ms(), self._since) > _COAST_MS
        return self._counts

    def _take_stray(self, fresh: int) -> None:
        if fresh:
            self._flicker, self._since = self._flicker + fresh, ticks_ms()
        elif self._flicker and ticks_diff(ticks_ms(), self._since) > _FLICKER_MS:
            self._end_flicker()

    def _end_flicker(self) -> None:
        """A flicker leaves the reed as it was, so an odd count has a real one in it."""
        counts, self._flicker = self._flicker, 0
        self.stray += counts if counts > _FLICKER_COUNTS else counts % 2

    def driven(self, duty: float) -> None:
        if duty and not self._driven or duty * self._direction < 0:
            self.read()
            self._end_flicker()
            self._resting, self._direction = False, 1 if duty > 0 else -1
        elif self._driven and not duty:
            self._since = ticks_ms()
        self._driven = bool(duty)


build = Pulse
