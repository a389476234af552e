"""Against Mosquitto. On the micropython runtime the client is the real mbedTLS."""

from datetime import UTC, datetime

import pytest
import trustme

from mqtt_support import Peer, connected, eventually, needs_mosquitto
from sunhelm_host.simulating.local_broker import free_port, local_broker
from sunhelm_sim.chip import Module
from support import simulate

pytestmark = needs_mosquitto
HUGE = "bytearray(1 << 62)"
LONG_AGO, FAR_OFF = datetime(2022, 1, 1, tzinfo=UTC), datetime(2090, 1, 1, tzinfo=UTC)


@pytest.fixture(scope="module")
def secure(tmp_path_factory):
    """The folder of certificates, a plain port, and a TLS port for each certificate."""
    folder, authority = tmp_path_factory.mktemp("tls"), trustme.CA()
    authority.cert_pem.write_to_path(folder / "ca.pem")
    trustme.CA().cert_pem.write_to_path(folder / "other.pem")
    issued = {
        "good": authority.issue_cert("localhost", not_before=LONG_AGO, not_after=FAR_OFF),
        "misnamed": authority.issue_cert("broker.example.org"),
        "expired": authority.issue_cert("localhost", not_after=LONG_AGO),
    }
    ports, options = {name: free_port() for name in issued}, "allow_anonymous true\n"
    for name, certificate in issued.items():
        path = folder / name
        certificate.private_key_and_cert_chain_pem.write_to_path(path)
        options += f"listener {ports[name]} 127.0.0.1\ncertfile {path}\nkeyfile {path}\n"
    with local_broker(options=options) as port:
        yield folder, port, ports


def settings(secure, certificate="good", trusted="ca.pem"):
    folder, _, ports = secure
    tls = {"mqtt.tls": True, "mqtt.ca_file": folder / trusted}
    return tls | {"mqtt.host": "localhost", "mqtt.port": ports[certificate]}


@pytest.mark.parametrize("runtime", ["cpython", "micropython"])
@pytest.mark.parametrize(
    ("certificate", "trusted", "told"),
    [
        ("good", "ca.pem", "connected"),
        ("good", "other.pem", "TLS: The certificate"),
        ("misnamed", "ca.pem", "TLS: The certificate"),
        ("expired", "ca.pem", "TLS: The certificate validity has expired"),
    ],
)
def test_only_a_good_certificate_is_accepted(secure, runtime, certificate, trusted, told):
    with Peer(secure[1]) as peer:
        more = settings(secure, certificate, trusted)
        _, totals = simulate(
            peer.settings(more), runtime=runtime, hours=15 / 3600, script=["0s unplug rtc"]
        )
        said = [line.partition("mqtt: ")[2] for line in totals["log"] if "mqtt: " in line]
        assert len(said) == 1 and said[0].startswith(told)
        if told == "connected":
            eventually(lambda: ("raised", "rtc") in peer.alarms())
        else:
            assert not peer.messages


def test_a_board_without_the_certificate_does_not_connect(secure):
    with Peer(secure[1]) as peer:
        board = peer.board(settings(secure), settle=0)
        del board.flash.files["/mqtt_ca.pem"]
        board.run(10)
        assert "no certificate in /mqtt_ca.pem" in board.console("status")
        assert not board.plant.devices["wifi"].sent


def test_the_authority_may_be_any_of_several_in_the_file(secure):
    with Peer(secure[1]) as peer:
        board = peer.board(settings(secure), settle=0)
        files, other = board.flash.files, (secure[0] / "other.pem").read_bytes()
        files["/mqtt_ca.pem"] = (other + files["/mqtt_ca.pem"] + other).replace(b"\n", b"\r\n")
        eventually(lambda: connected(board), board)


@pytest.mark.parametrize(
    ("largest", "told"), [(4000, "not enough memory"), (40_000, "certificate")]
)
def test_an_esp32_that_is_out_of_memory_does_not_blame_the_certificate(secure, largest, told):
    with Peer(secure[1]) as peer:
        board = peer.board(settings(secure, trusted="other.pem"), settle=0, board="esp32")
        board.run_until(lambda: board.tracker, 5, 0.01)
        heaps = [(200_000, largest, largest, 0)]  # total, free, largest free, least ever free
        board.rig.runtime.shims["esp32"] = Module(HEAP_DATA=4, idf_heap_info=lambda _kind: heaps)
        eventually(lambda: board.tracker.mqtt and told in board.tracker.mqtt.state, board)
        assert ("task" in board.alarms) == (told == "not enough memory")


@pytest.mark.parametrize(("wind", "boots"), [(2, 2), (25, 1)])
def test_lack_of_memory_brings_one_reset_and_none_in_a_stow(secure, wind, boots):
    with Peer(secure[1]) as peer:
        board = peer.board(settings(secure), settle=0, script=[f"0s wind {wind}"])

        def starve():
            board.rig.runtime.shims["ssl"].SSLContext = lambda _kind: bytearray(1 << 62)

        board.rig.timeline.every(0.05, lambda: board.rig.chip and starve())
        board.run(200)
        assert "not enough memory" in board.tracker.mqtt.state and board.rig.boots == boots


def test_a_link_that_connects_and_then_runs_out_of_memory_is_no_loop_of_resets(peer):
    board = peer.board(settle=0)
    board.rig.scenario["edits"].append(("sunhelm.links.mqtt.link", "snapshot(self.tracker)", HUGE))
    board.console("reboot", 300)
    assert "not enough memory" in "".join(board.rig.log()) and board.rig.boots <= 3


def test_with_no_time_it_checks_by_the_earliest_date_and_logs_that(secure):
    with Peer(secure[1]) as peer:
        board = peer.board(settings(secure) | {"plant.clock_valid": False, "gps.enabled": False})
        assert connected(board) and "as of 2026-01-01" in board.console("log")


def test_the_handshake_waits_until_the_mount_has_stowed(secure):
    with Peer(secure[1]) as peer:
        board = peer.board(settings(secure), settle=30, script=["0s wind 25"])
        assert board.drive() > 0 and not connected(board)
        board.run_until(lambda: connected(board), 90, 1)
        assert board.angle() == pytest.approx(0, abs=0.1) and not board.plant.referee.fouls
        board.run(2)
        assert "mode: stow" in peer.command(board, "status")["reply"]


def test_it_runs_over_the_modem_too(secure):
    with Peer(secure[1]) as peer:
        more = settings(secure) | {"mqtt.via": "modem", "modem.type": "sim7600"}
        board = peer.board(more, settle=70)
        assert peer.command(board, "stow")["ok"] and not board.rig.chip.radio_on
