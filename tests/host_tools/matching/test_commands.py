"""sunhelm diff and apply, against whole simulated rows and a real broker."""

import contextlib
import json
import threading
import time

import pytest

from mqtt_support import connected
from sunhelm_host.cli import main
from sunhelm_host.matching import calls, row
from sunhelm_host.monitoring.rows import read_rows
from sunhelm_host.simulating.field import SimulatedField, loopback_overrides
from sunhelm_host.simulating.scenario import parse_moment
from sunhelm_host.sites.boards import load_board
from sunhelm_host.sites.site import load_site, to_toml
from support import MORNING

SITE = load_site("single-axis").values | {
    "mqtt.host": "localhost",
    "mqtt.permission": "settings",
    "mqtt.discovery": False,
}


class Farm:
    """Its rows are called a, b and so on, after a prefix that no other test uses."""

    def __init__(self, peer, folder, capsys, stack):
        self.peer, self.folder, self._capsys, self._stack = peer, folder, capsys, stack

    def write(self, **rows):
        for name, more in rows.items():
            own = {"mqtt.id": self.peer.id + name, "mqtt.field": self.peer.id}
            (self.folder / f"{name}.toml").write_text(to_toml(SITE | own | more), "utf-8")

    def start(self, single=False, **rows):
        self.write(**rows)
        sites = read_rows(self.folder, loopback_overrides(self.peer.port))
        self.field = SimulatedField(sites, load_board("pico_w"), parse_moment(MORNING), 1, single)
        self._stack.enter_context(self.field.telling_the_time())
        boards = list(self.field.boards.values())
        self.until(lambda: all(map(connected, boards)) and self.field.seconds > 8)
        return boards

    def until(self, condition):
        deadline = time.monotonic() + 60
        while not condition():
            assert time.monotonic() < deadline, "not so after 60 s"
            self.field.run(0.25)
            time.sleep(0.01)

    def run(self, command, *more):
        """Return the exit code, and what was printed without the prefix."""
        words = [command, str(self.folder), "--simulated", "--port", str(self.peer.port), *more]
        codes = []
        thread = threading.Thread(target=lambda: codes.append(main(words)), daemon=True)
        thread.start()
        self.until(lambda: not thread.is_alive())
        return codes[0], self._capsys.readouterr().out.replace(self.peer.id, "")


@pytest.fixture
def farm(peer, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(calls, "_AGAIN_S", 0.1)  # the rows' time runs some 20 times as fast
    monkeypatch.setattr(row, "_WATCH_S", 0.3)
    with contextlib.ExitStack() as stack:
        yield Farm(peer, tmp_path, capsys, stack)


def stow_speeds(boards):
    return [board.tracker.settings.wind.stow_speed for board in boards]


def test_a_row_that_was_off_the_air_is_named_and_caught_by_the_next_run(farm):
    own = {"axis1.speed": 0.48, "mqtt.password": "barley"}
    boards = farm.start(a=own, b={})
    boards[1].event("power off")
    farm.write(a={"wind.stow_speed": 16, "mqtt.password": "oats"}, b={"wind.stow_speed": 16})
    code, said = farm.run("apply")
    assert code == 1 and "b: off the air\n" in said and "1 of 2; not read: 1" in said
    boards[1].event("power on")
    farm.until(lambda: farm.field.seconds > 30 and connected(boards[1]))
    assert stow_speeds(boards) == [16, 18]
    assert farm.run("apply") == (
        0,
        "Changing wind.stow_speed on b\nRows that match their files: 2 of 2.\n",
    )
    kept = boards[0].tracker.settings
    assert stow_speeds(boards) == [16, 16]
    assert (kept.axis1.speed, kept.mqtt.password) == (0.48, "barley")


@pytest.mark.slow
def test_a_row_with_more_settings_than_a_reply_holds_is_read_whole(farm):
    """Its `get` is cut within axis1, and `get axis1` is cut too."""
    many = {"site.name": "Ñ" * 24, "site.latitude": 40.416775, "wind.mean_speed": 12.3456789}
    many |= {"site.pressure": 1001.125, "site.temperature": 11.125, "site.delta_t": 70.125}
    for key in "night.angle cleaning.angle service.angle".split():
        many |= {key + "1": -10.12345, key + "2": -10.12345}
    many |= {f"mount.{name}": 1.234567 for name in ("axis_tilt", "cross_axis_tilt", "row_width")}
    many |= {"mount.axis_azimuth": 180.1234, "tracking.manual_minutes": 100.125}
    many |= {"mount.row_length": 100.125, "tracking.step": 1.234567, "site.utc_offset": 2}
    extra = {"axis1.duty_percent": 30, "hail.priority": 61, "sms.daily_cap": 7}
    farm.start(single=True, a=many | extra)
    farm.write(a=many | {"flood.priority": 51})
    farm.peer.listen(topic := f"sunhelm/{farm.peer.id}a/command")
    code, said = farm.run("diff", "--json")
    found = {d["key"]: d["on_row"] for d in json.loads(said)["rows"]["a"]["differences"]}
    assert code == 1 and found == extra | {"flood.priority": None}
    asked = [order["command"] for order in farm.peer.heard(topic)]
    assert "get axis1" in asked and any(line.startswith("get axis1.") for line in asked)


@pytest.mark.slow
def test_a_reply_that_a_restart_cuts_off_is_made_good_by_reading_back(farm):
    (board,) = farm.start(a={})
    farm.write(a={"wind.stow_speed": 16})
    farm.peer.listen(topic := f"sunhelm/{farm.peer.id}a/reply")
    wifi, timeline = board.plant.devices["wifi"], board.rig.timeline

    def lose_the_reply_and_reset(path, _data):
        if path.startswith("/data/settings") and wifi.state == "up":
            wifi.state = "silent"
            timeline.after(5, board.flash.cut_power)
            timeline.after(6, lambda: setattr(wifi, "state", "up"))

    board.flash.watchers.append(lose_the_reply_and_reset)
    assert farm.run("apply")[0] == 0 and stow_speeds([board]) == [16] and board.rig.boots == 2
    replies = [message["reply"] for message in farm.peer.heard(topic)]
    assert replies and "wind.stow_speed = 16" not in replies


@pytest.mark.slow
def test_a_change_to_the_link_is_confirmed_so_that_it_outlasts_its_trial(farm):
    (board,) = farm.start(a={})
    farm.write(a={"mqtt.field": farm.peer.id + "north"})
    assert farm.run("apply", "--field", farm.peer.id)[0] == 0
    board.run(16 * 60)
    assert board.tracker.settings.mqtt.field.endswith("north") and "undone" not in board.alarms


@pytest.mark.slow
@pytest.mark.parametrize(
    ("change", "harm"),
    [
        ({"mqtt.via": "modem"}, "cannot be read since it was sent the change"),
        ({"wind.sensor": "voltage"}, "has raised the alarm anemometer"),
    ],
)
def test_a_change_that_harms_the_first_row_reaches_no_other(farm, change, harm):
    boards = farm.start(a={}, b={})
    farm.write(a=change, b=change)
    code, said = farm.run("apply", "--wait", "2", "--weaken")
    assert code == 1 and f"Stopped, since a {harm}" in said
    assert not any("mqtt: " + next(iter(change)) in line for line in boards[1].rig.log())


@pytest.mark.slow
def test_a_refusal_is_reported_and_the_rest_go_on(farm):
    boards = farm.start(a={}, b={"mqtt.permission": "stow"}, c={})
    slower = {"wind.stow_speed": 16}
    farm.write(a=slower, b=slower, c=slower)
    boards[0].event("friction 1 0.5")  # it will be late, and raise an alarm of its own
    boards[0].event("console stow")
    code, said = farm.run("apply")
    assert code == 1 and stow_speeds(boards) == [18, 18, 16]
    assert "a:\n  refused: the mount is on its way to stow" in said
    assert "b:\n  not changed: its mqtt.permission is stow" in said


@pytest.mark.slow
def test_weaker_protection_is_sent_only_when_it_is_meant(farm):
    boards = farm.start(a={})
    farm.write(a={"wind.stow_speed": 28})
    assert "add --weaken" in farm.run("apply")[1] and stow_speeds(boards) == [18]
    code, said = farm.run("apply", "--weaken")
    assert code == 0 and "wind protection is weakened" in said and "unprotected" in boards[0].alarms


@pytest.mark.slow
def test_a_row_that_begins_to_share_its_wind_goes_before_its_followers(farm):
    farm.start(a={}, b={})
    farm.write(a={"field.follow_wind": True}, b={"field.share_wind": True})
    code, said = farm.run("apply", "--first", "5")
    assert code == 0 and "share_wind on b\nChanging field.follow_wind on a\n" in said


@pytest.mark.slow
def test_no_row_counts_on_the_wind_of_one_that_has_not_begun_to_share_it(farm):
    old, new, follower = farm.start(a={"field.share_wind": True}, b={}, c={})
    new.event("power off")
    farm.write(
        a={"field.share_wind": False}, b={"field.share_wind": True}, c={"field.follow_wind": True}
    )
    code, said = farm.run("apply", "--wait", "2")
    assert code == 1 and said.count("not changed: it waits until b shares its wind") == 2
    assert old.tracker.settings.field.share_wind and not follower.tracker.settings.field.follow_wind


@pytest.mark.slow
def test_following_a_wind_that_nobody_sends_stops_at_the_first_row(farm):
    boards = farm.start(a={}, b={})
    farm.write(a={"field.follow_wind": True}, b={"field.follow_wind": True})
    code, said = farm.run("apply", "--wait", "2")
    assert code == 1 and "Stopped, since a has heard no wind from its field" in said
    assert not boards[1].tracker.settings.field.follow_wind


@pytest.mark.slow
def test_a_field_that_shares_its_wind_can_be_renamed(farm):
    rows = {"a": {"field.follow_wind": True}, "b": {"field.share_wind": True}}
    follower, _ = farm.start(**rows)
    farm.write(**{name: row | {"mqtt.field": farm.peer.id + "north"} for name, row in rows.items()})
    code, said = farm.run("apply", "--field", farm.peer.id)
    assert code == 0 and said.index("field on b") < said.index("field on a")
    assert follower.mode == "tracking" and not follower.alarms


@pytest.mark.slow
def test_another_fields_row_with_the_same_id_is_left_alone_unless_that_field_is_named(farm):
    south = farm.peer.id + "south"
    ours = {"mqtt.id": farm.peer.id + "old", "site.name": "B"}
    theirs = {"mqtt.field": south}
    boards = farm.start(a=theirs, b=theirs, c=ours)
    (farm.folder / "c.toml").unlink()
    slower = {"wind.stow_speed": 16}
    farm.write(a=slower, b=slower | {"site.name": "B"}, d=slower)
    code, said = farm.run("apply")
    assert code == 1 and stow_speeds(boards) == [18, 18, 16]
    assert "a: the tracker with this id is in the field south;" in said
    assert "d: off the air: the broker shows no tracker with this id" in said
    assert farm.run("apply", "--field", south, "--to", farm.peer.id + "a")[0] == 0
    assert stow_speeds(boards) == [16, 18, 16]


@pytest.mark.slow
def test_a_row_that_kept_another_id_is_found_by_its_name_and_a_stranger_is_named(farm):
    odd = {"site.name": "[red]\x1b[2J"}
    farm.start(a={"mqtt.id": farm.peer.id + "old", "site.name": "A"}, b=odd, c={})
    (farm.folder / "c.toml").unlink()
    farm.write(a={"site.name": "A", "mount.gcr": 0.4}, b={"site.name": "B"})
    assert farm.run("diff")[1].splitlines()[:3] == [
        "a (as old): mount.gcr is 0.35 on the row, and 0.4 in its file",
        "b: site.name is [red]?[2J on the row, and B in its file",
        "In the field, but with no file: c",
    ]


def test_files_that_name_two_brokers_or_no_such_row_are_refused(farm, capsys):
    farm.write(a={}, b={"mqtt.host": "127.0.0.1"})
    for more, cause in (([], "the files differ in mqtt.host"), (["--to", "x"], "is for x")):
        assert main(["diff", str(farm.folder), *more]) == 1
        assert cause in capsys.readouterr().err
