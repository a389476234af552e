"""sunhelm apply"""

import argparse
import asyncio

from sunhelm_host.errors import UserError
from sunhelm_host.matching import words
from sunhelm_host.matching.changing import change_in_stages
from sunhelm_host.matching.rounds import add_round_arguments, reading_field
from sunhelm_host.matching.row import Row
from sunhelm_host.matching.steps import WEAKEN_FLAG
from sunhelm_host.updating.stages import LARGEST_STAGE


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_round_arguments(parser)
    add = parser.add_argument
    add("--first", type=int, default=1, metavar="N", help="how many go first; default 1")
    add(WEAKEN_FLAG, action="store_true", help="also send what raises the alarm `unprotected`")


def run(arguments: argparse.Namespace) -> int:
    if not 1 <= arguments.first <= LARGEST_STAGE:
        raise UserError(f"--first must be from 1 to {LARGEST_STAGE}")
    with reading_field(arguments) as (rows, strangers):
        try:
            harmed = asyncio.run(change_in_stages(rows, arguments.first, arguments.weaken, _show))
        except KeyboardInterrupt:
            print("Interrupted. `sunhelm diff` shows how far it came.")
            raise
    print(words.findings(rows, strangers))
    if harmed:
        print(f"Stopped, since {words.names([harmed])} {words.one_line(harmed.harm)}.")
        print("Nothing was put back. Mend the files first, or the next run goes on to other rows.")
    return 0 if not harmed and all(row.matches() and not row.on_trial() for row in rows) else 1


def _show(stage: list[Row]) -> None:
    keys = dict.fromkeys(change.key for row in stage for change in row.changes())
    print(f"Changing {', '.join(keys)} on {words.names(stage)}", flush=True)
