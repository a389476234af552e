"""Going round a field: finding each file's row, reading them all, and changing them in stages."""

import argparse
import asyncio
import contextlib
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path

from sunhelm_host.errors import UserError
from sunhelm_host.matching import steps
from sunhelm_host.matching.calls import Caller
from sunhelm_host.matching.differences import WAY_TO_BROKER
from sunhelm_host.matching.row import Row
from sunhelm_host.monitoring.arguments import add_broker_options, broker_of
from sunhelm_host.monitoring.field import EVERYONE, Field, listed_ids
from sunhelm_host.monitoring.rows import read_rows
from sunhelm_host.sites.site import Site
from sunhelm_host.updating.stages import LARGEST_STAGE, next_stage


def add_round_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", type=Path, help="holds a site file for each row, as `sunhelm survey` writes")
    add_broker_options(parser)
    add("--to", default=EVERYONE, metavar="IDS", help="only these, with commas between")
    add("--wait", type=float, default=90, metavar="SECONDS", help="for each reply; default 90")


@contextlib.contextmanager
def reading_field(arguments: argparse.Namespace) -> Iterator[tuple[list[Row], list[str]]]:
    """Yield the rows, each read if it can be, and the field's trackers that have no file."""
    if not 0 < arguments.wait <= 3600:
        raise UserError("--wait must be above 0 and at most 3600 seconds")
    sites = read_rows(arguments.folder)
    names = list(sites) if arguments.to == EVERYONE else listed_ids(arguments.to)
    if absent := [name for name in names if name not in sites]:
        raise UserError(f"no file in {arguments.folder} is for {', '.join(absent)}")
    # Whoever names another broker knows that the files' way does not lead to it.
    elsewhere = arguments.host or arguments.port or arguments.simulated
    ignored = ("mqtt.id", *(WAY_TO_BROKER if elsewhere else ()))
    with Field(*broker_of([sites[name] for name in names], arguments)) as field:
        field.settle()
        ids = _find(field, sites)
        rows = [
            Row(name, sites[name].values, Caller(field, ids[name], arguments.wait), ignored)
            for name in names
        ]
        asyncio.run(_read_all(rows))
        yield rows, sorted({member.id for member in field.members()} - set(ids.values()))


def _find(field: Field, sites: dict[str, Site]) -> dict[str, str]:
    """Return the id that each row answers to. `push` leaves a board the id that it had, so one
    that the broker does not know by its file's id is known by its site.name, if that is unique."""
    spare = [member for member in field.members() if member.id not in sites]
    titles = {str(member.status.get("name")): member.id for member in spare}
    on_air = Counter(str(member.status.get("name")) for member in spare)
    in_files = Counter(site.settings.site.name for site in sites.values())
    ids = {}
    for name, site in sites.items():
        title = site.settings.site.name
        renamed = title and on_air[title] == in_files[title] == 1 and not field.member(name).status
        ids[name] = titles[title] if renamed else name
    return ids


async def _read_all(rows: list[Row]) -> None:
    turns = asyncio.Semaphore(LARGEST_STAGE)

    async def read(row: Row) -> None:
        async with turns:
            await row.read()

    await asyncio.gather(*map(read, rows))


def hold_back(rows: list[Row], may_weaken: bool) -> list[Row]:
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


async def change_in_stages(
    rows: list[Row], first: int, may_weaken: bool, show: Callable[[list[Row]], None]
) -> Row | None:
    """Return the row whose harm stopped it, if any did.

    A row that is to begin sharing its wind goes first, or its followers would stow for the lack
    of it. One that shares it already goes last, since they depend on it.
    """
    by_name = {row.name: row for row in rows}
    sharing = {row.name for row in rows if (row.on_row or {}).get("field.share_wind")}
    untouched = sorted(by_name, key=lambda name: not by_name[name].in_file.get("field.share_wind"))
    done = 0
    while untouched:
        stage = [by_name[name] for name in next_stage(untouched, first, done, sharing)]
        show(stage)
        await asyncio.gather(*(row.change(may_weaken) for row in stage))
        if harmed := [row for row in stage if row.harm]:
            return harmed[0]
        done += sum(not row.problem for row in stage)
    return None
