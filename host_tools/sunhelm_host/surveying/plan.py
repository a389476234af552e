"""Where the points are, east and north: which coordinate is which, and whether they are here."""

from typing import Any

import numpy as np

from sunhelm_host.errors import UserError
from sunhelm_host.surveying import geodesy
from sunhelm_host.surveying.across import side_by_side
from sunhelm_host.surveying.geodesy import Grid, Place
from sunhelm_host.surveying.layout import Lengths
from sunhelm_host.surveying.points import Points

Pair = tuple[Lengths, Lengths]
_NEAR_KM, _FAR_KM = 10, 50
_SQUARE = 0.01  # a coordinate with less than this share in x can be done without
_SAY_ORDER = "give its columns, as --columns PNEZD if the northing comes first, or PENZD"


def east_and_north(
    points: Points, mount: Any, place: Place | None, grid: Grid | None, notes: list[str]
) -> Pair:
    """In metres. North is true, unless the map's `grid` is neither given nor a usual one."""
    values = points.values
    if "latitude" in values:
        return geodesy.on_the_ground(*_on_the_globe(points, place, notes), values["z"])
    east, north = (
        _in_order(points, mount, place, grid, notes) if "x" in values else _headed(points, mount)
    )
    whole = "x" in values or values.keys() >= {"easting", "northing"}
    if not grid and whole and (grid := _grid_that_fits(place, None, east, north)):
        notes.append(
            f"the points are at the site on {grid.name}, so its north and its scale are corrected"
            " for; if they are on another grid, give --crs"
        )
    if not grid:
        return east, north
    globe = grid.to_globe(east, north)
    if not np.isfinite(globe).all() or (place and geodesy.km_from(place, *globe) > _FAR_KM):
        raise UserError(
            f"on {grid.name}, the first point is at {globe[0][0]:.2f}, {globe[1][0]:.2f}, far from"
            " the site: check --crs, the unit, and which column is the northing"
        )
    return geodesy.on_the_ground(*globe, values["z"])


def _grid_that_fits(
    place: Place | None, given: Grid | None, east: Lengths, north: Lengths
) -> Grid | None:
    """One that puts the points at the site."""
    if not place:
        return None
    for grid in [given] if given else geodesy.usual_grids(place):
        if geodesy.km_from(place, *grid.to_globe(east[:1], north[:1])) < _FAR_KM:
            return grid
    return None


def _headed(points: Points, mount: Any) -> Pair:
    turn, values = np.radians(mount.axis_azimuth), points.values
    for role, share in (("easting", np.cos(turn)), ("northing", np.sin(turn))):
        if role not in values and abs(share) > _SQUARE:
            raise UserError(
                f"there is no column {role}, which mount.axis_azimuth {mount.axis_azimuth:g} needs"
            )
    nothing = np.zeros_like(values["z"])
    return values.get("easting", nothing), values.get("northing", nothing)


def _in_order(
    points: Points, mount: Any, place: Place | None, grid: Grid | None, notes: list[str]
) -> Pair:
    """Either of x and y may be the northing. The site's place shows which, or else its axis."""
    x, y = points.values["x"], points.values["y"]
    orders = {"easting": (x, y), "northing": (y, x)}  # by what comes first
    fitting = [first for first, pair in orders.items() if _grid_that_fits(place, grid, *pair)]
    reason = ", which puts the rows at the site"
    by_place = len(fitting) == 1
    if not by_place:
        fitting = [first for first in orders if side_by_side(points.names, *orders[first], mount)]
        reason = ": only so do the rows stand side by side" * (len(fitting) == 1)
    if points.unordered:
        if len(fitting) == 2 and len(set(points.names)) > 1:
            raise UserError(f"it has no headings, and either order of N and E fits: {_SAY_ORDER}")
        if not fitting:
            raise UserError(
                "in neither order of N and E do the rows stand side by side, at least"
                f" mount.row_width apart, along mount.axis_azimuth {mount.axis_azimuth:g}: check"
                f" those, or {_SAY_ORDER}"
            )
        notes.append(f"the {fitting[0]} is taken to come first{reason}")
        return orders[fitting[0]]
    if fitting == ["northing"] and not by_place:
        raise UserError(
            f"with x as the easting, the rows do not stand side by side along mount.axis_azimuth"
            f" {mount.axis_azimuth:g}. Correct that, or if x is the northing, head it so"
        )
    first = (fitting or ["easting"])[0]
    notes.append(f"x is read as the {first}{reason or '; if it is the northing, head it so'}")
    return orders[first]


def _on_the_globe(points: Points, place: Place | None, notes: list[str]) -> Pair:
    """A lost minus sign mirrors the field, and only the site's own place can show that."""
    north, east = points.values["latitude"], points.values["longitude"]
    if points.unordered:
        if not place:
            raise UserError(
                "it has no headings, and the site no place to show which is the latitude: give"
                " its columns, as in --columns point,latitude,longitude,z,description"
            )
        north, east = min((north, east), (east, north), key=lambda at: geodesy.km_from(place, *at))
    if np.abs(north).max() > 90:
        raise UserError("a latitude is over 90: head the columns `latitude` and `longitude`")
    if not place:
        notes.append(
            "the site has no place to check the survey's against: south and west are minus"
        )
        return north, east
    km = geodesy.km_from(place, north, east)
    found = (
        f"the survey is at {north[0]:.2f}, {east[0]:.2f}, which is {km:.0f} km from the site's"
        f" {place[0]:.2f}, {place[1]:.2f}"
    )
    slips = {
        "the longitude's sign is wrong, as west is minus": (north, -east),
        "the latitude's sign is wrong, as south is minus": (-north, east),
        "both signs are wrong, as south and west are minus": (-north, -east),
        "latitude and longitude are swapped": (east, north),
    }
    for slip, mended in slips.items():
        if km > _NEAR_KM and geodesy.km_from(place, *mended) < min(km / 2, _FAR_KM):
            raise UserError(f"{found}: in one of the two, {slip}")
    if km > _NEAR_KM:
        notes.append(f"{found}; check site.latitude and site.longitude")
    return north, east
