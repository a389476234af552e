"""Changing a field in stages, in an order that leaves no follower without the field's wind."""

import asyncio
from collections.abc import Callable

from sunhelm_host.matching import steps, words
from sunhelm_host.matching.row import Row
from sunhelm_host.updating.stages import next_stage

_SHARES, _FOLLOWS = "field.share_wind", "field.follow_wind"


async def change_in_stages(
    rows: list[Row], first: int, may_weaken: bool, show: Callable[[list[Row]], None]
) -> Row | None:
    """Return the row whose harm stopped it, if any did.

    A row that is to begin sharing its wind goes first, or its followers would stow for the lack
    of it. One that shares it already goes last, since they depend on it.
    """
    ready = {row.name: row for row in _hold_back(rows, may_weaken)}
    sharing = {name for name, row in ready.items() if _shares(row)}
    starting = [name for name, row in ready.items() if row.begins(_SHARES)]
    others = [name for name in ready if name not in starting]
    done = 0
    while untouched := starting or others:
        chosen = [ready[name] for name in next_stage(untouched, first, done, sharing)]
        if not (stage := _keeping_their_wind(chosen, rows)):
            continue
        show(stage)
        await asyncio.gather(*(row.change(may_weaken) for row in stage))
        if harmed := [row for row in stage if row.harm]:
            return harmed[0]
        done += sum(not row.problem for row in stage)
    return None


def _hold_back(rows: list[Row], may_weaken: bool) -> list[Row]:
    """Return the rows that can be sent their changes, and give each other one its problem."""
    ready = []
    for row in rows:
        if row.on_row is not None and row.changes():
            try:
                steps.check(row.on_row, row.changes(), may_weaken)
                ready.append(row)
            except steps.Held as reason:
                row.problem = f"not changed: {reason}"
    return ready


def _shares(row: Row) -> bool:
    return bool((row.on_row or {}).get(_SHARES))


def _keeping_their_wind(stage: list[Row], rows: list[Row]) -> list[Row]:
    """Until a row that the files name for it shares its wind, no other may count on that."""
    meant = [row for row in rows if row.in_file.get(_SHARES)]
    if not meant or any(map(_shares, meant)):
        return stage
    for row in stage:
        if row not in meant and (row.begins(_FOLLOWS) or _shares(row)):
            row.problem = f"not changed: it waits until {words.names(meant)} shares its wind"
    return [row for row in stage if not row.problem]
