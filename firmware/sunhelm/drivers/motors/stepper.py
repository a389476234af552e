"""A step (pin a) and direction (pin b) driver. The PWM unit makes the steps, so no task can
disturb their rhythm."""

import sys

if False:  # types only
    from sunhelm.drivers.board import Board
    from sunhelm.settings.types import AxisSettings

_ESP32 = sys.platform == "esp32"
_SLOWEST_HZ = 9  # an RP2350's PWM goes no lower
_LEAST_PWM_HZ = 10 if _ESP32 else _SLOWEST_HZ  # an S3's, from MicroPython 1.26


class Stepper:
    exact = True

    def __init__(self, board: "Board", number: int, settings: "AxisSettings") -> None:
        self._step = board.pwm("motor%d_a" % number, 1000 + number)
        self._direction = board.output("motor%d_b" % number)
        self._full_hz = (settings.speed or 1) * (settings.steps_per_degree or 100)
        self._rates, self._index, self._hz = board.rates, len(board.rates) - 1, 0

    def drive(self, duty: float) -> None:
        hz = round(abs(duty) * self._full_hz)
        if hz < _SLOWEST_HZ:
            self._step.duty_u16(0)
            self._direction.value(0)
        elif hz != self._hz:
            self._direction.value(duty < 0)
            rate, self._rates[self._index] = max(hz, _LEAST_PWM_HZ), 0
            # Two outputs at one rate share an ESP32's PWM timer, and the one left behind is lost.
            while rate in self._rates and _ESP32:
                rate += 1
            self._rates[self._index] = rate
            self._step.freq(rate)
            self._step.duty_u16(32768)
        self._hz = hz


build = Stepper
