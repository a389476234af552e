"""Which rows of a trace show a mount on its way back to the sun, and not tracking it yet."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from sunhelm_host.simulating.truth import Array

if TYPE_CHECKING:
    from sunhelm.settings.types import Settings

_ORDINARY = ("tracking", "night")
_CROSSINGS = 2  # to a limit switch and back, as when it homes
_PAUSES_S = 30
_NEAR = 5  # degrees of azimuth; the sun takes about 20 minutes for them


def on_same_turn(azimuth: Array, near: Array) -> Array:
    """The same direction, written within half a turn of `near`."""
    return near + (azimuth - near + 180) % 360 - 180


def _apart(azimuth: Array, other: Array | float) -> Array:
    return np.abs((azimuth - other + 180) % 360 - 180)


class WayBack:
    """It begins with a stow or any other break in tracking, or when an azimuth axis unwinds.

    From then on, a row is on the way back unless the mount rests within a step of its aim, or
    moves within half a step. That lasts only for the time that it needs to get there, so a mount
    that never comes back is not excused.
    """

    def __init__(self, settings: "Settings", plant: dict[str, Any]) -> None:
        self._settings = settings
        crossing_s = sum(abs(axis.max - axis.min) / (axis.speed or 1) for axis in settings.axes)
        self._allowed_s = _CROSSINGS * crossing_s + _PAUSES_S
        self._until = -np.inf
        self._booting = plant["homed"]  # it begins on the sun, so its first boot is no break

    def _unwinding(self, table: dict[str, Array]) -> NDArray[np.bool_]:
        """The sun is at a limit, and the mount is going the long way round."""
        settings, sun = self._settings, table["azimuth"]
        axis = settings.axis1
        # With less travel, it turns while the sun is out of reach, and is not judged.
        if settings.mount.type != "azimuth_elevation" or axis.max - axis.min < 360 - 2 * _NEAR:
            return np.zeros(len(sun), bool)
        at_limit = np.minimum(_apart(sun, axis.min), _apart(sun, axis.max)) < _NEAR
        astray = _apart(sun, table["angle1"]) > settings.tracking.step
        return at_limit & astray & (table["drive1"] != 0)

    def rows(self, table: dict[str, Array]) -> NDArray[np.bool_]:
        """Take the next part of a judged trace."""
        resting = (table["drive1"] == 0) & (table["drive2"] == 0)
        arrived = table["off_axis"] <= np.where(resting, 1, 0.5) * self._settings.tracking.step
        columns = table["time"], table["mode"], self._unwinding(table), arrived
        found = []
        for time, mode, unwinding, there in zip(*(c.tolist() for c in columns), strict=True):
            self._booting = self._booting and mode in ("off", "starting")
            if unwinding or not (mode in _ORDINARY or self._booting):
                self._until = time + self._allowed_s
            found.append(mode == "tracking" and time <= self._until and not there)
        return np.array(found, bool)
