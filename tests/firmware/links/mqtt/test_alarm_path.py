"""A link that cannot deliver says why on the others."""

import re
import subprocess

import pytest

from modems import board_with, texts
from mqtt_support import Peer, eventually, false_broker, needs_mosquitto
from sunhelm_host.simulating.local_broker import free_port, local_broker
from support import ROOT

ACCOUNTS = ("owner", "row-1", "row-2")
SILENT_S = 180


def told_by_sms(board):
    board.run_until(lambda: any("mqtt" in text for text in texts(board)), SILENT_S + 60, 2)
    assert "mqtt" in board.alarms
    return next(text for text in texts(board) if "mqtt" in text)


@pytest.fixture
def guarded(tmp_path):
    """Starts Mosquitto with the manual's access list, less the lines that hold some text."""
    manual = (ROOT / "docs/mqtt.md").read_text("utf-8")
    rules = re.search(r"```\n(# /etc/mosquitto/acl\n.*?)```", manual, re.S)[1].splitlines()
    passwords = tmp_path / "passwords"
    passwords.write_text("".join(f"{name}:{name}-word\n" for name in ACCOUNTS))
    subprocess.run(["mosquitto_passwd", "-U", passwords], check=True, capture_output=True)

    def start(without="\n", port=0):
        (tmp_path / "acl").write_text("\n".join(r for r in rules if without not in r) + "\n")
        return local_broker(port, f"password_file {passwords}\nacl_file {tmp_path / 'acl'}")

    return start


def account(port, name):
    """A client that hears about row-1."""
    peer = Peer(port, lambda client: client.username_pw_set(name, name + "-word"))
    peer.id, peer.topic, peer.field = "row-1", "sunhelm/row-1/", "sunhelm/field/north/"
    peer.listen("#")
    return peer


def row(peer, more=None):
    login = {"mqtt.user": "row-1", "mqtt.password": "row-1-word", "mqtt.field": "north"}
    return peer.settings(login | (more or {}))


@needs_mosquitto
def test_the_manuals_access_list_lets_a_tracker_do_all_and_another_command_nothing(guarded):
    with guarded() as port, account(port, "owner") as owner, account(port, "row-2") as other:
        board = board_with(settings=row(owner, {"mqtt.discovery": True, "field.share_wind": True}))
        board.event("unplug rtc")
        board.console("reboot", 20)
        eventually(lambda: ("raised", "rtc") in owner.alarms(), board)
        eventually(lambda: any(m.topic.endswith("/config") for m in owner.messages), board)
        assert owner.heard("status") and owner.heard(owner.field + "wind")
        for topic in (other.topic, other.field):
            other.publish(topic + "command", "stow")
        board.run(3)
        assert board.mode != "stow" and not other.heard("status")
        assert owner.command(board, "stow", owner.field)["ok"]
        board.run(SILENT_S + 10)
        assert "mqtt" not in board.alarms and not board.tracker.outbox.next("mqtt")


@needs_mosquitto
@pytest.mark.parametrize("dropped", ["%u", "%u/alarm"])
def test_an_access_list_that_drops_our_topics_is_noticed_and_loses_no_alarm(guarded, dropped):
    with guarded(dropped) as port, account(port, "owner") as owner:
        board = board_with(settings=row(owner))
        board.event("jam 1")
        board.event("wind 25")
        assert "access list" in told_by_sms(board) and not owner.alarms()
        assert "access list" in board.console("status")
        board.event("unplug wifi")
    with guarded(port=port), account(port, "owner") as owner:
        board.event("plug wifi")
        board.run_until(lambda: "mqtt" not in board.alarms, 120, 1)
        eventually(lambda: ("raised", "stall1") in owner.alarms(), board)


@needs_mosquitto
def test_a_refused_login_is_told_by_sms(guarded):
    with guarded() as port, account(port, "owner") as owner:
        board = board_with(settings=row(owner, {"mqtt.password": "mistaken"}))
        assert "refused mqtt.user and mqtt.password" in told_by_sms(board)


def test_a_wrong_wifi_password_is_told_by_sms_and_so_is_its_cure(peer):
    board = board_with(settings=peer.settings({"wifi.ssid": "Barn"}), ready=False)
    board.event("wifi wrong_password")
    assert "password" in told_by_sms(board)
    board.event("wifi normal")
    board.run_until(lambda: "mqtt" not in board.alarms, 120, 1)
    board.run_until(lambda: sum("mqtt" in text for text in texts(board)) == 2, 400, 2)
    assert not peer.alarms()  # it would be old news there


def test_a_short_outage_raises_nothing(peer):
    board = peer.board()
    board.event("unplug wifi")
    board.run(90)
    board.event("plug wifi")
    board.run(150)
    assert "alarm mqtt" not in "".join(board.rig.log())


def test_no_credit_is_told_over_mqtt(peer):
    board = board_with(settings=peer.settings())
    for event in ("modem no_credit", "jam 1", "wind 25"):
        board.event(event)
    board.run_until(lambda: "sms" in board.alarms, 90, 1)
    eventually(lambda: ("raised", "sms") in peer.alarms(), board)
    assert "no credit" in next(m for m in peer.heard("alarm") if m["alarm"] == "sms")["detail"]
    board.event("modem normal")
    board.run_until(lambda: "sms" not in board.alarms, 900, 5)


def test_a_link_that_has_no_memory_says_so(peer):
    board = board_with(settings=peer.settings({"gps.enabled": False}))

    async def starve(*_arguments):
        raise MemoryError

    board.tracker.mqtt._receive = board.tracker.mqtt._connect = starve
    board.run_until(lambda: any("not enough memory" in text for text in texts(board)), 300, 2)


def test_a_shut_port_names_its_cause(peer):
    board = peer.board({"mqtt.port": free_port()})
    assert "mqtt.port" in board.console("status")


def test_so_does_a_tls_port_that_is_asked_in_plain_mqtt(peer):
    with false_broker(b"\x15\x03\x03\x00\x02\x02\x46") as port:  # TLS's alert: protocol_version
        assert "mqtt.tls" in peer.board({"mqtt.port": port}).console("status")


def test_the_gust_is_the_peak_since_the_last_status_and_null_when_it_is_not_measured(peer):
    board = peer.board()
    count = len(peer.heard("status"))
    board.event("wind 12")
    board.run(6)
    board.event("wind 2")
    board.run(130)
    eventually(lambda: len(peer.heard("status")) >= count + 2)
    gusts = [status["gust"] for status in peer.heard("status")[count:]]
    assert max(gusts) == pytest.approx(12, abs=0.5) and gusts[-1] == pytest.approx(2, abs=0.5)


@pytest.mark.parametrize("settings", [{"wind.sensor": "voltage"}, {"wind.anemometer": False}])
def test_a_broken_or_missing_anemometer_reports_no_calm(peer, settings):
    board = peer.board(settings | {"wind.zero_volts": 0.4})
    board.event("unplug anemometer")
    board.run(70)
    eventually(lambda: peer.heard("status")[-1]["uptime"] > 15, board)
    assert peer.heard("status")[-1]["gust"] is peer.heard("status")[-1]["wind_mean"] is None
