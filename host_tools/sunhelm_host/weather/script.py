"""A weather file as the events of a simulated run."""

import argparse
import sys
from typing import Any

import numpy as np

from sunhelm_host.errors import UserError
from sunhelm_host.sites.site import Site
from sunhelm_host.weather.files import weather_asked_for
from sunhelm_host.weather.place import move_notes, moved
from sunhelm_host.weather.series import Weather, spell
from sunhelm_sim.plant.events import EVENTS

# Event: the columns that it takes, and the scripted events that take it over.
_EVENTS = {
    "light": (("dni", "dhi"), ("light", "cloud", "passing")),
    "wind": (("wind",), ("wind",)),
    "temperature": (("temperature",), ("temperature",)),
}


def site_and_weather(site: Site, arguments: argparse.Namespace) -> tuple[Site, Weather | None]:
    weather = weather_asked_for(arguments, site.place())
    if not weather:
        return site, None
    for note in (*weather.notes, *move_notes(site, weather.place)):
        print(f"note: {note}", file=sys.stderr)
    return moved(site, weather.place), weather


def _rows_between(weather: Weather, start: float, end: float) -> Weather:
    """The file's own rows if it has these very dates; else the same days of its year."""
    half = weather.step / 2
    rows = weather.take((weather.time + half > start) & (weather.time - half < end))
    # A file's rows are whole, so a run may overhang them by a part of one.
    if len(rows.time) and len(rows.time) * weather.step >= end - start - half:
        if rows.time[0] - weather.step <= start and end <= rows.time[-1] + weather.step:
            return rows
    if weather.whole_year:
        return weather.on_dates(start, end)
    raise UserError(
        f"{weather.source} covers {spell(weather.time[0] - half)} to"
        f" {spell(weather.time[-1] + half)}; keep --start and --hours within that,"
        " or give a whole year, which serves for any date"
    )


def with_weather(scenario: dict[str, Any], weather: Weather | None) -> dict[str, Any]:
    """Once the script sets the light, the wind or the temperature, the file leaves it alone."""
    if not weather:
        return scenario
    start, events = scenario["start"], []
    rows = _rows_between(weather, start, start + scenario["seconds"])
    begins = np.maximum(0, rows.time - rows.step / 2 - start).tolist()
    for event, (names, rivals) in _EVENTS.items():
        if getattr(rows, names[0]) is None:
            continue
        taken = (when for when, text in scenario["events"] if text.split()[0].lower() in rivals)
        until, last = min(taken, default=np.inf), ""
        spans = zip(names, EVENTS[event][0], strict=True)
        columns = [np.clip(getattr(rows, name), *span).round(1).tolist() for name, span in spans]
        for when, *values in zip(begins, *columns, strict=True):
            text = " ".join([event, *(f"{value:g}" for value in values)])
            if when < until and text != last:
                events.append((when, text))
                last = text
    return scenario | {"events": sorted(events + scenario["events"], key=lambda pair: pair[0])}
