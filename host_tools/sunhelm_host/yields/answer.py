"""The study that `sunhelm yield` was asked for: running it, and printing and writing it."""

import argparse
import csv
import json
import sys
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table

from sunhelm_host.errors import UserError
from sunhelm_host.sites.site import Site
from sunhelm_host.weather.clear import clear_year
from sunhelm_host.weather.files import weather_asked_for
from sunhelm_host.weather.place import move_notes, moved
from sunhelm_host.weather.series import Weather
from sunhelm_host.writing.outputs import output_file
from sunhelm_host.yields import kwh_tables, mounts, sweeps, tables
from sunhelm_host.yields.defaults import SWEEPS
from sunhelm_host.yields.plane import Sky
from sunhelm_host.yields.year import study


def _weather(arguments: argparse.Namespace, site: Site) -> Weather:
    place = site.place()
    if weather := weather_asked_for(arguments, place):
        return weather
    if not place:
        raise UserError("a yield needs a place: set site.latitude and site.longitude")
    return clear_year(place, arguments.turbidity)


def answer(arguments: argparse.Namespace, given: Site) -> None:
    asked = dict(map(sweeps.parse_sweep, [*SWEEPS] * bool(arguments.report)))
    asked |= map(sweeps.parse_sweep, arguments.sweep)
    steps = asked.pop("step", SWEEPS["step"][0] if given.array["kw"] else ())
    weather = _weather(arguments, given)
    site = moved(given, weather.place)

    with output_file(arguments.csv) as sheet, output_file(arguments.report) as report:
        result = study(site, weather, arguments.gust_factor, steps)
        result["notes"] += move_notes(given, weather.place)
        row = mounts.settings_as(site, "single_axis")
        for name, values in asked.items():
            result["sweeps"][name] = (
                sweeps.over_latitude(row, values, arguments.turbidity)
                if name == "latitude"
                else sweeps.over_layout(row, Sky(weather, row), name, values)
            )
        if sheet:
            lines = kwh_tables.csv_rows if result["electricity"] else tables.csv_rows
            csv.writer(sheet, lineterminator="\n").writerows(lines(result))
        if report:
            from sunhelm_host.yields.report import render  # matplotlib takes a second to import

            report.write(render(site, result))
    if not arguments.json:
        print(result["verdict"], tables.heading(result), sep="\n\n", flush=True)
    for note in result["notes"]:
        print(f"note: {note}", file=sys.stderr)
    if arguments.json:
        print(json.dumps(result))
    else:
        _print_tables(result)


def _print_tables(result: dict[str, Any]) -> None:
    shown = []
    if result["electricity"]:
        shown += [kwh_tables.balance(result), kwh_tables.months(result), kwh_tables.modules(result)]
    else:
        print("For electricity in kWh, give the panels' rated power, as in --kw 5.")
    if result["steps"]:
        shown.append(tables.steps(result))
    shown += [tables.comparison(result), tables.losses(result), tables.months(result)]
    shown += [tables.sweep(name, points) for name, points in result["sweeps"].items()]
    console = Console(markup=False, highlight=False)
    console.width = max(console.width, 80)  # narrower, and figures would be cut short
    for title, header, rows in shown:
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, padding=(0, 0, 0, 1))
        for place, name in enumerate(header):
            table.add_column(name.replace(", ", ",\n"), justify="right" if place else "left")
        for row in rows:
            table.add_row(*row)
        console.print(f"\n{title}", style="bold")
        console.print(table)
