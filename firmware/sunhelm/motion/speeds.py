"""Correcting both speeds of an axis that goes by run time, from how far out it is at a switch.

The nightly homing visits the two ends in turn. A visit to the same end as before shows only the
difference between the speeds, and a visit to the other end shows their level too. After a
surprise, it crosses from end to end and back that night, which measures each speed by itself.
"""

if False:  # types only
    from sunhelm.drivers.feedback.timed import Timed
    from sunhelm.interfaces import Driven, Notes

_LARGE = 0.1  # as a share of the speed
_LEAST, _MOST = 0.5, 1.5  # of the commissioned speeds
_AFTER_A_MISS = 0.99  # so that the next look at that end goes a little further
_SURPRISE = 4  # degrees
_MOST_DOUBT = 0.5  # degrees: with more, a storm or a fault may be what put the count out


class Speeds:
    def __init__(self, axis: "Driven", clock: "Timed", notes: "Notes") -> None:
        self._axis, self._clock, self._notes = axis, clock, notes
        self.last_end = 0  # where the count was last put right, if it has been since the reset
        self.crossings = 0  # still to be made
        self._commissioned = list(clock.rates)
        saved = notes.get("speeds", {}).get(str(axis.number))
        self._shares = list(saved[:2]) if saved and saved[2] == self._stamp() else [1.0, 1.0]
        self._apply()

    def _stamp(self) -> int:
        """What was learnt does not outlast other speeds in the settings."""
        settings = self._axis.settings
        return round(10_000 * (settings.speed or 0)) + round(70_000 * (settings.speed_down or 0))

    def _apply(self) -> None:
        self._clock.rates = [rate * share for rate, share in zip(self._commissioned, self._shares)]

    def usual_volts(self, volts: float) -> float:
        """The supply's voltage when these speeds were first used. A motor's speed follows it."""
        noted = self._notes.setdefault("usual_volts", {})
        if noted.get(str(self._axis.number), (0, None))[1] != self._stamp():
            noted[str(self._axis.number)] = [round(volts, 2), self._stamp()]
        return noted[str(self._axis.number)][0]

    def learn(self, end: int, error: float) -> None:
        """The switch at this end was `error` degrees above where the count put it."""
        axis, clock = self._axis, self._clock
        down, up = (counts / clock.per_degree for counts in clock.travelled)
        last_end, self.last_end, clock.travelled = self.last_end, end, [0.0, 0.0]
        span = axis.settings.switch_max - axis.settings.switch_min
        sure = axis.position.doubt <= _MOST_DOUBT
        self.crossings = (
            self.crossings - 1 if self.crossings else 2 * (sure and abs(error) > _SURPRISE)
        )
        if not (last_end and sure) or down + up < span / 2:
            return
        # Each way takes its share of the error. After a round trip, one of them has slowed.
        weights = (down, up) if end != last_end else (error > 0, error < 0)
        step = error / (weights[0] * down + weights[1] * up or 1)
        missed = _AFTER_A_MISS if axis.faults.facts.search else 1
        before = self._shares
        changes = 1 - step * weights[0], 1 + step * weights[1]
        self._shares = [
            round(max(_LEAST, min(_MOST, share * change * missed)), 4)
            for share, change in zip(before, changes)
        ]
        self._apply()
        self._notes.setdefault("speeds", {})[str(axis.number)] = self._shares + [self._stamp()]
        jumped = abs(error) > _LARGE * max(down, up)
        if jumped or _strayed(self._shares) > _LARGE >= _strayed(before):
            percents = tuple(round(100 * share) for share in self._shares)
            axis.faults.warn("speed", True, "now %d%% down and %d%% up" % percents)


def _strayed(shares: list[float]) -> float:
    return max(abs(share - 1) for share in shares)
