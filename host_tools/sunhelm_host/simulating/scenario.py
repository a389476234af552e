"""Turning a site, a board and a script of events into the plain data that a rig runs."""

import importlib
import re
from collections.abc import Iterable
from datetime import UTC, datetime
from typing import Any

import numpy as np

from sunhelm.control.stow import Stow
from sunhelm.dates import format_time, parse_time
from sunhelm.motion.position import fingerprint
from sunhelm.settings import rules
from sunhelm_host import paths
from sunhelm_host.building import bundle, image, umqtt
from sunhelm_host.errors import UserError
from sunhelm_host.simulating import truth
from sunhelm_host.sites import mqtt_site
from sunhelm_host.sites.boards import check_wiring
from sunhelm_host.sites.site import Site
from sunhelm_host.sites.update_key import key_files
from sunhelm_host.updating.sources import kept_folder
from sunhelm_sim.bundles import STAND_IN
from sunhelm_sim.plant import events
from sunhelm_sim.plant.kinematics import Stroke
from sunhelm_sim.plant.models import missing_models
from sunhelm_sim.plant.sky import SUN_STEP_S

MOST_HOURS = 24 * 366 * 2
_LIKELY = {"type": "single_axis", "speed": 0.5, "counts_per_degree": 80, "steps_per_degree": 400}
_UNITS = {"s": 1, "m": 60, "h": 3600, "d": 86400}
_OFFSET = re.compile(r"(\d+\.?\d*|\.\d+)([smhd])|0", re.IGNORECASE)


def parse_moment(text: str) -> int:
    """Read an ISO date or time. Without a zone it is UTC."""
    try:
        moment = datetime.fromisoformat(text.strip().upper())
    except ValueError:
        raise UserError(f"'{text}' is not an ISO time such as 2026-06-21T04:00Z") from None
    if not 2000 <= moment.year < 2150:
        raise UserError(f"'{text}': the year must be from 2000 to 2149")
    return int(moment.replace(tzinfo=moment.tzinfo or UTC).timestamp())


def parse_when(text: str, start: int) -> tuple[float, str]:
    """Return the seconds after `start` that the first word stands for, and the other words."""
    when, _, event = text.strip().partition(" ")
    if offset := _OFFSET.fullmatch(when):
        seconds = float(offset[1] or 0) * _UNITS[(offset[2] or "s").lower()]
    elif re.match(r"\d{4}-", when):
        seconds = parse_moment(when) - start
    else:
        raise UserError(
            f"--at '{when}...': begin with an offset (90s, 45m, 6.5h, 2d) or as 2026-06-21T14:00"
        )
    if seconds < 0:
        raise UserError(f"--at '{when}...' is before the start")
    return seconds, event.strip()


def parse_event(text: str, start: int) -> tuple[float, str]:
    seconds, event = parse_when(text, start)
    try:
        events.parse(event)
    except ValueError as error:
        raise UserError(f"--at: {error}") from None
    return seconds, event


def true_plant(site: Site) -> dict[str, Any]:
    """Return the plant keys, with the place filled in."""
    plant = dict(site.plant)
    for name in ("latitude", "longitude"):
        if plant[name] is None:
            plant[name] = getattr(site.settings.site, name)
        if plant[name] is None:
            raise UserError(f"the simulated mount needs a place: set site.{name} or plant.{name}")
    return plant


def solar_midnight(site: Site, unix: float) -> int:
    """Return the whole hour nearest to the midnight that begins this UTC date at the site."""
    return int(unix) // 86400 * 86400 - round(true_plant(site)["longitude"] / 15) * 3600


def make_scenario(
    site: Site,
    board: dict[str, Any],
    start: int,
    hours: float = 24,
    script: Iterable[str] = (),
    step: float = 60,
    stored: dict[str, Any] | None = None,
) -> dict[str, Any]:
    """The plant matches `site`. So do the board's settings, unless `stored` gives others."""
    settings, plant = site.settings, true_plant(site)
    sections = {name: vars(value) for name, value in vars(settings).items() if name != "axes"}
    hardware = sections | {"axes": len(settings.axes)}
    problems = missing_models(hardware) or check_wiring(settings, board)
    problems += [
        f"a simulated mount needs {key}, as in --set {key}={_LIKELY[key.split('.')[1]]}"
        for key in rules.axis_needs(settings)
    ]
    if not 0 < hours <= MOST_HOURS:
        problems.append(f"--hours must be above 0 and at most {MOST_HOURS}")
    if not 0.01 <= step <= 86400:
        problems.append("--step must be from 0.01 to 86400 seconds")
    if problems:
        raise UserError(*problems)
    _place_mount(settings, plant, start)
    values = dict(site.values if stored is None else stored)
    # Outside these years, the GPS's date would be taken for a week rollover.
    if not 86400 <= start - parse_time(settings.clock.not_before) < 19 * 365 * 86400:
        values.setdefault("clock.not_before", format_time(start - 2 * 86400)[:10])
    files = image.board_file(board) | (image.settings_files(values) if values else {})
    if plant["homed"] and stored is None:
        files |= image.record_files("state", _saved_state(settings, plant))
    key = key_files(site)
    libraries = [str(umqtt.library_folder())] if settings.mqtt.host else []
    return {
        "board": board,
        "truth": hardware,
        "plant": plant,
        "files": files | mqtt_site.ca_files(site) | key,
        # The simulator runs source. An update still needs a bundle to replace, and to go back to.
        "hex_files": {image.BUNDLE: bundle.pack(STAND_IN, {}).hex()} if key else {},
        "releases": str(kept_folder()),
        "folders": [str(paths.STARTUP), str(paths.PACKAGE.parent)] + libraries,
        "sun": _sun_table(settings, plant, start, hours),
        "edits": [],
        "start": start,
        "seconds": hours * 3600,
        "step": step,
        "events": sorted((parse_event(text, start) for text in script), key=lambda pair: pair[0]),
        "seed": plant["seed"],
    }


def _sun_table(settings: Any, plant: dict[str, Any], start: int, hours: float) -> list[Any]:
    """Return pvlib's sun as vectors, if any device of the plant can see it."""
    sensing = settings.tracking.strategy != "ephemeris" or settings.diffuse.pyranometer
    if not (sensing or settings.charger.enabled):
        return []
    times = start + SUN_STEP_S * np.arange(hours * 3600 // SUN_STEP_S + 2)
    return truth.vectors(*truth.sun(times, settings, plant)).round(7).tolist()


def _place_mount(settings: Any, plant: dict[str, Any], start: int) -> None:
    """A run begins as after a reset in service: on the sun by day, and waiting by night."""
    azimuth, elevation = truth.sun(np.array([start]), settings, plant)
    night = elevation[0] < 0
    if night:
        azimuth, elevation = np.array([90.0]), np.array([30.0])
    ideal, _ = truth.ideal_angles(settings, azimuth, elevation)
    angles = [float(angle[0]) for angle in ideal]
    if night and settings.night.position == "stow":
        flat = importlib.import_module("sunhelm.sky." + settings.mount.type).FLAT
        stowed = Stow(settings).targets("wind", flat, angles)
        angles = [east if at is None else at for at, east in zip(stowed, angles, strict=True)]
    for number, axis in enumerate(settings.axes, 1):
        key = f"start{number}"
        if plant[key] is None:
            plant[key] = float(np.clip(angles[number - 1], axis.min, axis.max))
        elif not axis.switch_min - 1.5 <= plant[key] <= axis.switch_max + 1.5:
            raise UserError(f"plant.{key} is outside the travel of axis {number}")


def _saved_state(settings: Any, plant: dict[str, Any]) -> dict[str, Any]:
    saved = []
    for number, axis in enumerate(settings.axes, 1):
        here = plant[f"start{number}"]
        if axis.arm_fixed:
            here = Stroke(vars(axis)).travel(here)
        saved.append([here - axis.switch_min, 0, 0, fingerprint(axis)])
    return {"version": 1, "axes": saved}
