"""What a release left on a board still opens whole.

Each folder in released/ is /data after a jam in a commanded stow, with no network, and then
a service lock. 0.3.0-afar is /data after an update over MQTT, a weaker stow speed and a wrong
port, with the owner's key and the release's file beside it.
"""

from pathlib import Path

import pytest

from sunhelm.storage.record import decode
from sunhelm_host.building import image
from sunhelm_host.updating import keys, releases
from sunhelm_sim.cpython.bench import Bench
from support import bench, scenario

PHONE = "+12025550101"
RELEASED = Path(__file__).parent / "released"
AFAR = RELEASED / "0.3.0-afar"


@pytest.mark.parametrize("folder", sorted(RELEASED.glob("?.?.?")), ids=lambda path: path.name)
def test_settings_state_log_and_unsent_alarms(folder):
    made = scenario({"modem.type": "sim800", "sms.numbers": PHONE})
    made["files"] |= {"/data/" + path.name: path.read_text("utf-8") for path in folder.iterdir()}
    board = Bench(made)
    board.run(60)
    assert (board.mode, board.alarms) == ("locked", ["not_stowed", "stall1"])
    assert list(board.tracker.stow.held) == ["hail"]
    assert board.tracker.angles() == pytest.approx([17.912 - 62], abs=0.03)
    assert board.console("get wind.stow_speed") == "wind.stow_speed = 15"
    logged = (folder / "log.txt").read_text("utf-8").partition("\n\n")[2]
    assert "Z console: stow hail" in logged and logged in board.console("log")
    assert board.plant.devices["modem"].messages.sent[0]["text"].startswith("CRITICAL stall1")


def test_an_update_a_weakened_protection_and_a_trial_that_was_under_way():
    made = scenario({"mqtt.host": "127.0.0.1"}, script=["0s unplug wifi"])
    made["files"] |= {"/data/" + path.name: path.read_text() for path in AFAR.glob("*.[ab]")}
    made["files"]["/update_key.pub"] = (AFAR / "update_key.pub").read_text()
    board = Bench(made)
    builds = releases.read(AFAR / "release")
    board.flash.put(image.BUNDLE, builds["compacted"].bundle)
    board.run(10)
    assert board.tracker.alarms.active == {"unprotected": "wind.stow_speed changed from afar"}
    updater = board.tracker.mqtt.updater
    assert (updater.state, updater.release) == ("installed", builds["compacted"].manifest.name)
    assert (
        (AFAR / "release")
        .read_bytes()
        .startswith(keys.read_public(AFAR / "update_key.pub").encode())
    )
    board.run_until(lambda: "undone" in board.alarms, 16 * 60, 10)
    port_before = decode((AFAR / "settings.a").read_bytes())[1]["remote"]["before"]["mqtt.port"]
    assert board.tracker.settings.mqtt.port == port_before and "unprotected" in board.alarms


def test_no_newer_alarm_is_stored_where_0_3_0_would_find_it_after_a_rollback():
    """It crashes on a name that it does not know."""
    released = (RELEASED / "alarms_of_0.3.0.txt").read_text().split()
    board = bench({"modem.type": "sim800", "sms.numbers": PHONE}, script=["0s unplug modem"])
    table = board.rig.runtime._system.load("sunhelm.control.alarm_table")
    newer = {row[0].replace("#", "1") for row in table.ALARMS if row[0] not in released}
    for name in newer:
        board.tracker.outbox.changed(name, True, "")
    board.console("reboot", 8)
    stored = max(decode(data) for path, data in board.flash.files.items() if "outbox" in path)[1]
    assert newer and newer <= set(stored["later"]["standing"])
    assert not newer & {*stored["standing"], *(message["alarm"] for message in stored["messages"])}
    assert board.tracker.outbox.next("sms1")["alarm"] in newer


def test_a_record_from_the_middle_of_a_long_move_stows_by_its_estimate_and_says_so():
    """0.2.0 saved a whole move at once. This is its record of a stow from -44 degrees."""
    made = scenario({"plant.start1": -20}, script=["0s wind 25"])
    state = {"version": 1, "stow": [["wind", False]], "axes": [[39.931, 0.0, 24.07, 9480]]}
    made["files"] |= image.record_files("state", state)
    board = Bench(made)
    board.run(200)
    assert min(row["angle1"] for row in board.rows) > -20.1
    assert (board.alarms, board.angle()) == (["not_stowed"], pytest.approx(2, abs=0.2))
