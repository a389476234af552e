"""Why a board cannot join the Wi-Fi, and how strong that is."""

import pytest

from support import bench

BARN = {"wifi.ssid": "Barn", "wifi.password": "haystack", "gps.enabled": False}
BOTH = pytest.mark.parametrize("board_name", ["pico_w", "esp32_s3"])


def state(board):
    assert len(board.tracker.mqtt.state) <= 60
    return board.tracker.mqtt.state


@BOTH
@pytest.mark.parametrize(
    ("event", "on_rp2", "on_esp32"),
    [
        ("wifi wrong_password", "wrong Wi-Fi password", None),
        ("unplug wifi", "no such Wi-Fi network", None),
        ("wifi no_address", "no address from the Wi-Fi router", None),
        ("wifi refusing", "weak Wi-Fi signal, or the router refuses", None),
        ("wifi wrong_security", "weak Wi-Fi signal, or the router", "wrong Wi-Fi security"),
    ],
)
def test_each_failure_is_named(board_name, event, on_rp2, on_esp32):
    board = bench(BARN | {"mqtt.host": "127.0.0.1"}, 33, board=board_name, script=["0s " + event])
    assert state(board).startswith(on_rp2 if board_name == "pico_w" else on_esp32 or on_rp2)


def test_a_network_that_was_never_named_is_asked_for():
    board = bench({"mqtt.host": "127.0.0.1"}, 33, script=["0s unplug wifi"])
    assert state(board) == "no Wi-Fi network: set wifi.ssid"


def test_a_changed_password_is_tried_at_once_though_the_radio_is_still_joined(peer):
    board = peer.board(BARN)
    assert state(board) == "connected"
    board.console("set wifi.password needle99", 35)
    assert state(board).startswith("wrong Wi-Fi password")
    board.console("set wifi.password haystack", 6)
    assert state(board) == "connected"


@BOTH
def test_the_signal_is_known_only_while_joined(board_name):
    board = bench(BARN | {"clock.ntp": "192.0.2.1"}, 5, board=board_name)
    signal = board.rig.runtime.modules["sunhelm.net.wifi"].signal
    board.event("wifi_signal -81")
    assert signal() == -81
    board.event("unplug wifi")
    assert signal() is None


@pytest.mark.parametrize(
    ("board_name", "cause"), [("pico_w", "radio does not start"), ("esp32_s3", "not enough memory")]
)
@pytest.mark.parametrize("user", [{"clock.ntp": "192.0.2.1"}, {"mqtt.host": "127.0.0.1"}])
def test_a_radio_that_does_not_start_costs_only_itself(board_name, cause, user):
    board = bench(BARN | user | {"plant.radio_starts": False}, board=board_name)
    assert board.alarms == ["start_failed"] and cause in board.console("alarms")
    assert "mode: tracking" in board.console("status")


@pytest.mark.parametrize("error", [RuntimeError("0x3001"), OSError(5), MemoryError()])
def test_a_radio_that_fails_later_does_not_take_the_status_with_it(error):
    def fail(_station):
        raise error

    board = bench(BARN | {"clock.ntp": "192.0.2.1"}, 5, board="esp32_s3")
    board.rig.runtime.shims["network"].WLAN.isconnected = fail
    assert '"signal": null' in board.console("status json")
