"""A year in kilowatt-hours: the site's tracker, and the same panels fixed."""

from dataclasses import asdict, replace
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from sunhelm_host.simulating.truth import Array
from sunhelm_host.sites.array_keys import MODULES
from sunhelm_host.weather.series import Weather
from sunhelm_host.yields import mounts, own_use
from sunhelm_host.yields.costs import Stepping, Stows
from sunhelm_host.yields.electricity import AIR_C, WIND, Panels, output, stages
from sunhelm_host.yields.figures import rounded, with_total
from sunhelm_host.yields.plane import Light, Sky

if TYPE_CHECKING:
    from sunhelm.settings.types import Settings

_USUAL_OVERSIZE = 0.5, 2


class Balance:
    """`light` is on the site's tracker at its ideal angle."""

    def __init__(
        self,
        panels: Panels,
        settings: "Settings",
        weather: Weather,
        sky: Sky,
        light: Light,
        stows: Stows | None,
    ) -> None:
        self._panels, self._settings, self._weather, self._sky = panels, settings, weather, sky
        powers = stages(panels, sky, light)
        self._left = self._by_month(powers)
        stow = np.zeros(12)
        if stows:
            stow = self._kwh((powers["inverter"] - output(panels, sky, stows.light)) * stows.share)
        self._left["stow"] = self._left["inverter"] - stow

    def _kwh(self, kw: Array) -> Array:
        return self._sky.by_month(1000 * kw)

    def _by_month(self, powers: dict[str, Array]) -> dict[str, Array]:
        return {name: self._kwh(kw) for name, kw in powers.items()}

    def tracker(self, day: Stepping) -> dict[str, Any]:
        stepped = self._left["stow"] * (1 - day.lost)
        driven = stepped - own_use.motors(self._panels, self._settings, self._weather, day)
        net = driven - own_use.controller(self._panels, self._weather)
        return _account(self._left | {"step": stepped, "motors": driven, "controller": net})

    def _fixed(self, panels: Panels) -> dict[str, Any]:
        """The panels stand as the tracker's do, in rows or alone, at the tilt that makes most."""
        sky, gcr = self._sky, mounts.spacing(self._settings)
        tilt = mounts.tilt_with_most(
            lambda tilt: sky.energy(output(panels, sky, mounts.fixed(sky, tilt, gcr)))
        )
        left = self._by_month(stages(panels, sky, mounts.fixed(sky, tilt, gcr)))
        return {**_account(left), "tilt": abs(tilt), "azimuth": 180 if tilt >= 0 else 0}

    def figures(self, day: Stepping, lights: dict[str, Light]) -> dict[str, Any]:
        """The `electricity` of a study. `lights` are the mounts to try each kind of module on."""
        kinds = {module: replace(self._panels, module=module) for module in MODULES}
        best = {module: self._fixed(panels) for module, panels in kinds.items()}
        tracker, fixed = self.tracker(day), best[self._panels.module]
        gain = 100 * (tracker["kwh"] / fixed["kwh"] - 1) if fixed["kwh"] else None
        modules = {
            module: {
                name: best[module]["kwh"]
                if name == "best_fixed"
                else rounded(self._kwh(output(panels, self._sky, light)).sum())
                for name, light in lights.items()
            }
            for module, panels in kinds.items()
        }
        return {
            "array": asdict(self._panels) | {"inverter_kw": rounded(self._panels.most_kw)},
            "tracker": tracker,
            "fixed": fixed,
            "gain_percent": gain and rounded(gain),
            "modules": modules,
        }

    def notes(self) -> list[str]:
        notes, weather, panels = [], self._weather, self._panels
        lacking = [f"air at {AIR_C} °C"] * (weather.temperature is None)
        lacking += [f"a wind of {WIND} m/s"] * (weather.wind is None)
        if lacking:
            notes.append(f"the panels' heat assumes {' and '.join(lacking)}, for lack of data")
        if not _USUAL_OVERSIZE[0] <= panels.kw / panels.most_kw <= _USUAL_OVERSIZE[1]:
            notes.append(
                f"an inverter of {panels.most_kw:g} kW is an unusual size for {panels.kw:g} kW of"
                " panels: check array.inverter_kw"
            )
        return notes


def _account(left: dict[str, Array]) -> dict[str, Any]:
    """`left` is what remains of each month's kWh after each loss in turn."""
    losses = {name: rounded((left[last] - left[name]).sum()) for last, name in pairwise(left)}
    rated, *_, net = left.values()
    return {**with_total(net, "kwh"), "rated_kwh": rounded(rated.sum()), "losses": losses}
