"""However a command is cut off, the board boots what it had or what it was to get."""

import binascii
import io
import sys

import pytest

from bundles import built_by
from stand_in import BLOCK, WATCHDOG, StandIn
from sunhelm_host.building import image
from sunhelm_host.building.image import BUNDLE, NEW_BUNDLE, OLD_BUNDLE, TRIAL
from sunhelm_host.sites.boards import load_board

FLASH = ("flash", "single-axis", "--board", "pico")
FIRST_INSTALLS = ("blank", "foreign")
FOREIGN = {"/boot.py": b"pass\n", "/main.py": b"print('blink')\n"}
STARTED, FAILED = "/sunhelm.started", "/sunhelm.failed"
CASES = (*FIRST_INSTALLS, "upgrade", "crowded", "bundle", "two bundles", "on trial", "push")


def own(files):
    return {path: data for path, data in files.items() if path[:6] in ("/data/", "/notes")}


def filled(files, free_blocks):
    """Add the owner's files, until only so much is free."""
    board = StandIn(files)
    blocks = board.blocks - board.disk.used_block_count - free_blocks
    return files | {"/notes.big": bytes(blocks * (BLOCK - 8))}


@pytest.fixture(params=CASES)
def case(request, release, older, bundles):
    """The command, and the files that a board may boot: before it, on the way, and after it."""
    if request.param in FIRST_INSTALLS:
        before = FOREIGN if request.param == "foreign" else {}
        return FLASH, [before, release | {path + ".old": data for path, data in before.items()}]
    if request.param == "push":
        data = {path: data for path, data in release.items() if path.startswith("/data/")}
        return ("push", "single-axis"), [older, older | data]
    if request.param in ("upgrade", "crowded"):
        if request.param == "crowded":  # as a Pico W is by its loose modules
            loose = {f"/sunhelm/sky/{number}.mpy": bytes([number]) * 1500 for number in range(14)}
            older = filled(older | loose, 10)
        return FLASH, [older, release | own(older)]
    one = release | {BUNDLE: bundles[0]}
    if request.param == "bundle":
        stages = [one]
    elif request.param == "two bundles":  # with no room for a third, the spare goes first
        two = filled(one | {OLD_BUNDLE: bundles[1]}, 13)
        stages = [two, one | own(two)]
    else:  # and here the one that has not proved itself
        two = filled(one | {OLD_BUNDLE: bundles[0], BUNDLE: bundles[1], TRIAL: b"x"}, 13)
        stages = [two, one | own(two) | {TRIAL: b"x"}, one | own(two)]
    return FLASH, [*stages, release | own(stages[0]) | {OLD_BUNDLE: bundles[0], TRIAL: b""}]


def boots(contents):
    """Power a board up, and return the files that it then runs."""
    board = StandIn(contents=contents)
    files = {path: data for path, data in board.files().items() if path[:8] != "/upgrade"}
    if "/board.json" in files:
        assert board.steps[0] == ("pin", 2, 0) and board.steps[-1] == ("countdown",)
        assert board.mode == "sunhelm"
    files.pop(STARTED, None)  # a boot on trial leaves it, and only a failed one is counted
    return files


def cuts(contents, writes):
    """The flash, as a power cut early in each write and at its end would leave it."""
    contents = bytearray(contents)
    for start, data in writes:
        for written in (len(data) // 8, len(data)):
            contents[start : start + written] = data[:written]
            yield contents


def test_the_power_fails_during_every_write_to_the_flash_chip(tool, case, figures):
    command, stages = case
    board = StandIn(stages[0])
    contents = bytes(board.chip.buffer)
    board.chip.writes.clear()
    assert tool(board, *command)[0] == 0
    assert board.files() == stages[-1]
    outcomes = [stages.index(boots(cut)) for cut in cuts(contents, board.chip.writes)]
    figures(cuts=len(outcomes))
    assert outcomes == sorted(outcomes) and set(outcomes) == set(range(len(stages)))


@pytest.mark.parametrize("case", ["crowded"], indirect=True)
def test_the_power_fails_again_while_packed_files_are_put_back(tool, case, figures):
    command, (before, _after) = case
    board = StandIn(before)
    contents = bytes(board.chip.buffer)
    tool(board, *command)
    for cut in cuts(contents, board.chip.writes):
        again = StandIn(contents=cut)
        if again.files() == before and ("pin", 2, 0) in again.steps[4:]:  # boot.py ran twice
            last = bytes(cut), again.chip.writes
    assert len(last[1]) > 50
    figures(cuts=2 * len(last[1]))
    assert all(boots(cut) == before for cut in cuts(*last))


@pytest.mark.parametrize("why", ["failed boots", "damage"])
def test_the_power_fails_during_every_write_of_a_rollback(release, bundles, why, figures):
    bad = bundles[1][:-1] if why == "damage" else bundles[1]
    board = StandIn(release)
    trial = {TRIAL: b"xx", STARTED: b""} if why == "failed boots" else {}
    board.put({BUNDLE: bad, OLD_BUNDLE: bundles[0]} | trial)
    contents = bytes(board.chip.buffer)
    board = StandIn(contents=contents, cause=WATCHDOG)
    assert why.encode() in board.files()[FAILED]
    outcomes = []
    for cut in cuts(contents, board.chip.writes):
        files = boots(cut)
        outcomes.append(FAILED in files)
        if files.pop(FAILED, None) is None:  # still on trial, and one failure from going back
            assert trial and StandIn(contents=cut, cause=WATCHDOG).files()[BUNDLE] == bundles[0]
        else:
            assert files == release | {BUNDLE: bundles[0]}
    figures(cuts=len(outcomes))
    assert outcomes == sorted(outcomes) and outcomes[-1]


@pytest.mark.slow
@pytest.mark.parametrize("commit", ["b62af14", "0e58062"], ids=["0.2.0", "loose 0.3.0"])
def test_the_power_fails_during_every_write_on_a_full_pico_w(tool, commit, tmp_path, figures):
    """The real release, built by its own tools, with MQTT's library and a full log."""
    before = built_by(commit, tmp_path, *FLASH[1:3], "pico_w")
    before |= dict.fromkeys(("/data/log.txt", "/data/log.old"), bytes(8000))
    before |= {f"/data/{name}.{slot}": bytes(600) for name in ("state", "outbox") for slot in "ab"}
    before["/lib/umqtt/simple.mpy"] = bytes(2500)
    kept = {path: data for path, data in before.items() if path.startswith(("/data/", "/lib/"))}
    stages = [before, image.firmware(load_board("pico_w")) | kept]
    board = StandIn(before, b"\xff" * 848 * 1024)
    board.frozen, contents = ("network",), bytes(board.chip.buffer)
    figures(free_kb=4 * (board.blocks - board.disk.used_block_count))
    assert tool(board, "flash", "--board", "pico_w")[0] == 0
    assert board.files() == stages[1]
    outcomes = [stages.index(boots(cut)) for cut in cuts(contents, board.chip.writes)]
    figures(cuts=len(outcomes))
    assert outcomes == sorted(outcomes) and set(outcomes) == {0, 1}


@pytest.mark.one_in(2)
@pytest.mark.parametrize(
    "case",
    [
        name if name in ("upgrade", "push") else pytest.param(name, marks=pytest.mark.slow)
        for name in CASES
    ],
    indirect=True,
)
def test_the_cable_is_pulled_after_every_request_and_the_command_is_run_again(tool, case, figures):
    command, stages = case
    whole = StandIn(stages[0])
    contents = bytes(whole.chip.buffer)
    tool(whole, *command)
    outcomes = set()
    for requests in range(whole.requests + 1):
        board = StandIn(contents=contents)
        board.drops_out_after = requests
        code, said = tool(board, *command)
        assert code == 1 and said.splitlines()[-1].startswith("error: lost the board on bench")
        outcomes.add(stages.index(boots(board.chip.buffer)))
        board.drops_out_after = None  # it has its own supply, and has not been reset
        assert tool(board, *command)[0] == 0
        assert (board.files(), board.mode) == (stages[-1], "sunhelm")
    figures(cuts=whole.requests + 1)
    assert {0, len(stages) - 1} <= outcomes


@pytest.mark.parametrize("case", ["upgrade", "bundle"], indirect=True)
@pytest.mark.parametrize("requests_left", [0, 1], ids=["in finish.py", "just before it"])
def test_the_console_resets_a_board_whose_flash_was_killed(tool, case, requests_left, monkeypatch):
    """The board carries on with finish.py, and still has the old controller in RAM."""
    command, stages = case
    whole, board = StandIn(stages[0]), StandIn(stages[0])
    tool(whole, *command)
    board.drops_out_after = whole.requests - requests_left
    assert tool(board, *command)[0] == 1
    assert (board.boots, "/upgrade/finish.py" in board.files()) == (1, bool(requests_left))
    board.drops_out_after = None
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"")))
    assert tool(board, "console")[0] == 0
    assert board.boots > 1 and (board.files(), board.mode) == (stages[-1], "sunhelm")


@pytest.mark.parametrize("case", ["upgrade", "crowded"], indirect=True)
def test_a_file_that_arrives_damaged_changes_nothing(tool, case):
    command, (before, _after) = case
    board = StandIn(before)
    board.garbles = b"write(b'TQ", b"write(b'TR"  # the M that starts a .mpy
    code, said = tool(board, *command)
    assert code == 1 and ".mpy arrived damaged" in said
    assert (board.files(), board.mode) == (before, "sunhelm")


@pytest.mark.parametrize("harm", ["a bit", "its end", "a later format", "nothing left"])
def test_a_new_bundle_that_is_not_whole_is_never_switched_to(release, bundles, harm):
    later = bundles[0][:-5] + b"\x02"
    harmed = {
        "a bit": b"L" + bundles[0][1:],
        "its end": bundles[0][:-4096],
        "a later format": later + binascii.crc32(later).to_bytes(4, "little"),
        "nothing left": b"",
    }
    board = StandIn(release | {NEW_BUNDLE: harmed[harm]})
    assert (board.files(), board.mode) == (release, "sunhelm")


def test_flash_fails_if_the_board_has_gone_back(tool, release, bundles):
    board = StandIn(release | {BUNDLE: bundles[0]})
    board.alarms = {"rollback": ""}
    code, said = tool(board, *FLASH)
    assert code == 1 and "the new firmware did not start" in said


def test_a_full_board_is_refused_before_anything_is_written(tool, older):
    files = older | {"/big": bytes(290_000)}
    board = StandIn(files)
    code, said = tool(board, *FLASH)
    assert code == 1 and "kB free" in said
    assert (board.chip.writes, board.mode) == ([], "sunhelm")


def test_folders_that_the_board_counts_twice_do_not_make_it_full(tool, older):
    board = StandIn(older | {f"/own{number}/note": b"." for number in range(20)})
    assert tool(board, "push", "single-axis")[0] == 0


@pytest.mark.slow
def test_erasing_first_makes_room_and_a_cut_loses_no_settings(tool, release, older):
    filler = {"/sunhelm/big.mpy": bytes(290_000)}
    whole = StandIn(older | filler)
    contents = bytes(whole.chip.buffer)
    assert "--erase-first" in tool(whole, *FLASH)[1]
    before = whole.requests
    assert tool(whole, *FLASH, "--erase-first")[0] == 0
    assert (whole.files(), whole.mode) == (release | own(older), "sunhelm")
    for requests in range(0, whole.requests - before, 3):
        board = StandIn(contents=contents)
        board.drops_out_after = requests
        assert tool(board, *FLASH, "--erase-first")[0] == 1
        board.drops_out_after = None
        assert tool(board, *FLASH, "--erase-first")[0] == 0
        assert board.files() == release | own(older)


def test_a_board_that_was_left_erased_has_its_watchdog_fed_for_the_next_try(tool, older):
    board = StandIn(older)
    board.disk.remove("/sunhelm/drivers/guard.mpy")
    del board._loaded["sunhelm.app"]  # as `--erase-first` leaves it
    steps, reset = [], board.reset
    board.reset = lambda main: (steps.extend(board.steps), reset(main))
    assert tool(board, *FLASH)[0] == 0
    assert ("timer",) in steps and board.mode == "sunhelm"


@pytest.mark.parametrize("pin_map", [None, b"", b'{"pins": 3}', b"\xff{"])
def test_the_motors_go_low_without_a_pin_map(release, pin_map):
    files = {path: data for path, data in (release | {"/board.json": pin_map}).items() if data}
    steps = StandIn(files).steps
    assert steps == [("pin", number, 0) for number in (2, 3, 6, 7)] + [("countdown",)]
