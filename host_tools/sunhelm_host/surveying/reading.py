"""Reading a survey, in whichever coordinates it comes, as rows in section."""

from pathlib import Path

import numpy as np

from sunhelm_host.errors import UserError, first_few
from sunhelm_host.sites.site import Site
from sunhelm_host.sites.text_files import read_text
from sunhelm_host.surveying.across import in_section
from sunhelm_host.surveying.geodesy import Grid
from sunhelm_host.surveying.headings import unit_named
from sunhelm_host.surveying.layout import Layout, Plan
from sunhelm_host.surveying.options import Options
from sunhelm_host.surveying.plan import east_and_north
from sunhelm_host.surveying.points import read_points
from sunhelm_host.surveying.table import find_table

_MOST_BYTES = 16 * 1024 * 1024
_NOTHING_SAID = Options()


def read_survey(path: Path, site: Site | None = None, options: Options = _NOTHING_SAID) -> Layout:
    """Coordinates need the `site`, for its axis and its place."""
    if path.suffix.lower() in (".xlsx", ".xls", ".ods"):
        raise UserError(f"{path}: not a text file; save it as CSV")
    grid = Grid(options.crs) if options.crs else None
    text = read_text(path, _MOST_BYTES)
    try:
        return _parse(text, site, options, grid)
    except UserError as error:
        raise UserError(*(f"{path}: {line}" for line in first_few(error.args))) from None


def _parse(text: str, site: Site | None, options: Options, grid: Grid | None) -> Layout:
    table = find_table(text, options.columns)
    points = read_points(table, options, unit_named(grid.unit) if grid else "")
    names, values, notes = points.names, points.values, points.notes
    if grid and not (values.keys() >= {"x", "y"} or values.keys() >= {"easting", "northing"}):
        raise UserError("--crs is for eastings and northings, and this has not both: leave it out")
    plan, z = None, values["z"]
    if values.keys() - {"z"} in ({"x"}, {"across"}):
        x = values["x" if "x" in values else "across"]
    elif site:
        mount = site.settings.mount
        east, north = east_and_north(points, mount, site.place(), grid, notes)
        plan = Plan(names, east - east.min(), north - north.min())
        names, x, z = in_section(names, east, north, z, mount, notes)
    else:
        raise UserError("coordinates need a site, whose mount.axis_azimuth says how the rows lie")
    order = np.argsort(x.round(3), kind="stable")
    # A hill's distance is where two lines cross at a slight angle, which magnifies any rounding.
    x, z = x.round(6 if plan else 3)[order], z.round(3)[order]
    return Layout([names[i] for i in order], x, z, points.unit_given, tuple(notes), plan)
