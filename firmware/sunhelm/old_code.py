"""What earlier releases offered to scripts, and the firmware no longer uses. See old_names.py.

Each function imports what it needs, so that a script pays only for what it calls.
"""

import asyncio
import gc

from sunhelm import lazy

if False:  # types only
    from collections.abc import Awaitable, Callable, Container, Generator, Iterator, Sequence
    from typing import Any

    from sunhelm.commands.session import Session
    from sunhelm.interfaces import Changes, Controller, Driven, Job, Steps, Values
    from sunhelm.motion.faults import Faults
    from sunhelm.settings.setting import Setting
    from sunhelm.sky.solar_series import Knots
    from sunhelm.storage.keeper import Keeper
    from sunhelm.tracking.ephemeris import Ephemeris

_NAMES = (
    "estop battery charger heartbeat field low_power diffuse learning strategy ephemeris outbox"
    " modem sms mqtt"
)


class OptionalParts:
    anemometer = reader = estop = battery = charger = heartbeat = field = low_power = None
    diffuse = ephemeris = strategy = learning = outbox = modem = sms = mqtt = None


class PartsByName:
    """Reads and writes the tracker's attributes. `own` holds the parts that a script adds."""

    def __init__(self, tracker: "Controller", own: "dict[str, object]") -> None:
        self._tracker, self._own = tracker, own

    def _all(self) -> "dict[str, object]":
        parts = {name: getattr(self._tracker, name) for name in _NAMES.split()}
        parts.update(self._own)
        return {name: part for name, part in parts.items() if part is not None}

    def __setitem__(self, name: str, part: object) -> None:
        if name in _NAMES.split():
            setattr(self._tracker, name, part)
            return
        self._own[name] = part
        if hasattr(part, "report"):
            self._tracker.reporters.append(part.report)
        if hasattr(part, "close"):
            self._tracker.at_stop.append(part.close)

    def pop(self, name: str, *default: object) -> object:
        part = self._all().pop(name, *default)
        self[name] = None
        return part

    __delitem__ = pop

    def __getitem__(self, name: str) -> object:
        return self._all()[name]

    def __contains__(self, name: str) -> bool:
        return name in self._all()

    def __iter__(self) -> "Iterator[str]":
        return iter(self._all())

    def __len__(self) -> int:
        return len(self._all())

    def __getattr__(self, method: str) -> object:
        """get(), keys(), values() and items()."""
        return getattr(self._all(), method)


def parts(tracker: "Any") -> PartsByName:
    tracker.own_parts = getattr(tracker, "own_parts", {})
    return PartsByName(tracker, tracker.own_parts)


def _as_steps(work: "Callable[..., object]", *arguments: object) -> "Generator[bool, None, Any]":
    yield True
    return work(*arguments)


def spare(*full_names: str) -> None:
    """A scope keeps its modules until it ends."""


def loading(*names: str) -> "Steps":
    return (bool(lazy.load(name)) for name in names)


async def collect_garbage() -> None:
    await asyncio.sleep_ms(0)
    gc.collect()
    await asyncio.sleep_ms(0)


async def fetch(name: str) -> object:
    await collect_garbage()
    return lazy.borrow(name)


class Store:
    async def __aenter__(self) -> object:
        await collect_garbage()
        return lazy.load("store.settings")

    async def __aexit__(self, *_error: object) -> None:
        lazy.unload()


class _OwnTurn:
    async def __aenter__(self) -> None:
        await collect_garbage()

    async def __aexit__(self, *_error: object) -> None:
        await asyncio.sleep_ms(0)


own_turn = _OwnTurn()


async def rest(keeper: "Keeper") -> None:
    async with keeper.at_rest():
        pass


def note_clean_stop() -> None:
    from sunhelm.storage.record import STARTED, remove

    remove(STARTED)


def job(axis: "Driven", may_retry: bool) -> "Job | None":
    from sunhelm.motion import blind, decision

    action, goal, why = decision.decide_blind(axis.faults.facts, axis.view(), may_retry)
    return None if why else lambda: blind.by_time(axis, action, goal)


def unlatch(faults: "Faults") -> None:
    faults.note(faults.facts.but(latched="", drive="", tries=0))


def retry_due(faults: "Faults", now: int, urgent: bool) -> bool:
    from sunhelm.motion import decision

    return decision.retry_due(faults.facts, now, urgent)


def fill_knots(unix_seconds: int, delta_t: float, knots: "Knots") -> "Steps":
    from sunhelm.sky.solar_series import span_terms

    return _as_steps(span_terms, unix_seconds, 0, delta_t, knots)


def catch_up(ephemeris: "Ephemeris", unix: int, lead_s: int) -> "Steps":
    return _as_steps(ephemeris.catch_up, unix + lead_s)


def attaching(tracker: "Controller", unix: "int | None") -> "Steps":
    from sunhelm.tracking.ephemeris import attach

    return _as_steps(attach, tracker)


def verifying(message: bytes, signature: bytes, modulus: int) -> "Steps":
    from sunhelm.links.update.release import is_signed

    return _as_steps(is_signed, message, signature, modulus)


def visiting(
    visit: "Callable[[Setting], object]",
    in_use: "Container[str] | None" = None,
    groups: "Container[str] | None" = None,
) -> "Generator[bool, None, Setting | None]":
    from sunhelm.settings.schema import declarations

    for setting in declarations(in_use, groups):
        yield False
        if visit(setting):
            return setting
    return None


def declare_model() -> "Iterator[Setting]":
    from sunhelm.settings.schema.devices import declare

    return (each for each in declare() if each.key.split(".")[0] in ("model", "diffuse", "light"))


def declare_features() -> "Iterator[Setting]":
    from sunhelm.settings.schema import FILES
    from sunhelm.settings.schema.devices import declare

    return (each for each in declare() if any(each.key == row[1] for row in FILES))


def find(key: str) -> "Setting":
    from sunhelm.settings import schema, store, words

    key = store.plain_key(key)
    for setting in schema.declarations(None, key.split(".")[:1]):
        if setting.key == key:
            return setting
    raise ValueError(words.unknown("setting", key, (each.key for each in schema.declarations())))


def finding(key: str) -> "Steps":
    return _as_steps(find, key)


def resolving(
    values: "Values", latitude: float, lean: bool = False, checking: bool = False
) -> "Steps":
    from sunhelm.settings import schema, store

    reading = store.Reading(values, lean)
    in_use = list(values) + schema.switches(values) if checking else values
    yield from visiting(reading.take, in_use if lean else None)
    return reading.finish(latitude)  # type: ignore[return-value]


def prepare(
    tracker: "Controller", session: "Session", line: "str | list[str]"
) -> "Awaitable[None]":
    from sunhelm.commands.table import admit

    if order := admit(tracker, session, line):
        return getattr(lazy.load(order[0]), order[1])(tracker, session, order[2])
    return asyncio.sleep_ms(0)


async def tell_status(
    tracker: "Controller", session: "Session", words: list[str], heap_used: int
) -> None:
    from sunhelm.commands.status import do_status

    await do_status(tracker, session, words)


async def review(
    tracker: "Controller", session: "Session", changes: "Changes"
) -> "list[str] | None":
    from sunhelm.commands.doubts import remarks

    rows = [(find(key), text) for key, text in changes]
    return await remarks(tracker, session, [(s, s.parse(text), text) for s, text in rows if s.unit])


async def save_changes(
    tracker: "Controller",
    session: "Session",
    changes: "Changes",
    patient: bool,
    notes: "Sequence[str]" = (),
    recalibrate: bool = False,
) -> None:
    from sunhelm.commands.configure import change

    await change(tracker, session, changes, patient, notes, recalibrate)
