"""Every abstract state that an axis can reach in a stow, tried with the real functions.

A state is the axis's facts, its place, its doubt and whether it goes by run time. An event is any
way in which the chosen action can end, or anything that can be found with the motor off.
"""

import functools
import itertools
from types import SimpleNamespace

import pytest

from sunhelm_host import paths
from sunhelm_sim.cpython.loader import Modules
from support import site

LOST, NOW, LATER = 999, 10_000, 10_180  # the manual's longest wait in a stow is three minutes
SWITCH, FAR = 62, 45
MOUNTS = {  # its stow angle; whether it counts, senses its current, and may stow blind
    "encoder and current": (0, True, True, False),
    "encoder, stowing beside a switch": (60, True, False, True),
    "run time": (0, False, True, False),
}
FAILURES = ("stall", "overcurrent", "no_motor", "encoder")
AT_REST = (  # the switches, and whether the sensor reads and the motor is tired
    ((False, False), True, False),
    ((True, False), True, False),
    ((False, True), True, False),
    ((True, True), True, False),
    ((False, False), False, False),
    ((False, False), True, True),
)


class Model:
    def __init__(self, mount, edits=()):
        load = Modules([str(paths.PACKAGE.parent)], False, edits).load
        self.facts, self.decision = load("sunhelm.motion.facts"), load("sunhelm.motion.decision")
        self.View, self.Watch = (
            load("sunhelm.motion.facts").View,
            load("sunhelm.control.stow_watch"),
        )
        self.target, self.counts, self.senses, blind_stow = MOUNTS[mount]
        self.settings = site("single-axis", {"axis1.blind_stow": blind_stow}).settings.axis1
        self.view = functools.cache(self._view)

    def _view(
        self, here, doubt, by_time, now=NOW, rest=AT_REST[0], hot=False, target=True, urgent=True
    ):
        view = self.View.__new__(self.View)
        vars(view).update(settings=self.settings, now=now, gust=0, urgent=urgent, sheltering=False)
        vars(view).update(here=here, doubt=doubt, by_time=by_time, deadband=0.02, resolution=0.02)
        vars(view).update(timed=by_time or not self.counts, signed=self.counts and not by_time)
        vars(view).update(tripped=rest[0], readable=rest[1], tired=(rest[2], rest[2]))
        vars(view).update(senses_current=self.senses, overloaded=False, weak_supply=False)
        view.too_hot, view.target = hot, self.target if target else None
        return view

    def abstract(self, facts, here, doubt, by_time):
        """Its timers run out, and a number that no decision reads is dropped."""
        unseen = (facts.unseen > 0.2) - (facts.unseen < -0.2)
        misses = facts.search.misses if facts.search else None
        words = facts.latched, facts.drive, facts.condition
        return *words, facts.stuck_side, facts.reached, unseen, misses, here, doubt, by_time

    def concrete(self, state):
        facts = self.facts.Facts()
        facts.latched, facts.drive, facts.condition, facts.stuck_side, facts.reached = state[:5]
        facts.unseen, facts.tries = 0.75 * state[5], 3 * bool(facts.drive)
        facts.search = None if state[6] is None else self.facts.Search(state[6], 1, 62.5)
        return facts, state[7:]

    def then(self, facts, world, *news, side=1, degrees=0):
        for outcome in news:
            facts = self.facts.after(facts, self.view(*world), outcome, side, degrees)
        return facts

    def success(self, facts, world, action, goal):
        """The hardware does all that it is asked. Return the facts and the world."""
        here, doubt, by_time = world
        if action.endswith("home"):
            world = FAR, 0.5 * by_time, by_time
            return self.then(facts, world, "turned", "homed", "left"), world
        if action == "prove":
            return self.then(facts, world, "turned", "left"), world
        if action == "move":
            world = self.target if goal == self.target else here, doubt, False
            return self.then(facts, world, "arrived", "turned"), world
        goal = self.decision.goal(facts, self.view(*world))  # it goes on, stride after stride
        return facts, (self.target if goal == self.target else here, doubt or 0.5, True)

    def failures(self, facts, world, action, goal):
        side = 1 if goal >= world[0] else -1
        worse = world[0], max(world[1], 10), world[2]
        facts = self.then(facts, world, "left")
        yield facts, world  # it was interrupted
        for fault in FAILURES:
            failed = self.then(
                facts, world, fault, side=side, degrees=0.75 * side * (fault == "stall")
            )
            chosen = self.decision.decide(failed, self.view(*world))[0]
            assert chosen == "wait" or chosen.startswith("blind"), "it tries again with no pause"
            yield failed, worse
        pushed = self.then(facts, world, "reversed", side=side)
        assert self.decision.decide(pushed, self.view(*world))[0] == "wait"
        crossed = self.then(facts, world, *["reversed"] * 6, side=side)
        assert crossed.latched == "reversed", "it drives the wrong way for ever"
        yield crossed, (world[0], LOST, world[2])
        for outcome in ("crossed", "stuck") + ("missed", "bumped") * action.endswith("home"):
            yield self.then(facts, world, outcome, side=side), world

    def at_rest(self, facts, world):
        for rest in AT_REST if self.counts else AT_REST[:4] + AT_REST[5:]:
            yield self.facts.after(facts, self.view(*world, NOW, rest), "rested"), world
        yield self.then(facts, world, "cleared"), (*world[:2], False)
        yield self.then(facts, world, "pushed", "left"), (FAR, *world[1:])

    def check(self, facts, world):
        """Return the action and its goal."""
        (here, doubt, _), decide = world, self.decision.decide
        action, goal, why = decide(facts, self.view(*world))
        assert decide(facts, self.view(*world, target=False))[0] == "wait", (
            "it moves with no target"
        )
        assert decide(facts, self.view(*world, hot=True))[0] == "wait", "it burns its motor"
        parking = decide(facts, self.view(*world, urgent=False))[0]
        assert doubt < LOST or not parking.endswith("move"), "it parks by no position"
        assert action == "wait" or facts.latched != "reversed"
        if action.endswith("home"):
            assert doubt == LOST or SWITCH - here < 5, "it leaves stow with a usable position"
            assert facts.condition != "both_limits" and not facts.latched, "no switch can stop it"
        elif action != "wait":
            assert doubt < LOST or action == "prove", "it goes by a position that it does not have"
            assert abs(goal - self.target) <= abs(here - self.target) + 1, (
                "it drives away from stow"
            )
        if action.endswith("move") and self.unguarded(facts, 1 if goal > here else -1):
            assert abs(goal) + doubt < SWITCH or abs(goal) < abs(here), "it may hit the hard stop"
        if action == "wait" and here != self.target:
            assert self.has_an_excuse(facts, world), f"it gives up: {why}"
        self.check_alarm(facts, world)
        return action, goal

    def unguarded(self, facts, side):
        return facts.latched or facts.stuck_side == side or facts.condition == "both_limits"

    def has_an_excuse(self, facts, world):
        """The manual's list. A wait with a deadline has run out in every state that gets here."""
        if world[1] == LOST:
            return facts.latched or facts.condition == "both_limits"
        side = 1 if self.target > world[0] else -1
        return (
            facts.latched == "reversed" or facts.reached is not None or self.unguarded(facts, side)
        )

    def check_alarm(self, facts, world):
        position = SimpleNamespace(angle=lambda: world[0], here=world[0], doubt=world[1])
        position.sensor, position.to_drive = SimpleNamespace(timed=not self.counts), float
        position.feedback = None if world[2] else position.sensor
        axis = SimpleNamespace(number=1, settings=self.settings, position=position, busy=False)
        axis.mover = SimpleNamespace(current=self.senses, exact=False)
        axis.within_limits, watch = float, self.Watch.StowWatch()
        for now in (0, 400):  # the whole travel takes 250 s
            watch.watch(now, [axis], [self.target], "")
        stowed = world[0] == self.target and world[1] <= 5.5
        assert watch.late or stowed, "it is not stowed, and says nothing"

    def check_recovery(self, facts, world):
        """With sound hardware from here on, it comes to rest: no two actions undo each other."""
        for _ in range(6):
            action, goal, _why = self.decision.decide(facts, self.view(*world, LATER))
            if action == "wait":
                return
            world = *world[:2], action.startswith("blind")
            before, (facts, world) = world, self.success(facts, world, action, goal)
            if action == "blind_move" and before[0] == world[0]:
                return  # it has stopped short of a switch that cannot be trusted
        raise AssertionError("it never comes to rest")

    def explore(self):
        fresh = self.facts.Facts()
        doubts = (0, 10, LOST)
        seen = {self.abstract(fresh, FAR, doubt, False) for doubt in doubts}
        waiting = sorted(seen)
        while waiting:
            facts, world = self.concrete(state := waiting.pop())
            try:
                action, goal = self.check(facts, world)
                self.check_recovery(facts, world)
                following = list(self.at_rest(facts, world))
                if action != "wait":
                    world = *world[:2], action.startswith("blind")
                    following += [self.success(facts, world, action, goal)]
                    following += self.failures(facts, world, action, goal)
            except AssertionError as error:
                raise AssertionError(f"{state}: {error}") from None
            found = {self.abstract(facts, *world) for facts, world in following} - seen
            seen |= found
            waiting += found
        return seen


@pytest.mark.parametrize("mount", MOUNTS)
def test_a_stow_ends_stowed_or_waits_for_a_deadline_or_says_so(mount, figures):
    states = Model(mount).explore()
    figures(states=len(states))
    assert {state[1] for state in states} == {"", *FAILURES} and len(states) > 1000


GUARDS = [  # a guard's text, what takes it away, and its module if that is not motion.decision
    ('if view.target is None:\n        return "it', 'if False:\n        return "it'),
    ("if facts.latched == outcomes.REVERSED:", "if False:"),
    ("BOTH_LIMITS) and not view.urgent:", "BOTH_LIMITS):"),
    ("if view.too_hot:", "if False:"),
    ("or view.now < facts.wait_until", ""),
    ("if facts.drive and not may_retry:", "if False:"),
    ("if view.doubt >= LOST:\n        return WAIT", "if False:\n        return WAIT"),
    ("if view.urgent and _may_home_in_a_stow(facts):", "if view.urgent:"),
    ("elif view.urgent or view.doubt < _BLIND_DOUBT:", "elif not view.doubt:"),
    ("unsure and beside and", "unsure and"),
    ("return due and _may_home_in_a_stow(facts)", "return due"),
    ("if not view.urgent:\n        return (view", "if True:\n        return (view"),
    ("if not (switch_is_wrong(facts, side) or facts.latched):", "if True:"),
    ("(facts.drive or facts.reached != view.target)", "True"),
    ("min(failing_s // 4, _URGENT_WAIT_S))", "10_001)"),
    ("if facts.reversals >= _REVERSALS", "if 0 >= _REVERSALS", "motion.facts"),
    ("name if name == outcomes.REVERSED else ", "", "motion.facts"),
    ("if error + position.doubt <= _NEAR:", "if error <= _NEAR:", "control.stow_watch"),
]


@pytest.mark.one_in(3)
@pytest.mark.parametrize("guard", GUARDS, ids=range(len(GUARDS)))
def test_without_any_one_guard_the_proof_fails(guard):
    text, instead, module = (*guard, "motion.decision")[:3]
    models = [Model(mount, [("sunhelm." + module, text, instead)]) for mount in MOUNTS]
    with pytest.raises(AssertionError, match=r"^\("):
        for model in models:
            model.explore()


def test_the_lock_and_the_emergency_stop_leave_every_axis_without_a_target():
    load = Modules([str(paths.PACKAGE.parent)], False).load
    stows, settings = load("sunhelm.control.stow"), site("dual-axis", {}).settings
    choices = (None, *stows.CAUSES), (None, "manual"), *[(False, True)] * 3, ("", "stall1")
    for cause, request, estop, locked, safe, fault in itertools.product(*choices):
        stow = stows.Stow(settings)
        stow.report(cause, "sensor", bool(cause), 0)
        supervisor = load("sunhelm.control.supervisor").Supervisor(settings, stow, len, 0)
        supervisor.flat, supervisor.safe_mode = (None, 90), safe
        supervisor.restore(estop, locked, request and (request, [10, 20]), 0)
        supervisor.decide(5000, None, [170, 30], fault)
        held = list(supervisor.targets) == [None, None] and not supervisor.automatic
        assert held == (estop or locked)
