"""Moving an axis that is not calibrated yet, and learning it from end to end (after Visconti).

Runs are measured in seconds and raw counts, under the same guards as any other move.
"""

import time

from sunhelm.callbacks import never
from sunhelm.drivers.feedback.timed import Timed
from sunhelm.motion import outcomes
from sunhelm.motion.move import Leg
from sunhelm.motion.position import LOST

if False:  # types only
    from collections.abc import Awaitable, Callable
    from typing import Literal

    from sunhelm.interfaces import Outcome
    from sunhelm.motion.axis import Axis

    Mark = tuple[float, float]  # counts, and seconds of drive

_LONGEST_RUN_S = 900
_REACTION_S = 0.4  # of a person who sees a motor stop
_HOPS = 12
_HOPS_BY_HAND = 40  # a person's timing is rougher than a switch's, and is shared between more
_HOP_SHARE = 0.5  # of the travel
_LEAST_HOP_S = 0.7  # so that the motor reaches its speed, and the hops end short of the end


class Run:
    """What one run saw."""

    def __init__(self, start: "Mark") -> None:
        self.outcome: Outcome | Literal["no_counts"] = ""
        self.start = self.last_change = self.rest = start
        self.released: Mark | None = None  # where the switch behind let go
        self.tripped: Mark | None = None  # where the switch ahead tripped

    def began(self) -> "Mark":
        if not self.released:
            raise ValueError("the switch behind it did not let go")
        return self.released

    def ended(self) -> "Mark":
        if not self.tripped:
            raise ValueError(explain(outcomes.ARRIVED))
        return self.tripped


class Learner:
    """`reason_to_stop()` is asked on every tick, and returns "" to go on."""

    def __init__(self, axis: "Axis", reason_to_stop: "Callable[[], str]") -> None:
        self.axis, self._reason_to_stop, self._top_duty = axis, reason_to_stop, 1.0
        self._clock = Timed(1)  # at one "degree" a second, the position reads in seconds

    def _mark(self) -> "Mark":
        sensor, seconds = self.axis.position.sensor, self._clock.read() / 1000
        return seconds * 1000 if sensor.timed else sensor.read(), seconds

    async def _travel(self, distance: float, watch: "Callable[[], bool]") -> "Outcome":
        axis, mover, reason = self.axis, self.axis.mover, self._reason_to_stop()

        def interrupted() -> bool:
            nonlocal reason
            reason = reason or self._reason_to_stop()
            return watch() or bool(reason)

        leg = Leg(interrupted)
        leg.top_duty, axis.commissioning = self._top_duty, True
        try:
            await axis.journey.cover_all()
            outcome = await mover.travel(axis.position.here + distance, 1000, leg)
        finally:
            axis.commissioning = False
            mover.expect(None)
        if reason or mover.halted():
            raise ValueError("stopped: " + (reason or "emergency stop"))
        return outcome

    async def run(self, direction: int, seconds: float, until: "Callable[[], bool]" = never) -> Run:
        """Drive for a time, or until a switch trips or the counts stop ("no_counts")."""
        position, mover, settings = self.axis.position, self.axis.mover, self.axis.settings
        sensor, changed_at = position.sensor, time.ticks_ms()
        run, on_switch = Run(self._mark()), mover.tripped(-direction)

        def watch() -> bool:
            nonlocal changed_at
            mark = self._mark()
            if on_switch and not run.released and not mover.tripped(-direction):
                run.released = mark
            run.tripped = (run.tripped or mark) if mover.tripped(direction) else None
            if abs(mark[0] - run.last_change[0]) >= sensor.noise or mark[1] == run.start[1]:
                run.last_change, changed_at = mark, time.ticks_ms()
            if time.ticks_diff(time.ticks_ms(), changed_at) > settings.stall_ms:
                run.outcome = "no_counts"
            return bool(run.outcome) or until()

        counts, shaft = sensor.read(), position.shaft
        position.use(self._clock)
        try:
            outcome = await self._travel(direction * seconds, watch)
        finally:
            position.use(sensor)
            if not sensor.absolute:  # by the old calibration, which may be why it is being scanned
                degrees = (sensor.read() - counts) / sensor.per_degree
                position.shift(shaft + degrees - position.shaft)
                position.add_doubt(abs(degrees) / 10)
            self.axis.settled_here()
        run.outcome, run.rest = run.outcome or outcome, self._mark()
        if outcome == outcomes.SWITCH and not run.tripped:  # it was bouncing when watch() looked
            run.tripped = run.last_change
        return run

    async def nudge_servo(self, degrees: float) -> None:
        await self._travel(degrees, never)
        self.axis.settled_here()

    async def to_end(self, direction: int) -> Run:
        """Run to one end, and return with `tripped` set. Raise ValueError if it is not found."""
        if self.axis.mover.tripped(direction):
            await self.run(-direction, 4)
        run = await self.run(direction, _LONGEST_RUN_S)
        cut_off = run.outcome in ("no_counts", outcomes.NO_MOTOR)
        if self.axis.settings.limits == "internal" and cut_off:
            counts, seconds = run.last_change
            if self.axis.position.sensor.timed:
                seconds -= direction * self.axis.mover.move.wasted_ms / 1000
                counts = seconds * 1000
            run.released, run.tripped = run.start, (counts, seconds)
        elif run.outcome != outcomes.SWITCH:
            raise ValueError(explain(run.outcome))
        return self._at_end(direction, run)

    def _at_end(self, direction: int, run: Run) -> Run:
        position = self.axis.position
        if position.doubt < LOST and not position.sensor.absolute:
            position.confirm(self.axis.switch_at(direction) - position.here)
            position.add_doubt(2)
        return run

    def needs_a_watcher(self) -> bool:
        """Whether only a person can tell that it has reached an end."""
        axis = self.axis
        blind = axis.position.sensor.timed and not axis.mover.current
        return blind and axis.settings.limits == "internal"

    async def to_watched_end(self, direction: int, has_stopped: "Callable[[], bool]") -> Run:
        run = await self.run(direction, _LONGEST_RUN_S, has_stopped)
        if run.outcome != outcomes.INTERRUPTED:
            raise ValueError("nobody pressed Enter in %d s" % _LONGEST_RUN_S)
        seconds = run.last_change[1] - direction * _REACTION_S
        run.released, run.tripped = run.start, (seconds * 1000, seconds)
        return self._at_end(direction, run)

    def measure(self, down: Run, up: Run, low: float, high: float) -> "dict[str, float]":
        """Return settings from a run to the low end and one from there to the high end."""
        settings, sensor = self.axis.settings, self.axis.position.sensor
        counts, seconds = up.ended()[0] - up.began()[0], up.ended()[1] - up.began()[1]
        if seconds < 2 or counts < 10 * sensor.noise:
            raise ValueError("the two ends are only %.1f s and %d counts apart" % (seconds, counts))
        per_degree = counts / (high - low)
        learnt = {"switch_min": low, "switch_max": high, "speed": (high - low) / seconds}
        if settings.limits.startswith("normally") and not sensor.on_panel:
            # Leaving a switch, the motor first takes up the slack that it had on arriving.
            # Each of those two edges is seen half a tick late.
            slack = (up.began()[0] - down.ended()[0]) / per_degree - 0.02 * learnt["speed"]
            learnt["backlash"] = max(0, slack)
        if self.axis.mover.drew_current():
            move = self.axis.mover.move
            learnt["running_amps"] = move.amp_ms / move.ran_ms
        if settings.drive == "stepper":
            ratio = settings.speed / learnt.pop("speed")
            learnt["steps_per_degree"] = (settings.steps_per_degree or 100) * ratio
        if not (sensor.timed or sensor.on_panel):
            learnt["counts_per_degree"] = per_degree
        if sensor.absolute:
            scale = sensor.per_degree if sensor.on_panel else per_degree
            learnt["sensor_zero"] = high + learnt.get("backlash", 0) / 2 - up.ended()[0] / scale
        return learnt

    async def refine_backlash(self, learnt: "dict[str, float]") -> None:
        """At the high end, creep off the switch and on again: its edges are then seen sharply."""
        if "backlash" not in learnt or "pwm" not in self.axis.settings.drive:
            return
        if self.axis.position.sensor.timed:
            return
        seconds = 1 + 4 * (learnt["backlash"] + 0.2) / learnt["speed"]
        self._top_duty = self.axis.settings.creep_duty
        try:
            off, on = await self.run(-1, seconds / 2), await self.run(1, seconds)
        finally:
            self._top_duty = 1
        if off.released and on.tripped:
            learnt["backlash"] = (
                max(0, on.tripped[0] - off.released[0]) / learnt["counts_per_degree"]
            )

    async def learn_coast(
        self, learnt: "dict[str, float]", to_end: "Callable[[int], Awaitable[Run]] | None" = None
    ) -> None:
        """Starting at the high end, add the travel that follows a stop."""
        position, settings = self.axis.position, self.axis.settings
        if settings.drive == "stepper":
            return
        if position.sensor.timed:
            await learn_timing(self, to_end or self.to_end, learnt)
            return
        position.sensor.per_degree = learnt.get("counts_per_degree", position.sensor.per_degree)
        settings.speed, settings.coast = learnt["speed"], 0
        position.use(position.sensor)
        position.here, overshoots = position.shaft, []
        for _ in range(5):
            outcome = await self._travel(-1.5, never)
            if outcome != outcomes.ARRIVED:
                raise ValueError(explain(outcome))
            overshoots.append(self.axis.mover.goal - position.here)
        learnt["coast"] = max(0, sum(overshoots[1:]) / 4)


async def learn_timing(
    learner: Learner, to_end: "Callable[[int], Awaitable[Run]]", learnt: "dict[str, float]"
) -> None:
    """Starting at the high end, with `speed` measured on the way up, add the other two.

    Whatever each start and stop adds shows as time missing from a run that is made in hops.
    """
    span, speed = learnt["switch_max"] - learnt["switch_min"], learnt["speed"]
    down = await to_end(-1)
    learnt["speed_down"] = span / max(1, down.began()[1] - down.ended()[1])
    hops_s = _HOP_SHARE * span / speed
    count = min(
        _HOPS_BY_HAND if learner.needs_a_watcher() else _HOPS, 1 + int(hops_s / _LEAST_HOP_S)
    )
    hop_s, hops = hops_s / count, []
    for _ in range(count):  # MicroPython cannot await in a comprehension
        hops.append(await learner.run(1, hop_s))
    first = ([hop.released for hop in hops if hop.released] + [hops[0].start])[0]
    seconds = (await to_end(1)).ended()[1] - first[1]
    learnt["coast"] = (span - seconds * speed) / count


def explain(outcome: str) -> str:
    causes = {
        "no_counts": "no counts arrive: the axis is jammed, or its motor or encoder is not wired",
        outcomes.NO_MOTOR: "no motor: it draws no current. "
        "Check the fuse, the supply and the cable",
        outcomes.STALL: "the motor is stalled, or axisN.current_limit is too low",
        outcomes.CROSSED: "the wrong switch tripped: "
        "the motor is reversed or the switches are swapped",
        outcomes.ARRIVED: "no limit switch tripped in %d s" % _LONGEST_RUN_S,
    }
    return causes.get(outcome, "the move ended early: " + outcome)
