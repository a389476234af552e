"""Loading modules late from the bundle, on real MicroPython."""

import subprocess

import pytest

from sunhelm_host.building import image
from sunhelm_host.simulating.runner import find_micropython
from sunhelm_host.sites.boards import load_board

PRELUDE = """
import os, sys, vfs
vfs.umount("/")
vfs.mount(vfs.VfsPosix(%r), "/")
os.chdir("/")
sys.path[:] = ["", ".frozen"]
from sunhelm.lazy import Scope, Starting, borrow, forget, load
def held():
    return ",".join(sorted(name[8:] for name in sys.modules if name.startswith("sunhelm.")))
"""


@pytest.fixture(scope="module", params=["pico2_w", "pico"], ids=["plain", "compacted"])
def on_image(request, tmp_path_factory):
    root = tmp_path_factory.mktemp("image")
    (root / "machine.py").write_text("Pin = Timer = None")
    for path, data in image.firmware(load_board(request.param)).items():
        (root / path[1:]).parent.mkdir(parents=True, exist_ok=True)
        (root / path[1:]).write_bytes(data)

    def run(code):
        command = [find_micropython(), "-c", PRELUDE % str(root) + code]
        done = subprocess.run(command, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout.split()

    return run


def test_what_is_loaded_is_kept_until_it_is_forgotten(on_image):
    code = """
first = load("dates")
print(load("dates") is first)
forget("dates")
print(load("dates") is first)
import sunhelm.sky.vectors
print(load("sky.vectors") is sunhelm.sky.vectors)
"""
    assert on_image(code) == ["True", "False", "True"]


STARTED = """
with Starting():
    load("control.wind")
    with Scope():
        load("settings.units")
    load("startup.saved_state")
base = held()
"""


def test_what_starting_imports_stays_but_for_its_own_code_and_inner_scopes(on_image):
    held = on_image(STARTED + "print(base)")[0].split(",")
    assert "control.wind" in held and not {"settings.units", "startup.saved_state"} & set(held)


def test_a_scope_drops_what_it_imported_and_a_holder_can_still_use_it(on_image):
    code = """
with Scope():
    dates = load("dates")
    with Scope():
        load("sky.vectors")
    print("dates" in held(), "vectors" in held())
print(held() == base, dates.format_time(0))
"""
    assert on_image(STARTED + code) == ["True", "False", "True", "1970-01-01T00:00:00Z"]


def test_scopes_that_overlap_or_fail_and_stray_imports_leave_nothing(on_image):
    code = """
first, second = Scope(), Scope()
first.__enter__(); load("dates"); second.__enter__(); load("sky.vectors")
first.__exit__(); load("sky.pointing"); second.__exit__()
print(held() == base)
load("dates")
try:
    borrow("missing")
except ImportError:
    print(held() == base)
"""
    assert on_image(STARTED + code) == ["True", "True"]


def test_an_old_path_and_an_old_name_lead_to_the_same_code(on_image):
    code = """
from sunhelm.store.settings import find, resolve
from sunhelm.links.update import PART
import sunhelm.control.clock
print(resolve is load("settings.store").resolve, find("wind.stow_speed").unit, PART)
print(sunhelm.control.clock.Clock is load("timekeeping.clock").Clock)
"""
    assert on_image(code) == ["True", "m/s", "/sunhelm.part", "True"]


def test_a_script_imports_a_module_in_the_usual_way(on_image):
    code = """
from sunhelm.sky.sun import Sun
from sunhelm.sky import single_axis
print(round(Sun(0, 0).position(1774008000)[1]), single_axis.SingleAxis(gcr=0.3).rotation(270, 45))
"""
    assert [round(float(word)) for word in on_image(code)] == [88, 45]  # the equinox, at 12:00
