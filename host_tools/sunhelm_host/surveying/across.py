"""From points on a plan to rows in section: how far across the axes each is, and how high."""

from typing import Any

import numpy as np

from sunhelm_host.errors import UserError
from sunhelm_host.surveying.layout import Lengths, listed

_LONG_ENOUGH = 2  # metres from a row's middle, for its points to show a direction
_ASKEW, _TOO_ASKEW = 1, 5  # degrees; a map's north is seldom over 3 from true
_OFF_LINE = 0.3  # metres from a row's own axis
_UNEVEN = 0.15  # metres from the slope that the rows share
_STAGGERED = 1  # metres along the axes, between neighbours


class _Rows:
    """Points, gathered by name, on axes that lie along the rows and across them."""

    def __init__(self, names: list[str], east: Lengths, north: Lengths, azimuth: float) -> None:
        distinct, self._row = np.unique(names, return_inverse=True)
        self.names: list[str] = distinct.tolist()
        # As a complex number, a place's angle is its azimuth.
        places = ((north - north[0]) + 1j * (east - east[0])) * np.exp(-1j * np.radians(azimuth))
        spokes = self.from_middle(places.real) + 1j * self.from_middle(places.imag)
        self.ends = np.abs(spokes) > _LONG_ENOUGH
        self.long = bool(self.ends.any())
        # Squaring makes the two ends of a row agree on its direction.
        self.askew = float(np.degrees(np.angle((spokes**2).sum())) / 2) if self.long else 0.0
        places *= np.exp(-1j * np.radians(self.askew))
        self.along, self.across = places.real, places.imag

    def middles(self, values: Lengths) -> Lengths:
        return np.bincount(self._row, values) / np.bincount(self._row)

    def from_middle(self, values: Lengths) -> Lengths:
        return values - self.middles(values)[self._row]

    def named(self, points: Any) -> str:
        return listed((self.names[row] for row in np.unique(self._row[points])), ", ")


def side_by_side(names: list[str], east: Lengths, north: Lengths, mount: Any) -> bool:
    """Whether these could be the site's rows, but for a mistake here and there."""
    rows = _Rows(names, east, north, mount.axis_azimuth)
    gaps = np.diff(np.sort(rows.middles(rows.across)))
    apart = not len(gaps) or np.quantile(gaps, 0.75) >= mount.row_width
    return bool(apart and abs(rows.askew) <= _TOO_ASKEW)


def in_section(
    names: list[str], east: Lengths, north: Lengths, z: Lengths, mount: Any, notes: list[str]
) -> tuple[list[str], Lengths, Lengths]:
    """Each row's name, x and z. Positive rotation is to the right of where the axis points."""
    rows = _Rows(names, east, north, mount.axis_azimuth)
    _check_direction(rows, mount, notes)
    x, along = rows.middles(rows.across), rows.middles(rows.along)
    if not rows.long:
        notes += _stagger_notes(x, along)
    fall = _fall(rows, z, mount, notes)
    # Heights are compared on one line across the field, wherever each was measured.
    return rows.names, x - x.min(), rows.middles(z) + fall * (along - along.mean())


def _check_direction(rows: _Rows, mount: Any, notes: list[str]) -> None:
    advice = "points that share a name must lie on one row's axis; --only leaves others out"
    if (astray := np.abs(rows.from_middle(rows.across)) > _OFF_LINE).any():
        raise UserError(f"the points of {rows.named(astray)} are out of line: {advice}")
    found = (
        f"the points of {rows.named(rows.ends)} run along"
        f" {(mount.axis_azimuth + rows.askew) % 360:.1f}°, but mount.axis_azimuth is"
        f" {mount.axis_azimuth:g}"
    )
    if abs(rows.askew) > _TOO_ASKEW:
        raise UserError(f"{found}: correct that, or check which column is the northing; {advice}")
    if abs(rows.askew) > _ASKEW:
        notes.append(f"{found}. That counts from true north; a grid other than UTM needs --crs")


def _stagger_notes(x: Lengths, along: Lengths) -> list[str]:
    stagger = np.abs(np.diff(along[np.argsort(x)])).max(initial=0)
    return [
        f"neighbours were measured up to {stagger:.3g} m apart along their axes, so each degree"
        f" between mount.axis_azimuth and the rows, as on an unknown grid, moves one by"
        f" {100 * stagger * np.radians(1):.0f} cm. Two points on each row would settle that"
    ] * bool(stagger > _STAGGERED)


def _fall(rows: _Rows, z: Lengths, mount: Any, notes: list[str]) -> float:
    """Metres of height that an axis loses in each metre, the way that it points."""
    run, rise = rows.from_middle(rows.along), rows.from_middle(z)
    fall = float(-(run @ rise) / (run @ run) if rows.long else np.tan(np.radians(mount.axis_tilt)))
    tilt = np.degrees(np.arctan(fall))
    if abs(tilt - mount.axis_tilt) > _ASKEW:
        notes.append(
            f"the rows fall by {tilt:.1f}° towards mount.axis_azimuth, but mount.axis_tilt is"
            f" {mount.axis_tilt:g}"
        )
    if (uneven := np.abs(rise + fall * run) > _UNEVEN).any():
        notes.append(
            f"the heights along {rows.named(uneven)} do not follow the others' slope, and their"
            " mean is taken; is a point on the ground, or mistyped?"
        )
    return fall
