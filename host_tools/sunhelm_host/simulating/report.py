"""The HTML report of a simulated run."""

from typing import Any

import numpy as np
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure

from sunhelm.control.alarm_table import explain
from sunhelm.settings.setting import is_secret
from sunhelm.timekeeping.local_time import format_local, local_line, seconds_ahead, zone
from sunhelm_host.simulating.energy import energy_sections
from sunhelm_host.simulating.scoring import judge
from sunhelm_host.simulating.summary import summary_rows, verdict
from sunhelm_host.simulating.way_back import WayBack
from sunhelm_host.sites.site import Site
from sunhelm_host.writing import pages
from sunhelm_host.writing.pages import COLOURS
from sunhelm_sim.rig import COLUMNS

_AXIS_NAMES = {
    "single_axis": ("Rotation",),
    "azimuth_elevation": ("Azimuth", "Elevation"),
    "tilt_roll": ("Roll", "Tilt"),
}
_MOST_EVENTS = 300
_CLOSE_UP_S = 600
_TERMS = (
    (
        "Error while tracking",
        "How far the panels were from their ideal angle; 95% of the time they were within the"
        " middle figure. It leaves out backtracking, a sun beyond the mount's reach, and the way"
        " back to the sun after a stow, any other break, or a turn the long way round.",
    ),
    ("Worst row shading", "The largest share of a backtracking row that its neighbour shaded."),
    ("Clear-sky beam", "The direct sunlight that the panels would have caught with no clouds."),
    (
        "Broken invariants",
        "An invariant is a safety rule that must hold whatever goes wrong. For example, no hard"
        " stop is hit, and no motor overheats, reverses at speed, keeps pushing against a jam or"
        " runs with the emergency stop pressed. The simulated mount judges them, not the"
        " firmware. A broken one could damage a real mount: check the settings against the"
        " hardware, and if they are right, report it as a fault of the firmware.",
    ),
)


def day_figure(site: Site, scenario: dict[str, Any], rows: list[list[Any]]) -> Figure:
    settings = site.settings
    table = judge(rows, settings, scenario["plant"])
    hours = settings.site.utc_offset
    when = ((table["time"] + seconds_ahead(hours)) * 1000).astype("datetime64[ms]")
    names = _AXIS_NAMES[settings.mount.type]
    figure = pages.new_figure(10, 5.6 + 2.2 * len(names))
    plots = figure.subplots(len(names) + 4, sharex=True, height_ratios=[2] * len(names) + [1.2] * 4)
    for number, name in enumerate(names, 1):
        plot = plots[number - 1]
        ideal = table[f"ideal{number}"]
        wraps = np.abs(np.diff(ideal, prepend=ideal[0])) > 180  # no line across a wrap
        plot.plot(when, np.where(wraps, np.nan, ideal), color="#f0b860", lw=4, label="ideal")
        plot.plot(when, table[f"angle{number}"], color=COLOURS[0], linewidth=1.2, label="mount")
        pages.tidy(plot, f"{name} (°)")
    plots[0].legend(frameon=False, ncols=2, loc="lower right", bbox_to_anchor=(1, 1))

    error, wind, current, mode = plots[-4:]
    coming_back = WayBack(settings, scenario["plant"]).rows(table)
    tracking = (table["mode"] == "tracking") & ~coming_back
    error.plot(when, np.where(tracking, table["error"], np.nan), color=COLOURS[3], linewidth=0.8)
    error.set_ylim(bottom=0)
    pages.tidy(error, "Error while\ntracking (°)")
    wind.plot(when, table["wind"], color=COLOURS[2], drawstyle="steps-post", lw=0.8, label="wind")
    wind.axhline(settings.wind.stow_speed, color=COLOURS[3], linestyle="--", lw=0.8, label="stow")
    wind.axhline(
        settings.wind.release_speed, color=COLOURS[6], linestyle=":", lw=1, label="release"
    )
    wind.legend(frameon=False, ncols=3, loc="lower right", bbox_to_anchor=(1, 0.95))
    wind.set_ylim(bottom=0)
    pages.tidy(wind, "Wind (m/s)")
    _plot_current(current, when, table, settings.axes)

    bands = {name: table["mode"] == name for name in dict.fromkeys(table["mode"][1:].tolist())}
    if coming_back.any():
        bands |= {"tracking": tracking, "way back": coming_back}
    if (table["alarms"] != "").any():
        bands["alarm"] = table["alarms"] != ""
    for level, active in enumerate(bands.values()):
        span = active | np.roll(active, 1) & (np.arange(len(active)) > 0)
        colour = COLOURS[level % len(COLOURS)]
        mode.fill_between(when, level - 0.35, level + 0.35, where=span, color=colour, linewidth=0.5)
    mode.set_yticks(range(len(bands)), list(bands))
    pages.tidy(mode, "")
    mode.xaxis.set_major_formatter(ConciseDateFormatter(AutoDateLocator()))
    mode.set_xlabel("UTC" if hours is None else f"Local time (UTC{zone(hours)})")
    return figure


def _plot_current(plot: Any, when: Any, table: dict[str, Any], axes: Any) -> None:
    """A dot for each row in which the motor ran."""
    for number, axis in enumerate(axes, 1):
        amps = np.where(table[f"current{number}"] > 0, table[f"current{number}"], np.nan)
        colour = COLOURS[0 if number == 1 else 4]
        plot.plot(when, amps, ".", color=colour, markersize=3, label=f"motor {number}")
        if axis.current_scale:
            label = "limit" if number == len(axes) else None
            plot.axhline(axis.current_limit, color=COLOURS[3], linestyle="--", lw=0.8, label=label)
    plot.legend(frameon=False, ncols=3, loc="lower right", bbox_to_anchor=(1, 0.95))
    plot.set_ylim(0, 1.15 * plot.get_ylim()[1])
    pages.tidy(plot, "Motor\ncurrent (A)")


def _stow_close_up(site: Site, scenario: Any, rows: list[list[Any]]) -> list[tuple[str, str]]:
    """A section for the first stow, if the whole run is too long to show it well."""
    mode = COLUMNS.index("mode")
    first = next((row[0] for row in rows if row[mode] == "stow"), 0)
    near = [row for row in rows if -_CLOSE_UP_S / 4 <= row[0] - first <= _CLOSE_UP_S]
    if not 20 <= len(near) < len(rows) / 4:
        return []
    return [("The first stow", pages.svg(day_figure(site, scenario, near)))]


def _alarms(names: list[str]) -> list[tuple[str, str]]:
    rows = [(name, *explain(name)[3:]) for name in names]
    return [("Alarms", pages.table(rows, ("Alarm", "Likely cause", "Cure")))] if rows else []


def render(site: Site, scenario: dict[str, Any], rows: list[list[Any]], summary: Any) -> str:
    plant, sms_pin = scenario["plant"], site.settings.sms.pin
    hours = site.settings.site.utc_offset
    script = [
        (format_local(scenario["start"] + int(seconds), hours), _without_secrets(text, sms_pin))
        for seconds, text in scenario["events"]
        if seconds <= scenario["seconds"]
    ]
    logged = [local_line(line, hours).split(" ", 1) for line in summary["log"]]
    return pages.page(
        f"Sunhelm: {site.settings.site.name or site.name}",
        f"Simulated: {summary['hours']:g} h from {local_line(summary['start'], hours)}"
        f" at {plant['latitude']:.2f}, {plant['longitude']:.2f};"
        f" board {summary['board']}, runtime {summary['runtime']}.",
        [
            ("Summary", pages.table(summary_rows(summary))),
            *_alarms(summary["alarms"]),
            ("The run", pages.svg(day_figure(site, scenario, rows))),
            *_stow_close_up(site, scenario, rows),
            *energy_sections(scenario, summary),
            ("Events logged", pages.table(logged[-_MOST_EVENTS:])),
            ("Events scripted", pages.table(script[:_MOST_EVENTS])),
            ("Terms", pages.table(_TERMS)),
        ],
        verdict(summary),
    )


def _without_secrets(event: str, sms_pin: str) -> str:
    for word in event.replace("=", " ").split():
        if "." in word and is_secret(word.lower()):
            event = event[: event.index(word) + len(word)] + " (hidden)"
            break
    return event.replace(sms_pin, "(hidden)") if sms_pin else event  # it begins each SMS command
