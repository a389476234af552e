"""A survey's findings as figures, and as sentences."""

from typing import Any

from sunhelm_host.surveying.gain import Catch, Gain
from sunhelm_host.surveying.layout import Layout

FORMAT = 1
_COMPASS = "north north-east east south-east south south-west west north-west".split()


def ends(mount: Any) -> tuple[str, str]:
    """The directions in which x falls and grows."""
    point = round((mount.axis_azimuth + 90) / 45)
    return _COMPASS[(point + 4) % 8], _COMPASS[point % 8]


def _percent(share: Any) -> float:
    return round(100 * float(share), 2) + 0.0


def _figures(catch: Catch) -> dict[str, float]:
    return {
        "worst_kwh_m2": round(float(catch.worst.mean()), 2),
        "shaded_kwh_m2": round(float(catch.shaded.mean()), 2),
        "percent_of_best_aperture": _percent(catch.aperture),
    }


def gain_figures(gain: Gain, weather: str) -> dict[str, Any]:
    ours, theirs = gain.surveyed, gain.ordinary
    return {
        "weather": weather,
        "gain_percent": _percent(ours.worst.sum() / theirs.worst.sum() - 1),
        "least_gain_percent": _percent(ours.shaded.sum() / theirs.shaded.sum() - 1),
        "surveyed": _figures(ours),
        "ordinary": _figures(theirs)
        | {"gcr": round(gain.gcr, 3), "cross_axis_tilt": gain.cross_axis_tilt + 0.0},
        "level": _figures(gain.level),
    }


def layout_sentence(layout: Layout, mount: Any) -> str:
    """It lets the user see a local x that runs the wrong way, which no check can."""
    if len(layout.names) == 1:
        return f"Row {layout.names[0]} stands alone."
    low, high = ends(mount)
    return (
        f"{len(layout.names)} rows, {mount.row_width:g} m wide and about {layout.spacing:.3g} m"
        f" apart, run from {layout.names[0]} in the {low} to {layout.names[-1]} in the {high}."
        f" Their heights differ by up to {layout.z.max() - layout.z.min():.2f} m."
    )


def gain_sentences(result: dict[str, Any]) -> list[str]:
    ours, theirs = (result[rule]["percent_of_best_aperture"] for rule in ("surveyed", "ordinary"))
    return [
        f"Gain over ordinary backtracking: {result['gain_percent']:+.1f}% if any shade costs a row"
        f" its whole beam, and {result['least_gain_percent']:+.1f}% if only the shaded part is"
        f" lost. The weather is {result['weather']}.",
        f"The rows catch {ours:.1f}% of the most shade-free beam that any angles could;"
        f" ordinary backtracking catches {theirs:.1f}%.",
    ]
