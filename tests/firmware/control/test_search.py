import math
from types import SimpleNamespace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support import firmware

search, corrections = firmware("tracking.search"), firmware("tracking.hybrid")


@settings(max_examples=300)
@given(
    st.sampled_from([("archimedean", 2), ("square", 2), ("square", 1)]),
    st.floats(0.5, 5),
    st.floats(1, 10),
    st.floats(0, 1),
    st.floats(0, 2 * math.pi),
)
def test_a_search_never_steps_over_the_sun(kind, acceptance, radius, share, bearing):
    sun = [radius * share * math.cos(bearing), radius * share * math.sin(bearing)][: kind[1]]
    points = list(search.pattern(*kind, acceptance, radius))
    assert min(math.dist(point, sun) for point in points) < 0.9 * acceptance
    assert max(abs(part) for point in points for part in point) <= radius + 2.4 * acceptance + 1e-4


def test_conjugate_directions_find_a_skewed_peak():
    def power(x, y):  # a ridge at 45 degrees, three times as long as it is wide
        return math.exp(-((x - y - 1) ** 2) / 4 - (x + y + 0.4) ** 2 / 36)

    climb = search.climb([0.0, 0.0], 1)
    point = next(climb)
    with pytest.raises(StopIteration) as done:
        while True:
            point = climb.send(power(*point))
    assert done.value.value == pytest.approx([0.3, -0.7], abs=0.05)


def test_the_estimate_is_equation_one_of_the_paper_with_uneven_steps():
    estimate, integral = corrections.Estimate(SimpleNamespace(kp=0.3, ki=20)), 0
    for error, seconds in [(1, 15), (0.4, 31), (-0.2, 7), (0.1, 22)]:
        integral += seconds * error
        estimate.update(error, seconds, 10)
        assert estimate.value == pytest.approx(0.3 * (error + integral / 20), abs=1e-6)


def test_the_estimate_does_not_wind_up():
    estimate = corrections.Estimate(SimpleNamespace(kp=0.3, ki=20))
    for _ in range(1000):
        estimate.update(5, 15, 2)
    assert estimate.value == 2
    estimate.update(-0.5, 15, 2)
    assert estimate.value < 1
