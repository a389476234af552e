"""sunhelm keygen, release and update."""

import subprocess

import pytest

from bundles import CRASH, GOOD, NEW
from mqtt_support import eventually
from sunhelm import __version__
from sunhelm.storage.record import PART
from sunhelm_host.building import image
from sunhelm_host.cli import main
from sunhelm_host.errors import UserError
from sunhelm_host.sites.boards import load_board
from sunhelm_host.updating import keys, releases, stages
from updates import state, until


def test_keygen_makes_a_key_that_openssl_reads_and_never_replaces_one(tmp_path, capsys):
    path = tmp_path / "owner.key"
    assert main(["keygen", str(path)]) == 0
    kept = path.read_bytes()
    command = ["openssl", "rsa", "-in", path, "-noout", "-modulus"]
    modulus = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert modulus.strip().split("=")[1].lower() == keys.public_path(path).read_text().split()[2]
    assert path.stat().st_mode & 0o077 == 0
    assert main(["keygen", str(path)]) == 1 and path.read_bytes() == kept
    assert "never replaced" in capsys.readouterr().err


def test_a_key_with_a_passphrase_needs_it(tmp_path, monkeypatch):
    path = tmp_path / "owner.key"
    monkeypatch.setenv(keys.PASSPHRASE_VARIABLE, "open sesame")
    keys.generate(path)
    assert keys.read_private(path).key_size == 2048
    monkeypatch.setenv(keys.PASSPHRASE_VARIABLE, "barley")
    with pytest.raises(UserError, match="passphrase is wrong"):
        keys.read_private(path)


def test_the_private_key_never_goes_onto_a_board(keyfile, tmp_path, capsys):
    site = tmp_path / "site.toml"
    site.write_text(f"format = 1\n[mqtt]\nhost = 'localhost'\nupdate_key = '{keyfile}'\n")
    assert main(["check", str(site)]) == 1
    assert "is the private key" in capsys.readouterr().err


@pytest.mark.slow
@pytest.mark.usefixtures("kept_sources")
def test_a_release_holds_the_bundle_that_each_board_would_be_flashed_with(keyfile, tmp_path):
    out = tmp_path / "new.release"
    assert main(["release", "--key", str(keyfile), "--out", str(out)]) == 0
    builds = releases.read(out)
    for build, board in zip(releases.BUILDS, ("pico2_w", "pico_w"), strict=True):
        assert builds[build].bundle == image.build({}, load_board(board))[image.BUNDLE]
        assert builds[build].manifest.version == __version__


def test_release_refuses_the_wrong_files(keyfile, tmp_path, capsys):
    public = keys.public_path(keyfile)
    for given, out, cause in (
        (public, tmp_path / "out", "this is the public one"),
        (keyfile, keyfile, "--out"),
        (keyfile, public, "--out"),
    ):
        assert main(["release", "--key", str(given), "--out", str(out)]) == 1
        assert cause in capsys.readouterr().err


def test_a_file_with_any_byte_changed_or_missing_is_not_sent(release, tmp_path):
    path = tmp_path / "new.release"
    for at in [*range(0, 1000, 7), *range(1000, len(release), 997)]:
        for data in (release[:at] + bytes([release[at] ^ 1]) + release[at + 1 :], release[:at]):
            path.write_bytes(data)
            with pytest.raises(UserError, match="damaged|not a release"):
                releases.read(path)


def field(peer, updatable, count, fault=lambda number: None):
    return [updatable({"mqtt.id": f"{peer.id}-{n:02}"}, fault(n)) for n in range(count)]


def running_it(boards):
    return [board.flash.files[image.BUNDLE] == NEW for board in boards]


@pytest.mark.slow
def test_update_shows_its_progress_and_leaves_out_a_tracker_without_the_key(
    peer, updatable, update, capsys
):
    boards = field(peer, updatable, 1)
    peer.board({"mqtt.id": peer.id + "-keyless"})
    assert update(boards, "--to", "all") == 1
    said = capsys.readouterr().out
    for line in ("keyless: left out", "-00: received", "on trial", "-00: installed", "1 of 2 run"):
        assert line in said


def test_ctrl_c_cancels_a_release_that_would_go_on_unwatched(updatable, courier):
    board = updatable()

    def interrupt(stage):
        until(lambda: stage[0].state == "waiting", board)
        raise KeyboardInterrupt

    name = board.tracker.mqtt.id
    eventually(lambda: courier.takes_updates(name), board)
    assert stages.roll_out(courier, [name], 1, 60, interrupt).stopped == "it was interrupted"
    eventually(lambda: state(board) == "failed", board)
    board.run(150)
    assert board.rig.boots == 1 and PART not in board.flash.files


@pytest.mark.parametrize("count", [3, pytest.param(50, marks=pytest.mark.slow)])
def test_a_bad_release_stops_at_its_first_rollback(peer, updatable, update, count, capsys):
    boards = field(peer, updatable, count, lambda number: CRASH)
    assert update(boards, "--to", "all") == 1
    assert f"-00 rolled back. {count - 1} were not offered it" in capsys.readouterr().out
    assert all(board.flash.files[image.BUNDLE] == GOOD for board in boards)
    assert [board.rig.boots > 1 for board in boards] == [True] + [False] * (count - 1)


@pytest.mark.one_in(2)
@pytest.mark.parametrize(("all_have_cups", "first"), [(False, 1), (True, 5)])
def test_the_row_that_shares_its_wind_is_offered_it_last_and_alone(
    peer, updatable, update, monkeypatch, all_have_cups, first
):
    follower = {"field.follow_wind": True, "wind.anemometer": all_have_cups}
    roles = [{"field.share_wind": True}, follower, follower]
    boards = [updatable({"mqtt.id": f"{peer.id}-{n}"} | role) for n, role in enumerate(roles)]
    offered = []

    def follow(_courier, stage, *_more):
        offered.append([delivery.id[-1] for delivery in stage])
        for delivery in stage:
            delivery.state = "installed"
        return ""

    monkeypatch.setattr(stages, "_follow", follow)
    listed = ",".join(f"{peer.id}-{n}" for n in range(3))
    update(boards, "--to", listed if all_have_cups else "all", "--first", str(first))
    assert offered == ([["1"], ["2"], ["0"]] if first == 1 else [["1", "2"], ["0"]])


@pytest.mark.slow
def test_one_that_fails_only_on_some_of_50_gets_no_further_than_their_stage(
    peer, updatable, update, capsys
):
    boards = field(peer, updatable, 50, lambda number: CRASH if number % 10 == 3 else None)
    assert update(boards, "--to", "all") == 1
    assert "-03 rolled back. 44 were not offered it" in capsys.readouterr().out
    assert running_it(boards)[0] and not any(running_it(boards)[6:])


@pytest.mark.slow
def test_a_good_release_reaches_the_whole_field(peer, updatable, update):
    boards = field(peer, updatable, 8)
    assert update(boards, "--to", "all") == 0 and all(running_it(boards))
