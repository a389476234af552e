"""Taking an axis to a goal, leg by leg, for as long as that goal still stands."""

from sunhelm.motion import outcomes
from sunhelm.motion.move import Leg
from sunhelm.motion.position import LOST

if False:  # types only
    from sunhelm.control.wind import Wind
    from sunhelm.interfaces import Driven, Outcome, Work
    from sunhelm.motion.brownouts import Brownouts
    from sunhelm.storage.keeper import Keeper

# How far out a move by run time can be, as a share of it: always, and in 20 m/s of unseen load.
_TIME_ERROR, _WIND_ERROR = 0.08, 0.2
_PACE_ERROR = 0.75  # of the allowance that was made for a load that the current showed
_USUAL_DRAG = 0.04  # of a well-sized drive's speed, in 20 m/s
_PUSHING_WIND = 10  # m/s
_STEPS = 2  # degrees either side of a tracking step, so that a run of small steps needs one write
_OVERRUN = 0.1  # of a leg
_GROWTH = 3


class Journey:
    def __init__(
        self, axis: "Driven", keeper: "Keeper", brownouts: "Brownouts", wind: "Wind"
    ) -> None:
        self._axis, self._keeper, self._brownouts, self._wind = axis, keeper, brownouts, wind
        self.legs = Legs(brownouts, axis.position.sensor.absolute)
        self.bound_for = axis.position.here  # the end of the latest move, or else the target
        self._aimed_at: float | None = None  # the target that the goal stands for
        # During moves that do not lead to the target: `urgent` and the target when they began.
        self._detour: tuple[bool, float | None] | None = None

    def set_out(self) -> None:
        """So that the other axis's next record allows for this one's move too."""
        self.bound_for = self._axis.heading()

    def span(self) -> tuple[float, float]:
        """Where a power cut could leave the axis, until the next record is written."""
        axis = self._axis
        here = axis.position.here
        if axis.position.doubt >= LOST or axis.commissioning:
            return here - LOST, here + LOST
        return self.legs.span(here, self.bound_for if axis.busy else here, axis.urgent)

    async def cover_all(self) -> None:
        """Before a run of commissioning, which may end anywhere."""
        await self._keeper.cover(self._axis.number - 1, self._axis.position.here + LOST / 2)

    async def take_detour(self, steps: "Work") -> None:
        self._detour = self._axis.urgent, self._axis.target
        try:
            await steps
        finally:
            self._detour = None

    async def travel(self, goal: float) -> "Outcome":
        """Carry on after each pause for the flash. Return one of the mover's outcomes."""
        axis = self._axis
        position, mover = axis.position, axis.mover
        self.bound_for, self._aimed_at, start = goal, axis.target, position.shaft
        outcome = await self._leg()
        while outcome in (outcomes.LEG, outcomes.INTERRUPTED):
            axis.note_progress(abs(position.shaft - start), False)
            if mover.halted() or self._overruled() or not mover.heat.allows_a_try():
                return outcomes.INTERRUPTED
            short = (goal - position.here) * mover.direction
            if outcome == outcomes.LEG and short <= position.deadband() + abs(axis.settings.coast):
                return outcomes.ARRIVED
            outcome = await self._leg()
            if outcome == outcomes.BLOCKED and position.shaft != start:
                outcome = outcomes.SWITCH  # it tripped as the last leg ended
        return (
            outcomes.INTERRUPTED if outcome == outcomes.ARRIVED and self._overruled() else outcome
        )

    async def _leg(self) -> "Outcome":
        axis, brownouts = self._axis, self._brownouts
        position, mover, index = axis.position, axis.mover, axis.number - 1
        await mover.pause_before(1 if self.bound_for > position.here else -1)
        mover.expect(4000)
        await self._keeper.cover(index, self.legs.halfway(position.here, self.bound_for))
        start, side = position.here, 1 if self.bound_for > position.here else -1
        leg = Leg(self._interrupted)
        leg.end = self._keeper.covered_to(index, side)
        leg.stowing, leg.passing = axis.urgent, axis.urgent and axis.switch_is_wrong(side)
        if axis.flat is not None and (axis.flat - start) * side > 0:  # the wind resists only this
            leg.drag = _USUAL_DRAG * (self._wind.gust / 20) ** 2
        if axis.settings.drive != "relays":
            leg.soft_start_ms, leg.most_duty = brownouts.soft_start_ms(), brownouts.most_duty()
        outcome = await mover.travel(self.bound_for, 2, leg)
        progress = (position.here - start) * side
        if progress > 0 and mover.direction:
            self._doubt_the_count(progress)
        if outcome in (outcomes.LEG, outcomes.ARRIVED):
            self.legs.completed()
            if position.feedback.signed and progress > 0.4:
                axis.learn(outcomes.RIGHT_WAY)
            if mover.move.overloaded and axis.urgent:
                axis.faults.warn(outcomes.OVERCURRENT, True, "driving on to stow")
                brownouts.carried_a_heavy_load()
        return outcome

    def failed(self, fault: "Outcome") -> None:
        self.legs.failed()
        if fault == outcomes.STALL:
            self._brownouts.carried_a_heavy_load()

    def _interrupted(self) -> bool:
        """Asked on each tick. A leg is finished if a new target lies beyond it."""
        axis, leg = self._axis, self._axis.mover.leg
        if self._keeper.pausing or leg.stowing != axis.urgent:
            return True
        if self._detour or axis.target is None:
            return self._overruled()
        passed = axis.target - self.bound_for, axis.target - (leg.end or self.bound_for)
        side = self.bound_for - axis.position.here
        return self._overruled() and passed[0] * side < 0 and passed[1] * side < 0

    def _overruled(self) -> bool:
        """Whether the goal no longer stands."""
        axis = self._axis
        if self._detour and axis.target is not None:
            # A new stow ends it, unless only homing can find the way there.
            new_stow = axis.urgent and (True, axis.target) != self._detour
            return new_stow and axis.position.doubt < LOST
        return axis.target is None or axis.target != self._aimed_at

    def _doubt_the_count(self, degrees: float) -> None:
        """Allow for what a storm, or running blind, does to a count that nothing checks."""
        axis = self._axis
        position, mover = axis.position, axis.mover
        blind = position.feedback is not position.sensor
        if position.feedback.signed or not (axis.urgent or blind):
            return
        if not position.feedback.timed:
            if self._wind.gust > _PUSHING_WIND:  # one reed counts a push backwards as progress
                axis.check_count()
        elif blind or not mover.exact:
            share = _WIND_ERROR * (self._wind.gust / 20) ** 2
            if mover.move.load_amps and axis.settings.running_amps:
                share = _PACE_ERROR * (1 - mover.pace.under_load(mover.move.load_amps))
            position.add_doubt(degrees * max(_TIME_ERROR, share))


class Legs:
    """A flash write masks the interrupts that count pulses, so the motor stops for it. After a
    power cut the axis is known to be within one leg, which is good enough to finish a stow."""

    def __init__(self, brownouts: "Brownouts", absolute: bool) -> None:
        self._brownouts = brownouts
        self._in_calm = 2 if absolute else 1  # an axis that needs no homing can spare the stops
        self.length = brownouts.first_leg()

    def span(self, here: float, goal: float, urgent: bool) -> tuple[float, float]:
        """The range of angles that the next record must allow for."""
        way = goal - here
        if abs(way) < _STEPS and not (urgent or self._brownouts.failed_starts):
            return min(here, goal) - _STEPS, max(here, goal) + _STEPS
        length = self.length * (1 if urgent else self._in_calm)
        length = min(length, abs(way) + _OVERRUN * self.length if way else 0)
        return (here, here + length) if way > 0 else (here - length, here)

    def halfway(self, here: float, goal: float) -> float:
        """A leg is not worth starting unless the record allows for this point."""
        return max(here - self.length / 2, min(here + self.length / 2, goal))

    def completed(self) -> None:
        if self.length >= 1:
            self._brownouts.ran()
        self.length = min(self.length * _GROWTH, self._brownouts.longest_leg())

    def failed(self) -> None:
        """The next try may go nowhere either."""
        self.length = min(self.length, 0.5)
