"""A stow goes on through overload, sway, pushes and failed switches."""

import numpy as np
import pytest

from storms import MOUNTS, POTENTIOMETER, REED_ACTUATOR, mounts, raised, retreat, slowly, stowed_at
from support import bench, simulate


@pytest.mark.one_in(4)
@mounts()
def test_a_plain_storm_raises_no_alarm(mount):
    trace = mount.storm()
    assert stowed_at(trace) < 60 + 1.3 * trace["off"][60] / 0.5
    assert trace["off"][-1] < 1.5 and not raised(trace)


@pytest.mark.one_in(4)
@mounts()
def test_it_drives_on_just_over_the_current_limit(mount, figures):
    trace = mount.storm("60s friction # 0.42")
    figures(seconds=stowed_at(trace) - 60)
    assert trace[f"current{mount.axis}"].max() > 5.25
    # That friction leaves 68% of the speed, and the wind takes up to 9% more.
    assert stowed_at(trace) < 60 + 1.1 * trace["off"][60] / (0.5 * 0.59)
    assert "stall" not in "".join(raised(trace))


@pytest.mark.parametrize("seed", [0, *slowly(1, 2)])
@mounts(only=("west", "east", "pulse", "elevation"))
def test_gusts_near_the_current_limit_cost_little_time(mount, seed, figures):
    gusty = {"plant.turbulence": 0.2, "plant.wind_load": 0.16, "plant.seed": seed}
    trace = mount.storm(settings=gusty)
    figures(seconds=stowed_at(trace) - 60)
    assert trace[f"current{mount.axis}"].max() > 5
    assert stowed_at(trace) < 60 + 140 and trace["off"][-1] < 0.3


def test_a_heavy_overload_rests_the_motor_before_it_burns_and_then_goes_on():
    trace = MOUNTS["west"].storm("60s friction 1 0.75", minutes=20)
    resting = np.flatnonzero((trace["current1"] == 0) & (trace["off"] > 10))
    # At 1.9 to 2.1 times the limit, a budget of 300 s at (I / limit)^2 - 1 lasts 88 to 115 s.
    assert 62 + 88 < resting[resting > 70][0] < 62 + 115
    assert {"overcurrent1", "not_stowed"} <= raised(trace)
    assert trace["off"][-1] < trace["off"][240] - 5


@pytest.mark.one_in(4)
@pytest.mark.parametrize("at_s", [62, *slowly(63, 100)])
@mounts("timed")
def test_a_push_on_the_way_latches_nothing(mount, at_s):
    trace = mount.storm(f"{at_s}s push # {4 * mount.away}")
    assert stowed_at(trace) < 60 + 1.3 * (trace["off"][60] + 4) / 0.5 + 10
    assert raised(trace) <= {f"moved{mount.axis}"}


@pytest.mark.one_in(3)
@mounts(only=("west", "east", "potentiometer", "inclinometer", "tilt"))
def test_pushed_out_of_stow_it_blames_no_sensor_and_goes_back(mount):
    trace = mount.storm(f"300s push # {3 * mount.away}")
    assert raised(trace) == {f"moved{mount.axis}"}
    assert trace["off"][300:].max() > 1 > trace["off"][-1] and trace["alarms"][-1] == ""


def test_a_gearbox_that_cannot_hold_is_driven_back_again_and_again():
    slipping = {"wind.angle1": 30, "plant.holding": 0.1, "plant.wind_load": 0.12}
    trace, totals = simulate(
        slipping, start="2026-06-21T15:00", hours=0.2, script=["0s wind 25"], step=1
    )
    assert np.abs(trace["angle1"][100:] - 30).max() < 2 and np.ptp(trace["angle1"][100:]) > 0.9
    assert raised(trace) == {"moved1"} and not totals["fouls"]


@pytest.mark.one_in(3)
@mounts(only=("pulse", "actuator", "elevation"))
def test_a_reed_that_was_turned_at_rest_stays_near_stow_and_homes_after_the_storm(mount):
    script = (f"400s push # {3 * mount.away}", "600s wind 2")
    trace = mount.storm(*script, settings={"wind.release_minutes": 1}, minutes=21)
    assert trace["off"][200:660].max() < 3.3 and f"moved{mount.axis}" in raised(trace)
    assert trace["error"][-60:].min() < 0.5 and trace["alarms"][-1] == ""


@mounts(only=("pulse", "actuator", "elevation"))
def test_a_reed_that_flickers_at_rest_moves_nothing(mount):
    trace = mount.storm(settings={"plant.chatter": 20, "plant.bounce_ms": 5}, minutes=30)
    assert not trace[f"current{mount.axis}"][200:].any() and trace["off"][-1] < 0.5


NOISY = {"sway": {"axis1.feedback": "inclinometer", "plant.sway": 0.3}}
NOISY["noise"] = POTENTIOMETER | {"plant.adc_noise": 8}


@pytest.mark.parametrize("seed", [0, 1, *slowly(2, 3, 4, 5)])
@pytest.mark.parametrize("kind", NOISY)
def test_sway_and_noise_latch_nothing_in_a_storm(kind, seed):
    mount = MOUNTS["east" if seed % 2 else "west"]
    trace = mount.storm(
        settings=NOISY[kind] | {"plant.seed": seed}, wind=f"{60 + seed / 7}s wind 25"
    )
    assert stowed_at(trace) < 60 + 115 and trace["off"][-1] < 0.6 and not raised(trace)


@pytest.mark.one_in(2)
@pytest.mark.parametrize("kind", NOISY)
def test_with_sway_and_noise_it_tracks_and_still_sees_a_jam(kind):
    settings = NOISY[kind] | {"axis1.current_scale": 0}
    script = ["0s wind 15", "2h jam 1"]
    trace, totals = simulate(settings, hours=2.2, step=20, script=script)
    assert trace["error"][1:360].max() < 0.8 and set(trace["alarms"][:360]) == {""}
    assert totals["motor_starts"] < 45  # 30 degrees in steps of one, and the tries at the jam
    assert trace["alarms"][-1] == "stall1" and not totals["fouls"]


@pytest.mark.one_in(4)
@pytest.mark.parametrize("cut_s", [30, *slowly(100)])
@mounts("actuator")
def test_a_cut_switch_cable_is_passed_by_the_count(mount, cut_s):
    trace = mount.storm(f"{cut_s}s unplug {mount.stow_side_switch}")
    assert stowed_at(trace, 2.5) < 60 + 1.3 * trace["off"][60] / 0.5 + 20 and retreat(trace) < 3.5
    assert trace["alarms"][-1] == f"limit{mount.axis}"


def test_past_a_cut_cable_it_keeps_its_doubt_between_itself_and_the_hard_stop():
    script = ["5s unplug limit1_min", "10s console stow hail", "30s power off", "31s power on"]
    board = bench(script=script, settle=200)
    assert -61 < board.angle() < -55 and not board.plant.referee.fouls


@pytest.mark.slow
@pytest.mark.parametrize("end", ["min", "max"])
def test_a_timed_axis_with_a_welded_switch_uses_the_other_and_stows(end):
    script = [f"1m weld limit1_{end}", "20h wind 28"]
    settings = {"axis1.feedback": "timed", "wind.angle1": 30 if end == "max" else 0}
    trace, totals = simulate(settings, start="2026-06-21T06:00", hours=20.2, script=script, step=2)
    other = trace["angle1"].max() if end == "min" else -trace["angle1"].min()
    assert other > 61.5 and not totals["fouls"]
    assert trace["angle1"][-1] == pytest.approx(settings["wind.angle1"], abs=2)


@pytest.mark.slow
def test_a_timed_axis_that_has_become_far_slower_still_finds_a_switch():
    slow = {"axis1.feedback": "timed", "plant.speed_ratio": 0.55, "plant.start1": -5}
    board = bench(slow, 700, start="2026-06-21T12:00", script=["5s console home"], step=2)
    assert board.alarms == [] and max(row["angle1"] for row in board.rows) > 61


def test_with_no_sensor_at_all_a_welded_switch_beside_the_stow_does_not_burn_the_motor():
    blind = {"axis2.feedback": "timed", "axis2.current_scale": 0, "axis2.speed": 0.8}
    script = ["0s weld limit2_max", "5s wind 30"]
    board = bench(blind, 600, example="dual-axis", start="2026-06-21T05:30", script=script)
    assert [foul[1] for foul in board.plant.referee.fouls] == ["axis 2 hit a hard stop"]
    assert board.plant.axes[1].stalled_s < 70 and "not_stowed" in board.alarms


def test_lost_behind_a_welded_switch_it_backs_off_the_stop_and_homes_at_the_other():
    settings = {"plant.homed": False, "plant.start1": 55}
    board = bench(settings, script=["0s weld limit1_max"], settle=600)
    assert [foul[1] for foul in board.plant.referee.fouls] == ["axis 1 hit a hard stop"]
    assert board.plant.axes[0].stalled_s < 1
    assert (board.alarms, board.angle()) == (["homing1"], pytest.approx(0, abs=0.1))


@pytest.mark.one_in(4)
@mounts(quick=("west", "potentiometer", "timed", "actuator"))
def test_a_jam_in_a_stow_is_cut_and_tried_again_within_its_budget(mount, figures):
    trace = mount.storm("80s jam #", "1h unjam #", minutes=66)  # the referee times each try
    figures(stalled=trace["totals"]["stalled_seconds"])
    assert 10 < trace["totals"]["stalled_seconds"] <= 60
    assert trace["alarms"][3000] == f"not_stowed|stall{mount.axis}"
    assert stowed_at(trace) < 3600 + 330


@pytest.mark.parametrize("device", ["motor1", "current1"])
def test_a_timed_axis_that_reads_no_current_keeps_trying_and_keeps_its_count(device):
    trace = MOUNTS["timed"].storm("59s unplug " + device, "240s plug " + device, minutes=8)
    assert trace["alarms"][230] == "no_motor1|not_stowed" and trace["off"][-1] < 2


@pytest.mark.parametrize("fault", [("unplug motor1", "plug motor1"), ("jam 1", "unjam 1")])
def test_short_tries_of_a_quick_timed_axis_do_not_pass_for_movement(fault):
    script = ("70s " + fault[0], "600s " + fault[1])
    trace = MOUNTS["timed"].storm(*script, settings={"axis1.speed": 1.5}, minutes=14)
    assert len(set(trace["alarms"][120:600])) == 1 and trace["off"][-1] < 3


@pytest.mark.parametrize("shunt", [16.5, 0])
def test_an_actuator_whose_count_is_far_out_still_finds_its_own_end(shunt):
    settings = REED_ACTUATOR | {"axis1.current_scale": shunt}
    script = ["1s power off", "2s push 1 -15", "10s power on", "20s console home"]
    board = bench(settings, 900, script=script)
    assert board.alarms == ["drift1"]
    assert board.tracker.angles()[0] == pytest.approx(board.angle(), abs=0.5)


def test_a_timed_axis_that_was_commissioned_with_no_ratings_tracks_and_sees_a_jam_as_before():
    old = {"axis1.running_amps": None, "axis1.current_limit": 2.5, "plant.stall_amps": 12.5}
    trace = MOUNTS["timed"].storm(settings=old, wind="0s wind 2", minutes=40)
    assert trace["error"].max() < 0.8
    old |= {"axis1.current_limit": 5, "plant.stall_amps": 6.5}
    assert "stall1" in raised(MOUNTS["timed"].storm("80s jam 1", settings=old))


@pytest.mark.slow
def test_a_slow_axis_with_a_smoothed_sensor_is_not_taken_for_stalled():
    assert not raised(MOUNTS["inclinometer"].storm(settings={"axis1.speed": 0.13}, minutes=9))


@pytest.mark.parametrize("angle", [0, -60])
def test_a_motor_that_is_reversed_in_service_latches_short_of_the_hard_stop(angle):
    board = bench(script=[f"5s console goto {angle}"], settle=120)
    board.plant.axes[0]._sign = -1
    board.console("goto 30", 120)
    assert board.alarms == ["reversed1"] and angle - 4 < board.angle() < angle
    assert "hard stop" not in str(board.plant.referee.fouls)


def test_homing_in_a_stow_does_not_take_a_dead_motor_for_dead_switches():
    script = ("5s unplug motor1", "400s plug motor1")
    trace = MOUNTS["timed"].storm(*script, settings={"plant.homed": False}, minutes=12)
    assert "homing1" not in raised(trace) and trace["off"][-1] < 3


def test_with_no_current_sensor_tries_at_a_dead_encoder_leave_the_count_good():
    trace = MOUNTS["pulse"].storm(
        "80s unplug encoder1", "400s plug encoder1", settings={"axis1.current_scale": 0}, minutes=11
    )
    assert "not_stowed" in raised(trace) and trace["off"][-1] < 1.5


@pytest.mark.parametrize("ratio", [0.75, 1.25])
def test_a_blind_stow_goes_by_the_speed_that_the_encoder_last_showed(ratio):
    trace = MOUNTS["west"].storm("75s unplug encoder1", settings={"plant.speed_ratio": ratio})
    assert trace["off"][-1] < 2.5


@pytest.mark.slow
def test_a_cold_strong_motor_that_gusts_stall_is_not_held_back(figures):
    """A controller with no guards, which knows the true angle, takes 195 s.

    Microseconds decide which gust stalls the motor, so one storm can fall on either side of the
    limit. The median is held to it, and the figures give the worst.
    """
    plant = {"wind_load": 0.2, "turbulence": 0.2, "stall_amps": 16, "supply_ohms": 0.15}
    settings = {"plant." + key: value for key, value in plant.items()}
    seconds = [
        stowed_at(MOUNTS["west"].storm("30s temperature -15", settings=settings, wind=wind)) - 60
        for wind in (f"{onset}s wind 28" for onset in (59, 59.5, 60, 60.5, 61))
    ]
    limit = 1.3 * 195 + 10
    figures(seconds=np.median(seconds), worst=max(seconds), limit=limit)
    assert np.median(seconds) <= limit
