"""Taking a field through an update in stages, and stopping at the first sign of a bad release."""

import time
from collections.abc import Callable, Container
from dataclasses import dataclass, field

from sunhelm_host.updating.courier import ENDED, Courier, Delivery

GROWTH = 5
LARGEST_STAGE = 200
_LOOK_S = 0.1
_BAD_SIGNS = {"rolled_back": "rolled back", "wrong_version": "reports another version"}


@dataclass
class Outcome:
    untouched: list[str]
    deliveries: list[Delivery] = field(default_factory=list)
    stopped: str = ""  # why the rest were left alone

    def installed(self) -> int:
        return sum(delivery.state == "installed" for delivery in self.deliveries)


def next_stage(untouched: list[str], first: int, done: int, last: Container[str]) -> list[str]:
    """Take a stage out of `untouched`: GROWTH times as many as are `done`. Those in `last` wait
    until there are no others."""
    ready = [name for name in untouched if name not in last] or untouched
    stage = ready[: min(LARGEST_STAGE, max(first, GROWTH * done))]
    for name in stage:
        untouched.remove(name)
    return stage


def roll_out(
    courier: Courier,
    names: list[str],
    first: int,
    wait_s: float,
    show: Callable[[list[Delivery]], None],
    last: Container[str] = (),
) -> Outcome:
    """Each stage begins when the one before it has ended."""
    outcome = Outcome(list(names))
    while outcome.untouched and not outcome.stopped:
        chosen = next_stage(outcome.untouched, first, outcome.installed(), last)
        stage = [courier.offer(name) for name in chosen]
        outcome.deliveries += stage
        try:
            outcome.stopped = _follow(courier, stage, wait_s, show)
        except KeyboardInterrupt:  # a download stops by itself, but these would go on unwatched
            _cancel(courier, stage, ("checking", "waiting"))
            outcome.stopped = "it was interrupted"
    return outcome


def _cancel(courier: Courier, stage: list[Delivery], states: tuple[str, ...]) -> None:
    for delivery in stage:
        if delivery.state in states:
            courier.cancel(delivery)
            delivery.state, delivery.why = "cancelled", ""


def _follow(
    courier: Courier, stage: list[Delivery], wait_s: float, show: Callable[[list[Delivery]], None]
) -> str:
    """Return why the update must stop, or nothing if the next stage may begin."""
    end = time.monotonic() + wait_s
    while True:
        unfinished = [delivery for delivery in stage if delivery.state not in ENDED]
        bad = [(one.id, sign) for one in stage if (sign := _BAD_SIGNS.get(one.state))]
        show(stage)
        if bad:
            _cancel(courier, stage, ("offered", "receiving", "checking", "waiting"))
            return " ".join(bad[0])
        if not unfinished:
            return ""
        if time.monotonic() > end:
            return f"{unfinished[0].id} has not finished in time"
        courier.repeat_offers()
        time.sleep(_LOOK_S)
