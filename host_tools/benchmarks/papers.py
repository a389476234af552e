"""Each paper's result beside ours, as JSON. It also redraws Schneider's figures in the folder.

python host_tools/benchmarks/papers.py [DOCS_FOLDER]
"""

import json
import math
import sys
from collections.abc import Iterator
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np
import pvlib

from sunhelm.motion.sliding_mode import SlidingMode
from sunhelm.sky import pointing
from sunhelm.sky.single_axis import SingleAxis
from sunhelm.tracking.diffuse import Diffuse
from sunhelm.tracking.ephemeris import LEAD_S, Ephemeris
from sunhelm_host.simulating.runner import run_scenario
from sunhelm_host.simulating.scenario import make_scenario, parse_moment
from sunhelm_host.simulating.scoring import clear_sky_beam, judge
from sunhelm_host.sites.boards import load_board
from sunhelm_host.sites.site import load_site
from sunhelm_host.weather.clear import clear_year
from sunhelm_host.weather.files import typical_year
from sunhelm_host.yields import schneider
from sunhelm_host.yields.mounts import light_at
from sunhelm_host.yields.plane import Sky
from sunhelm_sim.plant.solar_panel import SolarPanel

Row = tuple[str, str, str]
_CROOKED = ["plant.lean=2", "plant.skew=1", "plant.offset1=3", "plant.offset2=3"]


def _trace(example: str, start: str, hours: float, overrides: list[str]) -> dict[str, Any]:
    site = load_site(example, overrides)
    scenario = make_scenario(site, load_board("pico"), parse_moment(start), hours)
    rows: list[list[Any]] = []
    run_scenario(scenario, "float32", rows.append)
    return judge(rows, site.settings, scenario["plant"])


def diffuse_gain(weather: Any) -> float:
    """The share of light that diffuse mode adds, by Perez. Each row is held for its whole span."""
    settings = load_site("single-axis").settings
    sky, totals = Sky(weather, settings), []
    for sensing in (False, True):
        planner, looks = Ephemeris(settings, weather.place), []
        planner.diffuse = diffuse = Diffuse(settings.diffuse)
        for unix, watts in zip(sky.weather.time.tolist(), sky.weather.ghi.tolist(), strict=True):
            diffuse.irradiance = watts if sensing else None
            for seconds in range(0, weather.step, 300):
                planner.reset()
                up = planner.sun.position(unix)[1] >= 0
                now, then = int(unix) + seconds, int(unix) - LEAD_S
                looks.append(planner.plan(now, then, [0])[2][0] if up else 0)
        angles = np.reshape(looks, (len(sky.weather.time), -1)).T
        totals.append(sum(sky.energy(light_at(settings, sky, a[:, None]).shaded) for a in angles))
    return totals[1] / totals[0] - 1


def _schneider(folder: Path) -> Iterator[Row]:
    angles = [-(SingleAxis(gcr=0.4).rotation(90, height) or 0) for height in (3, 10, 20)]
    yield (
        "Eq. 20 at 3°, 10°, 20°",
        "4.518°, 15.729°, 38.765°",
        ", ".join(f"{a:.3f}°" for a in angles),
    )
    figure, rows = schneider.redraw()
    figure.savefig(folder / "schneider.png", dpi=90)
    yield from rows
    data = Path(pvlib.__file__).parent / "data"
    for name, file in (("Greensboro", "723170TYA.CSV"), ("Sand Point", "703165TY.csv")):
        gain = diffuse_gain(typical_year(data / file))
        yield f"Flattening under overcast, {name}", "proposed", f"{gain:+.2%} a year"
    clear = diffuse_gain(clear_year((40.4, -3.7), step=3600))
    yield "The same under a clear sky", "", f"{clear:+.2%}"


def _visconti() -> Iterator[Row]:
    day = _trace("dual-axis", "2026-06-21T04:00", 16, [])
    yield "Pointing over a day", "under 1%", f"{np.nanpercentile(day['error'], 95):.2f}° (95%)"


def _luque_heredia() -> Iterator[Row]:
    for what, overrides in (("open loop", ["tracking.strategy=ephemeris"]), ("PI", [])):
        day = _trace("concentrator", "2026-03-20T08:00", 4, _CROOKED + overrides)
        error = np.nanpercentile(day["error"][30:], 95)
        yield f"Crooked mount, {what}", "converges" if what == "PI" else "", f"{error:.2f}° (95%)"


def _zhang() -> Iterator[Row]:
    model = SimpleNamespace(lean_east=0, lean_north=0, skew=1, sag=0)
    y, x, z = pointing.forward(-85.62, 84.96, model)
    yield "Worked example's normal", "0.024043, -0.086267, 0.995982", f"{x:.6f}, {y:.6f}, {z:.6f}"
    law, position = SlidingMode(400, 2, 30, 0.05, 1), 0.5
    for seconds in np.arange(0, 60, 0.005).tolist():
        drive = law.output(position, 4 * math.sin(seconds), 4 * math.cos(seconds), 0.005)
        position += (drive - position + math.sin(0.7 * seconds)) / 8 * 0.005
    yield "Time constant that the controller learns", "8", f"{law.lag:.1f} after 60 s"


def _chin() -> Iterator[Row]:
    panel = SolarPanel(1000, 25)
    watts = max(volts * panel.amps(volts) for volts in np.arange(10, 22, 0.01).tolist())
    ours = f"{panel.amps(0):.3f} A, {panel.open_volts():.2f} V, {watts:.2f} W"
    yield "Panel's Isc, Voc, Pmax", "0.6 A, 21.6 V, 10 W", ours
    day = _trace("standalone", "2026-03-19T22:30", 13.5, [])
    beam, upright = clear_sky_beam(day["elevation"]), np.sin(np.radians(day["normal_elevation"]))
    level = beam * np.sin(np.radians(day["elevation"])) + 0.1 * beam
    tracked = day["beam"] + 0.1 * beam * (1 + upright) / 2 + 0.2 * level * (1 - upright) / 2
    middle = slice(int(np.argmax(day["elevation"])) - 240, int(np.argmax(day["elevation"])) + 240)
    whole, part = (tracked[s].sum() / level[s].sum() - 1 for s in (slice(None), middle))
    yield (
        "Gain over flat, Singapore, clear day",
        "20%",
        f"{whole:.0%}; {part:.0%} within 4 h of noon",
    )


def main(folder: Path) -> None:
    papers = {
        "Schneider": _schneider(folder),
        "Visconti": _visconti(),
        "Luque-Heredia": _luque_heredia(),
        "Zhang": _zhang(),
        "Chin": _chin(),
    }
    rows = [(paper, *row) for paper, found in papers.items() for row in found]
    print(json.dumps(rows, indent=1, ensure_ascii=False))


if __name__ == "__main__":
    main(Path(sys.argv[1] if sys.argv[1:] else "docs"))
