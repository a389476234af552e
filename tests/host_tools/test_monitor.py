import json
import subprocess
import sys
import threading

import pytest
from rich.console import Console

from mqtt_support import eventually
from sunhelm_host.cli import main
from sunhelm_host.monitoring.field import Broker, Field, Member
from sunhelm_host.monitoring.field_view import overview
from sunhelm_host.simulating.local_broker import free_port


def flags(peer):
    return ["monitor", "--host", "127.0.0.1", "--port", str(peer.port), "--field", peer.id]


def monitor(peer, boards, *more):
    """Run the command while the boards run too."""
    codes = []
    thread = threading.Thread(target=lambda: codes.append(main([*flags(peer), *more])))
    thread.start()
    eventually(lambda: not thread.is_alive(), *boards)
    return codes[0]


def test_one_message_stows_the_field_and_no_other(peer, capsys):
    ours = [peer.board({"mqtt.id": peer.id + letter}) for letter in "ab"]
    other = peer.board({"mqtt.field": peer.id + "x"})
    assert monitor(peer, [*ours, other], "--send", "stow", "--to", "all") == 0
    assert "stow to all: 2 took it" in capsys.readouterr().out
    assert [board.mode for board in (*ours, other)] == ["stow", "stow", "tracking"]


def test_a_refusal_or_a_missing_reply_is_a_failure(peer, capsys):
    board, dead = peer.board(), peer.board({"mqtt.id": peer.id + "d"})
    dead.event("power off")
    assert monitor(peer, [board], "--send", "stow flood", "--to", "all", "--wait", "0.6") == 1
    assert f"{peer.id}d: no reply" in capsys.readouterr().out
    assert monitor(peer, [board], "--send", "stow x", "--to", peer.id, "--json") == 1
    assert "the cause is one of" in json.loads(capsys.readouterr().out)[peer.id]["reply"]


def test_a_command_goes_to_each_of_a_list_and_to_no_other(peer, capsys):
    boards = [peer.board({"mqtt.id": peer.id + letter}) for letter in "abc"]
    assert monitor(peer, boards, "--send", "stow", "--to", f"{peer.id}a, {peer.id}c") == 0
    assert "2 took it" in capsys.readouterr().out
    assert [board.mode for board in boards] == ["stow", "tracking", "stow"]
    assert main([*flags(peer), "--send", "stow", "--to", f"{peer.id}a,+"]) == 1
    assert "'+' is not a tracker's id" in capsys.readouterr().err


def test_rows_on_their_way_are_counted_apart_from_those_that_have_stowed(peer, capsys):
    def board(letter, angle, *script):
        return peer.board(
            {"mqtt.id": peer.id + letter, "plant.start1": angle}, settle=15, script=script
        )

    assert abs(board("a", -1, "1s console stow").angle()) < 0.5
    assert board("b", -45, "1s console stow").angle() < -30
    board("c", -45, "1s console lock", "2s wind 25")
    board("d", -45, "1s console position service")
    assert main([*flags(peer), "--once"]) == 0
    heading = capsys.readouterr().out.splitlines()[0]
    for count in ("1 stowed", "1 stowing", "1 locked and unable to stow", "1 moving to service"):
        assert count in heading


@pytest.mark.parametrize(
    ("status", "shown"),
    [
        ({"mode": "safe", "moving": True}, "moving to safe"),
        ({"mode": "stow", "stow_state": "stowed", "stow_confirmed": False}, "stowed unconfirmed"),
        ({"angle1": -0.02, "gust": 19.0, "field_gust": 4.0}, " 0.0 19.0"),
        ({"angle1": 5, "gust": None, "field_gust": 0}, " 5.0 0.0"),
    ],
)
def test_a_row_does_not_read_as_safer_than_it_is(capsys, status, shown):
    field = Field(Broker("127.0.0.1", 1), "main")  # never connected
    field.members = lambda: [Member("a", True, status)]
    Console(width=200).print(overview(field))
    assert shown in " ".join(capsys.readouterr().out.split())


def test_the_table_shows_trouble_first_and_keeps_text_as_text(peer, capsys):
    board = peer.board({"site.name": "[red]Ñu\x1b[2J"})
    peer.board({"mqtt.id": peer.id + "z"}, script=["0s unplug rtc"])
    odd = {"mqtt_field": peer.id, "angle1": "x", "alarms": 0, "gust": [1], "mode": {}}
    peer.publish(f"sunhelm/{peer.id}o/status", odd, retain=True)
    peer.publish(f"sunhelm/{peer.id}p/status", b"\xff[", retain=True)
    assert main([*flags(peer), "--once"]) == 0
    heading, _, *rows = capsys.readouterr().out.splitlines()
    assert "1 offline, 1 tracking" in heading
    assert "rtc" in rows[0] and "[red]Ñu?[2J" in rows[2]
    assert float(rows[2].split()[4]) == pytest.approx(board.angle(), abs=1)


@pytest.mark.slow
def test_it_is_the_master_and_takes_typed_commands(peer):
    board = peer.board({"link.silence_minutes": 1}, settle=70)
    assert board.alarms == ["link_lost"]
    command = [sys.executable, "-m", "sunhelm_host", *flags(peer), "--master"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        try:
            peer.listen(peer.field + "heartbeat")
            eventually(lambda: peer.heard(peer.field + "heartbeat"))
            eventually(lambda: not board.alarms, board)
            process.stdin.write(f"stow\n{peer.id} stow hail\n".encode())
            process.stdin.flush()
            eventually(lambda: "hail" in board.tracker.stow.held, board)
            output = process.communicate(b"quit\n", 20)[0].decode()
        finally:
            process.kill()
    assert process.returncode == 0 and "Not sent" in output


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ([], "give the broker with --host"),
        (["--host", "127.0.0.1", "--port", "FREE"], "Connection refused"),
        (["--host", "127.0.0.1", "--field", "#"], "mqtt.field goes into topics"),
        (["--host", "127.0.0.1", "--send", "stow"], "--send and --to go together"),
    ],
)
def test_mistakes_are_named(more, cause, capsys):
    assert main(["monitor", *(word.replace("FREE", str(free_port())) for word in more)]) == 1
    assert cause in capsys.readouterr().err
