"""Finding out what a tracker has set, with `get`, whose replies are cut short."""

import contextlib
import math
from typing import Any

from sunhelm.commands.session import LONGEST_REPLY
from sunhelm.settings.schema import declarations
from sunhelm.settings.setting import is_secret
from sunhelm.settings.store import resolve
from sunhelm_host.matching.calls import Caller, Refused
from sunhelm_host.sites.site import declared

Values = dict[str, Any]  # by dotted key
_DIGITS = 3e-6  # a board keeps 32 bits, and prints seven digits of which the last may be out


def is_same(key: str, one: Any, other: Any) -> bool:
    numbers = isinstance(one, int | float) and isinstance(other, int | float)
    if numbers and declared()[key].kind != "whole":
        return math.isclose(one, other, rel_tol=_DIGITS)
    return bool(one == other)


def in_force(settings: Any, key: str) -> Any:
    group, name = key.split(".")
    return getattr(getattr(settings, group), name)


async def read_values(caller: Caller, in_file: Values) -> Values:
    """Return what the tracker has set. A secret that is set reads as "(hidden)".

    `get` alone lists just that. What did not fit in its reply is asked for by the group, and what
    did not fit in that reply by the key.
    """
    stored, whole = _parse(await caller.ask("get"))
    if whole:
        return stored
    order = [setting.key for setting in declarations()]
    reached = max((order.index(key) for key in stored if key in order), default=-1)
    # The file's keys too, in case the tracker's release lists them in another order.
    missing = [key for key in (*order[reached + 1 :], *in_file) if key not in stored]
    seen: Values = {}
    for group in dict.fromkeys(key.partition(".")[0] for key in missing):
        found, whole = await _get(caller, group)
        for key in () if whole else dict.fromkeys(missing):
            if key.startswith(group + ".") and key not in found:
                found |= (await _get(caller, key))[0]
        seen |= {key: value for key, value in found.items() if key in missing}
    return stored | _set_among(seen, stored, in_file)


async def _get(caller: Caller, wanted: str) -> tuple[Values, bool]:
    try:
        return _parse(await caller.ask("get " + wanted), keep_unset=True)
    except Refused as refusal:
        if not str(refusal).startswith("unknown setting"):
            raise
    return {}, True  # its release is older than that setting


def _parse(reply: str, keep_unset: bool = False) -> tuple[Values, bool]:
    """Return the values, and whether the reply is whole. One that is cut at the very end of a
    line carries no mark."""
    lines, whole = reply.split("\n"), len(reply) < LONGEST_REPLY - 1
    values: Values = {}
    for line in lines if whole else lines[:-1]:
        key, equals, text = line.partition(" = ")
        if not equals or key not in declared():
            continue
        if text != "(unset)":
            values[key] = text  # as it is, if no release would take it
            with contextlib.suppress(ValueError):
                values[key] = text if is_secret(key) else declared()[key].parse(text)
        elif keep_unset:
            values[key] = None
    return values, whole


def _set_among(seen: Values, stored: Values, in_file: Values) -> Values:
    """`get GROUP` does not say which of its values are set, so leave out each that would be in
    force anyway, unless the file sets it to that."""
    values = {key: value for key, value in seen.items() if value is not None}
    for key in [key for key in values if not is_same(key, values[key], in_file.get(key))]:
        default = declared()[key].default
        if default is None:  # it may follow from the others
            others = {other: value for other, value in (stored | values).items() if other != key}
            default = in_force(resolve(others)[0], key)
        if is_same(key, values[key], default):
            del values[key]
    return values
