"""The concentrator on a crooked mount, by the plant's truth and in float32."""

import numpy as np
import pytest
from scipy.optimize import least_squares

from sunhelm.storage.record import decode
from sunhelm_host.simulating import truth
from sunhelm_host.simulating.scoring import judge
from sunhelm_host.sites.site import load_site
from sunhelm_sim.cpython.bench import Bench
from sunhelm_sim.plant import kinematics
from support import bench, scenario, simulate

CROOKED = {
    "plant.lean": 2,
    "plant.lean_azimuth": 50,
    "plant.skew": 1,
    "plant.offset1": 3,
    "plant.offset2": 3,
}
OPTIONS = {"example": "concentrator", "start": "2026-03-20T10:00"}
SETTINGS = load_site("concentrator").settings


def errors(board, since_s=0):
    rows = [
        list(row.values()) for row in board.rows if row["time"] >= board.rows[0]["time"] + since_s
    ]
    plant = board.rig.scenario["plant"]
    table = judge(rows, SETTINGS, plant)
    # A crooked mount's lowest reach is its limit plus its offset, measured from its own column.
    column = truth.vectors(plant["lean_azimuth"], 90 - plant["lean"])
    height = 90 - truth.separation(
        truth.vectors(*truth.sun(table["time"], SETTINGS, plant)), column
    )
    within_reach = height >= SETTINGS.axis2.min + plant["offset2"]
    return table["error"][within_reach & ~np.isnan(table["error"])]


def searches(board):
    return board.tracker.parts["strategy"].searches


@pytest.mark.parametrize("spiral", ["archimedean", pytest.param("square", marks=pytest.mark.slow)])
def test_it_finds_the_sun_and_recovers_from_a_sudden_five_degrees(spiral):
    board = bench(CROOKED | {"hybrid.spiral": spiral}, 900, True, **OPTIONS)
    assert searches(board) == 1 and errors(board, 700).max() < 0.1
    board.event("slip 2 -5")
    board.run(900)
    assert searches(board) == 2 and errors(board, 1650).max() < 0.1
    assert board.alarms == [] and not board.plant.referee.fouls


@pytest.mark.slow
def test_line_maximisation_of_power_needs_no_quadrant_sensor(figures):
    board = bench(CROOKED | {"hybrid.sensor": "power"}, 3600, True, step=10, **OPTIONS)
    figures(median=np.median(errors(board, 1800)))
    assert np.median(errors(board, 1800)) < 0.15 and board.alarms == []


def test_the_widening_search_on_one_axis():
    settings = {"tracking.strategy": "hybrid", "plant.offset1": -6, "tracking.step": 0.2}
    day, _ = simulate(settings, runtime="float32", hours=0.4)
    assert day["error"][1] > 3 and day["error"][-10:].max() < 0.15


def test_a_search_is_bounded_and_gives_way_to_stow():
    board = bench({"plant.offset2": 20, "hybrid.search_radius": 3}, 400, **OPTIONS)
    assert (searches(board), board.alarms) == (1, ["sun_lost"])
    board.run_until(lambda: board.tracker.supervisor.reason == "searching", 1000, 1)
    board.event("wind 25")
    board.run(200)
    assert board.plant.axes[1].joint() == pytest.approx(90, abs=0.05)


@pytest.mark.parametrize(
    ("start", "event"), [("06:00", "wind 2"), ("09:00", "wind 25"), ("09:00", "cloud 1")]
)
def test_nothing_is_learnt_while_backtracking_stowed_or_under_cloud(start, event):
    settings = {"tracking.strategy": "hybrid", "hybrid.threshold": 300}
    board = bench(
        settings, 600, start="2026-06-21T" + start, script=["0s " + event, "10s slip 1 0.5"]
    )
    assert board.tracker.parts["strategy"].correction() == pytest.approx([0], abs=0.03)
    assert searches(board) == 0


@pytest.mark.slow
def test_the_installers_sightings_are_enough_for_a_model():
    board = bench(CROOKED, example="dual-axis", start="2026-06-21T07:00", step=600)
    plant, mount = board.rig.scenario["plant"], board.rig.scenario["truth"]["mount"]
    for number in range(5):
        if number == 2:
            assert "refused" in board.console("model fit")
        sun = np.ravel(truth.sun([board.rig.unix() + 200], board.tracker.settings, plant))
        best = least_squares(
            lambda a, s=sun: truth.vectors(*kinematics.normal(mount, plant, a)) - truth.vectors(*s),
            sun,
        ).x
        board.console(f"goto {best[0] - 3:.1f} {best[1] - 3:.1f}", 200)
        board.console("sight", 8800)
    answer = board.console("model fit")
    assert "fitted 5 sightings" in answer and "The column leans" in answer
    board.console("auto", 200)
    sun = np.ravel(truth.sun([board.rig.unix() - 6 * 3600], board.tracker.settings, plant))
    angles = np.add(
        board.tracker.supervisor.strategy.expect(int(board.rig.unix()) - 21600, sun)[1], 3
    )
    normal = truth.vectors(*kinematics.normal(mount, plant, angles))
    assert truth.separation(normal, truth.vectors(*sun)) < 0.3
    assert "No model" in board.console("model clear")


def next_run(board, start, settings, script=()):
    """The same board and plant on another date."""
    made = scenario(settings, "concentrator", start, script=script)
    for name in ("settings", "table"):
        for path in (f"/data/{name}.a", f"/data/{name}.b"):
            if path in board.flash.files:
                made["files"][path] = board.flash.files[path].decode()
    later = Bench(made, True)
    later.run(15 * 3600)
    return later


@pytest.mark.slow
@pytest.mark.long
def test_one_clear_day_calibrates_it_for_good(figures):
    board = bench(
        CROOKED, 39 * 3600, True, example="concentrator", start="2026-06-21T05:00", hours=48
    )
    open_loop, _ = simulate(
        CROOKED | {"tracking.strategy": "ephemeris"},
        "concentrator",
        start="2026-06-22T05:00",
        hours=15,
    )
    second = np.percentile(errors(board, 86400), 95)
    assert decode(board.flash.files["/data/settings.a"])[1]["values"]["model.fitted"]
    blind = [
        next_run(board, day + "T05:00", CROOKED, ["0s unplug sun_sensor"])
        for day in ("2026-06-22", "2026-12-21")
    ]
    next_day, winter = (np.percentile(errors(run), 95) for run in blind)
    figures(open_loop=np.nanpercentile(open_loop["error"], 95), second=second, next_day=next_day,
            winter=winter, worst_blind=max(errors(run).max() for run in blind))  # fmt: skip
    assert max(second, next_day, winter) <= 0.1
    assert [searches(run) for run in blind] == [0, 0] and blind[1].alarms == ["light_sensor"]

    sunk = next_run(board, "2026-07-01T05:00", CROOKED | {"plant.lean": 2.7})
    assert sunk.alarms == ["foundation"] and "leans 2.7" in sunk.console("model")


@pytest.mark.slow
def test_after_two_hours_of_cloud_the_table_brings_it_back_with_no_spiral(figures):
    settings, script = CROOKED | {"hybrid.learn": False}, ["6.5h cloud 1", "8.5h cloud 0"]
    first = bench(settings, 8.7 * 3600, True, example="concentrator", start="2026-06-21T05:00",
                  script=script)  # fmt: skip
    assert searches(first) == 2  # with no table yet, the old correction is too far out
    sunny = bench(settings, 15 * 3600, True, example="concentrator", start="2026-06-21T05:00")
    board = next_run(sunny, "2026-06-22T05:00", settings, script)
    figures(worst=errors(board).max())
    assert searches(board) == 0 and errors(board).max() < 1
