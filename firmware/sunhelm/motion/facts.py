"""What an axis has found out, and what each outcome adds to that. Nothing here changes anything."""

from sunhelm.motion import outcomes
from sunhelm.motion.position import LOST

if False:  # types only
    from sunhelm.interfaces import Driven, Fault, News, Outcome

RETRYING = (outcomes.STALL, outcomes.OVERCURRENT, outcomes.NO_MOTOR, outcomes.ENCODER)
LATCHING = (outcomes.REVERSED, outcomes.HOMING)
FIRST_LOOK = 0.5  # degrees past the place of a switch
TIME_ERROR = 0.15  # of the travel, for an axis that goes by run time
_REVERSALS, _PUSHED_WAIT_S = 3, 2


class Search:
    """The last end at which a switch was sought and not found, and how far that look went."""

    def __init__(
        self, misses: int = 0, side: int = 0, reached: float = 0, stalled: bool = False
    ) -> None:
        self.misses, self.side, self.reached, self.stalled = misses, side, reached, stalled


class Facts:
    """It can have one fault of each kind at once."""

    latched: "Fault" = ""  # one of LATCHING: it lasts until `clear`
    drive: "Fault" = ""  # one of RETRYING: only movement proves that it has gone
    condition: "Fault" = ""  # any other: it is seen at rest, and goes by itself
    detail = ""  # of the latest
    tries = failed_at = failing_since = 0
    failed_in = 0.0  # the gust then
    unseen = 0.0  # degrees that failed tries turned, should the encoder be dead
    reached: "float | None" = None  # the target, once a move has ended there
    stuck_side = 0  # the end whose switch reads tripped when it should not
    search: "Search | None" = None
    turns_rightly = False  # since the reset, it has been seen to go the way it is driven
    reversals = wait_until = 0  # moves in a row that went the other way, and the pause after one

    def but(self, **changes: object) -> "Facts":
        facts = Facts()
        for source in self.__dict__, changes:
            for name, value in source.items():
                setattr(facts, name, value)
        return facts

    def failed(self, name: "Fault", now: int, detail: str = "") -> "Facts":
        if name in RETRYING:
            since = self.failing_since if self.drive else now
            facts = self.but(drive=name, tries=self.tries + 1, failed_at=now, failing_since=since)
        elif name in LATCHING:  # the graver of the two is kept
            facts = self.but(latched=name if name == outcomes.REVERSED else self.latched or name)
        else:
            facts = self.but(condition=name)
        return facts.but(detail=detail)


_PLAIN: "dict[News | Outcome, dict[str, object]]" = {
    outcomes.LEFT: {"reached": None},
    outcomes.RIGHT_WAY: {"turns_rightly": True},
    outcomes.UNLOCKED: {"turns_rightly": False},
    outcomes.COUNTED: {"drive": "", "tries": 0},
    outcomes.PUSHED: {"reversals": 0},
}


def after(
    facts: Facts, view: "View", outcome: "News | Outcome", side: int = 0, degrees: float = 0
) -> Facts:
    """`side` is the way that it was going. `degrees` is how far out the count was, or may be."""
    if outcome in _PLAIN:
        return facts.but(**_PLAIN[outcome])
    if outcome == outcomes.RESTED:
        return _rested(facts, view)
    if outcome == outcomes.ARRIVED:
        return facts.but(reached=view.target)
    if outcome == outcomes.TURNED:
        facts = facts.but(unseen=0, reversals=0)
        return facts if view.by_time else after(facts, view, outcomes.COUNTED)
    if (
        outcome == outcomes.STOW_BEGAN
    ):  # its back-off starts afresh; it may go where parking could not
        return facts.but(failing_since=view.now, reached=None)
    if outcome == outcomes.CLEARED:
        return Facts().but(unseen=facts.unseen, turns_rightly=facts.turns_rightly)
    if outcome == outcomes.STUCK:
        return facts.but(stuck_side=side)
    if outcome == outcomes.CROSSED:
        return _crossed(facts, view, -side)
    if outcome in (outcomes.MISSED, outcomes.BUMPED):
        return _missed(facts, view, side, outcome == outcomes.BUMPED)
    if outcome == outcomes.HOMED:
        return _homed(facts, view, degrees)
    if went_backwards(facts, view.now, outcome):
        return _pushed_back(facts, view, side)
    facts = facts.failed(outcome, view.now)  # type: ignore[arg-type]  # only faults are left
    return facts.but(unseen=facts.unseen + degrees, failed_in=view.gust)


def went_backwards(facts: Facts, now: int, outcome: "News | Outcome") -> bool:
    """An axis that was pushed back a moment ago gave counts then, so its encoder is not dead."""
    just_pushed = facts.reversals == 1 and now < facts.wait_until + 10
    return outcome == outcomes.REVERSED or (outcome == outcomes.ENCODER and just_pushed)


def _pushed_back(facts: Facts, view: "View", side: int) -> Facts:
    """The wind can do this. Only an axis that does it time after time, with an ordinary current
    and no movement in between, is wired wrongly. On the switch behind it, once is enough."""
    added = 0 if view.overloaded else _REVERSALS if view.tripped[side < 0] else 1
    facts = facts.but(reversals=facts.reversals + added)
    if facts.reversals >= _REVERSALS * (2 if facts.turns_rightly else 1):
        return facts.failed(outcomes.REVERSED, view.now)
    return facts.but(wait_until=view.now + _PUSHED_WAIT_S)


def _crossed(facts: Facts, view: "View", side: int) -> Facts:
    """The switch behind has tripped. Its cable broke, unless the motor may be reversed."""
    if abs(view.to_switch(side)) > view.doubt + 3 or view.doubt >= LOST:
        return facts.but(stuck_side=side)
    trusted = view.signed or facts.turns_rightly or view.urgent
    return facts if trusted else facts.failed(outcomes.REVERSED, view.now)


def _missed(facts: Facts, view: "View", side: int, stalled: bool) -> Facts:
    misses = (facts.search or Search()).misses + (not stalled)
    if misses >= 2:
        return facts.but(search=None).failed(outcomes.HOMING, view.now, "neither switch tripped")
    return facts.but(search=Search(misses, side, view.here, stalled))


def _homed(facts: Facts, view: "View", error: float) -> Facts:
    """The corrected count also shows whether the other switch should have tripped."""
    search, facts = facts.search, facts.but(search=None, turns_rightly=True)
    if not search or view.to_switch(search.side) < 10 or view.settings.limits == "internal":
        return facts
    beyond = (search.reached + error - view.here) * search.side - view.to_switch(search.side)
    dead = beyond > FIRST_LOOK / 2
    if view.timed:  # its count over the whole travel is too rough to say
        travel = view.to_switch(-1) + view.to_switch(1)
        dead = search.stalled and beyond > -TIME_ERROR * travel / 2
    detail = "the %s switch did not trip" % ("max" if search.side > 0 else "min")
    return facts.failed(outcomes.HOMING, view.now, detail) if dead else facts


def _rested(facts: Facts, view: "View") -> Facts:
    (low, high), stuck_side = view.tripped, facts.stuck_side
    if not (low and high) and stuck_side != high - low:
        stuck_side = high - low if abs(view.to_switch(high - low)) > view.doubt + 1 else 0
    found: Fault = outcomes.LIMIT if stuck_side else ""
    if low and high:
        found = outcomes.BOTH_LIMITS
    elif not view.readable or (facts.condition == outcomes.SENSOR and view.by_time):
        found = outcomes.SENSOR
    elif not found and view.tired[facts.condition == outcomes.DUTY]:
        found = outcomes.DUTY
    if (found, stuck_side) == (facts.condition, facts.stuck_side):
        return facts
    reached = facts.reached if found else None
    return facts.but(condition=found, stuck_side=stuck_side, reached=reached, detail="")


class View:
    def __init__(self, axis: "Driven", gust: float, weak_supply: bool) -> None:
        position, mover, self.settings = axis.position, axis.mover, axis.settings
        self.now, self.gust = axis.clock.uptime, gust
        self.target = None if axis.commissioning else axis.target
        self.urgent, self.sheltering = axis.urgent, axis.sheltering
        self.here, self.doubt = position.here, position.doubt
        self.deadband, self.resolution = position.deadband(), position.resolution()
        self.timed, self.signed = position.feedback.timed, position.feedback.signed
        self.by_time = position.feedback is not position.sensor  # in place of a dead sensor
        self.readable, self.senses_current = position.readable, bool(mover.current)
        self.tripped = mover.tripped(-1), mover.tripped(1)
        self.overloaded = mover.move.overloaded  # the last move was
        self.tired = mover.heat.needs_rest(False), mover.heat.needs_rest(True)  # and if resting
        self.too_hot, self.weak_supply = not mover.heat.allows_a_try(), weak_supply

    def to_switch(self, side: int) -> float:
        """How far it is to the switch on that side. Beyond it, that is negative."""
        return (
            self.settings.switch_max - self.here
            if side > 0
            else self.here - self.settings.switch_min
        )
