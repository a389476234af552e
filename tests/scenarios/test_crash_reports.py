"""A crash leads to its line of source, in the log and in the alarm."""

import pytest

from sunhelm_host import paths
from sunhelm_host.simulating.runner import run_scenario
from sunhelm_sim.cpython.bench import Bench
from support import bench, scenario

WIND = (paths.PACKAGE / "control" / "wind.py").read_text("utf-8")
SAMPLE = "        slot = self._slot = (self._slot + 1) % _WINDOW"
SAMPLE_LINE = WIND.splitlines().index(SAMPLE) + 1


def broken_board(wrong):
    made = scenario()
    made["edits"] = [("sunhelm.control.wind", SAMPLE, "        " + wrong)]
    board = Bench(made)
    board.run_until(lambda: board.rig.boots == 2 and "crash" in board.alarms, 30)
    return board


def test_the_log_holds_the_traceback_and_the_alarm_its_last_line():
    board = broken_board("slot = 1 // 0")
    place = f"control/wind.py:{SAMPLE_LINE} in sample"
    detail = board.tracker.alarms.active["crash"]
    assert detail.startswith("control: ZeroDivisionError(") and detail.endswith(" at " + place)
    log = board.flash.files["/data/log.txt"].decode()
    frames = [line.split("traceback: ")[1] for line in log.splitlines() if "traceback: " in line]
    assert frames[2] == place and frames[1].startswith("app.py:") and "in control" in frames[1]


def test_a_long_message_is_cut_and_the_place_is_not():
    detail = broken_board("raise ValueError('x' * 500)").tracker.alarms.active["crash"]
    assert len(detail) == 100 and detail.endswith(f"xx at control/wind.py:{SAMPLE_LINE} in sample")


def test_a_link_that_keeps_crashing_is_traced_once():
    board = bench()
    for _ in range(4):
        board.event("crash gps")
        board.run(60)
    log = board.console("log 100")
    assert log.count("traceback: tasks.py:") == 1 and " at timekeeping/" in board.console("alarms")


@pytest.mark.parametrize("runtime", ["cpython", "micropython"])
def test_each_runtime_names_the_file(runtime):
    said = []
    made = scenario(hours=0.01, script=["5s crash control", "20s console alarms"])
    run_scenario(made, runtime, len, said.append)
    assert " at app.py:" in "".join(said) and " in control" in "".join(said)
