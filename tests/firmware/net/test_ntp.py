"""Time over Wi-Fi: from a real chronyd on loopback, and from a server that lies or is silent."""

import contextlib
import getpass
import os
import shutil
import socket
import struct
import subprocess
import time
from datetime import UTC, datetime

import pytest

from mqtt_support import connected, eventually
from sunhelm_host.cli import main
from sunhelm_host.errors import UserError
from sunhelm_host.sites.boards import check_wiring, load_board
from sunhelm_host.sites.site import load_site
from sunhelm_sim.plant import internet
from support import bench, scenario, simulate

ALONE = {"gps.enabled": False, "clock.ds3231": False, "clock.ntp": "time.example.org"}
CHRONYD = shutil.which("chronyd", path=os.environ["PATH"] + os.pathsep + "/usr/sbin")
needs_chrony = pytest.mark.skipif(not CHRONYD, reason="needs chronyd")
DAY_S = 86400


@pytest.fixture(autouse=True)
def no_name_leaves_this_pc(monkeypatch):
    monkeypatch.setattr(internet, "look_up", lambda name: pytest.fail(f"looked up {name}"))


def board_with(settings=None, settle=0, **options):
    board = bench(ALONE | (settings or {}), settle, **options)
    board.wifi = board.plant.devices["wifi"]
    board.server = board.wifi.time_server
    return board


def state(board):
    status = {}
    for report in board.tracker.reporters:
        report(status)
    assert len(status["ntp"]) <= 60
    return status["ntp"]


def service(board):
    return next(task for task in board.tracker.tasks if task.name == "ntp").start.__self__


def error_s(board):
    return board.tracker.clock.now() - board.rig.unix()


def unused_port():
    with socket.socket(type=socket.SOCK_DGRAM) as udp:
        udp.bind(("127.0.0.1", 0))
        return udp.getsockname()[1]


@contextlib.contextmanager
def chronyd(folder, *more):
    """With no upstream, no file of settings and no control of the clock. Yields our settings."""
    port = unused_port()
    directives = [f"port {port}", "bindaddress 127.0.0.1", "allow 127.0.0.1", "cmdport 0"]
    directives += ["bindcmdaddress /", f"pidfile {folder}/chronyd.pid", *more]
    command = [CHRONYD, "-x", "-d", "-4", "-U", "-u", getpass.getuser(), *directives]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as server:
        try:
            with socket.socket(type=socket.SOCK_DGRAM) as udp:
                udp.settimeout(0.1)

                def answers():
                    udp.sendto(b"\x23" + bytes(46) + b"\1", ("127.0.0.1", port))
                    with contextlib.suppress(OSError):
                        return udp.recv(48)

                eventually(answers)
            yield {"clock.ntp": "127.0.0.1", "clock.ntp_port": port}
        finally:
            server.terminate()


@needs_chrony
def test_chrony_gives_this_pcs_time(tmp_path, figures):
    with chronyd(tmp_path, "local stratum 8") as settings:
        board = board_with(settings | {"clock.not_before": "2020-01-01"}, 1)
        clock, answer, asked_at = board.tracker.clock, board.server.answer, []

        def at_the_pace_of_a_real_clock(*request):
            """Two answers must agree, and the board's 16 s between them take far less here."""
            if asked_at:
                clock.uptime = asked_at[0][1] + round(time.time() - asked_at[0][0])
            asked_at.append((time.time(), clock.uptime))
            return answer(*request)

        board.server.answer = at_the_pace_of_a_real_clock
        board.run_until(clock.now, 25)
    assert (clock.source, state(board), len(asked_at)) == ("ntp", "ok", 2)
    figures(error_s=clock.now() - asked_at[1][0])
    assert clock.now() == pytest.approx(asked_at[1][0], abs=2)


@needs_chrony
def test_a_chrony_with_no_source_is_not_believed(tmp_path):
    with chronyd(tmp_path) as settings:
        board = board_with(settings, 25)
    assert (board.mode, state(board)) == ("waiting", "the time server does not know the time")


def test_a_port_where_nothing_listens_is_named_in_the_status():
    board = board_with({"clock.ntp": "localhost", "clock.ntp_port": unused_port()}, 8)
    assert "or wait for NTP (the time server does not answer" in board.console("status", 1)


@pytest.mark.parametrize("board_name", ["pico_w", "esp32_s3"])
def test_it_tracks_with_no_other_clock_and_no_mqtt(board_name, figures):
    board = board_with({"wifi.ssid": "Barn", "wifi.password": "haystack"}, board=board_name)
    figures(seconds=board.run_until(lambda: board.mode == "tracking", 25, 0.5))
    board.run(1)
    assert abs(error_s(board)) < 2 and not board.alarms
    assert '"signal": -58' in board.console("status json", 1)
    kept = {name for name in board.rig.runtime.modules if "ntp" in name or "wifi" in name}
    assert kept == {"sunhelm.net.wifi"}


@pytest.mark.slow
@pytest.mark.parametrize("runtime", ["float32", "micropython"])
def test_it_tracks_on_the_other_runtimes(runtime):
    trace, _ = simulate(ALONE, runtime=runtime, hours=0.1)
    assert trace["mode"][-1] == "tracking" and trace["error"][-1] < 0.6


def test_a_site_that_names_no_server_asks_none():
    board = board_with({"clock.ntp": None}, 30)
    assert not (board.server.requests or board.wifi.joins or board.rig.chip.radio_on)


def put(at, data):
    return lambda reply: reply[:at] + data + reply[at + len(data) :]


def dated(text):
    seconds = (datetime.fromisoformat(text) - datetime(1900, 1, 1)).total_seconds()
    return put(40, struct.pack("!I", int(seconds) % 2**32))


# The offsets are those of RFC 5905's figure 8.
WRONG = {
    "another's stamp": (put(24, b"12345678"), "does not answer"),
    "cut short": (lambda reply: reply[:47], "does not answer"),
    "a client's": (put(0, b"\x23"), "not NTP"),
    "a broadcast": (put(0, b"\x25"), "not NTP"),
    "version 0": (put(0, b"\x04"), "not NTP"),
    "version 7": (put(0, b"\x3c"), "not NTP"),
    "leap alarm": (put(0, b"\xe4"), "does not know the time"),
    "stratum 0": (put(1, b"\0"), "does not know the time"),
    "stratum 16": (put(1, b"\x10"), "does not know the time"),
    "16 s of dispersion": (put(8, b"\0\x10\0\0"), "does not know the time"),
    "no stamp": (put(40, bytes(8)), "does not know the time"),
    "1970": (dated("1970-01-02"), "before clock.not_before"),
    "last year": (dated("2025-12-31T23:00"), "before clock.not_before"),
}


def test_wrong_replies_are_refused_each_for_its_cause():
    board = board_with(settle=2)
    answer, ntp = board.server.answer, service(board)
    for name, (damage, cause) in WRONG.items():
        board.server.answer = lambda *request, damage=damage: damage(answer(*request))
        ntp.failures = 0  # or it would ask ever less often
        board.run_until(lambda: ntp.failures, 25, 1)
        assert cause in state(board) and board.tracker.clock.now() is None, name


@pytest.mark.parametrize("sender", [("192.0.2.66", 123), ("192.0.2.123", 124)])
def test_a_reply_from_elsewhere_is_passed_over_for_the_servers_own(sender):
    board = board_with()
    exchange = board.wifi.exchange

    def with_another_first(data, address):
        replies = exchange(data, address)
        false = [(0, dated("2030-01-01")(replies[0][1]), sender)] if address[1] == 123 else []
        return false + replies

    board.wifi.exchange = with_another_first
    board.run(22)
    assert abs(error_s(board)) < 2


def test_a_reply_that_is_played_again_is_stale():
    board = board_with()
    answer, heard = board.server.answer, []
    board.server.answer = lambda *request: heard.append(answer(*request)) or heard[0]
    board.run(25)
    assert len(heard) == 2 and board.tracker.clock.now() is None
    assert "does not answer" in state(board)


@pytest.mark.parametrize(("trip_s", "believed"), [(1.9, True), (2.1, False)])
def test_a_reply_may_take_two_seconds(trip_s, believed):
    board = board_with()
    board.server.trip_s = trip_s
    board.run(25)
    assert abs(error_s(board)) < 2 if believed else board.tracker.clock.now() is None


def test_one_wild_answer_sets_no_clock():
    board = board_with(script=["0s ntp_error 9e6", "10s ntp_error 0"], settle=25)
    assert (board.tracker.clock.now(), state(board)) == (None, "the time server's answers disagree")
    board.run(35)
    assert abs(error_s(board)) < 2


@pytest.mark.parametrize("start", ["2036-02-07T06:28:05", "2040-06-21T09:00"])
def test_the_era_that_begins_in_2036(start):
    board = board_with({"clock.not_before": "2026-01-01"}, 22, start=start)
    true = datetime.fromisoformat(start).replace(tzinfo=UTC).timestamp() + 22
    assert board.tracker.clock.now() == pytest.approx(true, abs=2)


@pytest.mark.slow
@pytest.mark.parametrize(("code", "rest_s"), [(b"RATE", 3600), (b"DENY", DAY_S), (b"RSTR", DAY_S)])
def test_a_kiss_of_death_is_obeyed(code, rest_s):
    board = board_with(script=["0s ntp refusing"])
    answer = board.server.answer
    board.server.answer = lambda *request: put(12, code)(answer(*request))
    board.run(rest_s)
    assert board.server.requests == 1
    board.run(30)
    assert board.server.requests == 2


def test_a_wrong_ds3231_gives_way_after_a_minute_and_is_put_right():
    board = board_with({"clock.ds3231": True, "plant.clock_offset": 3600}, 60)
    assert error_s(board) > 3500
    board.run(20)
    assert abs(error_s(board)) < 2 and abs(board.plant.devices["rtc"].error_s) < 2
    assert board.alarms == ["clock_jump"]


def test_a_server_with_an_old_date_is_reported_and_not_followed_even_after_a_reset():
    board = board_with({"clock.ds3231": True}, 80, script=[f"0s ntp_error {-30 * DAY_S}"])
    assert abs(error_s(board)) < 2 and board.alarms == ["clock_jump"]
    board.event("unplug rtc")
    board.console("reboot", 30)
    assert (board.mode, state(board)) == (
        "waiting",
        "the time server's date is before one already seen",
    )


def test_a_typed_time_cures_a_false_date_that_a_server_once_gave():
    board = board_with(script=[f"0s ntp_error {400 * DAY_S}", "30s ntp_error 0"], settle=30)
    board.event("power off")
    board.event("power on")
    board.run(25)
    assert state(board) == "the time server's date is before one already seen"
    board.console("time " + datetime.fromtimestamp(int(board.rig.unix()), UTC).strftime("%FT%TZ"))
    board.run(40)
    assert (state(board), board.tracker.clock.source) == ("ok", "ntp") and abs(error_s(board)) < 2


def test_a_working_gps_outranks_it():
    settings = {"gps.enabled": True, "clock.ds3231": True}
    board = board_with(settings, 80, script=["0s ntp_error 600"])
    assert abs(error_s(board)) < 2 and board.alarms == ["clock_jump"]


@pytest.mark.slow
def test_it_asks_hourly_and_takes_over_from_a_gps_that_is_lost():
    board = board_with({"gps.enabled": True}, 3700, script=["2m unplug gps", "3m ntp_error 20"])
    assert (board.tracker.clock.source, board.server.requests) == ("ntp", 3)
    assert error_s(board) == pytest.approx(20, abs=2)


@pytest.mark.slow
def test_a_long_silence_is_logged_once_and_the_mount_tracks_on():
    board = board_with(settle=4 * 3600, script=["1m ntp silent"])
    assert (board.mode, board.alarms) == ("tracking", []) and board.server.requests < 22
    board.event("ntp normal")
    board.run(1100)
    assert [line.split("ntp: ")[1][:15] for line in board.rig.log() if "ntp: " in line] == [
        "the time server",
        "ok",
    ]


@pytest.mark.parametrize("trouble", ["ntp silent", "network no_dns", "unplug wifi"])
def test_no_trouble_delays_a_stow(trouble):
    board = board_with(settle=4, script=["0s " + trouble])
    board.event("wind 25")
    assert board.run_until(board.drive, 4) < 4


def test_it_shares_one_join_with_mqtt_and_never_cuts_that_off(peer):
    board = board_with(peer.settings(), 5, script=["0s ntp silent"])
    eventually(lambda: connected(board), board)
    board.run_until(lambda: service(board).failures, 5)
    service(board).failures = 4  # alone, it would now join afresh
    board.run(25)
    assert connected(board) and (board.wifi.joins, board.server.requests) == (1, 2)


def test_a_board_without_wifi_says_so_and_still_tracks():
    with pytest.raises(UserError, match="clock.ntp needs Wi-Fi"):
        scenario(ALONE, board="pico")
    board = bench(board="pico")
    board.console("set clock.ntp 192.0.2.1", 10)
    assert board.mode == "tracking"
    assert board.tracker.alarms.active == {"settings": "clock.ntp needs a board with Wi-Fi"}


def test_check_counts_it_as_a_clock_and_as_a_user_of_the_radio(tmp_path, capsys):
    site = tmp_path / "site.toml"
    site.write_text('[mount]\ntype = "single_axis"\n[clock]\nntp = "time.example.org"\n')
    assert main(["check", str(site), "--board", "pico_w"]) == 0
    assert "after every reset" not in capsys.readouterr().out
    settings = load_site("single-axis", ["clock.ntp=192.0.2.1", "battery.scale=40"]).settings
    board = load_board("esp32_s3")
    board = board | {"pins": board["pins"] | {"battery": 14}}
    assert any("ADC2" in problem for problem in check_wiring(settings, board))


@pytest.mark.parametrize(
    "host", ["ntp://a.example", "a.example:123", "a.example b.example", "a..example", "10.0.0.256"]
)
def test_what_is_not_a_host_is_refused(host):
    with pytest.raises(UserError, match="clock.ntp must be a bare name"):
        load_site("single-axis", ["clock.ntp=" + host])
