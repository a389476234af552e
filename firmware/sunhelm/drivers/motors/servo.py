"""A hobby servo on pin a. It is its own feedback: the angle is the one last commanded.

The pulse is slewed at the set speed, and stops at rest, where the gears hold the panel.
"""

from sunhelm.drivers.feedback.timed import Timed

if False:  # types only
    from sunhelm.drivers.board import Board
    from sunhelm.settings.types import AxisSettings

_PERIOD_US = 20_000


class Servo(Timed):
    absolute = signed = exact = True

    def __init__(self, board: "Board", number: int, settings: "AxisSettings") -> None:
        super().__init__(settings.speed)
        self._pwm = board.pwm("motor%d_a" % number, 1_000_000 // _PERIOD_US)
        self._centre_us = (settings.servo_high_us + settings.servo_low_us) / 2
        self._us_per_degree = (settings.servo_high_us - settings.servo_low_us) / 180
        if settings.motor_reversed:
            self._us_per_degree = -self._us_per_degree

    def assume(self, angle: float) -> None:
        self._counts = angle * self.per_degree

    def drive(self, duty: float) -> None:
        pulse_us = self._centre_us + self.read() / self.per_degree * self._us_per_degree
        self._pwm.duty_u16(round(pulse_us * 65535 / _PERIOD_US) if duty else 0)


build = Servo
