"""A new bundle on trial, with the real boot.py, main.py and rollback.py against the plant."""

import pytest

from bundles import CRASH, FAULTS, GOOD, NEW, Edits, stand_in
from sunhelm_host.building.image import BUNDLE, NEW_BUNDLE, OLD_BUNDLE, TRIAL
from sunhelm_sim.cpython.bench import Bench
from support import scenario


def upgraded(fault=None, files=None, **options):
    """A board that is about to boot, with a new bundle beside its good one."""
    edits = Edits()
    board = Bench(scenario(**options) | {"edits": edits})
    edits.fault, edits.files, board.edits = fault, board.flash.files, edits
    board.flash.files.update({BUNDLE: GOOD, NEW_BUNDLE: NEW} if files is None else files)
    return board


def bundle_files(board):
    return {path: data for path, data in board.flash.files.items() if path.startswith("/sunhelm")}


@pytest.mark.one_in(4)
@pytest.mark.parametrize("chip", ["pico", "esp32"])
@pytest.mark.parametrize("fault", FAULTS)
def test_three_failed_boots_go_back_with_an_alarm_and_the_mount_stows(fault, chip, figures):
    board = upgraded(FAULTS[fault], board=chip)
    board.event("wind 25")
    figures(seconds=board.run_until(lambda: "rollback" in board.alarms, 30))
    assert board.rig.boots == 4 and bundle_files(board) == {BUNDLE: GOOD}
    board.run_until(lambda: abs(board.angle()) < 1, 150, 1)
    assert board.mode == "stow" and "safe_mode" not in board.alarms


def test_the_alarm_gives_the_cause_and_outlasts_a_power_cut_until_it_is_cleared():
    board = upgraded(FAULTS["no import at all"])
    board.run(5)
    board.event("power off")
    board.event("power on")
    board.run(5)
    assert "3 failed boots: ValueError('broken')" in board.console("alarms")
    board.console("clear")
    board.console("reboot")
    assert board.rig.boots == 6 and board.tracker and "rollback" not in board.alarms


def test_the_next_upgrade_ends_the_alarm():
    board = upgraded(CRASH)
    board.run_until(lambda: "rollback" in board.alarms, 30)
    mended = board.flash.files[NEW_BUNDLE] = stand_in(b"mended")
    board.console("reboot", 5)
    assert "rollback" not in board.alarms
    assert (board.flash.files[BUNDLE], board.flash.files[OLD_BUNDLE]) == (mended, GOOD)


@pytest.mark.parametrize("chip", ["pico", "esp32"])
@pytest.mark.parametrize("how", ["power cut", "reboot", "Ctrl-C"])
def test_a_stop_that_the_firmware_did_not_cause_is_no_failed_boot(how, chip):
    board = upgraded(board=chip, settings={"console.repl_minutes": 1})
    board.run(3)
    writes = board.flash.writes["/sunhelm.started"]
    for _ in range(4):
        if how == "power cut":
            board.event("power off")
            board.event("power on")
        elif how == "reboot":
            board.console("reboot")
        else:
            board.type(b"\x03")
            board.run(61)  # the board resets itself
        board.run(3)
    assert board.rig.boots == 5
    assert (board.flash.files[BUNDLE], board.flash.files[TRIAL]) == (NEW, b"")
    assert how != "power cut" or board.flash.writes["/sunhelm.started"] == writes


def test_after_ten_good_minutes_boots_write_nothing_and_a_crash_loop_brings_safe_mode():
    board = upgraded()
    board.run(590)
    assert TRIAL in board.flash.files
    board.run(20)
    assert bundle_files(board) == {BUNDLE: NEW, OLD_BUNDLE: GOOD}
    board.flash.writes.clear()
    board.edits.fault = ("sunhelm.tracking.ephemeris", "def attach(", "def misnamed(")
    board.console("reboot")
    board.run_until(lambda: board.mode == "safe", 60)
    assert bundle_files(board) == {BUNDLE: NEW, OLD_BUNDLE: GOOD}
    assert all(path.startswith("/data/") for path in board.flash.writes)


def test_a_damaged_bundle_goes_back_at_once_however_long_it_has_been_good():
    board = upgraded(files={BUNDLE: b"N" + NEW[1:], OLD_BUNDLE: GOOD})
    board.run(3)
    assert board.rig.boots == 1 and bundle_files(board) == {BUNDLE: GOOD}
    assert "the firmware was damaged" in board.console("alarms")


@pytest.mark.parametrize("spare", [{}, {OLD_BUNDLE: GOOD[:-1], TRIAL: b""}], ids=["none", "torn"])
def test_with_no_whole_bundle_to_go_back_to_safe_mode_stands(spare):
    board = upgraded(
        ("sunhelm.tracking.ephemeris", "def attach(", "def misnamed("), {BUNDLE: NEW} | spare
    )
    board.run_until(lambda: board.mode == "safe", 60)
    assert board.flash.files[BUNDLE] == NEW and "rollback" not in board.alarms


def test_a_bundle_on_trial_never_takes_the_place_of_the_last_good_one():
    board = upgraded()
    board.run(5)
    third = board.flash.files[NEW_BUNDLE] = stand_in(b"third")
    board.console("reboot")
    assert (board.flash.files[BUNDLE], board.flash.files[OLD_BUNDLE]) == (third, GOOD)


def test_a_full_flash_does_not_keep_the_new_bundle_from_starting():
    board = upgraded()
    board.flash.full = True
    board.event("wind 25")
    board.run_until(lambda: board.mode == "stow", 10)
    assert board.flash.files[BUNDLE] == NEW
