import json

import pytest
import serial
import trustme

import terrains
from stand_in import StandIn
from sunhelm.storage import record
from sunhelm_host.building import image
from sunhelm_host.cli import main
from sunhelm_host.errors import UserError
from sunhelm_host.flashing.calibration import is_learnt, merged
from sunhelm_host.sites.boards import load_board
from sunhelm_host.sites.site import load_site, to_toml
from sunhelm_host.sites.update_key import key_files
from sunhelm_host.surveying import report, row_files
from sunhelm_host.updating import keys

EXAMPLE = load_site("single-axis").values
# With no place there is no gain to work out, which keeps most of these tests quick.
UNPLACED = {key: value for key, value in EXAMPLE.items() if not key.endswith("itude")}


@pytest.fixture
def survey(tmp_path, capsys, monkeypatch):
    def run(values, *more, ground=terrains.stepped(1, 4), drawn=False):  # noqa: B008
        if not drawn:
            monkeypatch.setattr(report, "render", lambda *_: "")
        (tmp_path / "site.toml").write_text(to_toml(values))
        names = tmp_path / "site.toml", terrains.write_survey(tmp_path, *ground)
        code = main(["survey", *map(str, names), "--out", str(tmp_path / "out"), *more])
        return code, *capsys.readouterr()

    return run


def test_each_row_gets_a_file_that_is_checked_and_simulated(survey, tmp_path, capsys):
    named = EXAMPLE | {"site.name": "<b>Farm"}
    code, out, _ = survey(named, "--json", ground=terrains.rolling(0.08, 30, 6), drawn=True)
    result, page = json.loads(out), (tmp_path / "out" / "survey.html").read_text("utf-8")
    assert code == 0 and result["rows"] == 6 and 3 < result["gain_percent"] < 9
    assert 97.5 < result["surveyed"]["percent_of_best_aperture"] < 100
    assert page.count("<svg") == 2 and "R1 in the east to R6 in the west" in page
    assert "<b>" not in page and f"{result['gain_percent']:+.1f}%" in page
    row = str(tmp_path / "out" / "R1.toml")
    assert {k: v for k, v in load_site(row).values.items() if EXAMPLE.get(k) != v} == {
        "site.name": "<b>Farm: R1",
        "mqtt.id": "R1",
        "terrain.enabled": True,
        "terrain.plus_distance": 5,
        "terrain.plus_height": 0.331,
        "terrain.plus_second_distance": 10,
        "terrain.plus_second_height": 0.331,
    }
    assert main(["check", row]) == 0
    assert main(["simulate", row, "--start", "2026-03-20T08:00", "--hours", "0.1", "--json"]) == 0
    assert json.loads(capsys.readouterr().out.splitlines()[-1])["shade_max"] < 0.005


def test_the_rows_keep_the_array_and_can_still_find_the_owners_key(survey, tmp_path, keyfile):
    (tmp_path / "owner.pub").write_text(keys.public_path(keyfile).read_text())
    ours = {"array.kw": 12.5, "mqtt.host": "localhost", "mqtt.update_key": "owner.pub"}
    assert survey(UNPLACED | ours)[0] == 0
    row = load_site(str(tmp_path / "out" / "R1.toml"))
    assert row.array["kw"] == 12.5 and key_files(row)


@pytest.mark.slow
def test_a_field_that_would_lose_is_told_so(survey):
    code, out, err = survey(EXAMPLE, ground=terrains.stepped(3, 12))
    assert code == 0 and "backtracking: -" in out
    assert "ordinary backtracking does better here, with mount.gcr 0.4" in err


def test_what_belongs_to_one_board_is_not_copied_to_every_row(survey, tmp_path):
    trustme.CA().cert_pem.write_to_path(tmp_path / "ca.pem")
    own = {"mqtt.id": "first", "modbus.address": 7, "mqtt.password": "hunter2", "model.tilt": 1}
    shared = {"mqtt.host": "localhost", "mqtt.tls": True, "mqtt.ca_file": "ca.pem"}
    code, out, err = survey(UNPLACED | own | shared | {"mount.backtrack": False})
    row = tmp_path / "out" / "R2.toml"
    assert code == 0 and main(["check", str(row)]) == 0
    values = load_site(str(row)).values
    assert {key: values[key] for key in own if key in values} == {"mqtt.id": "R2"}
    assert all(key in err for key in own) and "hunter2" not in out + err + row.read_text()
    assert "the gain needs a place" in err and "mount.backtrack is switched on" in err
    assert load_site(str(row)).settings.night.position == "stow"


def test_fields_that_share_a_broker_are_told_apart_by_a_prefix(survey, tmp_path):
    assert survey(UNPLACED, "--id-prefix", "north-")[0] == 0
    assert load_site(str(tmp_path / "out" / "R3.toml")).values["mqtt.id"] == "north-R3"
    assert "--id-prefix takes" in survey(UNPLACED, "--id-prefix", "north/")[2]


def test_a_second_survey_replaces_only_its_own_files(survey, tmp_path):
    assert survey(UNPLACED)[0] == 0
    earlier = load_site(str(tmp_path / "out" / "R1.toml")).values
    code, _, err = survey(earlier, ground=terrains.stepped(0, 3))
    assert code == 0 and "not to be pushed: R4.toml" in err
    last = load_site(str(tmp_path / "out" / "R3.toml")).values
    assert last["site.name"] == "Single-axis example: R3" and "terrain.plus_distance" not in last
    (tmp_path / "out" / "R2.toml").write_text(pulled := to_toml(EXAMPLE))
    code, _, err = survey(UNPLACED)
    assert code == 1 and "R2.toml, which no survey wrote" in err
    assert (tmp_path / "out" / "R2.toml").read_text() == pulled


def test_a_name_that_the_pc_cannot_give_a_file_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("sys.getfilesystemencoding", lambda: "ascii")
    with pytest.raises(UserError, match="cannot hold Peña:"):
        row_files.check_folder(tmp_path, ["A1", "Peña"])


def test_a_mount_with_two_axes_is_refused(survey, tmp_path):
    code, _, err = survey(load_site("dual-axis").values)
    assert code == 1 and "single_axis" in err and not (tmp_path / "out").exists()


@pytest.fixture
def push(survey, tmp_path, monkeypatch, capsys):
    """Pushes a row's file to a board with these values. Returns what it then has, and was said."""
    few = ("__init__.py", "drivers/guard.py", "drivers/board.py")
    bundle = image.bundled({name: image.package_sources()[name] for name in few})
    monkeypatch.setattr(image, "_bundle", lambda _passes: bundle)
    survey(UNPLACED | {"axis1.min": -50, "axis1.max": 60, "axis1.motor_reversed": True})

    def run(values, *more):
        board = StandIn(image.build(values, load_board("pico")))
        monkeypatch.setattr(serial, "serial_for_url", lambda *_port, **_options: board)
        main(["push", str(tmp_path / "out" / "R2.toml"), "--port", "bench", *more])
        stored = record.decode(board.files()["/data/settings.a"])[1]["values"]
        return stored, "".join(capsys.readouterr())

    return run


def test_push_leaves_the_boards_calibration_and_identity(push):
    measured = {"axis1.speed": 0.43, "axis1.counts_per_degree": 123.5, "axis1.offset": 0.4}
    measured |= {"axis1.switch_min": -58, "axis1.switch_max": 55}
    own = {"axis1.max": 54, "mqtt.id": "two", "modbus.address": 2, "wifi.password": "secret"}
    before = {"mount.type": "single_axis", "axis1.min": -57} | measured | own
    stored, said = push(before)
    assert {key: value for key, value in stored.items() if is_learnt(key)} == measured
    assert stored.items() >= (own | {"axis1.min": -50, "terrain.plus_height": 1}).items()
    assert "axis1.speed" in said and "--file-wins" in said
    assert push(EXAMPLE | {"axis1.speed": 0.43}, "--file-wins")[0]["axis1.speed"] == 0.5


def test_push_does_not_silence_the_fields_anemometer(push):
    before = EXAMPLE | {"field.share_wind": True}
    stored, said = push(before)
    assert stored == before and "shares its wind with the field" in said


def test_a_new_board_starts_from_the_files_calibration():
    row = EXAMPLE | {"terrain.enabled": True, "mqtt.id": "R1"}
    assert merged({}, row) == row
