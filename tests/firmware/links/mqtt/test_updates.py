"""Signed updates, through a real broker, from the courier that `sunhelm update` uses."""

import hashlib
import time

import pytest
from cryptography.hazmat.primitives.asymmetric import rsa

from bundles import CRASH, GOOD, NEW, NO_BROKER
from modems import DIALECTS, power_cut
from mqtt_support import eventually, order
from sunhelm import __version__
from sunhelm.links.update.release import is_signed
from sunhelm.storage.record import PART
from sunhelm_host.building.image import BUNDLE, OLD_BUNDLE
from sunhelm_host.updating import releases
from updates import offer, state, until

slow = pytest.mark.slow


def bundle_files(board):
    return {path: data for path, data in board.flash.files.items() if path.startswith("/sunhelm")}


def manifest(form=1, version=__version__, replaces=None, size=None):
    facts = (form, version, replaces or version, "plain", size or len(NEW))
    return " ".join(map(str, ("sunhelm-release", *facts, hashlib.sha256(NEW).hexdigest(), 1)))


def answer(peer, board, payload):
    """Offer something by hand, and return the tracker's report."""
    eventually(lambda: peer.heard("progress"), board)
    count = len(peer.heard("progress"))
    peer.publish(peer.topic + "update", payload)
    eventually(lambda: len(peer.heard("progress")) > count, board)
    board.run(2)
    return peer.heard("progress")[-1]


def test_a_release_is_installed_and_passes_its_trial_with_the_settings_kept(updatable, courier):
    board = updatable({"wind.stow_speed": 17.5})
    delivery = offer(courier, board)
    until(lambda: delivery.state == "installed", board)
    assert bundle_files(board) == {BUNDLE: NEW, OLD_BUNDLE: GOOD}
    assert board.rig.boots == 2 and board.mode == "tracking" and not board.alarms
    assert board.tracker.settings.wind.stow_speed == 17.5
    again = offer(courier, board)
    until(lambda: again.state == "installed", board, seconds=300)
    assert board.rig.boots == 2
    board.flash.files[BUNDLE] = GOOD  # by a cable, say
    board.console("reboot", 10)
    offer(courier, board)
    until(lambda: state(board) == "receiving", board, seconds=300)


@pytest.mark.parametrize(
    "dialect", [DIALECTS[0], *(pytest.param(name, marks=slow) for name in DIALECTS[1:])]
)
def test_it_comes_through_a_modem(updatable, courier, dialect):
    board = updatable({"modem.type": dialect}, board="pico", settle=60)
    offer(courier, board)
    until(lambda: state(board) == "trial", board)
    assert board.flash.files[BUNDLE] == NEW


@pytest.mark.parametrize(
    ("fault", "why"), [(CRASH, "3 failed boots"), (NO_BROKER, "did not reach the broker")]
)
def test_a_bad_release_goes_back_and_says_so(peer, updatable, courier, fault, why):
    board = updatable(fault=fault)
    delivery = offer(courier, board)
    until(lambda: delivery.state == "rolled_back", board)
    assert why in delivery.why and bundle_files(board) == {BUNDLE: GOOD}
    eventually(lambda: ("raised", "rollback") in peer.alarms(), board)
    boots, again = board.rig.boots, offer(courier, board)
    until(lambda: again.state == "rolled_back", board, seconds=300)
    assert board.rig.boots == boots and board.mode == "tracking"


def test_what_the_owner_did_not_sign_for_this_board_is_refused_and_nothing_is_written(
    peer, updatable, key
):
    board = updatable()
    good, stranger = releases.sign(key, manifest()), rsa.generate_private_key(65537, 2048)
    board.flash.blocks = 80
    for payload, cause in (
        (good.replace(b"plain", b"plaim"), "not signed with this tracker's key"),
        (good[:-1] + bytes([good[-1] ^ 1]), "not signed with this tracker's key"),
        (good[:-1], "not signed with this tracker's key"),
        (releases.sign(stranger, manifest()), "not signed with this tracker's key"),
        (releases.sign(key, manifest(version="0.2.9")), "older than " + __version__),
        (releases.sign(key, manifest(form=2)), "its format is not 1"),
        (releases.sign(key, manifest(size=512 * 1024 + 1)), "too large: the limit is 512 kB"),
        (releases.sign(key, manifest(size=300_000)), "too large for the room"),
    ):
        report = answer(peer, board, payload)
        assert report["state"] == "idle" and cause in report["refused"][1]
    assert bundle_files(board) == {BUNDLE: GOOD} and "/data/update.a" not in board.flash.files
    signed_for = releases.sign(key, manifest(version="0.2.9", replaces=__version__))
    answer(peer, board, signed_for)
    assert state(board) == "receiving"


def test_one_changed_byte_of_the_bundle_leaves_the_firmware_as_it_was(updatable, courier):
    board = updatable()
    delivery = offer(courier, board)
    changed = NEW[:5000] + bytes([NEW[5000] ^ 1]) + NEW[5001:]
    delivery.build = releases.Build(delivery.build.manifest, delivery.build.offer, changed)
    until(lambda: delivery.state == "failed", board)
    assert "not what was signed" in delivery.why
    assert bundle_files(board) == {BUNDLE: GOOD} and board.rig.boots == 1
    offer(courier, board)
    until(lambda: state(board) == "receiving", board)


def test_the_signature_check_agrees_with_cryptography_for_every_changed_byte(key):
    line, _, signature = releases.sign(key, manifest()).partition(b"\n")
    modulus = key.public_key().public_numbers().n

    def verified(line, signature):
        return is_signed(line, signature, modulus)

    def each_changed(data):
        return (data[:at] + bytes([data[at] ^ 16]) + data[at + 1 :] for at in range(len(data)))

    assert verified(line, signature)
    assert not any(verified(changed, signature) for changed in each_changed(line))
    assert not any(verified(line, changed) for changed in each_changed(signature))


def test_without_a_key_by_cable_updates_are_off(peer, key):
    board = peer.board({"mqtt.permission": "settings"})
    order(peer, board, "set mqtt.update_key owner.key.pub")
    board.console("reboot", 10)
    peer.publish(peer.topic + "update", releases.sign(key, manifest()))
    board.run(5)
    assert not peer.heard("progress") and not bundle_files(board)
    assert not any(name.startswith("sunhelm.links.update") for name in board.rig.runtime.modules)


def test_the_switch_waits_out_a_stow_gusts_and_a_technician(updatable, courier):
    board = updatable()
    board.event("wind 25")
    board.run(70)
    offer(courier, board)
    until(lambda: state(board) == "waiting", board)
    board.run(130)
    for speed in (2, 15) * 3:  # between the release and the stow speeds
        board.event(f"wind {speed}")
        board.run(100 if speed == 2 else 6)
    assert board.mode == "tracking"
    board.event("wind 2")
    board.console("stop", 130)
    assert board.rig.boots == 1
    board.console("auto")
    until(lambda: state(board) == "trial", board, seconds=300)


@pytest.mark.parametrize("moment", ["the signature", "the download", "the hash"])
def test_a_gust_starts_the_stow_within_4_s(updatable, courier, moment, figures):
    board = updatable()
    updater = board.tracker.mqtt.updater
    offer(courier, board)
    reached = {
        "the signature": lambda: updater.request,
        "the download": lambda: updater.have,
        "the hash": lambda: updater.have == len(NEW),
    }[moment]
    eventually(reached, board)
    board.event("wind 25")
    figures(seconds=board.run_until(lambda: board.mode == "stow" and board.drive() > 0, 4, 0.02))


class History(dict):
    """The board's files, with a copy of them after each write, rename and removal."""

    copies = None

    def __setitem__(self, path, data):
        super().__setitem__(path, data)
        self.copies.append(dict(self))

    def __delitem__(self, path):
        super().__delitem__(path)
        self.copies.append(dict(self))


@pytest.mark.parametrize("stride", [16, pytest.param(1, marks=slow)])
def test_a_power_cut_after_any_write_leaves_a_board_that_stows_and_then_finishes(
    updatable, courier, stride, figures
):
    board = updatable()
    board.flash.files = history = History(board.flash.files)
    history.copies = []
    offer(courier, board)
    until(lambda: state(board) == "installed", board)
    board.event("power off")
    # Most writes are the position's, which has tests of its own.
    distinct = {
        str([(path, data) for path, data in sorted(files.items()) if "/state." not in path]): files
        for files in history.copies
    }
    cuts = list(distinct.values())
    cuts += [files | {PART: files[PART][:-777]} for files in cuts if PART in files]  # torn
    figures(cuts=len(cuts))
    for files in cuts[stride // 2 :: stride]:
        board = updatable(files={p: d for p, d in files.items() if "/state." not in p}, settle=0)
        board.event("wind 25")
        board.run_until(lambda board=board: abs(board.angle()) < 1, 150, 1)
        board.event("wind 2")
        offer(courier, board)
        until(lambda board=board: state(board) == "installed", board)
        assert bundle_files(board) == {BUNDLE: NEW, OLD_BUNDLE: GOOD}
        board.event("power off")


@pytest.mark.parametrize("stride", [12_007, pytest.param(499, marks=slow)])
def test_so_does_a_link_that_is_cut_within_any_chunk(updatable, courier, stride):
    for count in range(stride // 2, len(NEW) + 1000, stride):
        board = updatable()
        wifi = board.plant.devices["wifi"]
        wifi.cut_after = count
        delivery = offer(courier, board)
        until(lambda wifi=wifi: wifi.cut_after is None, board)
        board.event("wind 25")
        board.run_until(lambda board=board: board.mode == "stow" and board.drive() > 0, 4)
        board.event("wind 2")
        if delivery.state == "offered":
            board.run(10)
            offer(courier, board)
        until(lambda board=board: state(board) == "trial", board)
        assert board.flash.files[BUNDLE] == NEW
        board.event("power off")


def test_a_download_resumes_where_it_was(peer, updatable, courier):
    board = updatable()
    offer(courier, board)
    until(lambda: len(board.flash.files.get(PART, b"")) == 8192, board)
    power_cut(board)
    time.sleep(0.05)
    peer.messages.clear()
    until(lambda: state(board) == "trial", board)
    pieces = [m.payload for m in list(peer.messages) if m.topic.endswith("/update")]
    assert min(int(piece.split(maxsplit=2)[1]) for piece in pieces) == 8192
