"""A relay for each direction. The board file says whether they are active low."""

if False:  # types only
    from sunhelm.drivers.board import Board
    from sunhelm.settings.types import AxisSettings


class Relays:
    exact = False

    def __init__(self, board: "Board", number: int, _settings: "AxisSettings") -> None:
        self._forward = board.output("motor%d_a" % number)
        self._backward = board.output("motor%d_b" % number)

    def drive(self, duty: float) -> None:
        on, off = (self._forward, self._backward) if duty > 0 else (self._backward, self._forward)
        off.value(0)
        on.value(duty != 0)


build = Relays
