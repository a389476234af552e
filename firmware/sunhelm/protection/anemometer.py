"""An anemometer that reports a speed, made to look like one that gives pulses.

The gust, the mean and the watch for seized cups are then the same for every kind.
"""

from time import ticks_diff, ticks_ms

from sunhelm.callbacks import ignore

if False:  # types only
    from collections.abc import Callable

    from sunhelm.control.wind import Wind
    from sunhelm.drivers.sensors import Sensor

_SPEED_PER_HZ = 0.05
_STILL = 0.5  # m/s: less may be only the input's offset


class MeasuredAnemometer:
    def __init__(self, sensor: "Sensor", wind: "Wind") -> None:
        self._sensor, self._wind = sensor, wind
        self.measure: Callable[[], None] = ignore  # reads one that is not on the bus
        self._taken_at = ticks_ms()
        self._part = 0.0  # of an edge, left over
        wind.speed_per_hz, wind.measured = _SPEED_PER_HZ, True

    def take(self) -> int:
        """Return the contact changes that this wind would have made since the last call."""
        sensor, then, self._taken_at = self._sensor, self._taken_at, ticks_ms()
        self.measure()
        sensor.tick()
        self._wind.fault = sensor.fault
        if sensor.value is None or sensor.value < _STILL:
            return 0
        edges = self._part + sensor.value * ticks_diff(self._taken_at, then) / 500 / _SPEED_PER_HZ
        self._part = edges % 1
        return int(edges)
