"""sunhelm simulate --field, and docs/field.md from its first line to its last."""

import re
import shlex
import shutil
import socket
import subprocess
import sys
import time

import pytest

from sunhelm_host import paths
from sunhelm_host.cli import main
from sunhelm_host.simulating.local_broker import free_port
from support import ROOT

MANUAL = (ROOT / "docs" / "field.md").read_text("utf-8")
EXAMPLE = (paths.EXAMPLES / "single-axis.toml").read_text("utf-8")


def in_manual(beginning):
    return [shlex.split(line)[1:] for line in MANUAL.splitlines() if line.startswith(beginning)]


def survey(folder, stow_speed):
    shared = EXAMPLE.replace("stow_speed = 18", f"anemometer = false\nstow_speed = {stow_speed}")
    shared += re.search(r"```toml\n(.*?)```", MANUAL, re.DOTALL)[1]
    (folder / "site.toml").write_text(shared.replace("broker.example.org", "127.0.0.1"), "utf-8")
    assert [main(words) for words in in_manual("sunhelm survey")] == [0, 0]
    shutil.copy(*in_manual("cp ")[0])


@pytest.mark.slow
def test_rows_go_from_a_survey_to_a_field_that_matches_its_files(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "rows.csv").write_text("row,x,z\nR01,0,0\nR02,5.5,0.4\nR03,11,0.3\nR07,16.5,0\n")
    survey(tmp_path, 18)
    port = ["--port", str(free_port())]

    def run(command):
        capsys.readouterr()
        return main(in_manual("sunhelm " + command)[0] + port), capsys.readouterr().out

    def monitor_shows(text):
        deadline = time.monotonic() + 60
        while text not in (said := run("monitor")[1]):
            assert time.monotonic() < deadline, said

    command = [sys.executable, "-m", "sunhelm_host", *in_manual("sunhelm simulate")[0], *port]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "bufsize": 1}
    with subprocess.Popen([*command, "--at", "20s R07 power off"], **pipes) as simulator:
        try:
            assert simulator.stdout.readline().startswith("Simulating 4 rows")
            monitor_shows("1 offline")
            survey(tmp_path, 16)
            code, said = run("apply")
            assert code == 1 and "R07: off the air" in said and "3 of 4" in said
            assert re.findall(r"Changing .* on (.*)", said) == ["R02", "R03", "R01"]
            simulator.stdin.write("R07 power on\n")
            monitor_shows("4 tracking")
            assert "R07: wind.stow_speed is 18 on the row, and 16 in its file" in run("diff")[1]
            assert run("apply")[0] == 0
            assert run("diff") == (0, "Rows that match their files: 4 of 4.\n")
            simulator.stdin.write("R01 wind 17\nspeed 20\nR99 wind 3\n")  # only R01 has cups
            monitor_shows("4 stowed")
            said = simulator.communicate("look\nquit\n", 30)[0]
        finally:
            simulator.terminate()
    assert simulator.returncode == 0 and "'R99' is neither a row nor an event" in said
    assert re.search(r"R07: stow. Mount: axis 1 -?0\.\d°", said)


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        (["--port", "TAKEN"], "is taken"),
        (["--trace", "t.csv"], "--trace is for one mount"),
        (["dual-axis"], "leave the other site out"),
        (["--at", "5s R1 wind fast"], "should be: wind 0..80"),
        (["--set", "axis1.speed="], "R1: a simulated mount needs axis1.speed"),
    ],
)
def test_mistakes_are_named(tmp_path, capsys, more, cause):
    (tmp_path / "R1.toml").write_text(EXAMPLE, "utf-8")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        more = [word.replace("TAKEN", str(taken.getsockname()[1])) for word in more]
        assert main(["simulate", "--field", str(tmp_path), *more]) == 1
    assert cause in capsys.readouterr().err
