"""A sensor's latest reading, and whether it can be believed."""

_PATIENCE_TICKS = 10  # 5 s. In ticks, so that a loop that was held up blames no sensor


class Sensor:
    """Whoever reads the device calls heard() or missed(). The control loop calls tick()."""

    def __init__(self, name: str, low: float, high: float) -> None:
        self._name, self._low, self._high = name, low, high
        self.value: float | None = None  # None until it answers, and while it is broken
        self.fault = ""  # why it is broken
        self.count = 0  # changes with each reading that is believed
        self._cause = ""
        self._age = 0
        self._in_a_row = 1

    def heard(self, value: float) -> None:
        """One reading after a miss may be a late answer to an older question, or luck."""
        if not self._low <= value <= self._high:
            return self.missed("reads %g, which is out of range" % value)
        self._in_a_row = min(4, self._in_a_row + 1)
        if self._in_a_row >= (4 if self.fault else 2):
            self.value, self.fault, self._cause, self._age = value, "", "", 0
            self.count = (self.count + 1) & 0xFFFF

    def missed(self, cause: str) -> None:
        self._in_a_row, self._cause = 0, cause

    def tick(self) -> None:
        if self._age < _PATIENCE_TICKS:
            self._age += 1
        elif not self.fault:
            self.value, self.fault = (
                None,
                "%s %s" % (self._name, self._cause or "is not being read"),
            )
