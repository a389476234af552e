"""Holding a file's light against the sun: a wrong zone, place or stamp shows there."""

from typing import Any

import numpy as np
from pvlib import irradiance, solarposition

from sunhelm_host.errors import UserError
from sunhelm_host.simulating.truth import Array, vectors
from sunhelm_host.weather.options import STAMPS
from sunhelm_host.weather.rows import Rows
from sunhelm_host.weather.series import LIGHT, Place, day_of_year, sun_at

_SAMPLE = 1500
_GOOD_FIT = 0.05  # of the global light; published files come within 0.003
_CLEARLY_WORSE = 0.015  # about a quarter of an hour
_NIGHT_SHARE = 0.02
_CLEAREST = 1200  # W/m2 of ghi under a sun overhead
_TOO_BRIGHT = 0.005  # of the global light; a clock half an hour out gives more
_DIMMEST = 10  # W/m2; no day with the sun well up is darker
_SHORT_STEP_S = 600  # up to here, half a step makes no difference worth asking about


class _Sample:
    """Some of the lit rows, with the sun as it would be if their times were shifted."""

    def __init__(self, rows: Rows, place: Place) -> None:
        light = [rows.columns[name] for name in LIGHT if name in rows.columns]
        level = rows.columns["ghi" if "ghi" in rows.columns else "dhi"]
        lit = np.flatnonzero((level > 0) & ~np.isnan(light).any(axis=0))
        if not len(lit):
            raise UserError("its light is zero in every row")
        chosen = lit[np.unique(np.linspace(0, len(lit) - 1, _SAMPLE).astype(int))]
        self.light = {name: rows.columns[name][chosen] for name in LIGHT if name in rows.columns}
        self._east, north, up = vectors(*sun_at(rows.time[chosen], place)).T
        self._sin, self._cos = np.sin(np.radians(place[0])), np.cos(np.radians(place[0]))
        self._polar = north * self._cos + up * self._sin
        self._meridian = up * self._cos - north * self._sin

    def height(self, shift_s: float) -> Array:
        """The sine of the elevation, after turning the sky about the pole."""
        turn = np.radians(shift_s / 240)
        meridian = self._meridian * np.cos(turn) + self._east * np.sin(turn)
        return self._polar * self._sin + meridian * self._cos

    def misfit(self, shift_s: float) -> float:
        """How far global light is from diffuse plus beam, as a share of it."""
        ghi, dni, dhi = (self.light[name] for name in LIGHT)
        beam = dni * np.maximum(0, self.height(shift_s))
        return float(np.abs(ghi - dhi - beam).sum() / ghi.sum())

    def night_share(self, shift_s: float, step: int) -> float:
        light = next(iter(self.light.values()))
        height = np.maximum(self.height(shift_s - step / 2), self.height(shift_s + step / 2))
        return float(light[height < -0.05].sum() / max(light.sum(), 1))

    def excess(self, shift_s: float) -> float:
        """The share of the global light that not even a clear sky could give."""
        ghi = self.light["ghi"]
        most = _CLEAREST * np.maximum(0, self.height(shift_s)) + 30  # twilight
        return float(np.maximum(0, ghi - most).sum() / ghi.sum())


def _find_stamps(rows: Rows, sample: _Sample, step: int) -> tuple[str, str | None]:
    """Where the times lie in their intervals, and what to tell the user of it."""
    usual, advice = rows.stamps, "give --stamps start, middle or end"
    if step <= _SHORT_STEP_S:
        return usual or "middle", None
    if len(sample.light) == 3:
        misfits = {name: sample.misfit(steps * step) for name, steps in STAMPS.items()}
        best = min(misfits, key=misfits.__getitem__)
        if misfits[best] <= _GOOD_FIT:
            if usual and misfits[usual] < misfits[best] + _CLEARLY_WORSE:
                return usual, None
            return best, f"its times mark the {best} of each interval, as ghi, dni and dhi show"
    elif not usual:
        raise UserError(
            "without all of ghi, dni and dhi, nothing shows whether a time marks the start,"
            f" middle or end of its {step // 60} minutes; {advice}"
        )
    usual = usual or "middle"
    return usual, f"its times are taken as the {usual} of each interval; if not, {advice}"


def _to_middle(rows: Rows, step: int, stamps: str) -> Array:
    """Each row's middle, in UTC."""
    time = rows.time + STAMPS[stamps] * step
    if rows.solar_time:
        time -= np.round(60 * solarposition.equation_of_time_spencer71(day_of_year(time)))
    return time


def night(place: Place, stamps: str | None, rows: Rows, step: int) -> Any:
    """Which rows have the sun down from start to end."""
    time = _to_middle(rows, step, stamps or _find_stamps(rows, _Sample(rows, place), step)[0])
    return np.maximum(*(sun_at(time + half, place)[1] for half in (-step / 2, step / 2))) < 0


def align(rows: Rows, place: Place, step: int, stamps: str | None) -> None:
    """Move the times to the middle of their rows, and refuse light that cannot be this sun's."""
    if not stamps:
        stamps, note = _find_stamps(rows, _Sample(rows, place), step)
        rows.notes += [note] if note else []
    rows.time, rows.solar_time = _to_middle(rows, step, stamps), False
    sample = _Sample(rows, place)
    sun = f"the sun at {place[0]:.2f}, {place[1]:.2f}"
    advice = "check the place and time zone in its header"
    if not rows.place:
        advice = "check --timezone, --stamps, site.latitude and site.longitude"
    elif rows.place_is_remark:
        advice = "check --timezone, --stamps and the place in its header"
    lags = sorted(range(-43200, 43200, 300), key=abs)
    if len(sample.light) == 3:
        lag_s = min(lags, key=sample.misfit)
        best, ours = sample.misfit(lag_s), sample.misfit(0)
        if best < _GOOD_FIT and ours > best + _CLEARLY_WORSE:
            way = "later" if lag_s > 0 else "earlier"
            message = f"its light fits {sun} only {abs(lag_s) // 60} min {way}; {advice}"
            if abs(lag_s) > 2700 and (rows.place_is_remark or not rows.place):
                raise UserError(message)
            rows.notes.append(message)
        elif ours > _GOOD_FIT:
            rows.notes.append(f"ghi is {ours:.0%} off dhi plus the beam under {sun}; {advice}")
    elif "ghi" in sample.light and sample.excess(0) > min(map(sample.excess, lags)) + _TOO_BRIGHT:
        when = "morning" if min(lags, key=sample.excess) > 0 else "evening"
        rows.notes.append(f"its {when}s are brighter than {sun} allows; {advice}")
    if (share := sample.night_share(0, step)) > _NIGHT_SHARE:
        raise UserError(f"{share:.0%} of its light comes when {sun} is down; {advice}")
    most = max(rows.columns[name].max() for name in sample.light)
    if most < _DIMMEST and sample.height(0).max() > 0.3:
        raise UserError(f"its light never passes {most:.3g} W/m2; put the unit in the heading")


def add_level_beam(rows: Rows) -> None:
    """Direct light on level ground is the difference between ghi and dhi, and gives either."""
    columns = rows.columns
    if (beam := columns.pop("bhi", None)) is None:
        return
    if "dhi" in columns:
        columns["ghi"] = columns["dhi"] + beam
    elif np.nansum(np.maximum(0, beam - columns["ghi"])) > 0.01 * np.nansum(columns["ghi"]):
        raise UserError("its direct light is more than its ghi; if it faces the sun, head it dni")
    else:
        columns["dhi"] = np.maximum(0, columns["ghi"] - beam)
    rows.notes.append("its direct light is read as on level ground; if it is not, head it dni")


def complete(rows: Rows, place: Place) -> None:
    """Work out whichever of ghi, dni and dhi the file lacks."""
    columns = rows.columns
    lacking = [name for name in LIGHT if name not in columns]
    if not lacking:
        return
    zenith = 90 - sun_at(rows.time, place)[1]
    height, days = np.maximum(0, np.cos(np.radians(zenith))), day_of_year(rows.time)
    if len(lacking) == 2:
        split = irradiance.erbs(columns["ghi"], zenith, days)
        columns["dni"], columns["dhi"] = split["dni"], split["dhi"]
        rows.notes.append("it has only ghi, so dni and dhi are estimates, by Erbs's model")
        return
    rows.notes.append(f"it has no {lacking[0]}, so that is worked out from the other two")
    if lacking == ["ghi"]:
        columns["ghi"] = columns["dhi"] + columns["dni"] * height
    elif lacking == ["dhi"]:
        columns["dhi"] = np.maximum(0, columns["ghi"] - columns["dni"] * height)
    else:
        beam = irradiance.dni(columns["ghi"], columns["dhi"], zenith)
        columns["dni"] = np.minimum(np.nan_to_num(beam), irradiance.get_extra_radiation(days))
