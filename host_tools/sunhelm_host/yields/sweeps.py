"""A single-axis row's year as one thing changes: latitude, spacing or rotation limit."""

from collections.abc import Iterable, Sequence
from typing import Any

from sunhelm_host.errors import UserError
from sunhelm_host.weather.clear import TURBIDITY, clear_year
from sunhelm_host.weather.series import DAY_S, Weather
from sunhelm_host.yields import mounts
from sunhelm_host.yields.defaults import SWEEPS
from sunhelm_host.yields.figures import rounded
from sunhelm_host.yields.plane import Sky

_MOST_VALUES = 50
_EVERY_DAYS = 5  # a clear sky changes slowly, and 5 divides 365


def parse_sweep(text: str) -> tuple[str, Sequence[float]]:
    name, _, listed = (part.strip().lower() for part in text.partition("="))
    if name not in SWEEPS:
        raise UserError(f"--sweep takes {', '.join(SWEEPS)}, as in gcr or gcr=0.3,0.4")
    usual, (low, high) = SWEEPS[name]
    try:
        values = sorted({float(value) for value in listed.split(",")}) if listed else usual
        if len(values) > _MOST_VALUES or not all(low <= value <= high for value in values):
            raise ValueError
    except ValueError:
        raise UserError(
            f"--sweep {name}= takes up to {_MOST_VALUES} numbers from {low} to {high},"
            " with commas between them"
        ) from None
    return name, values


def _point(value: float, row: Any, sky: Sky, tilt: int, times: int = 1) -> dict[str, float]:
    fixed = mounts.fixed(sky, tilt, row.mount.gcr)
    free = mounts.tracked(mounts.varied(row, backtrack=False), sky)
    powers = {
        "best_fixed": fixed.total,
        "best_fixed_shaded": fixed.shaded,
        "single_axis_shaded": free.shaded,
        "single_axis_worst": free.worst,
        "backtracking": mounts.tracked(mounts.varied(row, backtrack=True), sky).total,
    }
    point = {name: rounded(times * sky.energy(power)) for name, power in powers.items()}
    gain = 100 * (point["backtracking"] / point["best_fixed"] - 1)
    return {"value": value, **point, "gain_percent": rounded(gain)}


def _thinned(year: Weather) -> Weather:
    day = (year.time - year.time[0]) // DAY_S
    return year.take(day % _EVERY_DAYS == _EVERY_DAYS // 2)


def over_latitude(
    row: Any, latitudes: Iterable[float], turbidity: float = TURBIDITY, model: str = "perez"
) -> list[dict[str, float]]:
    """Always under a clear sky: a file's weather cannot move."""
    points = []
    for latitude in latitudes:
        sky = Sky(_thinned(clear_year((latitude, 0), turbidity)), row, model)
        points.append(_point(latitude, row, sky, mounts.best_tilt(sky), _EVERY_DAYS))
    return points


def over_layout(row: Any, sky: Sky, name: str, values: Iterable[float]) -> list[dict[str, float]]:
    """`name` is gcr or limit."""
    tilt = mounts.best_tilt(sky)
    return [_point(value, mounts.varied(row, **{name: value}), sky, tilt) for value in values]
