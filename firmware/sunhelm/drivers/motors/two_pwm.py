"""An H-bridge with one PWM input for each direction, such as the DRV8871 or BTS7960."""

if False:  # types only
    from sunhelm.drivers.board import Board
    from sunhelm.settings.types import AxisSettings


class TwoPwm:
    exact = False

    def __init__(self, board: "Board", number: int, _settings: "AxisSettings") -> None:
        self._forward = board.pwm("motor%d_a" % number, 16_000)
        self._backward = board.pwm("motor%d_b" % number, 16_000)

    def drive(self, duty: float) -> None:
        on, off = (self._forward, self._backward) if duty > 0 else (self._backward, self._forward)
        off.duty_u16(0)
        on.duty_u16(int(abs(duty) * 65535))


build = TwoPwm
