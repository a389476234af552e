"""The setup command, and what other hardware does to a calibration."""

import json
import random

import pytest

from installer import by_keyword, converse
from sunhelm_host.sites.site import examples
from support import bench

NIGHT = "2026-06-21T00:00"
MEASURED = {"speed", "counts_per_degree", "coast", "backlash", "running_amps", "motor_reversed"}


def stored(board):
    files = [board.flash.files.get("/data/settings." + end) for end in "ab"]
    records = [data.split(b" ", 4) for data in files if data]
    return json.loads(max(records, key=lambda r: int(r[2]))[4])["values"] if records else {}


def calibration(board, axis="axis1"):
    return {name for name in MEASURED if f"{axis}.{name}" in stored(board)}


def starts(board):
    return sum(axis.starts for axis in board.plant.axes)


def test_the_kit_is_described_in_its_owners_words():
    board = bench(stored={})
    answers = {
        "What do you have": ["?", "9", "1"],
        "Latitude": "40.4 north",
        "Longitude": "3.7 W",
        "ahead of UTC": "+02:00",
        "DS3231": "yes",
        "axis point": "south",
        "fixed end": "40 cm",
        "moving end": "12 in",
        "gust": "54 km/h",
    }
    transcript = converse(board, "setup", by_keyword(answers))
    assert "a rod that pushes" in transcript and "3.7 degrees west" in transcript
    assert "motor driver" not in transcript and "type `commission`" in transcript
    wanted = {"mount.type": "tilt_roll", "site.utc_offset": 2, "wind.stow_speed": 15}
    for axis in ("axis1.", "axis2."):
        wanted |= {axis + "drive": "relays", axis + "feedback": "timed"}
        wanted |= {axis + "limits": "internal", axis + "arm_fixed": 400, axis + "arm_moving": 304.8}
    assert wanted.items() <= stored(board).items()
    assert (board.mode, starts(board)) == ("setup", 0)


@pytest.mark.parametrize(
    ("example", "step", "suggests"),
    [("reed-actuator", 1, True), ("actuator-kit", 2, False), ("single-axis", 1, False)],
)
def test_a_larger_step_is_suggested_only_where_it_spares_the_drive(example, step, suggests):
    board = bench(example=example, start=NIGHT, settle=3)
    before = stored(board).get("tracking.step")
    transcript = converse(board, "setup", by_keyword({}))
    assert f"in steps of {step} deg" in transcript
    assert ("`set tracking.step 2`" in transcript) == suggests
    assert stored(board).get("tracking.step") == before


def test_back_returns_to_the_question_before_and_forgets_the_other_branch():
    board = bench(start=NIGHT)
    answers = {
        "What do you have": ["back", "1", "5"],
        "A name": ["back", "Barn", ""],
        "GPS receiver": ["back", ""],
        "Save these": ["back", "yes"],
    }
    transcript = converse(board, "setup", by_keyword(answers))
    assert "A name for this tracker [Barn]" in transcript
    assert transcript.count("emergency stop wired") == 2
    assert (stored(board)["site.name"], stored(board)["mount.type"]) == ("Barn", "single_axis")
    assert "speed" in calibration(board) and board.mode == "night"


def test_a_single_axis_site_can_become_tilt_and_roll():
    board = bench(start=NIGHT)
    converse(board, "setup", by_keyword({"Mount": "tilt_roll"}))
    assert (stored(board)["mount.type"], len(board.tracker.axes)) == ("tilt_roll", 2)
    assert (board.mode, calibration(board)) == ("setup", set())


@pytest.mark.parametrize("answers", [{"driver": "relay", "feedback": "reed"}, {"driver": "servo"}])
def test_other_hardware_waits_for_commission(answers):
    board = bench(start=NIGHT)
    assert "type `commission`" in converse(board, "setup", by_keyword(answers))
    board.console("time 2026-06-21T09:00Z", 60)
    assert (board.mode, calibration(board), starts(board)) == ("setup", set(), 0)


@pytest.mark.parametrize(
    "change",
    [
        "axis2.drive two_pwm",
        "axis2.feedback timed",
        "axis2.limits normally_open",
        "axis2.arm_fixed=400 axis2.arm_moving=300 axis2.arm_angle=45",
    ],
)
def test_set_warns_of_other_hardware_and_keeps_the_mount_able_to_stow(change):
    board = bench({"axis2.motor_reversed": True}, example="dual-axis", start=NIGHT)
    before = calibration(board, "axis2")
    said = board.console("set " + change)
    assert "axis2 has other hardware, but its old calibration" in said and "axis1" not in said
    assert board.mode != "setup" and calibration(board, "axis2") == before


def test_the_same_hardware_by_another_name_gets_no_warning():
    board = bench(start=NIGHT)
    assert "warning" not in board.console("set axis1.feedback=encoder axis1.limits=normally_closed")


def test_a_new_place_moves_nothing_until_auto():
    board = bench(start=NIGHT)
    assert "type `auto`" in converse(board, "setup", by_keyword({"Longitude": "120 E"}))
    board.run(30)
    assert (board.mode, starts(board)) == ("stopped", 0)


def test_the_sensors_are_offered():
    board = bench(start=NIGHT)
    answers = {"kind of anemometer": "4", "stow angle": "30", "wind vane": "4", "panels face": "2"}
    converse(board, "setup", by_keyword(answers | {"address of the vane": "2"}))
    wanted = {"wind.sensor": "renke", "wind.vane": "renke", "wind.face": "into"}
    assert (wanted | {"rs485.port": 2, "rs485.vane_address": 2}).items() <= stored(board).items()


WORDS = ["back", "?", "south", "40 cm", "50 km/h", "-400", "1e99", "nan", "é", "reed", "0", "30"]
WORDS += ["axis1.min", "wind.vane", "rs485.port", "-45", "x" * 100]


def answer_at_random(board, seed):
    dice, asked = random.Random(seed), []

    def answer(question):
        asked.append(question)
        if len(asked) > 150:
            return "cancel"
        if dice.random() < 0.15:
            return dice.choice(WORDS)
        if question.endswith(("[yes]: ", "[no]: ")):
            return "yes" if "Save" in question else dice.choice(["", "y", "n"])
        if "pivot" in question:
            return dice.choice(["300", "40 cm"])
        return dice.choice(["", "", *"12345"])

    return converse(board, "setup", answer)


@pytest.mark.parametrize("example", ["", *examples()])
@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(n, marks=pytest.mark.slow) for n in range(1, 8))]
)
def test_random_answers_crash_nothing_and_move_nothing(example, seed):
    if example:
        board = bench(example=example, start=NIGHT)
        board.console("stop")  # or it would rightly go on with its night
    else:
        board = bench(stored={}, start=NIGHT)
    before, at_start = stored(board), starts(board)
    transcript = answer_at_random(board, f"{example}{seed}")
    board.run(10)
    assert "saved; restarting" in transcript or "setup cancelled" in transcript
    assert not {"task", "crash", "settings"} & set(board.alarms)
    assert not any("traceback" in line for line in board.rig.log())
    # Only a stow may move it, such as for a sensor that is not there, and only as calibrated.
    same = all(stored(board).get(key) == before[key] for key in before if key.endswith(".speed"))
    assert starts(board) == at_start or (example and same and board.mode == "stow")
