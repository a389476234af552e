"""Going round a field: finding each file's row, and reading them all."""

import argparse
import asyncio
import contextlib
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from sunhelm_host.errors import UserError
from sunhelm_host.matching.calls import Caller
from sunhelm_host.matching.differences import WAY_TO_BROKER
from sunhelm_host.matching.row import Row
from sunhelm_host.monitoring.arguments import add_broker_options, broker_of
from sunhelm_host.monitoring.field import EVERYONE, Field, Member, listed_ids
from sunhelm_host.monitoring.rows import read_rows
from sunhelm_host.sites.site import Site
from sunhelm_host.updating.stages import LARGEST_STAGE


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
        for row in rows:
            if other := _other_field(row.caller.member, field, sites[row.name]):
                row.problem = (
                    f"the tracker with this id is in the field {other};"
                    f" if it really is this row, add --field {other}"
                )
        asyncio.run(_read_all([row for row in rows if not row.problem]))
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
        holder = field.member(name)
        unknown = not holder.status or _other_field(holder, field, site)
        renamed = unknown and title and on_air[title] == in_files[title] == 1
        ids[name] = titles[title] if renamed else name
    return ids


def _other_field(member: Member, field: Field, site: Site) -> str:
    """Two surveys can give the same id, and another field's row must not get this one's file."""
    own = str(member.status.get("mqtt_field") or "")[:40]
    return "" if own in (field.name, site.settings.mqtt.field) else own


async def _read_all(rows: list[Row]) -> None:
    turns = asyncio.Semaphore(LARGEST_STAGE)

    async def read(row: Row) -> None:
        async with turns:
            await row.read()

    await asyncio.gather(*map(read, rows))
