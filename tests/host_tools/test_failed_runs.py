"""A run whose firmware failed says so first, and cannot pass for a good day."""

import json
import re

import pytest

from sunhelm_host.cli import main
from sunhelm_host.commands import compare
from sunhelm_host.commands import simulate as command
from sunhelm_host.errors import UserError
from sunhelm_host.simulating.runner import run_scenario
from sunhelm_host.simulating.scenario import make_scenario, parse_moment
from sunhelm_host.sites.boards import load_board
from support import MORNING, scenario, site

THINK = '"""Plan, after whatever slow work is due."""'
HANG = "import time\n        while self.clock.uptime: time.sleep_ms(100)"


def in_think(code):
    return "sunhelm.app", THINK, code


# Each fault as an edit to the firmware, and what the summary must say of it.
FAULTS = {
    "a crash loop": (in_think("[][0]"), "control: IndexError"),
    "a blocked loop": (in_think(HANG), "the watchdog fired"),
    "a task that hangs": (in_think("await asyncio.Event().wait()"), "control: hung"),
    "a bare reset": (
        in_think("self.clock.uptime and guard.reset()"),
        "it reset the board without stopping",
    ),
    "clean reboots": (
        in_think("self.clock.uptime and self.end('reboot')"),
        "it kept rebooting itself",
    ),
    "no import": (("sunhelm.app", "import asyncio\n", "1 / 0\n"), "ZeroDivisionError"),
    "no start": (
        ("sunhelm.startup.recall", "def failed_boots(", "def renamed("),
        "start: Attribute",
    ),
    "a part": (
        ("sunhelm.timekeeping.schedule", "def attach_gps(", "def attack("),
        "failed to start: gps",
    ),
    "a lesser task": (
        ("sunhelm.drivers.sensors.nmea", "    def feed(", "    def fed("),
        "gps: Attribute",
    ),
}


@pytest.fixture
def simulate(monkeypatch, capsys):
    """Runs the command on firmware with these edits. Returns its exit code and what it printed."""

    def run(edits, *words):
        edited = {"edits": edits}
        monkeypatch.setattr(command, "make_scenario", lambda *given: make_scenario(*given) | edited)
        code = main(["simulate", "--start", MORNING, "--hours", "0.008", *words])
        return code, capsys.readouterr().out

    return run


def at(*events):
    return [word for event in events for word in ("--at", event)]


@pytest.mark.parametrize("fault", FAULTS)
def test_a_failure_comes_first_with_no_percentage_and_fails_the_run(simulate, fault):
    edit, cause = FAULTS[fault]
    code, said = simulate([edit], "--step", "3600")  # so that no row of the trace sees it
    first, second = said.splitlines()[:2]
    assert code == 1 and first.startswith("THE FIRMWARE FAILED") and cause in second
    assert "of an ideal tracker" not in said


def test_so_it_does_in_the_json_and_the_report(simulate, tmp_path):
    report = tmp_path / "run.html"
    code, said = simulate([FAULTS["clean reboots"][0]], "--json", "--report", str(report))
    summary = json.loads(said)
    assert code == 1 and list(summary)[:2] == ["failed", "crashes"] and summary["failed"]
    assert summary["beam_share_of_ideal"] is None
    assert summary["crashes"][0]["boots"] in (summary["boots"], summary["boots"] - 1)
    page = report.read_text("utf-8")
    assert re.search(r"</h1><p[^>]*>THE FIRMWARE FAILED", page)
    assert "of an ideal tracker" not in page and "stayed within" not in page


def test_and_in_a_comparison(monkeypatch, capsys):
    edited = {"edits": [FAULTS["a crash loop"][0]]}
    monkeypatch.setattr(compare, "make_scenario", lambda *given: make_scenario(*given) | edited)
    assert main(["compare", "--strategy", "ephemeris", "--hours", "0.001"]) == 1
    assert capsys.readouterr().out.startswith("ephemeris: THE FIRMWARE FAILED")


@pytest.mark.parametrize("task", ["control", "gps"])
@pytest.mark.parametrize("how", ["crash", "starve", "hang", "freeze"])
def test_a_crash_that_an_event_asked_for_is_told_and_passes(simulate, how, task):
    code, said = simulate([], *at(f"10s {how} {task}"))
    assert code == 0 and said.startswith("The firmware crashed, as the events asked")


def test_a_loop_that_was_asked_for_passes_with_no_percentage(simulate):
    code, said = simulate([], *at(*(f"{seconds}s crash control" for seconds in (5, 12, 19))))
    assert code == 0 and "in 3 boots, asked for" in said and "of an ideal tracker" not in said


def test_an_event_excuses_only_the_crash_that_it_caused(simulate):
    later = in_think("[0][self.clock.uptime // 10]")
    code, said = simulate([later], *at("5s crash control"))
    assert code == 1 and "IndexError" in said.splitlines()[1] and "injected" in said


def test_resets_that_a_person_caused_are_no_failure(simulate):
    events = [f"{seconds}s console reboot" for seconds in (3, 9, 15)]
    events += ["20s power off", "21s power on", "25s interrupt", "27s console 1 / 0"]
    code, said = simulate([], "--set", "console.repl_minutes=1", "--hours", "0.03", *at(*events))
    assert code == 0 and "firmware" not in said.lower() and "of an ideal tracker" in said
    assert re.search(r"Boots +6\n", said)


def test_micropython_tells_an_asked_crash_too():
    made = scenario(hours=0.008, script=["5s crash control", "10s starve gps", "14s freeze gps"])
    crashes = run_scenario(made, "micropython", len)["crashes"]
    assert [crash["asked"] for crash in crashes] == [True] * 3


@pytest.mark.parametrize(
    "key", ["axis1.drive", "axis2.feedback", "mount.type", "wind.sensor", "wind.vane", "modem.type"]
)
def test_hardware_that_the_plant_has_no_model_of_is_named(key):
    novel = site("dual-axis", {})
    section, name = key.split(".")
    setattr(getattr(novel.settings, section), name, "novel")  # as if the firmware had gained it
    with pytest.raises(UserError, match=f"no model of {key} = novel"):
        make_scenario(novel, load_board("pico"), parse_moment(MORNING))
