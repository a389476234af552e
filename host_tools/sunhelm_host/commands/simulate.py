"""sunhelm simulate"""

import argparse
import contextlib
import csv
import json
import sys
import time
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.progress import Progress

from sunhelm.dates import format_time
from sunhelm.timekeeping.local_time import local_line
from sunhelm_host.building import umqtt
from sunhelm_host.errors import UserError
from sunhelm_host.monitoring.field import SIMULATED_PORT
from sunhelm_host.simulating.field_session import rehearse
from sunhelm_host.simulating.live import run_live
from sunhelm_host.simulating.practice import describe_hardware, parse_speed
from sunhelm_host.simulating.runner import RUNTIMES, run_scenario
from sunhelm_host.simulating.scenario import make_scenario, parse_moment, solar_midnight
from sunhelm_host.simulating.scoring import Scorer
from sunhelm_host.simulating.summary import (
    JUDGED_FROM_ROWS,
    crash_lines,
    crashed_by_itself,
    is_unsound,
    summary_rows,
)
from sunhelm_host.sites.boards import DEFAULT_BOARD, load_board
from sunhelm_host.sites.site import Site, examples, load_site
from sunhelm_host.weather.options import add_weather_arguments
from sunhelm_host.weather.script import site_and_weather, with_weather
from sunhelm_host.writing.outputs import check_distinct, output_file
from sunhelm_sim.rig import COLUMNS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("site", nargs="?", default="single-axis", help=f"a TOML file, or {', '.join(examples())}")
    add(
        "--start",
        metavar="ISO",
        help="UTC unless a zone is given (default: today's solar midnight; with --live, now)",
    )
    add(
        "--hours", type=float, metavar="N", help="default 24; with --live, a year; for a field, 168"
    )
    add("--set", action="append", default=[], metavar="KEY=VALUE", help="a setting or plant key")
    add("--at", action="append", default=[], metavar='"WHEN EVENT"', help='as in "6.5h wind 25"')
    add("--trace", type=Path, metavar="FILE.csv", help="write a row every --step")
    add("--step", type=float, default=60, metavar="SECONDS", help="default 60")
    add("--report", type=Path, metavar="FILE.html", help="write a report with plots")
    add("--json", action="store_true", help="print the summary as JSON")
    add("--runtime", choices=RUNTIMES, default="cpython")
    add("--board", default=DEFAULT_BOARD, metavar="NAME", help=f"default {DEFAULT_BOARD}")
    add("--live", action="store_true", help="run in real time, with the console on the terminal")
    add("--blank", action="store_true", help="start with no settings on the board, to practise")
    add("--speed", metavar="N", help="with --live, run up to N times faster than real time")
    add_weather_arguments(parser)
    add("--rs485", type=Path, metavar="PATH", help="with --live, link the RS485 port here")
    add = parser.add_argument_group("a field, live").add_argument
    add("--field", type=Path, metavar="FOLDER", help="run each site file there, with a broker")
    add("--port", type=int, metavar="N", help=f"that broker's; default {SIMULATED_PORT}")


def _start(arguments: argparse.Namespace, site: Site) -> int:
    if arguments.start:
        return parse_moment(arguments.start)
    return int(time.time()) if arguments.live else solar_midnight(site, time.time())


def run(arguments: argparse.Namespace) -> int:
    if getattr(arguments, "field", None):
        return rehearse(arguments)
    if getattr(arguments, "port", None):
        raise UserError("--port needs --field")
    if arguments.rs485 and not arguments.live:
        raise UserError("--rs485 needs --live")
    if arguments.speed and not arguments.live:
        raise UserError("--speed needs --live; any other run is as fast as it can be")
    outputs = {"--trace": arguments.trace, "--report": arguments.report}
    check_distinct(outputs, arguments.site, arguments.board, arguments.weather)
    unset_clock = (
        ["plant.clock_valid=false"] if arguments.blank and arguments.live else []
    )  # as sold
    site, board = (
        load_site(arguments.site, unset_clock + arguments.set),
        load_board(arguments.board),
    )
    site, weather = site_and_weather(site, arguments)
    hours = (8760 if arguments.live else 24) if arguments.hours is None else arguments.hours
    start = _start(arguments, site)
    stored: dict[str, Any] | None = {} if arguments.blank else None
    scenario = make_scenario(site, board, start, hours, arguments.at, arguments.step, stored)
    if arguments.blank and arguments.live:
        print(describe_hardware(site))
    if late := sum(seconds > scenario["seconds"] for seconds, _ in scenario["events"]):
        print(f"warning: {late} of the events come after the end of the run", file=sys.stderr)
    scorer = Scorer(site.settings, scenario["plant"], arguments.step)
    typed = any(text.lower().startswith("console") for _, text in scenario["events"])
    later = arguments.live or any("mqtt.host" in text.lower() for _, text in scenario["events"])
    if later and not site.settings.mqtt.host:
        scenario["folders"] += umqtt.spare_folders()  # as `sunhelm flash` leaves a board
    transcript: list[str] = []

    with output_file(arguments.trace) as trace, output_file(arguments.report) as report:
        played = with_weather(scenario, weather)  # the report lists only the script's events
        totals = _simulate(arguments, played, scorer, trace, transcript.append if typed else len)
        summary = {
            "failed": crashed_by_itself(totals),
            "crashes": totals["crashes"],
            "site": site.name,
            "board": board["name"],
            "runtime": arguments.runtime,
            "start": format_time(start),
            "hours": hours,
            **scorer.summary(),
            **totals,
            "console": "".join(transcript),
        }
        if is_unsound(summary):  # a mount that never moves can score well for hours
            summary["beam_share_of_ideal"] = None
        if report:
            from sunhelm_host.simulating.report import render  # matplotlib takes a second to import

            report.write(render(site, scenario, scorer.plotted, summary))
    if arguments.json:
        print(json.dumps(summary))
    else:
        summary["start"] = local_line(summary["start"], site.settings.site.utc_offset)
        _print_summary(summary, arguments)
    return 1 if summary["failed"] else 0


def _simulate(
    arguments: argparse.Namespace, scenario: Any, scorer: Scorer, trace: Any, on_text: Any
) -> dict[str, Any]:
    writer = csv.writer(trace, lineterminator="\n") if trace else None
    if writer:
        writer.writerow(COLUMNS)
    quiet = arguments.live or not sys.stderr.isatty()
    progress = Progress(console=Console(stderr=True), transient=True)
    bar = progress.add_task("Simulating", total=scenario["seconds"])

    def on_row(row: list[Any]) -> None:
        scorer.add(row)
        if writer:
            writer.writerow(row)
        if not quiet:
            progress.update(bar, completed=row[0] - scenario["start"])

    with contextlib.nullcontext() if quiet else progress:
        if arguments.live:
            speed = parse_speed(arguments.speed or "1")
            return run_live(
                scenario, arguments.runtime, on_row, arguments.rs485, speed, arguments.blank
            )
        return run_scenario(scenario, arguments.runtime, on_row, on_text)


def _print_summary(summary: dict[str, Any], arguments: argparse.Namespace) -> None:
    if summary["console"]:
        print(summary["console"], end="\n\n")
    if arguments.live:
        print()  # after the prompt
    if crashes := crash_lines(summary):
        print(*crashes, sep="\n  ")
    print("{site} on {board} ({runtime}), {hours:g} h from {start}".format(**summary))
    files = [("Trace", arguments.trace), ("Report", arguments.report)]
    rows = summary_rows(summary)
    if arguments.live and summary["hours"] * 3600 < 10 * arguments.step:  # too few rows to judge
        rows = [row for row in rows if row[0] not in JUDGED_FROM_ROWS]
    for label, text in rows + [row for row in files if row[1]]:
        print(f"  {label:<22}{text}")
