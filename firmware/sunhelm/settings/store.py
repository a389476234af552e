"""The stored values, and the settings that the controller reads from them.

Only values that someone has set are stored. The rest come from the declarations, so
`settings.wind.stow_speed` always exists.
"""

import asyncio

from sunhelm.lazy import Scope, load
from sunhelm.settings.schema import declarations
from sunhelm.storage.record import Record
from sunhelm.tasks import gradually

if False:  # types only
    from collections.abc import Collection, Iterator
    from typing import Any

    from sunhelm.interfaces import (
        DeviceParts,
        Document,
        GeometryModule,
        Pins,
        RemoteChanges,
        Value,
        Values,
    )
    from sunhelm.settings.setting import Setting
    from sunhelm.settings.types import AxisSettings, Settings


VERSION = 1
_A_TURN = 12  # declarations
_SWITCH_MARGIN = 2
_RUN_ON_S = 0.025  # by which a small motor's stop takes longer than its start


def document(values: "Values", remote: "RemoteChanges | None" = None) -> "Document":
    stored = {"version": VERSION, "values": values}
    return dict(stored, remote=remote) if remote else stored


def read() -> "tuple[Record, Values]":
    return read_all()[:2]


def read_all() -> "tuple[Record, Values, RemoteChanges]":
    record = Record("settings")
    stored = record.load()
    return record, stored.get("values", {}), stored.get("remote", {})


def gps_latitude(tracker: "DeviceParts") -> float:
    """It stands in for site.latitude in the defaults. Before a first fix, the north is assumed."""
    return tracker.keeper.notes.get("place", (0,))[0]


def value_in_force(setting: "Setting", live: "Settings", values: "Values") -> "Value":
    """The running settings hold it, unless its feature is off."""
    group, name = setting.key.split(".")
    return getattr(getattr(live, group, None), name, values.get(setting.key, setting.default))


def link_of(problem: str) -> str:
    """The group of settings that a problem starts with, if it is a link's."""
    group = problem.split(".")[0]
    return group if group in ("modem", "sms", "mqtt", "wifi", "modbus") else ""


def plain_key(typed: str) -> str:
    return typed.strip().lower().replace("-", "_")


async def find_all(keys: "Collection[str]") -> "dict[str, Setting]":
    """Return the declaration of each of these keys that has one."""
    found: dict[str, Setting] = {}
    likely = declarations(None, {key.split(".")[0] for key in keys})
    steps = (found.setdefault(each.key, each) if each.key in keys else None for each in likely)
    await gradually(steps, lambda: len(found) == len(keys), _A_TURN)
    return found


async def look_up(key: str) -> "Setting":
    """Raise ValueError for a key that is not declared, naming the nearest one that is."""
    key = plain_key(key)
    if found := await find_all([key]):
        return found[key]
    from sunhelm.settings.words import Nearest

    nearest = Nearest(key)
    await gradually(map(nearest.offer, (setting.key for setting in declarations())))
    raise ValueError(nearest.message("setting"))


def resolve(
    values: "Values", latitude: float = 0, lean: bool = False
) -> "tuple[Settings, list[str]]":
    """Return the settings, and every mistake in them. `latitude` is the GPS's, if any.

    A stored key that is not declared is left alone: it may belong to a later release.
    With `lean`, a feature that is off has only the setting that would switch it on.
    """
    reading = Reading(values, lean)
    for setting in declarations(values if lean else None):
        reading.take(setting)
    return reading.finish(latitude)


class Reading:
    """Builds the settings from stored values, one declaration at a time."""

    def __init__(self, values: "Values", lean: bool) -> None:
        self._values, self._lean = values, lean
        self._settings: Any = Section()  # it becomes Settings as the declarations are taken
        self._problems: list[str] = []
        self.cautions: list[tuple[str, str]] = []  # once it is finished: a key, and its danger

    def take(self, setting: "Setting") -> None:
        group, name = setting.key.split(".")
        settings, value = self._settings, setting.default
        if setting.key in self._values:
            try:
                value = setting.parse(self._values[setting.key])
            except ValueError as error:
                self._problems.append(str(error))
        if not hasattr(settings, group):
            setattr(settings, group, Section())
        if not (self._lean and hasattr(Section, name) and getattr(Section, name) is value):
            setattr(getattr(settings, group), name, value)

    async def take_all(self, settings: "Iterator[Setting]") -> None:
        await gradually(map(self.take, settings), stride=_A_TURN)

    def finish(self, latitude: float) -> "tuple[Settings, list[str]]":
        settings = self._settings
        # Whoever set how long a silence may last has chosen to stow after it.
        _fill(settings.wind, "stow_when_silent", "wind.silent_hours" in self._values)
        _derive(settings, latitude if settings.site.latitude is None else settings.site.latitude)
        with Scope():
            from sunhelm.settings import rules

            self.cautions = list(rules.cautions(settings))
            return settings, self._problems + list(rules.problems(settings))


def pin_problems(settings: "Settings", pins: "Pins") -> list[str]:
    with Scope():
        from sunhelm.settings import wiring

        return list(wiring.problems(settings, pins))


def in_full(latitude: float) -> "Settings":
    """Return the stored settings with those of features that are off too."""
    return resolve(read()[1], latitude)[0]


def _derive(settings: "Settings", latitude: float) -> None:
    settings.axes = ()
    _fill(settings.wind, "release_speed", settings.wind.stow_speed * 2 / 3)
    if not settings.mount.type:
        return
    geometry: GeometryModule = load("sky." + settings.mount.type)
    limits = geometry.default_limits(latitude)
    settings.axes = (settings.axis1, settings.axis2)[: len(limits)]
    _fill(settings.tracking, "step", geometry.STEP)
    _fill(settings.night, "position", _night_position(settings))
    for axis, (low, high) in zip(settings.axes, limits):
        _fill(axis, "coast", _usual_coast(axis))
        _fill(axis, "min", low)
        _fill(axis, "max", high)
        _fill(axis, "switch_min", axis.min - _SWITCH_MARGIN)
        _fill(axis, "switch_max", axis.max + _SWITCH_MARGIN)


def _usual_coast(axis: "AxisSettings") -> float:
    """A relay is fully on during the ramp, of which run time counts only half."""
    if axis.drive == "relays" and axis.feedback == "timed":
        return (axis.speed or 0) * (axis.ramp_ms / 2000 + _RUN_ON_S)
    return 0


def _night_position(settings: "Settings") -> str:
    if settings.night.angle1 is not None or settings.night.angle2 is not None:
        return "sunrise"
    backtracks = settings.mount.type == "single_axis" and settings.mount.backtrack
    hears_wind = settings.wind.anemometer or settings.field.follow_wind
    return "stow" if backtracks or not hears_wind else "sunrise"


def _fill(section: object, name: str, value: "float | str") -> None:
    if getattr(section, name) is None:
        setattr(section, name, value)


def copy_into(live: "Settings", fresh: "Settings") -> None:
    """Update in place, so that every part that holds a section sees the change."""
    for group, section in fresh.__dict__.items():
        in_force = getattr(live, group, None)
        if group != "axes" and in_force:
            for name in list(in_force.__dict__) + list(section.__dict__):
                if hasattr(in_force, name) and hasattr(section, name):
                    setattr(in_force, name, getattr(section, name))


class Section:
    """Settings as attributes: names are shared strings, which costs far less than a dict's keys."""

    # Most groups that have these leave them so, and then need no room for them.
    angle1 = angle2 = None
    nearest_side = hold_still = False


class Transaction:
    """The one way to change the stored settings: one change at a time, and all of it or none.

    >>> async with Transaction(tracker) as change:
    ...     change.values["wind.stow_speed"] = 16
    ...     await change.save()
    """

    def __init__(self, tracker: "DeviceParts") -> None:
        self._tracker, self._keeper = tracker, tracker.keeper

    async def __aenter__(self) -> "Transaction":
        while self._keeper.changing:
            await asyncio.sleep_ms(100)
        self._record, self.values, self.remote = read_all()
        self._keeper.changing = True
        return self

    async def __aexit__(self, *_error: object) -> None:
        self._keeper.changing = False

    async def save(self) -> bool:
        """If this raises, nothing has changed. Return whether the spare copy was written too."""
        stored = document(self.values, self.remote)
        async with self._keeper.at_rest():
            self._record.save(stored)
            try:
                self._record.save(stored)
            except (OSError, MemoryError) as error:  # the first copy is in force by now
                self._tracker.alarms.set("storage", True, repr(error))
                return False
        return True
