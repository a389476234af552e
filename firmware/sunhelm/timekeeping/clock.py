"""What time it is, and whether to believe it."""

JUMP_S = 60  # two clocks that differ by more are not merely drifting


class Clock:
    """Unix time is the uptime plus an offset, so no port's epoch or RTC comes into it."""

    def __init__(self) -> None:
        self.uptime = 0  # whole seconds
        self._spare_ms = 0
        self._offset: int | None = None
        self.source = ""
        self.changes = 0  # how often it has been set, for whoever keeps a copy

    def advance(self, elapsed_ms: int) -> None:
        self._spare_ms += elapsed_ms
        if self._spare_ms >= 1000:
            self.uptime += self._spare_ms // 1000
            self._spare_ms %= 1000

    def now(self) -> "int | None":
        return None if self._offset is None else self._offset + self.uptime

    def set(self, unix_seconds: int, source: str) -> None:
        self._offset, self.source = unix_seconds - self.uptime, source
        self.changes += 1
