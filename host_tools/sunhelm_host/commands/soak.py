"""sunhelm soak"""

import argparse
import functools
import multiprocessing
import sys

from rich.console import Console
from rich.progress import track

from sunhelm_host.campaign.verdict import GUARDS, run_case
from sunhelm_host.errors import UserError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--count", type=int, default=1000, help="scenarios to run (default 1000)")
    parser.add_argument("--seed", type=int, default=0, help="the first scenario's seed")
    parser.add_argument("--jobs", type=int, help="processes (default: one a core)")
    parser.add_argument(
        "--disable", choices=GUARDS, default="", help="remove a guard; stop at the first failure"
    )


def run(arguments: argparse.Namespace) -> int:
    no_jobs = arguments.jobs is not None and arguments.jobs < 1
    if arguments.count < 1 or arguments.seed < 0 or no_jobs:
        raise UserError("--count and --jobs must be at least 1, and --seed at least 0")
    seeds = range(arguments.seed, arguments.seed + arguments.count)
    failed = done = 0
    with multiprocessing.Pool(arguments.jobs) as pool:
        results = pool.imap(functools.partial(run_case, disabled=arguments.disable), seeds)
        quiet = not sys.stderr.isatty()
        for case, broken in track(
            results, "Soaking", len(seeds), console=Console(stderr=True), disable=quiet
        ):
            done += 1
            if broken:
                failed += 1
                print(f"seed {case.seed}: {'; '.join(broken)}\n  {case.command()}", flush=True)
                if arguments.disable:
                    break
    print(f"{done} scenarios, {failed} with a broken invariant")
    return 1 if failed else 0
