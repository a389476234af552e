"""Power cuts, and the firmware's own failures."""

import numpy as np
import pytest

from storms import slowly
from sunhelm_host import paths
from sunhelm_host.building import image
from sunhelm_host.campaign.verdict import GUARDS, judge_case
from sunhelm_host.sites.site import load_site
from sunhelm_sim.cpython.bench import Bench
from support import bench, scenario, simulate


@pytest.mark.one_in(4)
@pytest.mark.parametrize("example", ["single-axis", "dual-axis"])
@pytest.mark.parametrize("after_s", [1, 300])
def test_a_power_cut_while_stowed_in_a_storm_moves_nothing(example, after_s, figures):
    board = bench({"wind.angle1": 30} if example == "single-axis" else {}, example=example)
    board.event("wind 25")
    board.run(10)
    board.run_until(lambda: not board.tracker.moving(), 200, 0.05)
    board.run(after_s)
    before = [(axis.angle(), axis.starts) for axis in board.plant.axes]
    for event in ("power off", "power on"):
        board.event(event)
    board.run(1800)
    assert [(axis.angle(), axis.starts) for axis in board.plant.axes] == before
    assert board.mode == "stow"


def test_a_cut_at_rest_needs_no_homing():
    trace, _ = simulate(hours=0.3, step=5, script=["4m power off", "5m power on"])
    assert np.max(trace["error"]) < 0.8


@pytest.mark.one_in(4)
@pytest.mark.parametrize("example", ["single-axis", "dual-axis"])
@pytest.mark.parametrize("board", ["pico", "esp32"])
def test_a_cut_in_mid_move_is_tracking_again_within_half_an_hour(example, board, figures):
    script = ["10s console stow", "2m console auto", "2.5m power off", "3m power on"]
    trace, totals = simulate({}, example, hours=0.55, step=10, script=script, board=board)
    assert trace["drive1"][14] or trace["drive2"][14]
    minutes = np.flatnonzero(trace["error"] > 0.6)[-1] / 6 - 3
    figures(minutes=minutes)
    assert minutes < 25 and not totals["fouls"]


@pytest.mark.slow
def test_a_cut_at_any_byte_of_the_record_before_a_move_leaves_a_true_position():
    short = {"axis1.min": -60, "axis1.max": -50}  # homing may have to go to the far switch
    board = bench(short | {"night.position": "sunrise"}, start="2026-06-21T00:00", settle=70)
    for count in range(0, 400, 3):
        board.event(f"tear {count}")
        board.console(f"goto {-57 - count % 2}", 25)
        assert board.flash.tear_at is None
        board.run_until(lambda: not board.tracker.axes[0].busy, 400, 1)
        assert board.tracker.angles()[0] == pytest.approx(board.angle(), abs=0.1)


@pytest.mark.one_in(4)
@pytest.mark.parametrize("how", ["crash", "starve", "hang", "freeze"])
@pytest.mark.parametrize("task", ["control", "axis1", "console", "gps"])
def test_a_failing_task_ends_safe_with_the_cause_logged(task, how):
    board = bench(script=["0s unplug gps"])
    board.console("goto 40")
    board.event(f"{how} {task}")
    board.type(b"\r")
    board.run(60)
    board.event("wind 25")
    board.run(400)
    # The watchdog leaves no time to save, so the stow goes by an estimate within half a leg.
    assert board.angle() == pytest.approx(0, abs=2.3 if how == "freeze" else 0.1)
    assert not board.plant.referee.fouls
    cause = {"crash": "RuntimeError", "starve": "MemoryError", "hang": "hung"}.get(how)
    assert (f"{task}: {cause}" if cause else "watchdog fired") in "\n".join(board.rig.log())
    assert board.rig.boots == (2 if how == "freeze" or task in ("control", "axis1") else 1)


def test_a_blocked_loop_loses_the_motor_long_before_the_watchdog():
    board = bench()
    board.console("goto 40")
    board.event("freeze control")
    assert board.run_until(lambda: not board.drive(), 1.1, 0.02) > 0.2


def test_a_heap_with_no_room_to_open_a_file_still_stows():
    def starve(_path, _data):
        raise MemoryError

    board = bench()
    board.flash.watchers.append(starve)
    board.event("wind 25")
    board.run_until(lambda: abs(board.angle()) < 3, 150, 0.5)
    assert board.rig.boots == 1 and "storage" in board.alarms


def test_a_full_disk_still_stows_and_leaves_no_stale_position():
    board = bench(script=["5s disk full", "10s wind 25"], settle=200)
    assert (board.alarms, round(board.angle())) == (["storage"], 0)
    assert "alarm storage raised OSError(28)" in board.console("log")
    for event in ("power off", "disk free", "wind 2", "power on"):
        board.event(event)
    board.run(500)
    assert board.tracker.angles()[0] == pytest.approx(board.angle(), abs=0.1)


def test_three_failed_boots_lead_to_a_safe_mode_that_stows_and_later_tries_again():
    board = bench(script=[f"{s}s crash control" for s in (10, 30, 50)], settle=200)
    assert (board.mode, round(board.angle())) == ("safe", 0)
    assert "mode: safe" in board.console("status") and "safe_mode" in board.alarms
    assert "sunhelm.timekeeping.schedule" not in board.rig.runtime.modules
    board.console("goto 20", 60)
    board.event("wind 25")
    board.run(60)
    assert (board.mode, round(board.angle())) == ("stow", 0)
    board.event("wind 2")
    board.console("auto", 4400)
    assert (board.mode, board.alarms) == ("tracking", [])


@pytest.mark.one_in(4)
@pytest.mark.parametrize("seed", [*range(4), *slowly(*range(4, 16))])
def test_a_short_campaign(seed):
    verdict = judge_case(seed)
    unseen = (
        seed == 5 and "cable had not yet conducted" in verdict.limit
    )  # no sensor shows that gale
    assert unseen or not verdict.broken, verdict.case.command()


@pytest.mark.parametrize("guard", GUARDS)
def test_each_guard_that_the_campaign_can_disable_is_where_it_looks(guard):
    module, text, instead = GUARDS[guard]
    source = (paths.PACKAGE.parent / (module.replace(".", "/") + ".py")).read_text("utf-8")
    assert source.count(text) == 1 and compile(source.replace(text, instead), module, "exec")


def test_a_follower_in_safe_mode_still_stows_when_the_fields_wind_goes_stale():
    follower = {"field.follow_wind": True, "wind.anemometer": False, "modbus.address": 1}
    script = ["8s console goto -50"] + [f"{s}s crash control" for s in (30, 50, 70)]
    board = bench(follower, script=script, settle=400)
    assert {"safe_mode", "field_wind"} <= set(board.alarms)
    assert (board.mode, round(board.angle())) == ("stow", 0)


def test_a_reset_does_not_release_a_stow_for_the_mean_wind():
    board = bench({"wind.mean_speed": 10, "wind.release_minutes": 1}, script=["0s wind 11"])
    board.run_until(lambda: board.mode == "stow", 2000, step=10)
    board.console("reboot", 1000)
    assert {row["mode"] for row in board.rows[-14:]} == {"stow"}
    board.event("wind 2")
    board.run_until(lambda: board.mode == "tracking", 600, step=10)


@pytest.mark.parametrize(
    "key, mode, angle", [("modbus.baud", "stow", 0), ("axis1.speed", "setup", -44)]
)
def test_a_bad_stored_value_stops_the_mount_only_if_a_stow_needs_it(key, mode, angle):
    stored = load_site("single-axis").values | {"modbus.address": 1}
    made = scenario({"modbus.address": 1}, script=["5s wind 25"])
    made["files"] |= image.settings_files(stored | {key: -1})
    board = Bench(made)
    board.run(150)
    assert (board.mode, round(board.angle())) == (mode, angle)
    assert key in board.console("alarms")
    assert ("modbus" in [task.name for task in board.tracker.tasks]) == (key != "modbus.baud")
