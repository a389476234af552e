"""Counting the changes of a contact that bounces, or of a clean and fast signal."""

from time import ticks_add, ticks_us

from micropython import const

if False:  # types only
    from machine import Pin

    from sunhelm.drivers.board import Board
    from sunhelm.interfaces import Counted, Counter

_LONGEST_BOUNCE = const(32)  # edges; a longer burst is a signal that is faster than expected
_MASK = const(0xFFFFFFF)
_TICKS = const(0x3FFFFFFF)
_LONGEST_DEAF_US = const(400_000)  # a flash erase at its slowest. A longer silence is real


class EdgeCounter:
    """Edges with less than `quiet_ms` between them are one burst.

    A burst that leaves the level changed is one change, however it bounced. One that leaves the
    level as it was held a whole short closure, which is two.
    """

    def __init__(self, board: "Board", pin: "Pin", quiet_ms: float) -> None:
        self._count = self._taken = self._count_before = self._edges = 0
        self._level = self._level_before = pin.value()
        self._quiet_us = int(quiet_ms * 1000)
        # With no quiet time each edge is a burst, and a late handler may read a later level.
        self._closure = 2 if quiet_ms else 1
        self._last_us: int = ticks_add(ticks_us(), -1_000_000)  # type: ignore[assignment]
        board.on_edges(pin, self._edge)

    def _edge(self, pin: "Pin") -> None:  # a hard interrupt: small ints only
        now: int = ticks_us()  # type: ignore[assignment]
        # Unsigned, unlike ticks_diff: the last edge may be more than half a wrap ago.
        if (now - self._last_us) & _TICKS >= self._quiet_us:
            self._count_before = self._count
            self._level_before = self._level
            edges = 1
        else:
            edges = (self._edges + 1) & _MASK
        self._last_us = now
        self._edges = edges
        self._level = level = pin.value()
        if edges <= _LONGEST_BOUNCE:
            edges = self._closure if level == self._level_before else 1
        self._count = (self._count_before + edges) & _MASK

    def take(self) -> int:
        """Return the changes since the last call: -1 if that call came in mid-bounce."""
        count = self._count
        fresh, self._taken = ((count - self._taken + 1) & _MASK) - 1, count
        return fresh


class DipCounter(EdgeCounter):
    """For a classic ESP32's pins 36 and 39. They dip for 80 ns whenever the ADC is powered up, as
    each reading and each waking of the radio does (erratum 3.11). The handler then finds the pin
    high, as it was before.

    A handler that ran too late for a real closure finds the same. Cups turn `steadily`, and must
    not read low, so such an interrupt counts when their next closure is overdue.
    """

    def __init__(self, board: "Board", pin: "Pin", quiet_ms: float, steadily: bool) -> None:
        self._steadily = steadily
        self._closed_us: int = ticks_us()  # type: ignore[assignment]
        self._period_us = 0
        self._overdue_us = 0  # after the last closure; 0 if none is expected
        super().__init__(board, pin, quiet_ms)

    def _edge(self, pin: "Pin") -> None:
        now: int = ticks_us()  # type: ignore[assignment]
        since_us = (now - self._closed_us) & _TICKS
        if self._level and pin.value():
            if not 0 < self._overdue_us < since_us:
                return
            self._overdue_us = (
                self._overdue_us + self._period_us if since_us < _LONGEST_DEAF_US else 0
            )
        elif self._level and self._steadily and (now - self._last_us) & _TICKS >= self._quiet_us:
            self._closed_us, self._period_us = now, since_us
            self._overdue_us = since_us + since_us // 8
        super()._edge(pin)


class UnitCounter:
    """One of the ESP32's counter units. Its filter is too short for a reed."""

    def __init__(self, unit: "Counted") -> None:
        self._unit, self._taken = unit, unit.value()

    def take(self) -> int:
        count = self._unit.value()
        fresh, self._taken = count - self._taken, count
        return fresh


def counter(board: "Board", role: str, quiet_ms: float, clean: bool) -> "Counter":
    """A `clean` signal does not bounce, and is counted by hardware where the chip has it."""
    pin = board.input(role)
    unit = clean and board.counter_unit(pin)
    if unit:
        board.input(role)  # for its own pull
        return UnitCounter(unit)
    if board.dips(role):
        return DipCounter(board, pin, quiet_ms, role == "anemometer")
    return EdgeCounter(board, pin, quiet_ms)


def cup_counter(board: "Board", speed_per_hz: float) -> "Counter":
    """The quiet time is a quarter of a pulse at 70 m/s. No reed makes 5 pulses for each metre."""
    return counter(board, "anemometer", max(0.3, min(3, 3.6 * speed_per_hz)), speed_per_hz < 0.2)
