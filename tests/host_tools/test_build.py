import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from sunhelm.storage import record
from sunhelm_host.cli import main
from sunhelm_host.sites.site import load_site


def build(folder, *site):
    return main(["build", *site, "--board", "pico", "--out", str(folder)])


def test_real_micropython_imports_the_build(tmp_path):
    assert build(tmp_path, "single-axis") == 0
    stored = record.decode((tmp_path / "data" / "settings.a").read_bytes())[1]
    assert stored["values"] == load_site("single-axis").values
    micropython = shutil.which("micropython", path=Path(sys.executable).parent) or "micropython"
    code = (
        "compile(open('boot.py').read() + open('main.py').read(), '', 'exec')\n"
        "from sunhelm.sky.sun import Sun\n"
        "print(*Sun(39.742476, -105.1786, 820, 11, 67).position(1066419030))"
    )
    said = subprocess.check_output([micropython, "-c", code], cwd=tmp_path, timeout=60)
    assert [*map(float, said.split())] == pytest.approx([194.34024, 90 - 50.11162], abs=0.0005)


def test_a_second_build_drops_its_own_old_files_and_no_others(tmp_path):
    build(tmp_path, "single-axis")
    (tmp_path / "sunhelm" / "gone").mkdir(parents=True)
    for name in ("sunhelm/gone/old.mpy", "sunhelm/mine.txt", "data/log.txt"):
        (tmp_path / name).write_text("x")
    assert build(tmp_path) == 0
    assert not (tmp_path / "sunhelm" / "gone").exists()
    assert (tmp_path / "sunhelm" / "mine.txt").exists()
    assert [path.name for path in (tmp_path / "data").iterdir()] == ["log.txt"]


def test_a_folder_of_someone_elses_is_left_alone(tmp_path, capsys):
    (tmp_path / "main.py").write_text("mine")
    assert build(tmp_path, "single-axis") == build(tmp_path / "main.py", "single-axis") == 1
    assert "not an earlier build" in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_a_site_with_no_place_builds_and_one_that_does_not_fit_does_not(tmp_path, capsys):
    site = tmp_path / "site.toml"
    site.write_text('[mount]\ntype = "single_axis"\n')
    assert build(tmp_path / "first", str(site)) == 0
    site.write_text('[mount]\ntype = "single_axis"\n[gps]\nenabled = true\nport = 3\n')
    assert build(tmp_path / "second", str(site)) == 1
    assert "gps.port" in capsys.readouterr().err and not (tmp_path / "second").exists()
