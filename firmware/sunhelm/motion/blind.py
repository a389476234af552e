"""Parking and stowing an axis whose feedback is dead, by run time and by its switches."""

from sunhelm.drivers.feedback.timed import Timed
from sunhelm.motion import decision, homing, outcomes

if False:  # types only
    from sunhelm.interfaces import Action, Driven

_ALIVE = 0.5  # degrees


def probe_sensor(axis: "Driven") -> None:
    """Go back to the sensor once it answers, or once no fault stands against it."""
    position = axis.position
    if position.sensor.absolute and axis.faults.drive != outcomes.ENCODER or not axis.blind():
        if _reading(axis) is not None:
            position.use(position.sensor)
            axis.settled_here()


def _reading(axis: "Driven") -> "float | None":
    try:
        return axis.position.sensor.read() / axis.position.sensor.per_degree
    except OSError:
        return None


async def by_time(axis: "Driven", action: "Action", goal: float) -> None:
    position = axis.position
    if position.feedback is position.sensor:
        position.use(Timed(axis.settings.speed))
    before = _reading(axis)
    if action == decision.BLIND_HOME:
        await axis.detour(homing.home(axis))
    elif action == decision.BLIND_PROVE:
        await axis.detour(_go(axis, goal, True))
    else:
        await _go(axis, goal, False)
    position.doubt_at_least(0.5)  # it homes once the feedback is back
    after = _reading(axis)
    if before is not None and after is not None and abs(after - before) > _ALIVE:
        axis.learn(outcomes.COUNTED)


async def _go(axis: "Driven", goal: float, proving: bool) -> None:
    outcome = await axis.travel(goal)
    if outcome not in (outcomes.ARRIVED, outcomes.INTERRUPTED):
        await axis.detour(homing.after_stop(axis, outcome))
    elif outcome == outcomes.ARRIVED and proving:  # by_time() lifts the fault again if counts came
        axis.faults.fail(outcomes.ENCODER, axis.clock.uptime)
    elif outcome == outcomes.ARRIVED and axis.faults.condition == outcomes.SENSOR:
        axis.learn(outcomes.COUNTED)
