"""`make lint` catches the mistakes that a board would only show in the field."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from support import ROOT

STUBS = ROOT / ".venv" / "micropython-stubs"
MISTAKES = {
    "a setting": ("control/wind.py", "settings.stow_speed", "settings.stow_sped"),
    "a setting's choice": ("control/supervisor.py", 'position == "stow"', 'position == "stowed"'),
    "a part": ("net/tls.py", "if tracker.low_power:", "if tracker.lowpower:"),
    "a part that may be off": ("links/modbus/server.py", "if not tracker.field:", "if not gust:"),
    "a mode": ("panel.py", "modes.WAITING", "modes.WATING"),
    "a mode as text": ("low_power.py", "modes.NIGHT", '"nihgt"'),
    "an outcome": ("motion/journey.py", "outcomes.BLOCKED", "outcomes.BLOKED"),
    "a saved note": ("timekeeping/rtc.py", 'notes["day"]', 'notes["days"]'),
    "a late import": ("timekeeping/schedule.py", "import check", "import chek as check"),
    "a late module's function": ("storage/keeper.py", "log_files.flush(", "log_files.flsh("),
    "too many arguments": ("links/mqtt/link.py", "dial(self, expect)\n", "dial(self, expect, 1)\n"),
    "too few arguments": (
        "startup/assembly.py",
        "drive.build(board, number, settings)",
        "drive.build(1)",
    ),
    "a reach past a view": (
        "protection/heartbeat.py",
        "tracker.alarms.set",
        "tracker.supervisor.ask",
    ),
}


@pytest.fixture(scope="module")
def faulted(tmp_path_factory):
    """Make every mistake in one copy, each in a file of its own. Return the places found."""
    folder = tmp_path_factory.mktemp("lint")
    shutil.copytree(ROOT / "firmware", folder / "firmware")
    places = {}
    for name, (file, right, wrong) in MISTAKES.items():
        path = folder / "firmware" / "sunhelm" / file
        text = path.read_text("utf-8")
        places[name] = file, text[: text.index(right)].count("\n") + 1
        path.write_text(text.replace(right, wrong, 1), "utf-8")
    options = ["--custom-typeshed-dir", STUBS, "--no-site-packages", "--cache-dir", os.devnull]
    options += ["--exclude", "old_names"]  # it runs on the PC
    done = subprocess.run(
        [
            sys.executable,
            "-m",
            "mypy",
            "--config-file",
            ROOT / "pyproject.toml",
            *options,
            "firmware",
        ],
        cwd=folder,
        env=os.environ | {"MYPYPATH": str(STUBS)},
        capture_output=True,
        text=True,
    )
    errors = re.findall(r"sunhelm/(\S+):(\d+): error", done.stdout.replace("\\", "/"))
    return places, {(file, int(line)) for file, line in errors}


@pytest.mark.long
def test_each_mistake_is_found_where_it_stands_and_nothing_else_is(faulted):
    places, errors = faulted
    for name, (file, line) in places.items():
        assert {(file, line), (file, line + 2)} & errors, name  # or where the part is then used
    assert {file for file, _ in errors} == {file for file, _ in places.values()}
