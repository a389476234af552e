"""The event log's bounded queue in RAM. log_files.py takes it to flash."""

if False:  # types only
    from sunhelm.timekeeping.clock import Clock

_QUEUE = 16
LINE_CHARS = 120


class EventLog:
    def __init__(self, clock: "Clock") -> None:
        self._clock = clock
        self.pending: list[tuple[int | None, int, str]] = []  # time, uptime, text
        self.dropped = 0

    def add(self, text: str) -> None:
        """Past the queue's size, the first causes and the newest lines are kept."""
        if len(self.pending) >= _QUEUE:
            self.pending.pop(_QUEUE // 2)
            self.dropped += 1
        self.pending.append((self._clock.now(), self._clock.uptime, text[:LINE_CHARS]))
