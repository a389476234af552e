"""What the console says to a person, and what it does not say to a script."""

import json
import re

import pandas as pd
import pytest
from pvlib import solarposition

from sunhelm import __version__
from support import bench

NO_GPS = {"gps.enabled": False}


def by_hand(board, line):
    """Type as a person does, with a pause before Enter."""
    board.output()
    board.type(line.encode())
    board.run(0.3)
    board.type(b"\r")
    board.run(2)
    return board.output().partition("\n")[2]


def assert_sun_is_right(text, longitude, zone, moment="2026-06-21T09:00Z"):
    when = pd.DatetimeIndex([moment]).tz_convert(zone)
    events = solarposition.sun_rise_set_transit_spa(when, 40.4, longitude).iloc[0]
    for name in ("sunrise", "sunset"):
        hour, minute = map(int, re.search(name + r" (\d\d):(\d\d)", text).groups())
        assert abs(60 * (hour - events[name].hour) + minute - events[name].minute) <= 1
    sun = solarposition.spa_python(when, 40.4, longitude).iloc[0]
    up, bearing = map(int, re.search(r"(\d+) degrees up.*bearing (\d+)", text).groups())
    assert (up, bearing) == pytest.approx((sun.apparent_elevation, sun.azimuth), abs=1)


def test_a_unit_is_converted_and_said_back():
    board = bench()
    assert board.console("set wind.stow_speed 50 km/h").splitlines() == [
        "wind.stow_speed = 13.889",
        "  wind.stow_speed is 13.89 m/s (50 km/h, 31.1 mph)",
    ]
    assert board.console("get wind.stow_speed") == "wind.stow_speed = 13.889"
    assert "wind.stow_speed = 13.889 m/s\n" in by_hand(board, "get wind.stow_speed")
    board.console("set wind.stow_speed=36 km/h wind.mean_speed=18 km/h")
    wind = board.tracker.settings.wind
    assert (wind.stow_speed, wind.mean_speed) == (10, 5)


@pytest.mark.parametrize(("answer", "speed"), [("", 18), ("no", 18), ("y", 50)])
def test_a_person_is_asked_about_a_doubtful_value(answer, speed):
    board = bench()
    asked = by_hand(board, "set wind.stow_speed 50")
    assert "180 km/h" in asked and asked.endswith("[no]: ")
    by_hand(board, answer)
    assert board.tracker.settings.wind.stow_speed == speed


def test_a_script_is_warned_and_never_asked():
    board = bench(NO_GPS)
    board.type(b"set wind.stow_speed 50\r\ntime 2026-06-21 15:00\r\nversion\r\n")
    board.run(5)
    said = board.output()
    assert "wind.stow_speed = 50\nwarning: 50 m/s (180 km/h" in said and "[no]" not in said
    assert "time: 2026-06-21T15:00:0" in said and f"Sunhelm {__version__}" in said


def test_a_command_in_place_of_an_answer_is_run():
    board = bench()
    by_hand(board, "set wind.stow_speed 50")
    assert "Nothing was changed" in by_hand(board, "stow")
    assert (board.mode, board.tracker.settings.wind.stow_speed) == ("stow", 18)


def test_a_plain_number_from_a_script_loads_no_code_for_words():
    board = bench(NO_GPS)
    system, read = board.rig.runtime._system, []
    run = system.execute
    system.execute = lambda name, namespace: read.append(name) or run(name, namespace)
    assert board.console("set wind.stow_speed 17") == "wind.stow_speed = 17"
    extras = {"units", "words", "outlook", "local_time"}
    assert read and not extras & {name.split(".")[-1] for name in read}


@pytest.mark.parametrize(
    ("offset", "typed"),
    [
        (None, "2026-06-21 11:00 +02:00"),
        (None, "2026-06-21T11:00+02:00"),
        (None, "2026-06-21 09:00"),
        (2, "2026-06-21 11:00"),
        (2, "11:00"),
        (2, "2026-06-21 09:00 UTC"),
        (2, "2026-06-21 05:30-03:30"),
    ],
)
def test_local_time_works_and_the_reply_shows_the_sun(offset, typed):
    board = bench(NO_GPS | {"site.utc_offset": offset}, 3, True, start="2026-06-21T08:00")
    reply = board.console("time " + typed)
    assert reply.startswith("time: 2026-06-21T09:00:0") and "in the east" in reply
    assert_sun_is_right(reply, -3.7, "Europe/Madrid" if offset else "UTC")


def test_a_person_is_asked_about_a_large_change_of_time():
    board = bench(NO_GPS)
    asked = by_hand(board, "time 2026-06-21 11:00")
    assert "forward by 2 h 0 min" in asked and "set site.utc_offset" in asked
    by_hand(board, "")
    assert re.fullmatch(r"time: 2026-06-21T09:00:\d\dZ", board.console("time"))
    assert "[no]" not in by_hand(board, "time 2026-06-21 09:01")
    assert board.console("time 2026-06-21T10:00:00Z") == "time: 2026-06-21T10:00:00Z"
    assert "time of day" in board.console("time 2026-06-21")


def test_a_longitude_is_echoed_in_words_with_the_sunrise():
    board = bench(NO_GPS, single=True)
    reply = board.console("set site.longitude 3.7")
    assert reply.startswith("site.longitude = 3.7\n") and "3.7 degrees east" in reply
    assert_sun_is_right(reply, 3.7, "UTC")
    board.console("set site.longitude=-105 site.utc_offset=-6")
    assert "West is negative" in by_hand(board, "set site.longitude 105")


def test_only_the_console_shows_local_time():
    board = bench({"site.utc_offset": 2})
    status = board.console("status")
    assert re.search(r"time: 2026-06-21T11:00:\d\d\+02:00 from", status)
    assert_sun_is_right(status, -3.7, "Europe/Madrid")
    board.console("stop")
    assert re.search(r"T11:00:\d\d\+02:00 console: stop", board.console("log"))
    assert re.search(r"T09:00:\d\dZ console: stop", "\n".join(board.rig.log()))
    assert json.loads(board.console("status json"))["time"] == pytest.approx(
        board.rig.unix(), abs=5
    )


@pytest.mark.parametrize(
    ("options", "line", "told"),
    [
        ({"stored": {}}, "", "until you type `setup`"),
        ({"stored": {"mount.type": "single_axis"}}, "", "until you type `commission`"),
        ({"settings": NO_GPS | {"clock.ds3231": False}}, "", "waits for the time: type `time"),
        ({"start": "2026-06-21T22:00"}, "", "tracks again at sunrise, 04:45 UTC"),
        ({}, "lock", "`unlock`"),
        ({}, "estop", "`clear`"),
        ({}, "stow hail", "until you type `auto`"),
        ({}, "goto 30°", "until you type `auto`"),
        ({}, "set wind.stow_speed 1.5", "below 1 m/s (4 km/h) for 15 minutes"),
    ],
)
def test_status_says_what_comes_next(options, line, told):
    board = bench(**options)
    board.console(line)
    assert told in board.console("status").partition("\nnext: ")[2]


def test_everyday_words_are_understood():
    board = bench(stored={})
    assert board.console("?") == board.console("help")
    assert board.console("version") == f"Sunhelm {__version__}"
    line = "set axis1.feedback=reed axis1.drive=relay axis1.limits=built-in"
    reply = board.console(line + " mount.axis_azimuth=south axis1.arm_fixed=40 cm")
    values = re.findall(r" = (.*)", reply)
    assert values == ["pulse", "relays", "internal", "180", "400"]


@pytest.mark.parametrize(
    ("example", "words", "targets"),
    [
        ("single-axis", "30°", [30, None]),
        ("single-axis", "-30 degrees", [-30, None]),
        ("dual-axis", "south 45°", [180, 45]),
    ],
)
def test_goto_takes_units_and_compass_words(example, words, targets):
    board = bench(example=example)
    assert "mode: manual" in board.console("goto " + words)
    assert board.tracker.supervisor.targets == targets
