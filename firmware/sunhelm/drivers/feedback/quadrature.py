"""Two channels a quarter-cycle apart, with all four edges counted. A before B is positive."""

import machine

from sunhelm.drivers.feedback import Feedback

if False:  # types only
    from sunhelm.drivers.board import Board
    from sunhelm.settings.types import AxisSettings

# One more than the step, indexed by the old and the new levels: old A, old B, new A, new B.
_STEPS = b"\1\0\2\1\2\1\1\0\0\1\1\2\1\2\0\1"


class Quadrature(Feedback):
    signed = True

    def __init__(self, board: "Board", number: int, settings: "AxisSettings") -> None:
        super().__init__(settings)
        roles = "encoder%d_a" % number, "encoder%d_b" % number
        first, second = map(board.input, roles)
        self._a, self._b = first.value, second.value
        self._levels = self._a() << 1 | self._b()
        self._counts = 0
        unit = getattr(machine, "Encoder", None)  # ESP32, from MicroPython 1.26
        self._unit = unit and unit(number - 1, first, second, phases=4, filter_ns=12_000)
        if self._unit:
            for role in roles:  # the unit has pulled them up; putting that right may make counts
                board.input(role)
            self._counts = -self._unit.value()
        else:
            board.on_edges(first, self._edge)
            board.on_edges(second, self._edge)

    def _edge(self, _pin: machine.Pin) -> None:  # a hard interrupt: small ints only
        levels = self._a() << 1 | self._b()
        self._counts += _STEPS[self._levels << 2 | levels] - 1
        self._levels = levels

    def read(self) -> float:
        return self.sign * (self._counts + (self._unit.value() if self._unit else 0))


build = Quadrature
