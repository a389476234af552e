"""A file's light belongs to its own sun, so a site moves to the place that the file names."""

from dataclasses import replace

import numpy as np

from sunhelm_host.simulating import truth
from sunhelm_host.sites.site import Site, make_site
from sunhelm_host.weather.series import Place

_KM_A_DEGREE = 111.2
_NEAR_KM = 10
_NAMES = ("latitude", "longitude")


def moved(site: Site, place: Place) -> Site:
    """The same site elsewhere. A deliberate error in its set place is kept."""
    old = site.place()
    given = site.values | {f"plant.{key}": value for key, value in site.plant.items()}
    for index, name in enumerate(_NAMES):
        believed = given.get(f"site.{name}")
        if given[f"plant.{name}"] is not None:
            given[f"plant.{name}"] = place[index]
        if not old:
            given[f"site.{name}"] = place[index]
        elif believed is not None:
            given[f"site.{name}"] = place[index] + (believed - old[index])
    return replace(make_site(site.name, given), folder=site.folder, array=site.array)


def move_notes(site: Site, place: Place) -> list[str]:
    if not (old := site.place()):
        return []
    latitudes, longitudes = np.array([old, place]).T
    km = _KM_A_DEGREE * truth.separation(*truth.vectors(longitudes, latitudes))
    if km < _NEAR_KM:
        return []
    return [
        f"the weather is for {place[0]:.2f}, {place[1]:.2f}, which is {km:.0f} km from the site's"
        f" {old[0]:.2f}, {old[1]:.2f}; the site is moved there for this run"
    ]


def place_of(site: Site) -> Place | None:
    """Site.place() under its released name."""
    return site.place()
