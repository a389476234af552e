import pytest
from hypothesis import given
from hypothesis import strategies as st

from sunhelm.storage.record import decode, encode
from support import bench


@pytest.mark.slow
def test_a_cut_at_any_byte_of_a_settings_write_leaves_the_old_or_the_new():
    board = bench(start="2026-06-21T00:00")
    board.run(60)
    seen, files = set(), dict(board.flash.files)
    for count in range(len(files["/data/settings.a"]) + 40):
        board.flash.files = dict(files)
        board.event(f"tear {count}")
        board.console("set wind.stow_speed 16", 2.5)
        settings = board.tracker.settings
        assert settings.site.latitude == 40.4 and board.flash.tear_at is None
        seen.add(settings.wind.stow_speed)
    assert seen == {16, 18}


@pytest.mark.parametrize("name", ["settings.a", "settings.b", "state.a", "state.b"])
def test_a_corrupt_file_falls_back_with_an_alarm(name):
    board = bench()
    board.console("set wind.stow_speed 16")
    board.console("lock")
    for event in ("power off", "corrupt " + name, "power on"):
        board.event(event)
    board.run(5)
    assert (board.mode, board.alarms) == ("locked", ["corrupt"])
    assert board.tracker.settings.wind.stow_speed == 16
    board.console("clear")
    board.console("reboot")
    assert board.alarms == []


@given(st.binary(max_size=200), st.integers(0, 50), st.integers(1, 255))
def test_arbitrary_or_altered_bytes_are_never_taken_for_another_record(noise, place, flip):
    data = bytearray(encode({"values": {"site.latitude": 40.15}}, 7))
    data[place] ^= flip
    for damaged in (noise, bytes(data), b"sunhelm 1 1 " + noise):
        try:
            assert decode(damaged) == (7, {"values": {"site.latitude": 40.15}})
        except ValueError:
            continue


@pytest.mark.slow
@given(st.binary(max_size=300))
def test_a_board_whose_every_file_is_noise_waits_in_setup(noise):
    board = bench(settle=0)
    for name in ("settings.a", "settings.b", "state.a", "state.b", "log.txt"):
        board.flash.put("/data/" + name, noise)
    board.run(10)
    assert (board.mode, board.alarms, board.plant.axes[0].starts) == ("setup", ["corrupt"], 0)
    assert "alarm corrupt raised" in board.console("log")


def test_keys_of_a_later_release_are_kept():
    values = {"mount.type": "single_axis", "future.key": 3}
    board = bench(stored=values)
    board.console("set mount.gcr 0.4")
    assert decode(board.flash.files["/data/settings.a"])[1]["values"] == values | {"mount.gcr": 0.4}


def test_the_log_is_bounded_and_keeps_the_newest_lines():
    board = bench()
    for _ in range(300):
        board.console("stop", 0.5)
        board.console("auto", 0.5)
    board.console("lock")
    assert (
        8_000 < sum(len(data) for path, data in board.flash.files.items() if "log" in path) < 20_000
    )
    assert board.console("log 2").splitlines()[0].endswith("console: lock")
