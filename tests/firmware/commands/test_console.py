import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sunhelm.commands.table import COMMANDS
from support import bench


@pytest.fixture
def board():
    return bench()


def test_help_lists_every_command_and_explains_settings_and_alarms(board):
    listed = [line.split()[0] for line in board.console("help").splitlines()]
    assert listed == [row[0] for row in COMMANDS]
    assert "1 to 60 m/s" in board.console("help wind.stow_speed")
    assert "Free the drive" in board.console("help stall1")
    assert "did you mean status?" in board.console("stauts")


def test_status_json_is_one_line(board):
    status = json.loads(board.console("status json"))
    assert status["mode"] == "tracking" and status["heap_used"] > 0
    assert status["angle1"] == pytest.approx(board.angle(), abs=0.05)


def test_goto_stop_stow_and_auto(board):
    on_sun = board.angle()
    board.console("goto -30", 60)
    assert (board.mode, board.angle()) == ("manual", pytest.approx(-30, abs=0.05))
    board.console("goto 30", 10)
    board.console("stop")
    stopped_at = board.angle()
    board.run(60)
    assert (board.mode, board.angle()) == ("stopped", stopped_at)
    board.console("stow", 60)
    assert (board.mode, board.angle()) == ("stow", pytest.approx(0, abs=0.05))
    assert "refused in mode stow" in board.console("goto 10")
    board.console("auto", 120)
    assert (board.mode, board.angle()) == ("tracking", pytest.approx(on_sun, abs=2))
    assert not board.plant.referee.fouls


def test_a_move_that_is_broken_off_goes_back_to_the_old_target(board):
    board.console("goto -30", 60)
    board.console("stow", 10)
    board.console("auto", 0)
    board.console("goto -30", 30)
    assert board.angle() == pytest.approx(-30, abs=0.05)


@pytest.mark.parametrize("words", ["61", "nan", "west", "10 10", ""])
def test_a_bad_goto_moves_nothing(board, words):
    assert board.console("goto " + words).startswith("error: ")
    assert board.mode == "tracking"


def test_a_setting_acts_at_once_and_outlasts_a_power_cut(board):
    board.event("wind 10")
    assert board.console("SET Wind.Stow_Speed 8,5", 5) == "wind.stow_speed = 8.5"
    assert board.mode == "stow"
    board.event("power off")
    board.event("power on")
    board.run(2)
    assert board.console("get wind.stow_speed") == "wind.stow_speed = 8.5"
    board.console("unset wind.stow_speed")
    assert "wind.stow_speed = 18" in board.console("get wind")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("set wind.stow_sped 9", "did you mean wind.stow_speed?"),
        ("set wind.stow_speed 99", "from 1 to 60 m/s"),
        ("set wind.stow_speed", "usage"),
        ("set mount.gcr=0.5 wind.release_speed=30", "must not be above"),
        ("set axis1.max 70", "below axis1.switch_max (62)"),
        ("set axis1.feedback=potentiometer gps.port=3", "no pin for port3_tx"),
        ("set site.name " + "x" * 300, "at most 240"),
    ],
)
def test_a_bad_set_names_the_cause_and_changes_nothing(board, line, message):
    before = board.console("get all")
    assert message in board.console(line)
    assert board.console("get all") == before


def test_narrowing_a_soft_limit_leaves_the_switch_where_it_is(board):
    board.console("set axis1.min -40")
    board.console("home", 150)
    assert board.angle() == pytest.approx(-40, abs=0.1)
    assert board.alarms == []


def test_a_set_during_a_move_waits_for_the_motor(board):
    board.console("goto 0")
    board.console('set site.name "Row 7, north"', 120)
    assert board.console("get site.name") == "site.name = Row 7, north"
    assert board.angle() == pytest.approx(0, abs=0.05)
    assert not board.plant.referee.fouls


def test_a_blank_board_waits_moves_nothing_and_starts_once_it_has_enough():
    board = bench(stored={}, settle=600)
    assert "needs mount.type" in board.output()
    assert (board.mode, board.plant.axes[0].starts) == ("setup", 0)
    assert "axis1.speed" in board.console("set mount.type=single_axis gps.enabled=yes", 60)
    assert (board.mode, board.plant.axes[0].starts) == ("setup", 0)
    board.console("set axis1.speed=0.5 axis1.counts_per_degree=80", 300)
    assert board.mode == "tracking"
    assert board.angle() == pytest.approx(board.tracker.angles()[0], abs=0.1)


def test_line_editing_and_history(board):
    board.type(b"et site.nameX\x7f \xc3\xa9t\xc3\xa9\x01s\r\n")
    assert board.console("get site.name") == "site.name = été"
    board.type(b"junk\x15\x1b[A\x1b[A\x1b[D\x1b[D\x1b[3~\r")
    assert board.console("get site.name") == "site.name = éé"


@pytest.mark.parametrize(
    ("key", "text", "code_page"),
    [
        ("site.name", "Müller", "cp850"),
        ("site.name", "Straße", "cp850"),  # its ß looks like the start of a longer character
        ("site.name", "Café", "cp1252"),  # and so does this, at the end of the line
        ("wifi.password", "Müller-2041", "cp850"),
    ],
)
def test_text_in_a_code_page_is_refused_and_in_utf_8_is_stored_as_typed(key, text, code_page):
    board = bench({"clock.ntp": "pool.example.org"}, 2)
    before = dict(board.flash.files)
    board.type(f"set {key} {text}\r".encode(code_page))
    board.run(3)
    shown = board.output()
    assert "error: that line was not UTF-8" in shown and shown.endswith("sunhelm> ")
    assert "2041" not in shown
    assert board.flash.files["/data/settings.a"] == before["/data/settings.a"]
    board.console(f"set {key} {text}", 8)
    section, name = key.split(".")
    assert getattr(getattr(board.tracker.settings, section), name) == text


def test_a_byte_that_cannot_be_read_shows_and_can_be_rubbed_out(board):
    board.type(b"set site.name M\x81")
    assert "site.name M?" in board.output()
    board.type("\x7fueller €😀\r".encode())
    assert board.console("get site.name") == "site.name = Mueller €😀"


@settings(max_examples=25)
@given(st.lists(st.binary(max_size=400), max_size=6))
def test_arbitrary_bytes_crash_nothing_move_nothing_and_fill_nothing(chunks):
    board = bench(start="2026-06-21T00:00")
    board.console("status")
    before = json.loads(board.console("status json"))["heap_used"]
    for chunk in chunks:
        board.type(chunk.replace(b"\x03", b"") * 3)
        board.run(1)
    board.type(b"\r")
    status = json.loads(board.console("status json"))
    assert (status["mode"], status["alarms"], board.plant.axes[0].starts) == ("night", [], 0)
    assert status["heap_used"] < before + 3000
