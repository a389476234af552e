"""The survey's report: the field's section, and what each row gains."""

from html import escape
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from sunhelm.sky.vectors import direction
from sunhelm_host.simulating.truth import Array
from sunhelm_host.surveying import summary
from sunhelm_host.surveying.gain import Gain, as_ordinary, row_settings, turned
from sunhelm_host.surveying.layout import Layout, Plan
from sunhelm_host.surveying.section import Section
from sunhelm_host.writing import pages

_SUN_HEIGHT = 12  # degrees, in the close view
_CLOSE_ROWS = 8
_MOST_NAMES = 30
_MOST_POINTS = 400  # more rows are drawn as a line
_BLUE, _, _GREEN, _RED = pages.COLOURS[:4]
_RULES = {
    "surveyed": "From each row's own neighbours",
    "ordinary": "Ordinary backtracking",
    "level": "The same rows on level ground",
}


def render(
    title: str,
    layout: Layout,
    settings: Any,
    rows: list[dict[str, float]],
    gain: Gain | None,
    result: dict[str, Any],
) -> str:
    sections = [("The field's section", pages.svg(field_figure(layout, settings, gain)))]
    if layout.plan:
        sections.append(("The points from above", pages.svg(_plan_figure(layout.plan))))
    if gain:
        sentences = "".join(f"<p>{escape(text)}</p>" for text in summary.gain_sentences(result))
        sections.insert(0, ("The gain", sentences + _table(result)))
    if gain and len(rows) > 1:
        close = close_figure(layout, settings, rows, gain)
        sections.append(("Where it gains most, to scale", pages.svg(close)))
    if result["notes"]:
        sections.append(("Notes", pages.table([note] for note in result["notes"])))
    return pages.page(title, summary.layout_sentence(layout, settings.mount), sections)


def _table(result: dict[str, Any]) -> str:
    plane = result["ordinary"]
    set_to = f" (gcr {plane['gcr']:g}, cross_axis_tilt {plane['cross_axis_tilt']:g})"
    header = "", "kWh/m², whole beam lost", "kWh/m², shaded part lost", "Of the best beam"
    lines = [
        (
            name + set_to * (rule == "ordinary"),
            f"{result[rule]['worst_kwh_m2']:.0f}",
            f"{result[rule]['shaded_kwh_m2']:.0f}",
            f"{result[rule]['percent_of_best_aperture']:.1f}%",
        )
        for rule, name in _RULES.items()
    ]
    return pages.table(lines, header)


def _row_gains(gain: Gain) -> Any:
    return 100 * (gain.surveyed.worst / gain.ordinary.worst - 1)


def field_figure(layout: Layout, settings: Any, gain: Gain | None) -> Figure:
    figure = pages.new_figure(10, 5 if gain else 3)
    panels = figure.subplots(2 if gain else 1, sharex=True, squeeze=False)[:, 0]
    dots = "o" if len(layout.x) <= _MOST_POINTS else ""
    ground = panels[0]
    ground.plot(layout.x, layout.z, color=_BLUE, marker=dots, markersize=4, linewidth=1)
    pages.tidy(ground, "Height of the axis, m")
    _name_rows(ground, layout)
    if gain:
        panels[1].plot(
            layout.x, _row_gains(gain), color=_GREEN, marker=dots, markersize=4, linewidth=1
        )
        panels[1].axhline(0, color="#566070", linewidth=0.8)
        pages.tidy(panels[1], "The row's gain, %\n(whole beam lost)")
    _name_ends(panels[-1], "x, m, towards positive rotation", *summary.ends(settings.mount))
    return figure


def _name_ends(axes: Any, label: str, left: str, right: str) -> None:
    """Of x, as it falls and grows. West is put on the left, as on a map."""
    if "west" in right:
        axes.invert_xaxis()
        left, right = right, left
    axes.set_xlabel(label)
    style = {"xycoords": ("axes fraction", axes.xaxis.label), "weight": "bold", "va": "bottom"}
    axes.annotate(f"← {left.capitalize()}", (0, 0), **style)
    axes.annotate(f"{right.capitalize()} →", (1, 0), ha="right", **style)


def _plan_figure(plan: Plan) -> Figure:
    """As on a map, so that it can be held against the surveyor's drawing."""
    wide, deep = np.ptp(plan.east) + 1, np.ptp(plan.north) + 1
    figure = pages.new_figure(10, min(7, 2 + 9 * deep / wide))
    axes = figure.subplots()
    rows: dict[str, list[tuple[float, float]]] = {}
    for name, east, north in zip(*plan, strict=True):
        rows.setdefault(name, []).append((east, north))
    axes.add_collection(LineCollection(list(rows.values()), color=_BLUE, linewidth=1))
    if len(plan.names) <= _MOST_POINTS:
        axes.plot(plan.east, plan.north, "o", color=_BLUE, markersize=4)
    names = sorted(rows, key=rows.__getitem__)
    for row in np.unique(np.linspace(0, len(names) - 1, _MOST_NAMES // 2).round().astype(int)):
        top = max(rows[names[row]], key=lambda point: point[1])
        axes.annotate(names[row], top, (0, 5), textcoords="offset points", ha="center", size=8)
    axes.margins(0.05, 0.12)
    axes.set_aspect("equal", "datalim")
    pages.tidy(axes, "m, north is up")
    _name_ends(axes, "m", "west", "east")
    return figure


def _name_rows(axes: Any, layout: Layout) -> None:
    shown = np.unique(np.linspace(0, len(layout.x) - 1, _MOST_NAMES).round().astype(int))
    names = [layout.names[row] for row in shown]
    upright = sum(len(name) + 1 for name in names) > 100
    top = axes.secondary_xaxis("top")
    top.set_xticks(layout.x[shown], names, fontsize=8, rotation=90 * upright)
    top.spines["top"].set_visible(False)


def close_figure(layout: Layout, settings: Any, rows: list[dict[str, float]], gain: Gain) -> Figure:
    """A few rows under a low sun, from the side on which ordinary backtracking shades them more."""
    first = max(0, min(len(rows) - _CLOSE_ROWS, int(_row_gains(gain).argmax()) - _CLOSE_ROWS // 2))
    near = slice(first, first + _CLOSE_ROWS)
    section = Section(layout, settings, np.array([_SUN_HEIGHT - 90.0, 90.0 - _SUN_HEIGHT]))
    suns = [_sun_square_to_the_axis(settings.mount, angle) for angle in section.sun]
    plain = as_ordinary(settings, gain.gcr, gain.cross_axis_tilt)
    rotations = {
        "ordinary": turned([plain] * len(rows), suns),
        "surveyed": turned((row_settings(settings, row) for row in rows), suns),
    }
    shades = {rule: section.shade(rotation)[near] for rule, rotation in rotations.items()}
    side = int(shades["ordinary"].sum(axis=0).argmax())
    x, z = (place[near] for place in section.places())
    width = settings.mount.row_width
    across, up = np.ptp(x) + 2 * width, np.ptp(z) + 1.5 * width
    figure = pages.new_figure(10, min(10, 1.7 + 19 * up / across))
    for axes, rule in zip(figure.subplots(2, sharex=True), rotations, strict=True):
        _draw_rows(
            axes, x, z, width, rotations[rule][near, side], section.sun[side], shades[rule][:, side]
        )
        axes.set(xlim=(x[0] - width, x[-1] + width), aspect="equal")
        axes.set_ylim(z.min() - 0.75 * width, z.max() + 0.75 * width)
        axes.set_xticks(x, layout.names[near])
        sun = f"with the sun {_SUN_HEIGHT}° up in the {summary.ends(settings.mount)[side]}"
        axes.set_title(f"{_RULES[rule]}, {sun}. Shade on a row is red.", loc="left", fontsize=10)
        pages.tidy(axes, "m")
    _name_ends(axes, "Row", *summary.ends(settings.mount))
    return figure


def _sun_square_to_the_axis(mount: Any, angle: float) -> list[float]:
    """The azimuth and elevation of a sun that lies in the section, at this angle."""
    turn, tilt = np.radians([angle, mount.axis_tilt])
    azimuth, elevation = direction(
        np.sin(turn), np.cos(turn) * np.sin(tilt), np.cos(turn) * np.cos(tilt)
    )
    return [mount.axis_azimuth + azimuth, elevation]


def _draw_rows(
    axes: Any, x: Array, z: Array, width: float, rotation: Array, sun: float, shade: Array
) -> None:
    turn, ray = np.radians(rotation), np.array([np.sin(np.radians(sun)), np.cos(np.radians(sun))])
    half = np.sign(sun) * width / 2 * np.column_stack([np.cos(turn), -np.sin(turn)])
    sunward, far = np.column_stack([x, z]) + half, np.column_stack([x, z]) - half
    reach = ray * (np.ptp(x) + 4 * width)
    shadows = np.stack([sunward, far, far - reach, sunward - reach], axis=1)
    axes.add_collection(PolyCollection(list(shadows), color="#e2e6ec", linewidth=0))
    shade_edge = sunward + (far - sunward) * shade[:, None]
    for start, end, colour in ((sunward, far, _BLUE), (sunward, shade_edge, _RED)):
        lines = list(np.stack([start, end], axis=1))
        axes.add_collection(LineCollection(lines, color=colour, linewidth=3.5))
