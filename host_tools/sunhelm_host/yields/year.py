"""A site's year: five mounts compared, and what the site's own tracker loses."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from sunhelm_host.errors import UserError
from sunhelm_host.simulating.truth import Array
from sunhelm_host.sites.site import Site
from sunhelm_host.weather.series import Weather
from sunhelm_host.yields import costs, mounts
from sunhelm_host.yields.balance import Balance
from sunhelm_host.yields.defaults import GUST_FACTOR
from sunhelm_host.yields.electricity import Panels
from sunhelm_host.yields.figures import rounded, with_total
from sunhelm_host.yields.plane import ALBEDO, Light, Sky
from sunhelm_host.yields.verdict import verdict

FORMAT = 1
_SPACINGS = {"mount.gcr", "terrain.enabled"}  # either says where the neighbours are


def _compare(site: Site, sky: Sky, tilt: int) -> tuple[dict[str, Light], str]:
    """Return the light on each mount, and which of them is the site's."""
    mount = site.settings.mount
    row = mounts.settings_as(site, "single_axis")
    single = mount.type == "single_axis"
    dual = mounts.settings_as(site, "azimuth_elevation" if single else mount.type)
    lights = {
        "flat": sky.on(0, 180),
        "best_fixed": mounts.fixed(sky, tilt, mount.gcr),
        "single_axis": mounts.tracked(mounts.varied(row, backtrack=False), sky),
        "backtracking": mounts.tracked(mounts.varied(row, backtrack=True), sky),
        "dual_axis": mounts.tracked(dual, sky),
    }
    own = "backtracking" if mount.backtrack else "single_axis"
    return lights, own if single else "dual_axis"


def _notes(site: Site, weather: Weather) -> list[str]:
    notes, settings = list(weather.notes), site.settings
    if not weather.whole_year:
        notes.append(
            f"the weather covers {weather.days:.4g} days, not a year: totals and the best tilt"
            " are for those days alone"
        )
    elif weather.days > 366.1:
        notes.append(f"the weather covers {weather.days:.0f} days: totals are for its mean year")
    if settings.mount.type == "single_axis" and settings.mount.row_length:
        notes.append("shade is for endless rows, so with mount.row_length it is overstated")
    if settings.mount.type == "single_axis" and not site.values.keys() & _SPACINGS:
        notes.append(
            f"shade is for rows at the default mount.gcr of {settings.mount.gcr:g}; if this"
            f" tracker stands alone, add --set mount.gcr={mounts.ALONE}"
        )
    if site.values.get("terrain.enabled"):
        notes.append(
            f"this row's shade is from its own neighbours, but the fixed rows stand on level"
            f" ground at a mount.gcr of {settings.mount.gcr:g}"
        )
    if settings.tracking.strategy == "hybrid":
        notes.append(
            "these figures are for flat panels; a concentrator uses only direct light, and loses"
            " far more to a large step"
        )
    elif settings.tracking.strategy != "ephemeris":
        notes.append(
            f"angles follow the computed sun; `sunhelm simulate` shows what the"
            f" {settings.tracking.strategy} strategy does"
        )
    return notes


def _stows(settings: Any, weather: Weather, sky: Sky, gust_factor: float) -> costs.Stows | None:
    if weather.wind is None or not (settings.wind.anemometer or settings.field.follow_wind):
        return None
    return costs.stows(settings, weather, sky, mounts.ideal_angles(settings, sky), gust_factor)


def _step_point(
    degrees: float, day: costs.Stepping, light: Array, balance: Balance | None
) -> dict[str, float | None]:
    """`light` is each month's, before the steps' cost."""
    lost = light @ day.lost
    return {
        "degrees": degrees,
        "starts": round(day.starts.sum()),
        "kept_percent": rounded(100 - 100 * lost / max(light.sum(), 1e-9)),
        "kwh_m2": rounded(light.sum() - lost),
        "kwh": balance.tracker(day)["kwh"] if balance else None,
    }


def study(
    site: Site,
    weather: Weather,
    gust_factor: float = GUST_FACTOR,
    steps: Sequence[float] = (),
) -> dict[str, Any]:
    """Return what `sunhelm yield --json` prints. The site must be at the weather's place.

    `steps` are values of tracking.step to try beside the site's own.
    """
    settings = site.settings
    if not settings.mount.type:
        raise UserError("a yield needs a mount: set mount.type")
    sky = Sky(weather, settings)
    tilt = mounts.best_tilt(sky)
    lights, own = _compare(site, sky, tilt)
    plain, shaded = sky.by_month(lights[own].total), sky.by_month(lights[own].shaded)
    stows = _stows(settings, weather, sky, gust_factor)
    stow = costs.light_lost(sky, lights[own], stows) if stows else np.zeros(12)
    degrees = settings.tracking.step
    days = {size: costs.stepping(settings, weather, size) for size in sorted({degrees, *steps})}
    step = days[degrees].lost * (shaded - stow)
    balance = None
    if site.array.get("kw"):
        balance = Balance(Panels(**site.array), settings, weather, sky, lights[own], stows)
    compared = {
        name: {
            **with_total(sky.by_month(light.total)),
            "shaded_kwh_m2": rounded(sky.energy(light.shaded)),
            "worst_kwh_m2": rounded(sky.energy(light.worst)),
        }
        for name, light in lights.items()
    }
    result = {
        "format": FORMAT,
        "site": site.name,
        "latitude": weather.place[0],
        "longitude": weather.place[1],
        "weather": weather.source,
        "days": rounded(weather.days),
        "albedo": ALBEDO,
        "gcr": settings.mount.gcr,
        "tracker": own,
        "tracker_kwh_m2": compared[own]["kwh_m2"],
        "best_fixed_kwh_m2": compared["best_fixed"]["kwh_m2"],
        "best_fixed_tilt": abs(tilt),
        "best_fixed_azimuth": 180 if tilt >= 0 else 0,
        "mounts": compared,
        "costs": {
            "shade": with_total(plain - shaded),
            "stow": {**with_total(stow), "hours": rounded(stows.hours), "gust_factor": gust_factor}
            if stows
            else None,
            "step": {
                **with_total(step),
                "degrees": degrees,
                "moves": round(days[degrees].starts.sum()),
            },
        },
        "net": with_total(shaded - stow - step),
        "electricity": balance.figures(days[degrees], lights) if balance else None,
        "steps": [_step_point(*each, shaded - stow, balance) for each in days.items() if steps],
        "sweeps": {},
        "notes": _notes(site, weather) + (balance.notes() if balance else []),
    }
    in_rows = mounts.spacing(settings) > mounts.ALONE
    return result | {"verdict": verdict(result, in_rows, bool(site.values.get("terrain.enabled")))}
