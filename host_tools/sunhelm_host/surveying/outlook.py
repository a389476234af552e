"""What surveyed rows will gain, under the weather that the user names or a clear sky."""

import argparse
from typing import Any

from sunhelm_host.sites.site import Site
from sunhelm_host.surveying import gain, summary
from sunhelm_host.surveying.layout import Layout
from sunhelm_host.weather.clear import clear_year
from sunhelm_host.weather.files import weather_asked_for
from sunhelm_host.weather.place import move_notes
from sunhelm_host.weather.series import Weather

_CLEAR_STEP_S = 900


def add_gain(
    result: dict[str, Any],
    arguments: argparse.Namespace,
    site: Site,
    layout: Layout,
    rows: list[dict[str, float]],
) -> gain.Gain | None:
    """Add its figures and notes to `result`. None: there is no place to work it out for."""
    notes = result["notes"]
    if not (weather := _weather(arguments, site, notes)):
        return None
    year = gain.study(layout, site.settings, rows, gain.SunGroups(weather, site.settings))
    result |= summary.gain_figures(year, weather.source)
    if result["gain_percent"] < 0:
        plane = result["ordinary"]
        notes.append(
            f"ordinary backtracking does better here, with mount.gcr {plane['gcr']:g} and"
            f" mount.cross_axis_tilt {plane['cross_axis_tilt']:g}: the rows give up more light"
            " than the shade would cost"
        )
    return year


def _weather(arguments: argparse.Namespace, site: Site, notes: list[str]) -> Weather | None:
    place = site.place()
    if weather := weather_asked_for(arguments, place):
        notes += [*weather.notes, *move_notes(site, weather.place)]
        if not weather.whole_year:
            notes.append(f"the weather covers {weather.days:.4g} days: the gain is for those alone")
        return weather
    if not place:
        notes.append("the gain needs a place: set site.latitude and site.longitude, or --weather")
        return None
    notes.append(
        "a clear sky flatters the gain, since rows cast no shadows under cloud: give --weather"
    )
    return clear_year(place, step=_CLEAR_STEP_S)
