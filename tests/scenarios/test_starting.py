"""A part that cannot start, with whatever exception, costs only itself."""

import json

import pytest

from modems import OWNER, texts
from sunhelm_sim.cpython.bench import Bench
from support import scenario

SMS = {"modem.type": "sim800", "sms.numbers": OWNER}
MQTT = {"mqtt.host": "127.0.0.1", "mqtt.port": 1}
POTENTIOMETER = {"axis1.feedback": "potentiometer", "axis1.counts_per_degree": 300}


def failing(module, text, error, settings=None, seconds=12):
    """A board on which `error` is raised just before the line of the module that begins so."""
    indent = text[: len(text) - len(text.lstrip())]
    edit = ("sunhelm." + module, "\n" + text, f"\n{indent}raise {error}\n{text}")
    board = Bench(scenario(settings, start="2026-06-21T10:40") | {"edits": [edit]})
    board.run(seconds)
    assert board.rig.boots == 1
    return board


def stows(board):
    assert abs(board.angle()) > 15
    board.event("wind 25")
    board.run_until(lambda: abs(board.angle()) < 1.5, 70, 1)
    return True


@pytest.mark.one_in(2)
@pytest.mark.parametrize("error", ["RuntimeError('no')", "OSError(-1)", "MemoryError"])
@pytest.mark.parametrize(
    ("name", "module", "text", "settings"),
    [
        ("gps", "timekeeping.schedule", '    tracker.add_task("gps', {}),
        ("rtc", "drivers.sensors.ds3231", "class ", {"gps.enabled": True}),
        ("ntp", "timekeeping.schedule", '    tracker.add_task("ntp', {"clock.ntp": "127.0.0.1"}),
        ("modem", "net.modem", "    if modem.settings.gnss", SMS),
        ("mqtt", "links.mqtt.link", "    prepare(link)", MQTT),
        ("mqtt", "links.mqtt.wire", "NOT_MQTT =", MQTT),
        ("modbus", "links.modbus.server", "def attach(", {"modbus.address": 1, "modbus.port": 2}),
        ("battery", "protection.battery", "        self.volts: ", {"battery.scale": 18}),
        ("axis1's current", "drivers.board", "        name, read = ", {}),
    ],
)
def test_the_mount_tracks_and_an_alarm_names_the_part(name, module, text, settings, error):
    board = failing(module, text, error, settings, 45)
    detail = board.tracker.alarms.active["start_failed"]
    assert (board.mode, board.alarms) == ("tracking", ["start_failed"])
    assert detail.startswith("axis1's current" if "board" in module else name)
    assert ("not enough memory" if error == "MemoryError" else error.partition("(")[0]) in detail
    assert json.loads(board.console("status json"))["mode"] == "tracking" and stows(board)


@pytest.mark.parametrize(
    ("module", "settings"),
    [
        ("drivers.edges", {}),
        ("startup.sensors", {"wind.sensor": "voltage"}),
        ("protection.contacts", {"contact.enabled": True}),
        ("protection.field", {"field.follow_wind": True}),
    ],
)
def test_without_a_part_that_protects_it_the_mount_stows_and_someone_is_told(module, settings):
    board = failing(module, "def ", "RuntimeError('no')", settings | SMS, 70)
    assert (board.mode, board.alarms) == ("stow", ["start_failed"]) and abs(board.angle()) < 0.2
    board.modem = board.plant.devices["modem"]
    assert "start_failed" in texts(board)[0]


def test_an_emergency_stop_that_cannot_be_read_is_pressed():
    board = failing("protection.contacts", "def attach_", "OSError(1)", {"estop.enabled": True})
    assert (board.mode, board.alarms) == ("estop", ["estop", "start_failed"])


def test_without_its_feedback_an_axis_stows_by_run_time():
    board = failing(
        "drivers.feedback.potentiometer", "class ", "ValueError('no')", POTENTIOMETER, 0.5
    )
    board.event("wind 25")
    board.run(70)
    assert abs(board.angle()) < 3 and {"sensor1", "start_failed"} <= set(board.alarms)


def test_without_its_motor_the_console_and_the_links_still_say_why():
    board = failing("drivers.motors.pwm_dir", "class ", "ValueError('no')", SMS, 60)
    assert board.mode == "setup" and "ValueError" in board.console("status")
    board.modem = board.plant.devices["modem"]
    assert "start_failed" in texts(board)[0]


def test_a_part_that_fails_in_the_status_leaves_the_rest_of_it():
    board = failing(
        "protection.battery", '        status["battery"]', "OSError(5)", {"battery.scale": 18}
    )
    status = json.loads(board.console("status json"))
    assert (status["mode"], status["error"]) == ("tracking", "OSError(5)")


def test_a_restart_that_finds_no_memory_resets_the_board_and_does_not_wait_at_the_repl():
    class UntilTheReset:
        def __iter__(self):
            starved = board.seconds > 5 and board.rig.boots == 1
            edit = "sunhelm.settings.mistakes", "\n_NEEDED = ", "\nraise MemoryError\n_NEEDED = "
            return iter([edit] * starved)

    board = Bench(scenario(start="2026-06-21T10:40") | {"edits": UntilTheReset()})
    board.run(10)
    board.console("set panel.led true", 8)
    assert board.rig.boots == 2
    assert board.mode == "tracking" and board.tracker.settings.panel.led and stows(board)
