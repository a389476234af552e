"""What an axis does next. It only answers, so tests/firmware/motion can try it in every state."""

from sunhelm.motion import outcomes
from sunhelm.motion.position import LOST

if False:  # types only
    from sunhelm.interfaces import Action, Decision
    from sunhelm.motion.facts import Facts, View

WAIT: "Action" = "wait"
MOVE: "Action" = "move"
HOME: "Action" = "home"
PROVE: "Action" = "prove"  # a short move, since only movement shows that a fault has gone
BLIND_MOVE: "Action" = "blind_move"  # each of these is the same by run time
BLIND_HOME: "Action" = "blind_home"
BLIND_PROVE: "Action" = "blind_prove"
THERE = "it is as near as it can get"

STOW_DOUBT = 5  # degrees: less sure than this, an axis cannot say that it is stowed
_BLIND_DOUBT = 15  # degrees: less sure than this, it goes by run time only to stow
_BESIDE_A_SWITCH, _STRIDE = 4, 4  # degrees. After each stride, it looks at its dead sensor
_UNSEEN = 0.2  # degrees: a failed try that may have gone further is undone by the next
_FIRST_WAIT_S, _LONGEST_WAIT_S = 30, 600
# In a stow it waits a quarter of the time for which it has been failing, within these limits.
_FIRST_URGENT_WAIT_S, _URGENT_WAIT_S = 7, 180
_STALLING_GUST, _LULL, _LULL_WAIT_S = 15, 0.85, 2  # m/s, and the share of it that is a lull


def decide(facts: "Facts", view: "View") -> "Decision":
    """Return the action, the angle that it is bound for, and why it waits if it does."""
    if why := _held_back(facts, view):
        return WAIT, view.here, why
    may_retry = retry_due(facts, view.now, view.urgent) or _in_a_lull(facts, view)
    if is_blind(facts, view):
        return decide_blind(facts, view, may_retry)
    if facts.drive and not may_retry:
        return WAIT, view.here, "it waits to try again"
    if facts.drive and abs(facts.unseen) > _UNSEEN:
        return PROVE, _trial(facts, view), ""
    if _must_home(facts, view):
        return HOME, view.here, ""
    if view.doubt >= LOST:
        return WAIT, view.here, "it cannot find its position"
    near = view.deadband + abs(view.settings.coast) + (is_limping(facts) and not view.urgent)
    if _is_short(facts, view, near) and (facts.drive or facts.reached != view.target):
        return MOVE, goal(facts, view), ""
    return (PROVE, _trial(facts, view), "") if facts.drive else (WAIT, view.here, THERE)


def _held_back(facts: "Facts", view: "View") -> str:
    if view.target is None:
        return "it has no target"
    if facts.latched == outcomes.REVERSED:
        return "it is wired backwards"
    if facts.condition in (outcomes.DUTY, outcomes.BOTH_LIMITS) and not view.urgent:
        return "it moves only to stow"
    if view.too_hot:
        return "its motor is cooling"
    return "it pauses" if view.weak_supply or view.now < facts.wait_until else ""


def decide_blind(facts: "Facts", view: "View", may_retry: bool) -> "Decision":
    stopped = facts.drive not in ("", outcomes.ENCODER) and view.timed and view.senses_current
    if stopped and not may_retry:
        return WAIT, view.here, "it waits to try again"
    if view.doubt >= LOST:
        if view.urgent and _may_home_in_a_stow(facts):
            return BLIND_HOME, view.here, ""
    elif view.urgent or view.doubt < _BLIND_DOUBT:
        if _is_short(facts, view, 1 if view.urgent else 2.5):
            way = goal(facts, view) - view.here
            return BLIND_MOVE, view.here + max(-_STRIDE, min(_STRIDE, way)), ""
    if facts.drive == outcomes.ENCODER and may_retry and not view.urgent:
        side = 1 if facts.tries % 2 else -1
        return BLIND_PROVE, view.here + (-side if view.tripped[side > 0] else side), ""
    return WAIT, view.here, "it can go no further by run time"


def retry_due(facts: "Facts", now: int, urgent: bool) -> bool:
    wait_s = min(_FIRST_WAIT_S << min(max(facts.tries - 1, 0), 5), _LONGEST_WAIT_S)
    if urgent:
        failing_s = facts.failed_at - facts.failing_since
        wait_s = max(_FIRST_URGENT_WAIT_S, min(failing_s // 4, _URGENT_WAIT_S))
    return now - facts.failed_at >= wait_s


def _in_a_lull(facts: "Facts", view: "View") -> bool:
    """Whether the gust that stopped a stow has passed."""
    passed = facts.failed_in >= _STALLING_GUST and view.gust <= _LULL * facts.failed_in
    rested = view.now - facts.failed_at >= _LULL_WAIT_S
    return view.urgent and facts.drive == outcomes.STALL and passed and rested


def is_limping(facts: "Facts") -> bool:
    """Whether it can no longer track, but can still park."""
    no_switch = facts.latched == outcomes.HOMING or facts.condition == outcomes.LIMIT
    return no_switch or facts.drive == outcomes.ENCODER or facts.condition == outcomes.SENSOR


def is_blind(facts: "Facts", view: "View") -> bool:
    if facts.drive == outcomes.ENCODER or facts.condition == outcomes.SENSOR:
        return True
    guessing = view.settings.blind_stow and view.urgent and not view.senses_current
    return guessing and facts.drive == outcomes.STALL


def switch_is_wrong(facts: "Facts", side: int) -> bool:
    return facts.stuck_side == side or facts.condition == outcomes.BOTH_LIMITS


def goal(facts: "Facts", view: "View") -> float:
    """The target, or as near to it as is safe where no switch would stop the axis."""
    target = view.here if view.target is None else view.target
    side = 1 if target > view.here else -1
    if not (switch_is_wrong(facts, side) or facts.latched):
        return target
    room = view.to_switch(side) - view.doubt - 1
    return view.here + side * max(0, min(room, abs(target - view.here)))


def _is_short(facts: "Facts", view: "View", near: float) -> bool:
    way = goal(facts, view) - view.here
    return abs(way) > near and (view.urgent or facts.stuck_side * way <= 0)


def _may_home_in_a_stow(facts: "Facts") -> bool:
    return not facts.latched and facts.condition != outcomes.BOTH_LIMITS


def _must_home(facts: "Facts", view: "View") -> bool:
    """A stow goes by its estimate. It homes only if it has none, or is at a switch anyway."""
    if not view.urgent:
        return (view.doubt >= LOST if view.sheltering else view.doubt > 0) and not is_limping(facts)
    beside = min(abs(view.to_switch(-1)), abs(view.to_switch(1))) < _BESIDE_A_SWITCH
    unsure = view.doubt > STOW_DOUBT and not (facts.stuck_side or facts.search)
    due = view.doubt >= LOST or (unsure and beside and facts.reached == view.target)
    return due and _may_home_in_a_stow(facts)


def _trial(facts: "Facts", view: "View") -> float:
    """Its way undoes the last try, in case that one moved unseen."""
    side, degrees = 1 if view.here < (view.settings.min + view.settings.max) / 2 else -1, 1.0
    if abs(facts.unseen) > _UNSEEN:
        side, degrees = -1 if facts.unseen > 0 else 1, _UNSEEN + 2 * view.resolution
    return view.here + degrees * (-side if view.tripped[side > 0] and not view.urgent else side)
