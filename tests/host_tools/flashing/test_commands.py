import io
import json
import sys
import time
import tomllib
from datetime import datetime
from types import SimpleNamespace

import pytest

from stand_in import StandIn
from sunhelm.storage import record
from sunhelm_host import paths
from sunhelm_host.building import image
from sunhelm_host.flashing.calibration import is_learnt, merged
from sunhelm_host.flashing.fit import chip_of
from sunhelm_host.sites.boards import load_board
from sunhelm_host.sites.site import declared, load_site

FLASH = ("flash", "single-axis", "--board", "pico")
SITE = '[mount]\ntype = "single_axis"\n[wind]\nstow_speed = 14\n'


def stored(board):
    copies = [record.decode(board.files()["/data/settings." + slot])[1] for slot in "ab"]
    assert copies[0] == copies[1]
    return copies[0]["values"]


def test_an_upgrade_copies_what_changed_and_says_what_it_kept(tool, older):
    board = StandIn(older)
    code, said = tool(board, *FLASH)
    assert code == 0 and "Copying 3 of 5 files" in said
    assert "Kept the board's settings and calibration" in said and "sunhelm push" in said
    assert stored(board)["axis1.counts_per_degree"] == 123.5
    board.chip.writes.clear()
    assert "up to date" in tool(board, *FLASH)[1]
    assert (board.chip.writes, board.mode) == ([], "sunhelm")


@pytest.mark.parametrize(
    ("module", "flags", "code"), [("", [], 1), ("", ["--anyway"], 0), ("SPIRAM ", [], 0)]
)
def test_a_classic_esp32_does_not_lose_its_broker_unasked(tool, older, module, flags, code):
    values = load_site("single-axis", ["mqtt.host=127.0.0.1"]).values
    files = older | image.stored_settings(values) | {image.MQTT_LIBRARY: b"M"}
    board = StandIn(files | image.encoded(image.board_file(load_board("esp32"))))
    board.machine, board.frozen = f"Generic ESP32 module {module}with ESP32", ("network",)
    board.free_heap = 4_000_000 if module else 150_000
    status, said = tool(board, "flash", "--board", "esp32", *flags)
    assert (status, image.BUNDLE in board.files()) == (code, not code)
    assert ("does not fit" in said) == (not module)


def test_with_no_site_a_blank_board_gets_no_settings(tool, release):
    board = StandIn()
    assert tool(board, "flash", "--board", "pico")[0] == 0
    assert board.files() == {path: data for path, data in release.items() if "/data/" not in path}


@pytest.mark.parametrize(
    ("facts", "board_name", "advice"),
    [
        ({"version": (1, 19, 1)}, "pico", "1.19.1: install MicroPython 1.24 or later"),
        ({"version": (2, 0, 0), "mpy": 7}, "pico", "does not load version 6"),
        ({"machine": "Raspberry Pi Pico2 with RP2350"}, "pico", "is for the RP2040"),
        ({}, "esp32", "is for the ESP32"),
        ({}, "pico_w", "with Wi-Fi"),
    ],
)
def test_the_wrong_board_gets_one_line_and_runs_on(tool, older, facts, board_name, advice):
    board = StandIn(older)
    vars(board).update(facts)
    code, said = tool(board, "flash", "--board", board_name)
    assert code == 1 and advice in said and said.count("\n") == 1
    assert (board.chip.writes, board.mode) == ([], "sunhelm")


def test_chips_are_told_apart_by_micropythons_own_names():
    names = ["ESP32", "ESP32-D2WD", "ESP32-PICO-V3-02", "ESP32S3", "ESP32-S3", "ESP32C3", "RP2350"]
    chips = [chip_of("A module with " + name) for name in names]
    assert chips == ["esp32"] * 3 + ["esp32s3"] * 2 + ["esp32c3", "rp2350"]


def test_a_working_board_does_not_lose_its_pins_by_a_slip(tool, older):
    own = json.loads(older["/board.json"])
    own["pins"] |= {"motor1_a": 6, "motor2_a": 2}
    board = StandIn(older | {"/board.json": json.dumps(own).encode()})
    code, said = tool(board, *FLASH)
    assert code == 1 and "other pins for motor1_a than" in said and not board.chip.writes
    assert tool(board, *FLASH, "--rewired")[0] == 0
    assert json.loads(board.files()["/board.json"])["pins"]["motor1_a"] == 2


def test_a_rewired_board_is_warned_of_pins_that_its_settings_lack(tool, older, tmp_path):
    pins = (paths.BOARDS / "pico.toml").read_text().replace("anemometer = 16", "")
    (tmp_path / "own.toml").write_text(pins)
    code, said = tool(StandIn(older), "flash", "--board", tmp_path / "own.toml", "--rewired")
    assert code == 0 and "warning: pico: the board has no pin for anemometer" in said


@pytest.mark.parametrize("frozen", [("network",), ("network", "umqtt.simple")])
def test_kept_settings_bring_umqtt_where_the_image_lacks_it(
    tool, older, frozen, tmp_path, monkeypatch
):
    (tmp_path / "umqtt").mkdir()
    (tmp_path / "umqtt" / "simple.py").write_text("class MQTTClient: pass\n")
    library = SimpleNamespace(library_folder=lambda: tmp_path)
    monkeypatch.setitem(sys.modules, "sunhelm_host.building.umqtt", library)
    board = StandIn(older | image.stored_settings({"mqtt.host": "127.0.0.1"}))
    board.frozen = frozen
    assert tool(board, "flash", "--board", "pico_w")[0] == 0
    assert (b"MQTTClient" in board.files().get("/lib/umqtt/simple.mpy", b"")) == (len(frozen) == 1)


def test_pull_leaves_out_secrets_and_reads_the_copy_that_is_whole(tool, older, tmp_path):
    values = load_site("single-axis", ['site.name=Row "7" \\ é']).values
    files = older | image.stored_settings(values | {"wifi.password": "hunter2"})
    board = StandIn(files | {"/data/settings.b": files["/data/settings.b"][:-9]})
    path = tmp_path / "row.toml"
    code, said = tool(board, "pull", path)
    assert code == 0 and load_site(str(path)).values == values
    assert "wifi.password" in said and "hunter2" not in said + path.read_text()
    assert (board.chip.writes, board.boots, board.mode) == ([], 1, "sunhelm")
    assert "--force" in tool(board, "pull", path)[1]


def test_pull_prints_toml_with_no_file(tool, older):
    assert tomllib.loads(tool(StandIn(older), "pull")[1])["wind"]["stow_speed"] == 9


def test_push_keeps_calibration_and_drops_what_the_file_leaves_out(tool, older, tmp_path):
    (tmp_path / "site.toml").write_text(SITE + "[axis1]\nbacklash = 0.2\n")
    board = StandIn(older)
    code, said = tool(board, "push", tmp_path / "site.toml")
    assert code == 0 and "wind.stow_speed: 9 -> 14" in said
    learnt = {"counts_per_degree": 123.5, "speed": 0.5, "coast": 0.02, "backlash": 0.2}
    learnt["running_amps"] = 1.9
    assert stored(board) == {"mount.type": "single_axis", "wind.stow_speed": 14} | {
        "axis1." + name: value for name, value in learnt.items()
    }
    assert (board.boots, board.mode) == (1, "sunhelm")  # no reset, so it still knows the time


def test_secrets_stay_unless_the_file_sets_them_and_calibration_stays_with_its_mount():
    old = {"mount.type": "single_axis", "wifi.password": "a", "sms.pin": "b", "model.tilt": 1}
    old |= {"axis1.switch_max": 55, "axis1.max": 54}
    same = {"mount.type": "single_axis", "sms.pin": "c"}
    assert merged(old, same) == old | same
    assert set(merged(old, {"mount.type": "tilt_roll"})) == {
        "mount.type",
        "wifi.password",
        "sms.pin",
    }


def test_every_setting_that_says_it_is_learnt_is_kept():
    said = [key for key, s in declared().items() if "Learnt by" in s.help or "Set by `" in s.help]
    assert len(said) > 8 and [key for key in said if not is_learnt(key)] == []


def test_a_push_that_clashes_with_the_calibration_changes_nothing(tool, older, tmp_path):
    (tmp_path / "site.toml").write_text(SITE + "[axis1]\nmax = 58\n")
    values = load_site("single-axis", ["axis1.max=50", "axis1.switch_max=55"]).values
    board = StandIn(older | image.stored_settings(values))
    code, said = tool(board, "push", tmp_path / "site.toml")
    assert code == 1 and "axis1.switch_max (55)" in said and "nothing was changed" in said
    assert (board.chip.writes, board.mode) == ([], "sunhelm")


@pytest.mark.parametrize("command", [["pull"], ["push", "single-axis"], ["clock"], ["console"]])
def test_a_board_without_sunhelm_is_sent_to_flash(tool, command):
    said = "error: Sunhelm is not on this board: run `sunhelm flash` first\n"
    assert tool(StandIn(), *command) == (1, said)


def test_clock_starts_a_board_that_was_left_at_the_repl(tool, older):
    board = StandIn(older)
    board.write(b"\x03\x01")
    start = time.time()
    assert tool(board, "clock")[0] == 0
    sent = datetime.fromisoformat(board.typed[0].removeprefix("time ")).timestamp()
    assert start - 1 <= sent <= time.time() + 1


def test_console_types_piped_lines_and_never_leaves_the_board_at_the_repl(tool, older, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"goto 5\r\nauto\n\x03\n")))
    board = StandIn(older)
    code, said = tool(board, "console")
    assert code == 0 and "sunhelm> goto 5\ngoto: 5\nsunhelm> auto" in said and ">>> " in said
    assert (board.typed, board.mode) == (["goto 5", "auto"], "sunhelm")
