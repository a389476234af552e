"""sunhelm diff"""

import argparse
import json

from sunhelm_host.matching import words
from sunhelm_host.matching.rounds import add_round_arguments, reading_field


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_round_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print JSON in place of the sentences")


def run(arguments: argparse.Namespace) -> int:
    with reading_field(arguments) as (rows, strangers):
        if arguments.json:
            print(json.dumps(words.as_data(rows, strangers)))
        else:
            print(words.findings(rows, strangers))
    return 0 if all(row.matches() for row in rows) else 1
