"""sunhelm yield"""

import argparse
from pathlib import Path

from sunhelm_host.errors import UserError
from sunhelm_host.sites.array_keys import MODULES
from sunhelm_host.sites.site import Site, examples, load_site
from sunhelm_host.weather.options import TURBIDITY, add_weather_arguments
from sunhelm_host.weather.text import weather_text
from sunhelm_host.yields.defaults import GUST_FACTOR, SWEEPS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("site", help=f"a TOML file, or {', '.join(examples())}")
    add("--kw", metavar="N", help="the panels' rated power, for an answer in kWh (array.kw)")
    add("--module", metavar="KIND", help=f"{' or '.join(MODULES)} cells (array.module)")
    add("--set", action="append", default=[], metavar="KEY=VALUE", help="change a setting")
    add(
        "--sweep",
        action="append",
        default=[],
        metavar="NAME[=VALUES]",
        help=f"{', '.join(SWEEPS)}; as in gcr=0.3,0.4",
    )
    add("--json", action="store_true", help="print JSON in place of the tables")
    add("--csv", type=Path, metavar="FILE.csv", help="write every figure")
    add("--report", type=Path, metavar="FILE.html", help="write a report, with every sweep")
    add(
        "--turbidity",
        type=float,
        default=TURBIDITY,
        metavar="N",
        help=f"Linke turbidity of the clear sky (default {TURBIDITY:g})",
    )
    add(
        "--gust-factor",
        type=float,
        default=GUST_FACTOR,
        metavar="N",
        help=f"gusts over the file's wind, for stow (default {GUST_FACTOR:g})",
    )
    add_weather_arguments(parser)


def _check(arguments: argparse.Namespace) -> None:
    if not 1 <= arguments.turbidity <= 10:
        raise UserError("--turbidity must be from 1 to 10")
    if not 0.5 <= arguments.gust_factor <= 3:
        raise UserError("--gust-factor must be from 0.5 to 3")
    named = (arguments.site, arguments.weather, arguments.csv, arguments.report)
    paths = [Path(name).resolve() for name in named if name]
    if len(set(paths)) < len(paths):
        raise UserError("--csv and --report each need a file of their own, not one that is read")


def _site(arguments: argparse.Namespace) -> Site:
    flags = {"array.kw": arguments.kw, "array.module": arguments.module}
    given = [f"{key}={value}" for key, value in flags.items() if value is not None]
    site = load_site(arguments.site, arguments.set + given)
    if arguments.module and not site.array["kw"]:
        raise UserError("--module needs the panels' rated power, as in --kw 5")
    return site


def run(arguments: argparse.Namespace) -> int:
    _check(arguments)
    site = _site(arguments)
    if arguments.weather:
        weather_text(arguments.weather)
    # pvlib takes over a second to import, which the refusal of a file need not wait for.
    from sunhelm_host.yields.answer import answer

    answer(arguments, site)
    return 0
