"""Loading the firmware into a private set of modules, fresh at each boot.

The firmware can import what a board has and nothing else, and the host's own `time`, `os` and
`asyncio` are never touched, so many boards can live in one process.
"""

import ast
import binascii
import builtins
import errno
import functools
import hashlib
import json
import math
import runpy
import struct
from array import array
from collections.abc import Callable
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

from sunhelm_sim import shims
from sunhelm_sim.bundles import release_folder
from sunhelm_sim.chip import Chip, Module
from sunhelm_sim.cpython import asyncio, float32, ssl
from sunhelm_sim.cpython.heap import reachable_bytes
from sunhelm_sim.flash import File

_MATH = "acos asin atan atan2 copysign cos degrees exp fabs fmod log pow radians sin sqrt tan"
_EXACT_MATH = "ceil floor isfinite isinf isnan trunc"


@functools.cache
def _compile(source: str, path: str, single: bool) -> CodeType:
    tree = ast.parse(source, path)
    return compile(float32.rewrite(tree) if single else tree, path, "exec")


@functools.cache
def _old_names(table: Path) -> dict[str, Any]:
    return runpy.run_path(str(table))


@functools.cache
def _find(folders: tuple[str, ...], name: str) -> tuple[str, str] | None:
    """Return a module's text and its path."""
    for folder in folders:
        table, (package, _, module) = Path(folder, "sunhelm/old_names.py"), name.partition(".")
        old_names = _old_names(table) if package == "sunhelm" and table.is_file() else None
        stem = Path(folder, *name.split("."))
        for path in (stem / "__init__.py", stem.with_suffix(".py")):
            if path.is_file():
                ending = old_names["ending"](module) if old_names else ""
                return path.read_text(encoding="utf-8") + ending, str(path)
        if old_names and (text := old_names["stand_in"](module)):
            return text, str(table)
    return None


def _subset(module: Any, names: str) -> dict[str, Any]:
    return {name: getattr(module, name) for name in names.split()}


class Modules:
    """An import system for firmware. Without a chip it can load the pure parts, such as `sky`."""

    def __init__(self, folders: list[str], single: bool, edits: Any = ()) -> None:
        self._folders, self._single = tuple(folders), single
        self._edits = edits  # (module, old text, new text): how the campaign disables a guard
        self.find_release: Callable[[], str | None] = lambda: None
        self._release: str | None = None  # the folder that takes the place of the PC's package
        self.loaded: dict[str, Any] = {}
        wrap = float32.rounded if single else lambda function: function
        functions = {name: wrap(function) for name, function in _subset(math, _MATH).items()}
        self.shims: dict[str, Any] = {
            "math": Module(pi=math.pi, e=math.e, **functions, **_subset(math, _EXACT_MATH)),
            "struct": Module(**_subset(struct, "pack pack_into unpack unpack_from calcsize")),
            "binascii": Module(
                **_subset(binascii, "crc32 hexlify unhexlify a2b_base64 b2a_base64")
            ),
            "sys": Module(modules=self.loaded, platform=""),
            "errno": errno,
            "array": Module(array=array),
            "hashlib": Module(sha256=hashlib.sha256),
            "micropython": Module(const=lambda value: value, kbd_intr=lambda _key: None),
        }
        self.builtins = {**vars(builtins), "__import__": self._import}
        if single:
            self.builtins.update(float32.BUILTINS)

    def _import(
        self, name: str, _g: Any = None, _l: Any = None, names: Any = (), _n: int = 0
    ) -> Any:
        module = self.load(name)
        for child in names or ():
            if name in self.loaded and child != "*" and not hasattr(module, child):
                self.load(f"{name}.{child}")
        return module if names else self.load(name.partition(".")[0])

    def load(self, name: str) -> Any:
        if name in self.loaded:
            return self.loaded[name]
        for alias in (name, name.removeprefix("u")):  # MicroPython answers to utime as to time
            if alias in self.shims:
                return self.shims[alias]
        parent, _, child = name.rpartition(".")
        package = self.load(parent) if parent else None
        if name in self.loaded:  # the package has imported it
            return self.loaded[name]
        module = self.loaded[name] = ModuleType(name)
        try:
            self.execute(name, vars(module))
        except BaseException:
            self.loaded.pop(name, None)
            raise
        if package:
            setattr(package, child, module)
        return module

    def execute(self, name: str, namespace: dict[str, Any]) -> None:
        if name == "sunhelm":
            self._release = self.find_release()
        in_package = name.partition(".")[0] == "sunhelm"
        folders = (self._release,) if in_package and self._release else self._folders
        found = _find(folders, name)
        if not found:
            if any(Path(folder, *name.split(".")).is_dir() for folder in folders):
                return  # a package with no __init__.py
            raise ImportError(f"no module named '{name}'")
        source, path = found
        for module, old, new in self._edits:
            if module == name:
                assert old in source, f"{name} no longer holds {old!r}"
                source = source.replace(old, new)
        namespace["__builtins__"] = self.builtins
        exec(_compile(source, path, self._single), namespace)


class Runtime:
    """What the rig needs to boot a chip in this interpreter."""

    def __init__(self, single: bool = False) -> None:
        self._single = single

    def boot(self, chip: Chip) -> None:
        scenario = chip.rig.scenario
        system = self._system = Modules(scenario["folders"], self._single, scenario["edits"])
        system.find_release = functools.partial(release_folder, chip.rig)
        self.modules = system.loaded
        parse = (lambda text: float32.single(float(text))) if self._single else float
        reader = Module(dumps=json.dumps, loads=functools.partial(json.loads, parse_float=parse))
        system.shims.update(shims.build_all(chip, system.loaded, reader))
        system.shims.update(ssl.build(chip))
        system.shims["asyncio"] = asyncio.build(chip)
        system.shims["gc"] = Module(
            collect=lambda: None,
            threshold=lambda _bytes=None: -1,
            mem_free=lambda: 100_000,  # CPython has no such limit: this is about a Pico W's
            mem_alloc=lambda: reachable_bytes(system.loaded.values()),
        )
        self.shims = system.shims
        system.builtins["open"] = functools.partial(File, chip)
        system.builtins["print"] = chip.rig.terminal.print

    def execute(self, name: str, namespace: dict[str, Any]) -> None:
        self._system.execute(name, namespace)
