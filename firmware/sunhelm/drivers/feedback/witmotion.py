"""A WitMotion WT901C485 on the panel, with its X axis along the axis of rotation.

Its readings come over the sensors' bus, some 15 a second at best, and with gaps while another
sensor fails to answer. A gap in a move is bridged by the motor's run time.
"""

from time import ticks_diff, ticks_ms

from micropython import const

from sunhelm.drivers.feedback import Feedback
from sunhelm.drivers.sensors import Sensor

if False:  # types only
    from sunhelm.drivers.board import Board
    from sunhelm.drivers.sensors import Sensor
    from sunhelm.interfaces import Reporting
    from sunhelm.settings.types import AxisSettings

_USUAL_GAP_MS = const(150)  # a lag as steady as this is learnt as coasting
_LONGEST_GAP_MS = const(1200)  # of drive with no reading
_COASTING_MS = const(1000)


class WitMotion(Feedback):
    absolute = signed = on_panel = analog = restless = True
    noise = 15

    def __init__(self, _board: "Board", number: int, settings: "AxisSettings") -> None:
        super().__init__(settings)
        self.per_degree = 100
        self._settings = settings
        self.roll = Sensor("axis %d's inclinometer" % number, -120, 120)  # or it has fallen off
        self._count = self.roll.count
        self._duty = 0.0
        self._duty_ms = 0.0  # since the last reading: the duty, summed over time
        self._driven_ms = 0
        self._rested_ms = _COASTING_MS
        self._at = ticks_ms()

    def _catch_up(self) -> None:
        then, self._at = self._at, ticks_ms()
        elapsed_ms = abs(ticks_diff(self._at, then))
        self._rested_ms = 0 if self._duty else min(_COASTING_MS, self._rested_ms + elapsed_ms)
        if self._count != self.roll.count:
            self._count, self._duty_ms, self._driven_ms = self.roll.count, 0, 0
        elif self._duty and self._driven_ms <= _LONGEST_GAP_MS:
            self._duty_ms += self._duty * elapsed_ms
            self._driven_ms += elapsed_ms

    def driven(self, duty: float) -> None:
        self._catch_up()
        self._duty = duty

    def hurried(self) -> bool:
        """Whether it should be read as often as the bus allows."""
        return bool(self._duty) or self._rested_ms < _COASTING_MS

    def read(self) -> float:
        self._catch_up()
        if self.roll.value is None or self._driven_ms > _LONGEST_GAP_MS:
            raise OSError("inclinometer gives no reading")
        degrees = self.sign * self.roll.value
        if self._driven_ms > _USUAL_GAP_MS:
            unseen = 1 - _USUAL_GAP_MS / self._driven_ms
            degrees += unseen * self._duty_ms / 1000 * (self._settings.speed or 0)
        return degrees * 100


build = WitMotion


class TiltWatch:
    def __init__(self, tracker: "Reporting", sensor: "Sensor", number: int) -> None:
        self._tracker, self._sensor, self._alarm = tracker, sensor, "sensor%d" % number

    def poll(self) -> None:
        sensor, active = self._sensor, self._tracker.alarms.active
        sensor.tick()
        if sensor.fault and active.get(self._alarm) == "":
            active[self._alarm] = sensor.fault
            self._tracker.log.add(sensor.fault)
