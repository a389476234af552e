"""A field's rows in section, and the checks that they can stand as the survey says."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sunhelm_host.errors import UserError

Lengths = NDArray[np.float64]
FOOT = 0.3048
_MOST_LISTED = 8
_STEEP, _TOO_STEEP = 0.5, 2  # rise over run between two rows
_FAR = 2.5  # times the usual spacing
# The survey's spacing over the one that the site's mount.gcr gives. Feet make it 3.28.
_ODD, _FEET, _SMALL_UNITS = 1.8, (2.2, 5.5), 50
_SAY_UNIT = "give --unit, or write the unit in the headings, as `x (m)` or `x (ft)`"


class Plan(NamedTuple):
    """The surveyed points from above, in metres. A row may have several."""

    names: list[str]
    east: Lengths
    north: Lengths


@dataclass(frozen=True)
class Layout:
    """The rows in order of x. Lengths are metres."""

    names: list[str]
    x: Lengths
    z: Lengths
    unit_given: bool = True  # or else metres were taken for granted
    notes: tuple[str, ...] = ()
    plan: Plan | None = None  # of a survey in coordinates

    @property
    def spacing(self) -> float:
        """The usual distance between rows. A lone row's is endless."""
        return float(np.median(np.diff(self.x)).round(3)) if len(self.x) > 1 else np.inf

    def pairs(self, chosen: Any) -> str:
        """Name the chosen pairs of neighbours."""
        return listed(f"{self.names[i]} and {self.names[i + 1]}" for i in np.flatnonzero(chosen))


def listed(items: Iterable[str], between: str = "; ") -> str:
    texts = list(items)
    more = f", and {len(texts) - _MOST_LISTED} more" if len(texts) > _MOST_LISTED else ""
    return between.join(texts[:_MOST_LISTED]) + more


def check(layout: Layout, mount: Any) -> list[str]:
    """Raise UserError for rows that cannot be right. Return a note for each that may be wrong."""
    if len(layout.names) == 1:
        return [f"{layout.names[0]} is the only row, so it never backtracks"]
    run, rise = np.diff(layout.x).round(3), np.abs(np.diff(layout.z))
    overlap, cliff = run < mount.row_width, rise > _TOO_STEEP * run
    problems: list[str] = []
    notes: list[str] = []
    if (run == 0).any():
        problems.append(f"rows repeat the same x: {layout.pairs(run == 0)}")
    if (close := overlap & (run > 0)).any():
        problems.append(
            f"rows overlap, as they are less than mount.row_width ({mount.row_width:g} m) apart:"
            f" {layout.pairs(close)}"
        )
    if layout.plan and overlap.any():
        problems.append(
            f"x is measured square to mount.axis_azimuth ({mount.axis_azimuth:g}): check that. The"
            " points of one row need the same name, and --only leaves out marks and other blocks"
        )
    if (cliff & ~overlap).any():
        problems.append(
            "rows differ in height by over twice their distance; is a z mistyped, or in feet?"
            f" {layout.pairs(cliff & ~overlap)}"
        )
    if doubt := _doubtful_unit(layout, mount):
        sure, text = doubt
        (problems if sure else notes).append(text)
    if problems:
        raise UserError(*problems)
    if (steep := rise > _STEEP * run).any():
        notes.append(
            f"the ground is steeper than 1 in 2; is there a step, or a z in feet?"
            f" Rows {layout.pairs(steep)}"
        )
    if (far := run > _FAR * layout.spacing).any():
        notes.append(
            f"most rows are {layout.spacing:g} m apart, but some far more; is there a road,"
            f" a missing row or an x in feet? Rows {layout.pairs(far)}"
        )
    return notes


def _doubtful_unit(layout: Layout, mount: Any) -> tuple[bool, str] | None:
    """Whether the spacing is so far from the site's own as to refuse it, and what to say."""
    expected, spacing = mount.row_width / mount.gcr, layout.spacing
    ratio = spacing / expected
    if ratio < _ODD:
        return None
    small = ratio > _SMALL_UNITS
    found = (
        f"rows {listed(layout.names, ', ')} are about {spacing:g} m apart, but mount.row_width and"
        f" mount.gcr give {expected:.3g} m"
    )
    if layout.unit_given:
        return False, f"{found}; check mount.row_width, and that the survey is not in feet"
    unit = "centimetres or millimetres" if small else f"feet ({spacing * FOOT:.3g} m apart)"
    return small or _FEET[0] < ratio < _FEET[1], f"{found}. They seem to be in {unit}: {_SAY_UNIT}"
