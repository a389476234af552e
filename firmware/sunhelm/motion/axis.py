"""One axis as a task: it takes a target, asks decision.py what to do, and does it."""

import asyncio

from sunhelm.motion import blind, decision, homing, outcomes
from sunhelm.motion.facts import View, after
from sunhelm.motion.faults import Faults
from sunhelm.motion.journey import Journey
from sunhelm.motion.position import ROUTINE_DOUBT

if False:  # types only
    from sunhelm.interfaces import AxisParts, Decision, Driven, Expect, News, Outcome, Work
    from sunhelm.motion.mover import Mover
    from sunhelm.motion.position import Position
    from sunhelm.motion.speeds import Speeds
    from sunhelm.settings.types import AxisSettings

_PROOF = 2  # degrees of travel that show a drive to be working
_MOVED = 1  # degrees


class Axis:
    def __init__(
        self,
        number: int,
        settings: "AxisSettings",
        position: "Position",
        mover: "Mover",
        tracker: "AxisParts",
    ) -> None:
        self.number, self.settings, self.position, self.mover = number, settings, position, mover
        self._tracker, self.clock = tracker, tracker.clock
        self.faults = Faults(number, tracker.alarms)
        self.target: float | None = None  # in drive degrees
        self.flat: float | None = tracker.supervisor.flat[number - 1]  # None for an azimuth
        self.urgent = self.busy = False
        self.sheltering = False  # the wind is unknown tonight, so homing waits for the dawn
        self.commissioning = False  # that command is driving the mover
        self.homed_at = self.clock.uptime
        self.speeds: Speeds | None = None  # of a motor that goes by run time
        self.journey = Journey(self, tracker.keeper, tracker.brownouts, tracker.wind)
        self._wake = asyncio.Event()
        position.settle()

    def view(self) -> View:
        tracker = self._tracker
        return View(self, tracker.wind.gust, tracker.brownouts.waiting(self.clock.uptime))

    def limping(self) -> bool:
        return decision.is_limping(self.faults.facts)

    def blind(self) -> bool:
        return decision.is_blind(self.faults.facts, self.view())

    def goal(self) -> float:
        return decision.goal(self.faults.facts, self.view())

    def switch_is_wrong(self, side: int) -> bool:
        return decision.switch_is_wrong(self.faults.facts, side)

    def heading(self) -> float:
        return self.position.here if self.target is None else self.target

    def switch_at(self, side: int) -> float:
        return self.settings.switch_max if side > 0 else self.settings.switch_min

    def within_limits(self, angle: float) -> float:
        return max(self.settings.min, min(self.settings.max, angle))

    def aim(self, angle: "float | None", urgent: bool, sheltering: bool = False) -> None:
        """Set the target, within the soft limits. None stops the axis."""
        if urgent and not self.urgent:
            self.learn(outcomes.STOW_BEGAN)
        elif self.urgent and not urgent and not self.faults.drive:
            self.faults.warn(outcomes.OVERCURRENT, False)
        self.target = None if angle is None else self.position.to_drive(self.within_limits(angle))
        self.urgent, self.sheltering = urgent, sheltering
        self.mover.heat.cool_until(self.clock.uptime)
        if not (self.busy or self.commissioning):
            check_at_rest(self)
            self.wake_if_due()

    def wake_if_due(self) -> None:
        if not self.busy and self._decide()[0] != decision.WAIT:
            self.busy = True
            self.journey.set_out()
            self.mover.expect(0)
            self._wake.set()

    def night_check(self) -> None:
        """Ask for a visit to a switch, if one is due. Called at night."""
        days = 0.5 if self.position.sensor.timed else self.settings.rehome_days
        due = days and self.clock.uptime - self.homed_at > days * 86400
        if (due or (self.speeds and self.speeds.crossings)) and not self.busy:
            self.check_count()

    def check_count(self) -> None:
        if not self.position.sensor.absolute:
            self.position.doubt_at_least(ROUTINE_DOUBT)

    def clear(self, on_site: bool) -> None:
        """Forget the faults. Someone who is `on_site` has freed a jam, too."""
        self.learn(outcomes.CLEARED)
        self.faults.warn(outcomes.OVERCURRENT, False)
        self.faults.warn("speed", False)
        if on_site:
            self.mover.heat.freed()

    def learn(self, outcome: "News | Outcome", side: int = 0, degrees: float = 0) -> None:
        faults, old = self.faults, self.faults.facts
        new = after(old, self.view(), outcome, side, degrees)
        if new.wait_until > old.wait_until:
            faults.warn("moved", True, "against its motor")
        if new.latched == outcomes.REVERSED != old.latched:  # so its count has been wrong too
            self.position.lose()
            faults.warn("moved", False)
        if outcome == outcomes.HOMED:
            self.homed_at = self.clock.uptime
        faults.note(new)

    def settled_here(self) -> None:
        """Accept the present position as one that was commanded."""
        self.position.update()
        self.position.settle()
        self.learn(outcomes.LEFT)

    def corrected(self) -> None:
        """Note that the position has changed other than by a move."""
        self.settled_here()
        self._tracker.keeper.forget_position()

    async def run(self, expect: "Expect") -> None:
        self.mover.expect = expect
        while True:
            if not self.busy:
                expect(None)
                await self._wake.wait()
            self._wake.clear()
            action, goal, _why = self._decide()
            if action == decision.WAIT:
                self.busy = False
                self._tracker.keeper.save_if_due()
                continue
            if action == decision.MOVE:
                await self.go(goal)
            elif action == decision.PROVE:
                await self.detour(self.go(goal))
            elif action == decision.HOME:
                await self.detour(homing.home(self))
            else:
                await blind.by_time(self, action, goal)
            self.position.settle()
            check_at_rest(self)
            await asyncio.sleep_ms(20)  # an action that ends at once must not starve the loop

    def _decide(self) -> "Decision":
        chosen = decision.decide(self.faults.facts, self.view())
        if chosen[2] == decision.THERE and self.faults.facts.reached != self.target:
            self._arrive()
        return chosen

    def _arrive(self) -> None:
        self.learn(outcomes.ARRIVED)
        if self.position.sensor.signed or not self.position.doubt:
            self.faults.warn("moved", False)

    async def travel(self, goal: float) -> "Outcome":
        return await self.journey.travel(goal)

    async def detour(self, steps: "Work") -> None:
        """Run moves that do not lead straight to the target."""
        await self.journey.take_detour(steps)
        self.learn(outcomes.LEFT)

    async def go(self, goal: float) -> None:
        """Travel, and deal with whatever ends the move."""
        start = self.position.shaft
        self.learn(outcomes.LEFT)  # if this move is broken off, the old target has been left too
        outcome = await self.travel(goal)
        if outcome == outcomes.ARRIVED:
            self._arrive()
            self.note_progress(abs(self.position.shaft - start), True)
        elif outcome != outcomes.INTERRUPTED:
            await self.detour(homing.after_stop(self, outcome))

    def note_progress(self, degrees: float, arrived: bool) -> None:
        """Take real movement as proof that the drive works."""
        faults, mover = self.faults, self.mover
        if arrived or degrees > _PROOF:
            self.learn(outcomes.TURNED)
            if mover.current and degrees > 0.5:
                faults.warn("current_sensor", not mover.drew_current())
        if arrived and not faults.drive and not mover.move.overloaded:
            faults.warn(outcomes.OVERCURRENT, False)


def check_at_rest(axis: "Driven") -> None:
    position = axis.position
    if position.feedback is not position.sensor:
        blind.probe_sensor(axis)
    sensor = position.sensor
    stray = sensor.stray / sensor.per_degree  # it turned this far, but nobody knows which way
    moved = abs(position.update() - position.rested_at) + stray
    if moved > _MOVED + position.scatter:
        axis.faults.warn("moved", True, "%.1f degrees" % moved)
        position.add_doubt(1.5 * stray)  # some counts of a slow creep pass for flickers
        sensor.stray = 0
        axis.learn(outcomes.PUSHED)
        axis.corrected()
    if position.feedback.timed and not position.feedback.absolute:
        # Run time goes on being counted while an actuator stands at its own end switch.
        here = max(axis.switch_at(-1) - _MOVED, min(axis.switch_at(1) + _MOVED, position.here))
        position.shift(here - position.here)
    axis.learn(outcomes.RESTED)
