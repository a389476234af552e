"""What a release offers to scripts, as lines of text.

After a release, `python tests/surface.py` adds its lines to released_surface.txt.
"""

import argparse
import importlib
import inspect
import pkgutil
from pathlib import Path

from sunhelm.control.alarm_table import ALARMS
from sunhelm_host import cli, paths
from sunhelm_host.sites.site import declared
from sunhelm_sim.plant.events import EVENTS
from sunhelm_sim.rig import COLUMNS
from support import bench

RELEASED = Path(__file__).with_name("released_surface.txt")
# These run only on a board or the unix port.
_LEFT_OUT = ("__main__", "compacting", "on_board", "unix")  # the passes are not offered


def load(name, board):
    """The firmware is loaded behind its shims."""
    if name.partition(".")[0] == "sunhelm":
        return board.rig.runtime._system.load(name)
    return importlib.import_module(name)


def parameters(function):
    named = inspect.signature(function).parameters.values()
    return [each.name for each in named if each.kind != each.VAR_POSITIONAL and each.name[0] != "_"]


def callables(board):
    for folder in (paths.PACKAGE, paths.SIMULATOR, Path(paths.__file__).parent):
        for name in _modules(folder, folder.name):
            for member, value in vars(load(name, board)).items():
                if member[0] != "_" and getattr(value, "__module__", "") == name:
                    yield from _described(f"{name}:{member}", value)


def _modules(folder, package):
    for module in pkgutil.iter_modules([str(folder)]):
        if module.name not in _LEFT_OUT:
            yield f"{package}.{module.name}"
            yield from _modules(folder / module.name, f"{package}.{module.name}")


def _described(name, value):
    if inspect.isclass(value):
        yield f"call {name}"
        for member, function in vars(value).items():
            if inspect.isfunction(function) and (member[0] != "_" or member == "__init__"):
                yield from _described(f"{name}.{member}", function)
    elif inspect.isfunction(inspect.unwrap(value)):
        yield " ".join(["call", name, *parameters(value)])


def words(board):
    """Everything but the callables."""
    for command, (file, _help) in cli.COMMANDS.items():
        parser = argparse.ArgumentParser()
        importlib.import_module(f"sunhelm_host.commands.{file}").add_arguments(parser)
        for action in parser._actions:
            yield from (f"flag {command} {flag}" for flag in action.option_strings or [action.dest])
    for row in load("sunhelm.commands.table", board).COMMANDS:
        yield f"command {row[0]} {row[2]}"
    for key, setting in declared().items():
        yield f"setting {key} {setting.kind}"
        if setting.kind == "choice":
            yield from (f"choice {key} {word}" for word in setting.limits)
    yield from (f"alarm {row[0]}" for row in ALARMS)
    yield from (f"event {name}" for name in EVENTS)
    yield from (f"column {place} {name}" for place, name in enumerate(COLUMNS))
    yield from (
        f"status {key}" for key in load("sunhelm.links.snapshot", board).snapshot(board.tracker)
    )
    for address, point in load("sunhelm.links.modbus.layout", board).points():
        if point[1] != "pad":
            yield f"register {address} {point[0]} {point[1]}"


if __name__ == "__main__":
    running = bench()
    known = RELEASED.read_text("utf-8").splitlines() if RELEASED.exists() else []
    RELEASED.write_text("\n".join(sorted({*known, *words(running), *callables(running)})) + "\n")
