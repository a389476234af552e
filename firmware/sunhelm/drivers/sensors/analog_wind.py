"""Anemometers and vanes on an analogue input. docs/sensors.md has their resistors."""

if False:  # types only
    from collections.abc import Callable

    from sunhelm.drivers.sensors import Sensor

_SAMPLES = 5
_UNSTEADY_VOLTS = 1
# A Davis vane's 20 kOhm track lies under 10 kOhm. Its foot is also the cups' ground.
_DAVIS_VOLTS = 3.3 * 20 / 30
# A SparkFun vane's kOhms, clockwise from north. It lies under 10 kOhm from 3.3 V.
_SPARKFUN = (33, 6.57, 8.2, 0.89, 1, 0.69, 2.2, 1.41, 3.9, 3.14, 16, 14.12, 120, 42.12, 64.9, 21.88)


class AnalogSensor:
    """Outside `low` to `high` volts, the cable is cut or shorted."""

    def __init__(
        self,
        sensor: "Sensor",
        read: "Callable[[], float]",
        convert: "Callable[[float], float]",
        low: float,
        high: float,
    ) -> None:
        self._sensor, self._read, self._convert = sensor, read, convert
        self._low, self._high = low, high

    def poll(self) -> None:
        try:
            shares = sorted([self._read() for _ in range(_SAMPLES)])
        except OSError:
            return self._sensor.missed("is on an input that cannot be read")
        volts = 3.3 * shares[_SAMPLES // 2]
        if 3.3 * (shares[-1] - shares[0]) > _UNSTEADY_VOLTS:
            self._sensor.missed("gives only noise")
        elif not self._low <= volts <= self._high:
            self._sensor.missed("gives %.2f V, which is out of range: a cut or a short" % volts)
        else:
            self._sensor.heard(self._convert(volts))


def anemometer(
    sensor: "Sensor", read: "Callable[[], float]", zero: float, full: float, full_speed: float
) -> AnalogSensor:
    """Many go on rising beyond their full speed, so only the supply's rail is too high."""

    def speed(volts: float) -> float:
        return max(0, volts - zero) * full_speed / (full - zero)

    return AnalogSensor(sensor, read, speed, 0.75 * zero if zero >= 0.25 else -1, 3.05)


def vane(sensor: "Sensor", read: "Callable[[], float]", model: str) -> AnalogSensor:
    if model == "davis":
        return AnalogSensor(sensor, read, _davis, -1, 2.95)
    return AnalogSensor(sensor, read, _sparkfun, 0.17, 3.075)


def _davis(volts: float) -> float:
    """In the gap of its track, at north, it reads above the track's high end."""
    return 360 * min(1, volts / _DAVIS_VOLTS)


def _sparkfun(volts: float) -> float:
    errors = [abs(3.3 * kilohms / (kilohms + 10) - volts) for kilohms in _SPARKFUN]
    return 22.5 * errors.index(min(errors))
