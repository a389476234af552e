"""What is read from flash, and when."""

import re

import pytest

from sunhelm.lazy import borrow
from sunhelm.settings import schema
from support import bench


def loads(board):
    """A list to which each module is added as the board reads it."""
    system, names = board.rig.runtime._system, []
    execute = system.execute
    system.execute = lambda name, namespace: names.append(name) or execute(name, namespace)
    return names


@pytest.mark.parametrize(
    ("settings", "event"),
    [({}, "cloud 0"), ({"plant.homed": False}, "cloud 0"), ({}, "unplug encoder1"), ({}, "jam 1")],
)
def test_a_stow_needs_no_code_from_flash(settings, event):
    board = bench(settings | {"gps.enabled": False}, 1)
    read = loads(board)
    board.event(event)
    board.event("wind 25")
    board.run(450)
    # The log and the clock carry on beside it, as chores that give way to a stow.
    chores = {"dates", "storage.log_files", "timekeeping.rtc", "drivers.i2c_retry"}
    chores |= {"drivers.sensors", "drivers.sensors.ds3231"}
    assert {name.removeprefix("sunhelm.") for name in read} <= chores
    assert "stall1" in board.alarms if event == "jam 1" else abs(board.angle()) < 6


@pytest.mark.parametrize(
    ("line", "files"),
    [
        ("get wind.stow_speed", set()),
        ("get wind", {"stow", "sensors"}),
        ("get mqtt.port", {"devices", "mqtt"}),
    ],
)
def test_get_reads_only_the_declarations_that_it_shows(line, files):
    board = bench()
    read = loads(board)
    assert line[4:] in board.console(line)
    assert {name.split(".")[-1] for name in read if ".schema." in name} == files


def test_set_leaves_out_the_features_that_are_off_and_nothing_stays_loaded():
    board = bench({"gps.enabled": False})
    before, read = set(board.rig.runtime.modules), loads(board)
    assert "wind.stow_speed = 17" in board.console("set wind.stow_speed 17")
    assert not {name.split(".")[-1] for name in read} & {
        "light",
        "power",
        "modem",
        "mqtt",
        "sensors",
    }
    assert set(board.rig.runtime.modules) == before


@pytest.mark.parametrize(
    ("line", "told"),
    [
        ("set tracking.strategy hybrid", "the board has no pin|is wanted twice|restarting"),
        ("set sms.numbers +12025550100", "sms.numbers needs a modem"),
        ("set ldr.balance 0.02", "^ldr.balance = 0.02$"),
    ],
)
def test_set_checks_a_feature_that_was_off(line, told):
    board = bench()
    assert re.search(told, board.console(line)) and "task" not in board.alarms


def test_unsetting_a_stow_angle_takes_effect_at_once():
    board = bench({"hail.angle1": 50})
    board.console("unset hail.angle1")
    assert board.rig.boots == 1 and board.tracker.settings.hail.angle1 is None


def test_the_table_of_files_names_each_files_groups():
    for file, _switch, groups in schema.FILES:
        declared = {each.key.split(".")[0] for each in borrow("settings.schema." + file).declare()}
        assert declared == set(groups.split()), file


def test_scripts_still_find_the_optional_parts_by_name():
    class Own:
        def report(self, status):
            status["own"] = 1

    board = bench({"estop.enabled": True})
    parts = board.tracker.parts
    parts["own"] = Own()
    assert parts["estop"] is board.tracker.estop and "modem" not in parts
    assert sorted(parts) == ["ephemeris", "estop", "own"] and parts.get("modem") is None
    assert '"own": 1' in board.console("status json")
