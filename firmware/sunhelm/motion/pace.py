"""How fast an axis is going when no count says so, as a share of the speed in its settings."""

if False:  # types only
    from sunhelm.settings.types import AxisSettings

_MEMORY_MS, _ENOUGH_MS = 30_000, 1000  # of travel at full duty
_SLOWED, _FRICTION = 0.9, 0.15  # the last is the share of its voltage that only just turns a motor


class Pace:
    def __init__(self, settings: "AxisSettings") -> None:
        self._settings = settings
        self.supply = 1.0  # its voltage, as a share of the usual one
        self.drag = 0.0  # what the wind probably takes, where no current sensor shows it
        # By direction, while the feedback worked: the degrees that it showed, and those expected.
        self._seen, self._expected = [0.0, 0.0], [0.0, 0.0]

    def under_load(self, amps: "float | None", duty: float = 1) -> float:
        """A brushed motor slows in proportion to the current that it draws."""
        settings = self._settings
        if amps is None or not settings.running_amps:
            return max(0.05, self._unloaded(duty) - self.drag)
        stalled = settings.stall_amps or 2.5 * settings.current_limit
        running = min(settings.running_amps, stalled / 2)
        return max(0.05, (stalled * duty * self.supply - amps) / (stalled - running))

    def _unloaded(self, duty: float) -> float:
        return duty * (self.supply - _FRICTION) / (1 - _FRICTION)

    def observe(self, direction: int, degrees: float, took_ms: int, amps: "float | None") -> None:
        """Learn from travel at full duty, for the day when the feedback dies."""
        way, keep = direction > 0, 1 - min(1, took_ms / _MEMORY_MS)
        expected = self._settings.speed * self.under_load(amps) * took_ms / 1000
        self._seen[way] = keep * self._seen[way] + degrees
        self._expected[way] = keep * self._expected[way] + expected

    def share(self, direction: int, duty: float, amps: "float | None", stowing: bool) -> float:
        share, way = self.under_load(amps, duty), direction > 0
        for known in (way, not way):
            if self._expected[known] > self._settings.speed * _ENOUGH_MS / 1000:
                return share * self._seen[known] / self._expected[known]
        # In fair weather, a small difference is more likely to be the ratings' error.
        return share if stowing or share < _SLOWED * self._unloaded(duty) else self._unloaded(duty)
