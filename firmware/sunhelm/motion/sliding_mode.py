"""Zhang's adaptive sliding-mode controller with a boundary layer (eq. 14-22)."""

if False:  # types only
    from sunhelm.settings.types import AxisSettings


class SlidingMode:
    """For a plant `lag * dw/dt + leak * w = u + disturbance`, whose lag is not known.

    Zhang's plant has a leak of 1. A motor, whose angle is the integral of its drive, has none.
    """

    def __init__(
        self, ks: float, eta: float, gamma: float, layer: float, leak: float, lag: float = 0
    ) -> None:
        self._ks, self._eta, self._gamma, self._layer, self._leak = ks, eta, gamma, layer, leak
        self.lag = lag  # the estimate

    def output(self, actual: float, wanted: float, wanted_rate: float, seconds: float) -> float:
        surface = actual - wanted
        self.lag = max(0, self.lag - self._gamma * wanted_rate * surface * seconds)
        switching = max(-1, min(1, surface / self._layer))
        steady = self._leak * actual + self.lag * wanted_rate
        return steady - self._ks * surface - self._eta * switching


class Follower:
    """Drives one move along a reference that runs at 80% of full speed and slows for the end."""

    def __init__(self, settings: "AxisSettings") -> None:
        speed = self._speed = settings.speed or 1
        # Gains in units of the axis's speed: an error closes in about a third of a second.
        self._law = SlidingMode(2 / speed, 0.2, 2 / speed**3, 0.2 * speed, 0, 1 / speed)
        self._reference = 0.0

    def start(self) -> None:
        self._reference = 0.0

    def duty(self, travelled: float, remaining: float, seconds: float) -> float:
        speed = self._speed
        rate = max(0.3 * speed, min(0.8 * speed, 2 * remaining))
        # The reference waits for a motor that is still ramping, or the estimate would wind up.
        self._reference = min(self._reference + rate * seconds, travelled + 0.1 * speed)
        duty = self._law.output(travelled, self._reference, rate, seconds)
        self._law.lag = min(self._law.lag, 2 / speed)
        return max(0.05, duty)
