"""What a study assumes unless it is told otherwise."""

from collections.abc import Sequence

GUST_FACTOR = 1.5  # a 3-second gust over the hour's mean, in open country
# Name: its usual values, and the range that may be asked for.
SWEEPS: dict[str, tuple[Sequence[float], tuple[float, float]]] = {
    "latitude": (range(0, 71, 10), (-90, 90)),
    "gcr": ((0.1, 0.2, 0.25, 0.3, 0.35, 0.4, 0.5, 0.6, 0.8), (0.01, 1)),
    "limit": ((15, 30, 45, 50, 55, 60, 75, 90), (0, 90)),
    "step": ((0.5, 1, 2, 3, 5), (0.02, 10)),  # of the site's own mount, so the study does it
}
