"""An H-bridge with a PWM input (pin a) and a direction input (pin b), such as Cytron's MD13S."""

if False:  # types only
    from sunhelm.drivers.board import Board
    from sunhelm.settings.types import AxisSettings


class PwmDir:
    exact = False  # whether speed is exactly proportional to duty

    def __init__(self, board: "Board", number: int, _settings: "AxisSettings") -> None:
        self._pwm = board.pwm("motor%d_a" % number, 16_000)
        self._direction = board.output("motor%d_b" % number)

    def drive(self, duty: float) -> None:
        """Take a duty from -1 to 1. At 0 every pin is off."""
        if duty:
            self._direction.value(duty < 0)
        self._pwm.duty_u16(int(abs(duty) * 65535))
        if not duty:
            self._direction.value(0)


build = PwmDir
