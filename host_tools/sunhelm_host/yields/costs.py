"""What a real controller gives up against the ideal angle: wind stow, and moving in steps."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from sunhelm.control.stow import Stow
from sunhelm.tracking.ephemeris import LEAD_S, Ephemeris
from sunhelm_host.simulating.truth import Array
from sunhelm_host.weather.series import DAY_S, LIGHT, Weather, sun_at
from sunhelm_host.yields import mounts
from sunhelm_host.yields.plane import Light, Sky

_SAMPLED = 7  # plans; odd, so that samples do not keep time with the steps
_SURVEY_S = 600


class Stows(NamedTuple):
    light: Light  # in each row of the sky, were the mount stowed
    share: Array  # of each row of the sky, spent stowed
    hours: float  # day or night


class Stepping(NamedTuple):
    lost: Array  # the share of each month's light
    starts: Array  # of each axis, in a mean day
    travel: Array  # degrees of each axis, in a mean day


def stowed_share(weather: Weather, wind: Any, gust_factor: float) -> tuple[Array, list[int]]:
    """Return how much of each row is spent stowed, and the row in which that stow began."""
    assert weather.wind is not None
    shares, began, hold_s, first = [], [], 0.0, 0
    for row, mean in enumerate(weather.wind.tolist()):
        first = first if hold_s else row
        threshold = wind.release_speed if hold_s else wind.stow_speed
        if mean * gust_factor >= threshold or mean >= (wind.mean_speed or np.inf):
            shares.append(1.0)
            hold_s = max(wind.release_minutes * 60, 1e-6)
        else:
            shares.append(min(1, hold_s / weather.step))
            hold_s = max(0, hold_s - weather.step)
        began.append(first)
    return np.array(shares), began


def stows(settings: Any, weather: Weather, sky: Sky, angles: Array, gust_factor: float) -> Stows:
    share, began = stowed_share(weather, settings.wind, gust_factor)
    # A stow that begins in the dark finds the mount waiting for the next light.
    start = np.searchsorted(np.flatnonzero(sky.lit), np.array(began)[sky.lit])
    stow, flat, stowed = Stow(settings), mounts.flat_angles(settings), angles.copy()
    for row in np.flatnonzero(share[sky.lit]):
        before = angles[start[row]].tolist()
        targets = stow.targets("wind", flat, before)
        for index, axis in enumerate(settings.axes):
            target = before[index] if targets[index] is None else targets[index]
            stowed[row, index] = max(axis.min, min(axis.max, target))
    light = mounts.light_at(settings, sky, stowed)
    return Stows(light, share[sky.lit], float(share @ weather.hours()))


def light_lost(sky: Sky, free: Light, held: Stows) -> Array:
    """kWh/m2 in each month."""
    return sky.by_month((free.shaded - held.light.shaded) * held.share)


def stow_cost(
    settings: Any, weather: Weather, sky: Sky, angles: Array, gust_factor: float
) -> tuple[Array, float]:
    """Return the kWh/m2 lost in each month, and the hours stowed, day or night."""
    held = stows(settings, weather, sky, angles, gust_factor)
    return light_lost(sky, mounts.light_at(settings, sky, angles), held), held.hours


def _mean_days(weather: Weather) -> Weather:
    """The daylight of one day from the middle of each month, under that month's mean light."""
    months, days = weather.months(), []
    for month in np.unique(months):
        rows = np.flatnonzero(months == month)
        solar = weather.time[rows] + weather.place[1] * 240
        midnight = solar[len(rows) // 2] // DAY_S * DAY_S - round(weather.place[1] * 240)
        survey = np.arange(0, DAY_S, _SURVEY_S)
        up = survey[sun_at(midnight + survey, weather.place)[1] > -2]
        clock = np.arange(up[0], up[-1], LEAD_S) if len(up) else up
        slots, slot = np.unique(np.round(solar % DAY_S), return_inverse=True)
        counts = np.bincount(slot)
        means = (np.bincount(slot, getattr(weather, name)[rows]) / counts for name in LIGHT)
        days.append([midnight + clock, *(np.interp(clock, slots, mean) for mean in means)])
    time, ghi, dni, dhi = np.concatenate(days, axis=1)
    return Weather(weather.source, weather.place, LEAD_S, time, ghi, dni, dhi)


def _planned(settings: Any, days: Weather) -> tuple[Array, Array]:
    """Return where the firmware's planner sends each axis in each row, and whether it tracks."""
    planner, goals, tracking = Ephemeris(settings, days.place), [], []
    at = [angle or 0.0 for angle in mounts.flat_angles(settings)]
    rests_stowed = settings.night.position == "stow"  # so it does not turn to the sunrise at dusk
    for unix in days.time.astype(int).tolist():
        mode, reason, targets = planner.plan(0, unix, at)
        if targets != at and not (rests_stowed and reason == "sun down"):
            at = list(targets)
        goals.append(at)
        tracking.append(mode == "tracking")
    return np.array(goals, float).reshape(-1, len(at)), np.array(tracking, bool)


def stepping(settings: Any, weather: Weather, step: float) -> Stepping:
    """Run the firmware's planner through a day of each month, with this tracking.step."""
    settings, days = mounts.square(settings), _mean_days(weather)
    settings.tracking.step = step
    goals, tracking = _planned(settings, days)
    moves = np.abs(np.diff(goals, axis=0, prepend=goals[-1:]))  # the last day leads to the first
    count = len(np.unique(weather.months()))
    starts, travel = (moves > 0).sum(axis=0) / count, moves.sum(axis=0) / count
    rows = np.flatnonzero(tracking[::_SAMPLED]) * _SAMPLED
    sky = Sky(replace(days.take(rows), step=LEAD_S * _SAMPLED), settings)
    if not sky.lit.any():
        return Stepping(np.zeros(12), starts, travel)
    stepped = (goals[rows] + [axis.offset for axis in settings.axes])[sky.lit]
    ideal = sky.by_month(mounts.tracked(settings, sky).shaded)
    lost = ideal - sky.by_month(mounts.light_at(settings, sky, stepped).shaded)
    return Stepping(lost / np.maximum(ideal, 1e-9), starts, travel)


def step_cost(settings: Any, weather: Weather) -> tuple[Array, float]:
    """Return the share of each month's light that the site's steps lose, and a mean day's moves."""
    day = stepping(settings, weather, settings.tracking.step)
    return day.lost, float(day.starts.sum())
