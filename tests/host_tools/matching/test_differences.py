"""What counts as a difference, and the commands that mend it. No broker is needed."""

import pytest

from sunhelm_host.errors import UserError
from sunhelm_host.matching import steps
from sunhelm_host.matching.differences import differences
from sunhelm_host.monitoring.rows import read_rows
from sunhelm_host.sites.site import load_site
from support import bench

LINKED = {"mqtt.host": "127.0.0.1", "mqtt.permission": "settings"}
SITE = load_site("single-axis").values | LINKED


def found(on_row, in_file):
    return {each.key: each.by_cable for each in differences(SITE | on_row, SITE | in_file)}


@pytest.mark.parametrize("surveyed", [{}, {"terrain.enabled": True}])
def test_calibration_secrets_and_identity_are_the_rows_own(surveyed):
    own = {"axis1.speed": 0.43, "axis1.offset": 1.2, "mqtt.user": "r1", "mqtt.password": "(hidden)"}
    own |= {"axis1.switch_max": 58.5, "axis1.max": 57}  # the scan pulled the limit in
    assert found(own | surveyed, {"wifi.password": "barley"} | surveyed) == {}


def test_only_what_changes_the_settings_in_force_is_a_difference():
    assert found({"site.pressure": 1010}, {"mqtt.field": "main"}) == {}
    assert found({"site.latitude": 40.41678}, {"site.latitude": 40.416775}) == {}
    assert found({"mqtt.update_key": "/a/k.pub"}, {"mqtt.update_key": "/b/k.pub"}) == {}
    assert found({"site.latitude": 40.417}, {"site.latitude": 40.416}) == {"site.latitude": False}
    assert found({}, {"wind.silent_hours": 12}) == {"wind.silent_hours": False}  # now it stows


def test_what_no_link_may_change_or_would_cut_the_row_off_needs_a_cable():
    in_file = {"sms.permission": "move", "estop.enabled": True, "mqtt.host": "localhost"}
    in_file |= {"mqtt.update_key": "k.pub", "wifi.ssid": "Barn", "site.name": 'The 12" row'}
    assert found({"wifi.password": "(hidden)"}, in_file) == dict.fromkeys(in_file, True)
    assert found({}, {"wifi.ssid": "Barn"}) == {"wifi.ssid": False}


@pytest.mark.parametrize(
    ("on_row", "in_file", "reason"),
    [
        ({"mqtt.permission": "move"}, {"mount.gcr": 0.4}, "mqtt.permission is move"),
        ({"field.share_wind": True}, {}, "it shares its wind"),
        ({}, {"wind.stow_speed": 28}, "wind.stow_speed would weaken"),
        ({"axis1.switch_max": 62}, {"axis1.max": 70}, "below axis1.switch_max"),
    ],
)
def test_a_change_is_held_back_with_its_reason(on_row, in_file, reason):
    changes = [each for each in differences(SITE | on_row, SITE | in_file) if not each.by_cable]
    with pytest.raises(steps.Held, match=reason):
        steps.check(SITE | on_row, changes, may_weaken=False)


def test_the_firmware_takes_each_command_of_a_change_that_is_too_long_for_one():
    before = {"wind.release_speed": 15, "terrain.enabled": True, "terrain.plus_distance": 5}
    before |= {"terrain.plus_second_distance": 10}
    after = {"wind.stow_speed": 14, "site.name": "Peña = alta", "terrain.enabled": True}
    for side in ("plus", "minus"):
        for place, metres in (("", 9.125), ("_second", 18.125), ("_hill", 99.125)):
            after |= {f"terrain.{side}{place}_{name}": metres for name in ("distance", "height")}
    lines = steps.commands(SITE | before, differences(SITE | before, SITE | after))
    board = bench(before, settle=2)
    assert len(lines) > 2 and not [line for line in lines if "error" in board.console(line, 1)]
    for key, value in (after | {"wind.release_speed": pytest.approx(14 * 2 / 3)}).items():
        group, name = key.split(".")
        assert getattr(getattr(board.tracker.settings, group), name) == value


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"notes.txt": "", "._R1.toml": "\0\5"}, "holds no site files"),
        ({"a.toml": "mqtt.id = 'R1'", "b.TOML": "mqtt.id = 'R1'"}, "a.toml has the same mqtt.id"),
        ({"a.toml": "wind.stow_speed = 99"}, "a.toml: wind.stow_speed"),
        ({f"{n}.toml": "x = 1" for n in range(12)}, "and 2 more mistakes"),
    ],
)
def test_a_folders_mistakes_are_named(tmp_path, files, cause):
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    with pytest.raises(UserError, match=cause):
        read_rows(tmp_path)
