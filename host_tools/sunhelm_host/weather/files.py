"""Reading a weather file of any format.

>>> year = typical_year(Path("723170TYA.CSV"), 2026)
>>> year.place, year.time, year.ghi, year.dni, year.dhi, year.wind, year.temp_air
"""

import argparse
from dataclasses import replace
from functools import partial
from pathlib import Path

from sunhelm_host.errors import UserError
from sunhelm_host.weather import daylight, gaps
from sunhelm_host.weather.formats import read_published
from sunhelm_host.weather.options import Options
from sunhelm_host.weather.plain import read_table
from sunhelm_host.weather.series import Place, Weather, new_year
from sunhelm_host.weather.text import weather_text

_NOTHING_SAID = Options()


def read_weather(
    path: Path, place: Place | None = None, options: Options = _NOTHING_SAID
) -> Weather:
    """`place` is used for a file that does not name its own."""
    if not options.fill_gaps >= 0:
        raise UserError("--fill-gaps takes a number of hours, from 0")
    text = weather_text(path)
    try:
        weather = _parse(text, place, options)
    except UserError as error:
        raise UserError(*(f"{path}: {line}" for line in error.args)) from None
    except MemoryError:
        raise UserError(f"{path}: too large for this PC's memory; give fewer years") from None
    notes = tuple(f"{path.name}: {note}" for note in weather.notes)
    return replace(weather, source=f"{path.name} ({weather.source})", notes=notes)


def weather_asked_for(arguments: argparse.Namespace, place: Place | None) -> Weather | None:
    options = Options.given(arguments)
    if arguments.weather:
        return read_weather(arguments.weather, place, options)
    if options != _NOTHING_SAID:
        raise UserError("the weather options describe a file: name it with --weather")
    return None


def typical_year(
    path: Path, year: int = 2026, place: Place | None = None, options: Options = _NOTHING_SAID
) -> Weather:
    """A file's year on the dates of `year`, UTC, with `time` rising evenly."""
    weather = read_weather(path, place, options)
    if not weather.whole_year:
        raise UserError(f"{path}: it covers {weather.days:.4g} days, not a year")
    start, half = new_year(year), weather.step / 2
    laid = weather.on_dates(start - half, new_year(year + 1) + half)
    return laid.take((laid.time >= start) & (laid.time < new_year(year + 1)))


def _parse(text: str, place: Place | None, options: Options) -> Weather:
    published = read_published(text)
    kind, rows = published or read_table(text, options)
    if published and replace(options, fill_gaps=0) != _NOTHING_SAID:
        raise UserError(
            f"{kind} fixes its own times, numbers and columns;"
            " leave out --timezone, --date-order, --stamps, --decimal and --column"
        )
    place, stamps = rows.place or place, "middle" if published else options.stamps
    if not place:
        raise UserError("it names no place: set site.latitude and site.longitude")
    daylight.add_level_beam(rows)
    step = gaps.make_regular(rows, options.fill_gaps, partial(daylight.night, place, stamps))
    daylight.align(rows, place, step, stamps)
    daylight.complete(rows, place)
    return Weather(kind, place, step, rows.time, notes=tuple(rows.notes), **rows.columns)
