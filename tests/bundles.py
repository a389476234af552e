"""Bundles that stand for the PC's source, and only say which faults that source is given."""

import os
import random
import subprocess
import sys

import pytest

from sunhelm_host.building import bundle
from sunhelm_host.building.image import BUNDLE
from sunhelm_sim.bundles import STAND_IN
from support import ROOT


def stand_in(label):
    return bundle.pack(STAND_IN + label, {})


GOOD = stand_in(b"good")
NEW = stand_in(random.Random(1).randbytes(13_000))  # an update takes four blocks
_CRASH = "raise ValueError('broken')\n"
_HANG = "import time\nwhile True: time.sleep_ms(100)\n"
FAULTS = {
    "no import at all": ("sunhelm", "__version__ =", _CRASH + "__version__ ="),
    "a hang before the watchdog": ("sunhelm", "__version__ =", _HANG + "__version__ ="),
    "no import of the controller": ("sunhelm.app", "import asyncio\n", _CRASH),
    "a hang in that import": ("sunhelm.app", "import asyncio\n", _HANG),
    "nothing can be built": ("sunhelm.drivers.board", "class Board", _CRASH + "class Board"),
    "a crash while it runs": ("sunhelm.control.wind", "def sample(", "def misnamed("),
}
NO_BROKER = ("sunhelm.links.mqtt.connect", "if not link.by_wifi:", "if link.by_wifi:")
CRASH = FAULTS["a crash while it runs"]


def built_by(commit, folder, *arguments):
    """The files that `sunhelm build` made at that commit, from that commit's firmware."""
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True)
    if archive.returncode:
        pytest.skip("needs the repository's history")
    subprocess.run(["tar", "-x"], input=archive.stdout, cwd=folder, check=True)
    folders = os.pathsep.join(("firmware", "host_tools", "sim_shims"))
    build = [sys.executable, "-m", "sunhelm_host", "build", *arguments, "--out", "out"]
    subprocess.run(build, cwd=folder, env=os.environ | {"PYTHONPATH": folders}, check=True)
    built = (path for path in (folder / "out").rglob("[!.]*") if path.is_file())
    return {"/" + path.relative_to(folder / "out").as_posix(): path.read_bytes() for path in built}


class Edits:
    """The fault, while a bundle that has it is the current one."""

    def __init__(self):
        self.fault, self.faulty, self.files = None, [NEW], {}

    def __iter__(self):
        return iter([self.fault] if self.fault and self.files.get(BUNDLE) in self.faulty else [])
