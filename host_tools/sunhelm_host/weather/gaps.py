"""Checking that rows are evenly spaced, complete and possible; filling gaps only when asked."""

import functools
import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from sunhelm_host.errors import UserError
from sunhelm_host.simulating.truth import Array
from sunhelm_host.weather.rows import Rows, usual_step
from sunhelm_host.weather.series import DAY_S, LIGHT, spell
from sunhelm_host.weather.text import MOST_ROWS

_LOGGER_STEPS = (60, 120, 300, 600, 900)  # a logger this quick may drift, or restart out of step
_SLOW_STEPS = (1200, 1800, 3600)
_JITTER_S = 90  # of a logger that is slower
_MOST_STRAYS = 0.25  # of the rows
_SOLAR_YEAR_S = 365.2422 * DAY_S
_NIGHT_GLOW = 30  # W/m2; more than this at night is no offset, but a wrong clock
# A sensor's offset takes it a little below zero.
_POSSIBLE = dict.fromkeys(LIGHT, (-50, 2000)) | {"wind": (-0.5, 80), "temperature": (-90, 70)}


def _where(rows: Rows, row: Any) -> str:
    when = spell(rows.time[row])
    return f"line {rows.lines[row]} ({when})" if rows.lines and rows.lines[row] else when


def _reorder(rows: Rows, order: Any) -> None:
    rows.time = rows.time[order]
    rows.columns = {name: values[order] for name, values in rows.columns.items()}
    rows.lines = rows.lines and [rows.lines[row] for row in order]


def _beyond_step(time: Array, step: int) -> Array:
    """Seconds that are missing after each row.

    None are where a typical year changes its year, or where 29 February is left out.
    """
    extra = np.diff(time) - step
    for row in np.flatnonzero(extra):
        years = round(extra[row] / _SOLAR_YEAR_S)
        within = extra[row] - years * _SOLAR_YEAR_S
        if years:
            days = round((within - extra[row] % DAY_S) / DAY_S)
            extra[row] = extra[row] % DAY_S + (days * DAY_S if abs(days) > 2 else 0)
        elif extra[row] == DAY_S and "-02-29" in spell(time[row] + step) + spell(time[row] + DAY_S):
            extra[row] = 0
    return extra


def _check_count(count: float) -> None:
    if count > MOST_ROWS:
        raise UserError(f"with its gaps it has {count:.0f} rows; the limit is {MOST_ROWS}")


def _some(rows: Rows, found: Any) -> str:
    more = f" and {len(found) - 1} more rows" if len(found) > 1 else ""
    return _where(rows, found[0]) + more


def _drop_strays(rows: Rows, step: int) -> None:
    """Leave out what a logger adds between its regular rows, as at midnight or for an alarm."""
    time = rows.time
    phases, counts = np.unique(time % step, return_counts=True)
    regular = time % step == phases[counts.argmax()]
    if regular.mean() < 1 - _MOST_STRAYS:  # it drifts or restarts: go by each row's neighbours
        regular = (
            np.minimum(_to_nearest(time, time - step), _to_nearest(time, time + step)) <= _JITTER_S
        )
    if not 1 - _MOST_STRAYS <= regular.mean() < 1:
        return
    ends = np.concatenate([[time[regular][0] - step], time[regular], [time[regular][-1] + step]])
    after = np.clip(np.searchsorted(ends, time), 1, len(ends) - 1)
    between = (ends[after - 1] < time) & (time < ends[after])
    stray = ~regular & between & (ends[after] - ends[after - 1] <= step + _JITTER_S)
    if stray.any():
        rows.notes.append(
            f"left out, between its regular rows: {_some(rows, np.flatnonzero(stray))}"
        )
        _reorder(rows, np.flatnonzero(~stray))


def _to_nearest(time: Array, moments: Array) -> Array:
    after = np.clip(np.searchsorted(time, moments), 1, len(time) - 1)
    return np.minimum(abs(moments - time[after - 1]), abs(time[after] - moments))


def _drifts_or_restarts(time: Array, step: int) -> bool:
    """A restart makes one odd interval. A mistyped time makes two together."""
    odd = np.abs((np.diff(time) + step / 2) % step - step / 2) > _JITTER_S
    return not (odd[1:] & odd[:-1]).any()


def _resample(rows: Rows, step: int, reach: float) -> None:
    """Draw a line between a logger's uneven readings, and read it at even times.

    A time that has no reading within `reach` seconds is a gap.
    """
    _check_count(np.ptp(rows.time) / step)
    time = np.arange(rows.time[0], rows.time[-1] + step / 2, step)
    after = np.clip(np.searchsorted(rows.time, time), 1, len(rows.time) - 1)
    near = _to_nearest(rows.time, time) < reach
    for name, values in rows.columns.items():
        rows.columns[name] = np.where(near, np.interp(time, rows.time, values), np.nan)
    rows.time, rows.lines = time, rows.lines and [rows.lines[row] for row in after]
    rows.notes.append(f"its times are uneven, so it is read every {step // 60} min between them")


def _space_evenly(rows: Rows) -> int:
    """Put the rows in order, add empty ones where some are missing, and return the step."""
    step = usual_step(rows.time)
    if step and (_beyond_step(rows.time, step) < 0).any():
        backwards = (np.diff(rows.time) < 0).mean() > 0.9
        if backwards or np.ptp(rows.time) < 2 * step * len(rows.time):  # not a typical year
            order = np.arange(len(rows.time))[::-1]
            _reorder(rows, order if backwards else np.argsort(rows.time, kind="stable"))
    if len(twice := np.flatnonzero(np.diff(rows.time) == 0)):
        raise UserError(
            f"{_where(rows, twice[0] + 1)} repeats a time; remove it, or if the clocks went back"
            " there, give --timezone as a name such as Europe/Madrid"
        )
    step, rising = max(step, 1), (np.diff(rows.time) > 0).all()
    slow = next((even for even in _SLOW_STEPS if abs(step - even) <= _JITTER_S), None)
    if slow and rising:
        step = slow
        _drop_strays(rows, step)
    extra = _beyond_step(rows.time, step)
    uneven = np.flatnonzero((extra < 0) | (extra % step != 0))
    quick = next((even for even in _LOGGER_STEPS if step <= 1.1 * even), None)
    if quick and (len(uneven) or 3600 % step) and rising:
        _resample(rows, quick, quick)
        return quick
    if slow and len(uneven) and rising and _drifts_or_restarts(rows.time, step):
        _resample(rows, step, 0.75 * step)
        return step
    if 3600 % step:
        raise UserError(
            f"its rows are {step / 60:g} min apart; that must divide into one hour, so ask for"
            " hourly data"
        )
    if len(uneven):
        raise UserError(
            f"{_where(rows, uneven[0] + 1)} is out of step: rows must be in order and"
            f" {step / 60:g} min apart, as most are. Correct its time, or remove it and give"
            " --fill-gaps"
        )
    repeats = np.append(extra // step, 0).astype(int) + 1
    _check_count(repeats.sum())
    source = np.repeat(np.arange(len(repeats)), repeats)
    added = np.arange(len(source)) - np.repeat(np.cumsum(repeats) - repeats, repeats)
    _reorder(rows, source)
    rows.time = rows.time + added * step
    rows.lines = rows.lines and np.where(added, 0, rows.lines).tolist()
    for values in rows.columns.values():
        values[added > 0] = np.nan
    return step


def _check_range(rows: Rows, name: str, too_low: bool = True) -> None:
    values, (low, high) = rows.columns[name], _POSSIBLE[name]
    if len(wild := np.flatnonzero((too_low & (values < low)) | (values > high))):
        raise UserError(
            f"{_where(rows, wild[0])}: {name} {values[wild[0]]:g} is outside {low} to {high};"
            " put the unit in the heading, or leave the cell empty if the value is missing"
        )
    if too_low and name != "temperature":
        rows.columns[name] = np.maximum(values, 0)


def _without_negatives(rows: Rows) -> Rows:
    light = {name: np.maximum(rows.columns[name], 0) for name in LIGHT if name in rows.columns}
    return replace(rows, columns=light)


def _zero_offsets(rows: Rows, night: Callable[[], Any]) -> None:
    """What a light sensor reads in the dark is its own error, above zero or below."""
    for name in (name for name in LIGHT if name in rows.columns):
        values = rows.columns[name]
        low, glow = values < _POSSIBLE[name][0], (values > 0) & (values <= _NIGHT_GLOW)
        if not low.any() and glow.mean() < 0.25:  # twilight alone; the sun is slow to work out
            continue
        dark = np.pad(night(), 1, "edge")
        wrong = low & (dark[:-2] | dark[1:-1] | dark[2:])
        wrong |= glow & dark[:-2] & dark[1:-1] & dark[2:]
        if len(found := np.flatnonzero(wrong)):
            worst = values[found[np.abs(values[found]).argmax()]]
            rows.notes.append(
                f"{name} of up to {worst:g} at night is taken as the sensor's offset, and as zero:"
                f" {_some(rows, found)}"
            )
            values[found] = 0


def _fill(values: Array, rows_a_day: int) -> None:
    """Light follows the clock, so a value comes from the same time on the days either side."""
    for slot in np.unique(np.flatnonzero(np.isnan(values)) % rows_a_day):
        _interpolate(values[slot::rows_a_day])
    _interpolate(values)


def _interpolate(values: Array) -> None:
    missing = np.isnan(values)
    if not missing.all():
        known = np.flatnonzero(~missing)
        values[missing] = np.interp(np.flatnonzero(missing), known, values[known])


def _no_light(rows: Rows) -> Any:
    """For each column of light, the rows that lack it."""
    return np.isnan([rows.columns[name] for name in LIGHT if name in rows.columns])


def _trim(rows: Rows, step: int, fill_hours: float) -> None:
    """A provider pads a request with empty rows, for the days that it has no light for yet."""
    lit = np.flatnonzero(~_no_light(rows).all(axis=0))
    count, most = len(rows.time), max(DAY_S - step, fill_hours * 3600) / step
    first = lit[0] if lit[0] > most else 0
    end = lit[-1] + 1 if count - 1 - lit[-1] > most else count
    if end - first < count:
        _reorder(rows, np.arange(first, end))
        rows.notes.append(
            f"it has light only from {spell(rows.time[0])} to {spell(rows.time[-1])};"
            " the rest is left out"
        )


def _zero_at_night(rows: Rows, night: Any) -> None:
    dark = _no_light(rows) & night
    for name, cells in zip((name for name in LIGHT if name in rows.columns), dark, strict=True):
        rows.columns[name][cells] = 0
    if len(found := np.flatnonzero(dark.any(axis=0))):
        rows.notes.append(f"light missing at night is taken as zero: {_some(rows, found)}")


def make_regular(
    rows: Rows, fill_hours: float, night: Callable[[Rows, int], Any] | None = None
) -> int:
    """Leave `rows` evenly spaced and without a missing value, and return the step in seconds.

    `night` tells which of the rows, at that step, have no sun.
    """
    if not 2 <= len(rows.time) <= MOST_ROWS:
        raise UserError(f"it has {len(rows.time)} rows; from 2 to {MOST_ROWS} can be read")
    for name in [name for name, values in rows.columns.items() if np.isnan(values).all()]:
        del rows.columns[name]
        rows.notes.append(f"its {name} column holds no values")
    if "ghi" not in rows.columns and not rows.columns.keys() >= {"dni", "dhi"}:
        raise UserError("; ".join(["it needs a ghi column, or both dni and dhi", *rows.notes]))
    for name in rows.columns:
        _check_range(rows, name, too_low=name not in LIGHT)
    step = _space_evenly(rows)
    _trim(rows, step, fill_hours)
    if night:
        dark = functools.cache(lambda: night(_without_negatives(rows), step))
        _zero_offsets(rows, dark)
    for name in rows.columns:
        _check_range(rows, name)
    if night and _no_light(rows).any():
        _zero_at_night(rows, dark())
    missing = np.isnan(list(rows.columns.values())).any(axis=0)
    edges = np.flatnonzero(np.diff(missing, prepend=False, append=False))
    if not len(edges):
        return step
    starts, hours = edges[::2], (edges[1::2] - edges[::2]) * step / 3600
    if hours.max() > fill_hours:
        row = starts[hours.argmax()]
        names = [name for name, values in rows.columns.items() if np.isnan(values[row])]
        after = f", after line {rows.lines[row - 1]}" if rows.lines and row else ""
        others = f" (the longest of {len(starts)} gaps)" if len(starts) > 1 else ""
        raise UserError(
            f"a gap of {hours.max():.4g} h{others}: {', '.join(names)} missing from"
            f" {spell(rows.time[row])}{after}; mend it, or give"
            f" --fill-gaps {math.ceil(hours.max())} to fill it from the days either side"
        )
    for values in rows.columns.values():
        _fill(values, DAY_S // step)
    rows.notes.append(f"{hours.sum():.4g} h of gaps were filled from the days either side")
    return step
