"""From the globe or a map's grid to metres on the ground, east and north, by PROJ."""

import functools

import numpy as np
from pyproj import CRS, Geod, Transformer
from pyproj.exceptions import ProjError

from sunhelm_host.errors import UserError
from sunhelm_host.surveying.layout import Lengths

Place = tuple[float, float]  # latitude and longitude
_WEB_MAP = "EPSG:3857"
_ELLIPSOID = Geod(ellps="WGS84")


class Grid:
    """A map's projection."""

    def __init__(self, name: str) -> None:
        try:
            crs = CRS.from_user_input(name).to_2d()
        except ProjError:
            raise UserError(f"--crs: {name[:40]!r} is not known; give it as EPSG:25830") from None
        if not crs.is_projected:
            raise UserError(f"--crs: {crs.name} is not a map's grid; leave it out")
        if any(axis.direction == "west" for axis in crs.axis_info):
            raise UserError(f"--crs: {crs.name} counts westwards; export latitude and longitude")
        self.name = crs.name
        self.unit = crs.axis_info[0].unit_name
        self._metres = crs.axis_info[0].unit_conversion_factor
        self._transformer = Transformer.from_crs(crs, "EPSG:4326", always_xy=True)

    def to_globe(self, easting: Lengths, northing: Lengths) -> tuple[Lengths, Lengths]:
        """From metres, whatever the grid's own unit. Endless for a point that is off the map."""
        longitude, latitude = self._transformer.transform(
            (easting / self._metres).tolist(), (northing / self._metres).tolist()
        )
        return np.array(latitude), np.array(longitude)


@functools.cache
def usual_grids(place: Place) -> list[Grid]:
    """Its UTM zone; those beside it, as a country may keep to one; and that of maps on the web."""
    first, zone = 32601 if place[0] >= 0 else 32701, int((place[1] + 180) // 6)
    zones = [f"EPSG:{first + (zone + step) % 60}" for step in (0, -1, 1)]
    return [Grid(name) for name in (*zones, _WEB_MAP)]


def km_from(place: Place, latitude: Lengths, longitude: Lengths) -> float:
    """To the first point. Endless if that is not on the globe."""
    metres = _ELLIPSOID.inv(place[1], place[0], float(longitude[0]), float(latitude[0]))[2]
    return metres / 1000 if np.isfinite(metres) else np.inf


def on_the_ground(latitude: Lengths, longitude: Lengths, z: Lengths) -> tuple[Lengths, Lengths]:
    """Metres towards true east and true north, from the middle of the field and at its height."""
    centre = latitude.mean(), np.degrees(np.angle(np.exp(1j * np.radians(longitude)).mean()))
    level = Transformer.from_pipeline(
        "+proj=pipeline +step +proj=cart +ellps=WGS84 +step +proj=topocentric +ellps=WGS84"
        f" +lat_0={centre[0]:.9f} +lon_0={centre[1]:.9f}"
    )
    heights = [float(np.median(z))] * len(z)
    east, north, _ = level.transform(longitude.tolist(), latitude.tolist(), heights)
    return np.array(east), np.array(north)
