"""The compacting build changes no behaviour, and keeps the lines and the public names."""

import ast
import runpy
import subprocess
from pathlib import Path

import pytest

from sunhelm_host.building import image
from sunhelm_host.building.memory import passes_for, shortage, tightness
from sunhelm_host.campaign.cases import draw
from sunhelm_host.campaign.verdict import scenario_of
from sunhelm_host.compacting.scopes import Scopes
from sunhelm_host.simulating.runner import find_micropython, run_scenario
from sunhelm_host.sites.boards import load_board
from support import site


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return image.write_compacted_source(tmp_path_factory.mktemp("compacted"))


@pytest.mark.parametrize("seed", [3, pytest.param(363, marks=pytest.mark.slow)])  # a task is broken
def test_a_storm_leaves_the_same_trace(folder, seed):
    traces = [], []
    for firmware, rows in zip((None, folder), traces, strict=True):
        run_scenario(scenario_of(draw(seed), firmware)[1], "cpython", rows.append)
    assert traces[0] == traces[1] and "stow" in {row[8] for row in traces[1]}


def test_a_line_of_the_joined_module_leads_to_its_source(folder):
    places = runpy.run_path(folder / "sunhelm" / "places.py")
    joined = ast.parse((folder / "sunhelm" / "app.py").read_text("utf-8"))
    sources = {path: text.split("\n") for path, text in image.package_sources().items()}
    raises = [node.lineno for node in ast.walk(joined) if isinstance(node, ast.Raise | ast.While)]
    for line in raises:
        path, number = places["restore"](f"joined.py:{line} in _a").split(":")
        assert sources[path][int(number) - 1].split()[0] in ("raise", "while")
    assert len(raises) > 10


def test_a_file_that_goes_by_one_word_leads_to_its_source(folder):
    restore = runpy.run_path(folder / "sunhelm" / "places.py")["restore"]
    assert restore("configure:12 in change") == "commands/configure.py:12 in change"
    assert restore("net/ntp.py:7 in _") == "net/ntp.py:7"  # two files have that word


def test_every_statement_of_a_function_stays_on_its_line(folder):
    def returns(text):
        return [node.lineno for node in ast.walk(ast.parse(text)) if isinstance(node, ast.Return)]

    places = (folder / "sunhelm" / "places.py").read_text("utf-8")
    checked = 0
    for path, source in image.package_sources().items():
        found = returns(Path(folder, "sunhelm", path).read_text("utf-8"))
        if found and f", '{path}')" not in places:  # which lists the joined ones
            assert found == returns(source), path
            checked += 1
    assert checked > 80


def test_scripts_find_every_public_name_on_real_micropython(tmp_path):
    (tmp_path / "sunhelm.mpy").write_bytes(image.firmware(load_board("esp32"))[image.BUNDLE])
    (tmp_path / "machine.py").write_text("Pin = Timer = None")
    (tmp_path / "network.py").write_text("")
    (tmp_path / "esp32.py").write_text("")
    lines = ["import sunhelm.app"]  # which loads others in the build's own way
    for path, source in image.package_sources().items():
        module = "sunhelm." + path[:-3].replace("/", ".")
        module = module.removesuffix(".__init__")
        kinds = ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef | ast.Assign
        tree = ast.Module([node for node in ast.parse(source).body if isinstance(node, kinds)], [])
        lines.append(f"import {module}")
        lines += [f"{module}.{name}" for name in Scopes(tree).bound(tree) if name[0] != "_"]
    lines.append(
        "print(round(sunhelm.sky.sun.Sun(latitude=0, longitude=0).position(1774008000)[1]))"
    )
    (tmp_path / "script.py").write_text("\n".join(lines))
    done = subprocess.run([find_micropython(), "script.py"], cwd=tmp_path, capture_output=True)
    assert (done.stdout + done.stderr).split() == [b"88"]  # the equinox, at 12:00


def test_a_local_name_is_told_from_the_global_that_it_hides():
    tree = ast.parse(
        "x = 1\n"
        "def f(x, y=x): return [x for _ in x]\n"
        "class C:\n x = 2\n def g(self): return x, [x for x in ()]\n"
        "def h():\n global x\n x = 3"
    )
    Scopes(tree).rename(tree, "x", "new")
    renamed = ast.unparse(tree)
    assert "f(x, y=new)" in renamed and "(new, [x for x in ()])" in renamed
    assert renamed.count("new") == 5 and "x = 2" in renamed


def test_only_the_boards_with_a_small_heap_are_compacted_and_told_what_does_not_fit():
    boards = {name: load_board(name) for name in ("pico", "pico_w", "pico2_w", "esp32", "esp32_s3")}
    assert [name for name in boards if not passes_for(boards[name])] == ["pico2_w", "esp32_s3"]
    online = site("single-axis", {"mqtt.host": "127.0.0.1"}).settings
    assert [name for name, board in boards.items() if shortage(online, board)] == ["esp32"]
    assert not shortage(site("single-axis", {}).settings, boards["esp32"])
    assert [name for name, board in boards.items() if tightness(online, board)] == ["esp32_s3"]
    online.mqtt.tls = True
    assert "TLS leaves a Pico W little memory" in tightness(online, boards["pico_w"])
    assert not tightness(online, boards["pico2_w"])
