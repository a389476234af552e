"""What every reader hands on to the checks."""

from dataclasses import dataclass, field

import numpy as np

from sunhelm_host.errors import UserError
from sunhelm_host.simulating.truth import Array
from sunhelm_host.weather.series import Place

MISSING_CODES = (-999, -999.9, -9900, -9999)


@dataclass
class Rows:
    """A file as it was read, before any check. NaN is a missing value."""

    time: Array
    columns: dict[str, Array]
    place: Place | None = None
    lines: list[int] | None = None  # of a table, for messages
    notes: list[str] = field(default_factory=list)
    stamps: str | None = None  # where the file's provider puts a time in its interval
    solar_time: bool = False  # the equation of time is still in `time`
    place_is_remark: bool = False  # and so vouches for no time zone


def usual_step(time: Array) -> int:
    """The commonest number of seconds between rows."""
    spans, counts = np.unique(np.abs(np.diff(time)), return_counts=True)
    return int(spans[counts.argmax()]) if len(spans) else 0


def checked_place(latitude: float, longitude: float) -> Place:
    if not (abs(latitude) <= 90 and abs(longitude) <= 180):
        raise UserError(f"its header gives {latitude:g}, {longitude:g}, which is not a place")
    return latitude, longitude
