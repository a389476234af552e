"""What someone who practises on the live simulator has in place of a real mount to look at."""

import math
import shutil
import sys
import time
from typing import Any

from sunhelm.dates import format_time
from sunhelm.settings.words import in_words
from sunhelm_host.errors import UserError
from sunhelm_host.sites.site import Site
from sunhelm_sim.rig import Rig

_MOST_SPEED = 100
_AT_END = 0.05  # degrees
_WARNING_S = 3  # of real time, before a motor reaches an end
_PATIENCE_S = 15  # an axis that is driven at its end for longer is homing, and nobody is timing it
_GAUGE_S = 0.1


def parse_speed(text: str) -> float:
    try:
        speed = float(text.lower().removesuffix("x"))
    except ValueError:
        speed = math.nan
    if not 1 <= speed <= _MOST_SPEED:
        raise UserError(f"the speed is a number from 1 to {_MOST_SPEED}, not '{text}'")
    return speed


def describe_hardware(site: Site) -> str:
    """What an installer would know from the parts, and needs for `setup`."""
    settings = site.settings
    latitude = site.plant["latitude"] or settings.site.latitude or 0
    longitude = site.plant["longitude"] or settings.site.longitude or 0
    wind = settings.wind
    rows = [
        ("Place", f"latitude {latitude:g}, longitude {longitude:g}"),
        ("Mount", in_words(settings.mount.type)),
    ]
    if settings.mount.type != "azimuth_elevation":
        rows += [("", text) for text in _mount_parts(settings.mount)]
    for number, axis in enumerate(settings.axes, 1):
        rows += [(f"Axis {number}" * (not at), text) for at, text in enumerate(_axis_parts(axis))]
    rows.append(("Anemometer", in_words(wind.sensor if wind.anemometer else "none")))
    angles = (wind.angle1, wind.angle2)[: len(settings.axes)]
    stow = ", ".join(
        f"axis {number} " + ("flat" if angle is None else f"at {angle:g}°")
        for number, angle in enumerate(angles, 1)
    )
    rows.append(("Stow", f"At a gust of {wind.stow_speed:g} m/s; {stow}"))
    fitted = {
        "a GPS receiver": settings.gps.enabled,
        "a modem with a GNSS aerial": settings.modem.gnss,
        "a DS3231 clock": settings.clock.ds3231,
        "an emergency stop": settings.estop.enabled,
        f"a wind vane ({in_words(wind.vane)})": wind.vane != "none",
    }
    rows.append(("Also", ", ".join(name for name in fitted if fitted[name]) or "nothing"))
    lines = [f"  {label:<12}{text}" for label, text in rows]
    return "\n".join(["The board is blank, and is wired to this mount:", *lines])


def _mount_parts(mount: Any) -> list[str]:
    parts = [f"Its axis points to {mount.axis_azimuth:g}°"]
    if mount.type == "single_axis":
        parts[0] += f", and is tilted by {mount.axis_tilt:g}°"
        rows = f"It backtracks; row width divided by row spacing is {mount.gcr:g}"
        parts.append(rows if mount.backtrack else "It stands alone")
    return parts


def _axis_parts(axis: Any) -> list[str]:
    parts = [in_words(axis.drive), in_words(axis.feedback)]
    parts.append(f"Limit switches: {in_words(axis.limits).lower()}")
    parts.append(f"It may track from {axis.min:g}° to {axis.max:g}°")
    if axis.arm_fixed:
        apart = min(axis.arm_angle % 360, -axis.arm_angle % 360)
        parts.append(
            f"Linear actuator: fixed end {axis.arm_fixed:g} mm and moving end"
            f" {axis.arm_moving:g} mm from the pivot, {apart:g}° apart"
        )
        way = "pushes out" if axis.arm_angle % 360 < 180 else "pulls in"
        parts.append(f"Its rod {way} as the angle grows")
    if axis.current_scale:
        parts.append(
            f"Current sensor: {axis.current_scale:g} A for 3.3 V;"
            f" overload at {axis.current_limit:g} A"
        )
    return parts


def _state(axis: Any) -> str:
    if abs(axis.velocity) > 0.01 * axis.spec["speed"]:
        return "moving"
    if axis.joint() <= axis.spec["switch_min"] + _AT_END:
        return "STILL AT ITS MIN END"
    return "STILL AT ITS MAX END" if axis.joint() >= axis.spec["switch_max"] - _AT_END else "still"


def look(rig: Rig) -> str:
    axes = [f"axis {axis.number} {axis.angle():.1f}°, {_state(axis)}" for axis in rig.plant.axes]
    return "Mount: " + "; ".join(axes)


def watch(rig: Rig) -> str:
    """The true time, written so that the console's `time` takes it in any time zone."""
    return "Watch: " + format_time(int(rig.unix()))


class Pace:
    """Holds simulated time to the wall clock, or to a multiple of it."""

    def __init__(self, rig: Rig, speed: float) -> None:
        self._rig, self.speed = rig, speed
        self._due, self._simulated_us = time.monotonic(), rig.timeline.now
        self._near_since: dict[int, int] = {}  # by axis, in simulated microseconds

    def speed_now(self) -> float:
        """A run to an end is timed by a person's Enter, so its last seconds pass in real time."""
        speed, now = self.speed, self._rig.timeline.now
        for axis in self._rig.plant.axes:
            end = axis.spec["switch_max" if axis.drive > 0 else "switch_min"]
            left = (end - axis.joint()) * math.copysign(1, axis.drive)
            if axis.drive and left < _WARNING_S * axis.spec["speed"]:
                if now - self._near_since.setdefault(axis.number, now) < _PATIENCE_S * 1e6:
                    speed = 1
            else:
                self._near_since.pop(axis.number, None)
        return speed

    def ahead_s(self) -> float:
        now, simulated_us = time.monotonic(), self._rig.timeline.now
        if self.speed > 1:  # what a slow PC has lost is not made up at the next end
            self._due = max(self._due, now - 0.05)
        self._due += (simulated_us - self._simulated_us) / 1e6 / self.speed_now()
        self._simulated_us = simulated_us
        return max(0, self._due - now)


class Gauge:
    """Keeps the true angles on a terminal's last row. With no terminal, it reports each stop."""

    def __init__(self, rig: Rig, pace: Pace) -> None:
        self._rig, self._pace = rig, pace
        self._shown: object = None
        self._rows = 0
        rig.timeline.every(_GAUGE_S, self._draw if sys.stdout.isatty() else self._report)

    def _report(self) -> None:
        states = [_state(axis) for axis in self._rig.plant.axes]
        if states != self._shown and "moving" not in states:
            print(look(self._rig), file=sys.stderr, flush=True)
        self._shown = states

    def _draw(self) -> None:
        columns, rows = shutil.get_terminal_size()
        speed = self._pace.speed_now()
        text = look(self._rig) + (f"; time x{speed:g}" if speed > 1 else "")
        if rows != self._rows:  # make room, and let only the rows above it scroll
            sys.stdout.write(f"\x1bD\x1b[A\x1b7\x1b[1;{rows - 1}r\x1b8")
        if (text, rows) != (self._shown, self._rows):
            sys.stdout.write(f"\x1b7\x1b[{rows};1H\x1b[7m{text[: columns - 1]}\x1b[0m\x1b[K\x1b8")
            sys.stdout.flush()
        self._shown, self._rows = text, rows

    def close(self) -> None:
        if self._rows:
            sys.stdout.write(f"\x1b7\x1b[r\x1b[{self._rows};1H\x1b[K\x1b8")
            sys.stdout.flush()
