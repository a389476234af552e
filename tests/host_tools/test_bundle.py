"""The bundle and its loader, on real MicroPython."""

import subprocess

import pytest
from littlefs import LittleFS

from sunhelm_host.building import bundle, image
from sunhelm_host.errors import UserError
from sunhelm_host.simulating.runner import find_micropython
from sunhelm_host.sites.boards import load_board


@pytest.fixture
def run(tmp_path):
    """Runs code beside a bundle and nothing else, and returns all that it prints."""

    def run(code, packed=None):
        (tmp_path / "sunhelm.mpy").write_bytes(packed or firmware()[image.BUNDLE])
        command = [find_micropython(), "-c", "import os, sys\nsys.path[:] = ['']\n" + code]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=60)
        return done.stdout + done.stderr

    return run


def firmware(board="pico2_w"):
    return image.firmware(load_board(board))


@pytest.mark.parametrize("board", ["pico2_w", "pico_w"])
def test_a_pico_w_holds_two_copies_of_the_firmware_with_its_data(board, figures):
    disk = LittleFS(block_size=4096, block_count=848 // 4, prog_size=256)

    def put(files):
        for path, data in files.items():
            with disk.open(path, "wb") as file:
                file.write(data)
        return 4096 * disk.used_block_count

    used = put(firmware(board))
    figures(flash_kb=used // 1024)
    data = {f"/data{number}": bytes(8000) for number in range(12)}
    assert put(data | {image.OLD_BUNDLE: firmware(board)[image.BUNDLE]}) <= (848 - 64) * 1024


def test_every_module_is_served_just_as_it_was_compiled(run):
    sources = {n: text for n, text in image.package_sources().items() if "/__init__" not in n}
    compiled = {f"/_/{n[:-3]}.mpy": image._package_module(n, text) for n, text in sources.items()}
    code = f"""
import sunhelm
for path, size in {[(path, len(data)) for path, data in compiled.items()]}:
    data = bytearray(size)
    open(path, "rb").readinto(data)
    print(data.hex())
"""
    assert len(compiled) > 100
    assert run(code).split() == [data.hex() for data in compiled.values()]


def test_a_traceback_names_the_sources_path_line_and_function(run):
    said = run("from sunhelm.sky.sun import Sun\nSun(0, 0).position(None)")
    frames = [line.split() for line in said.splitlines() if '"sky/sun.py"' in line]
    assert frames[0][-2:] == ["in", "position"]
    lines = image.package_sources()["sky/sun.py"].splitlines()
    above = [line for line in lines[: int(frames[0][3].rstrip(","))] if "def " in line]
    assert "def position(" in above[-1]


def test_the_line_is_exact_and_keyword_calls_and_asserts_are_kept(run):
    source = '"""Text."""\n\n\ndef check(_size):\n    # A comment.\n    assert _size\n'
    packed = image.bundled({"__init__.py": "", "motion/axis.py": source})
    said = run("from sunhelm.motion import axis\naxis.check(_size=0)", packed)
    assert 'File "motion/axis.py", line 6, in check\nAssertionError' in said


def test_the_package_is_itself_and_a_missing_module_is_an_import_error(run):
    code = """
import sunhelm.sky.sun
print(sunhelm.__name__, sunhelm.__version__, sunhelm is sys.modules["sunhelm"])
print(os.listdir("/_"), os.statvfs("/_")[2])  # as `mpremote tree` and `mpremote df` ask
for name in ("sunhelm.nothing", "sunhelm.sky.nothing", "sunhelm.sky.sun.nothing"):
    try:
        __import__(name)
    except ImportError:
        print("missing")
"""
    packed = image.bundled({"__init__.py": "__version__ = '9'", "sky/sun.py": ""})
    assert run(code, packed).split() == ["sunhelm", "9", "True", "[]", "0", *["missing"] * 3]


def test_an_init_with_code_runs_and_one_with_none_is_left_out(run):
    sources = {"__init__.py": "", "a/__init__.py": '"""Text."""\nX = 1', "b/__init__.py": '"Text."'}
    code = "from sunhelm import a, b\nprint(a.X, hasattr(b, '__file__'))"
    assert run(code, image.bundled(sources)).split() == ["1", "False"]


def test_the_package_can_be_forgotten_and_imported_again(run):
    code = "import sunhelm.dates\nsys.modules.clear()\nimport sunhelm.sky.vectors\nprint('again')"
    assert run(code) == "again\n"


def test_running_code_keeps_its_own_bundle_through_a_rename(run):
    code = """
import sunhelm
os.rename("sunhelm.mpy", "sunhelm.old")
open("sunhelm.mpy", "w").close()
from sunhelm.dates import format_time
print(format_time(0))
"""
    assert run(code) == "1970-01-01T00:00:00Z\n"


def test_two_paths_with_one_crc_are_refused():
    with pytest.raises(UserError, match="rename one"):
        bundle._index({"plumless": 1, "buckeroo": 2})
