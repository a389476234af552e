"""A board's file system, as a mapping of paths to contents."""

import ast
import functools
import importlib
import json
import subprocess
import tempfile
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from sunhelm import old_names
from sunhelm.settings import store
from sunhelm.storage import bundles, record
from sunhelm_host import compacting, paths
from sunhelm_host.building import bundle
from sunhelm_host.building.memory import passes_for
from sunhelm_host.compacting.package import Unit
from sunhelm_host.errors import UserError
from sunhelm_host.sites import pin_map

Files = dict[str, bytes]

BUNDLE, NEW_BUNDLE, OLD_BUNDLE, TRIAL = bundles.CURRENT, bundles.NEW, bundles.OLD, bundles.TRIAL
ROLLBACK = "/rollback.mpy"
PACKAGE = "/sunhelm"  # source, or the loose modules of an early release. It would hide the bundle
MQTT_LIBRARY = "/lib/umqtt/simple.mpy"


def board_file(board: dict[str, Any]) -> dict[str, str]:
    return {"/board.json": json.dumps(pin_map.encode(board))}


def record_files(name: str, document: dict[str, Any]) -> dict[str, str]:
    return {
        f"{record.FOLDER}/{name}.{slot}": record.encode(document, sequence).decode()
        for sequence, slot in enumerate("ab", 1)
    }


def settings_files(values: dict[str, Any]) -> dict[str, str]:
    return record_files("settings", store.document(values))


def build(values: dict[str, Any], board: dict[str, Any]) -> Files:
    """Everything for a blank board with a stock image. With no values it waits in setup."""
    files = firmware(board) | (stored_settings(values) if values else {})
    if values.get("mqtt.host") and not board["chip"].startswith("esp32"):  # those freeze it
        files |= mqtt_library()
    return files


def firmware(board: dict[str, Any]) -> Files:
    """What an upgrade replaces."""
    boot, main = ((paths.STARTUP / name).read_text("utf-8") for name in ("boot.py", "main.py"))
    startup = {"/boot.py": pin_map.with_levels(boot, board), "/main.py": main}
    compiled = {ROLLBACK: _startup_module("rollback.py"), BUNDLE: _bundle(passes_for(board))}
    return encoded(startup | board_file(board)) | compiled


def stored_settings(values: dict[str, Any]) -> Files:
    files = encoded(settings_files(values))
    if max(map(len, files.values())) > record.MAX_BYTES:
        raise UserError(f"the settings take more than the {record.MAX_BYTES} bytes a board keeps")
    return files


def mqtt_library() -> Files:
    folder = importlib.import_module("sunhelm_host.building.umqtt").library_folder()
    # Not optimised: its asserts are what check the broker's replies.
    return {
        MQTT_LIBRARY: compiled_module(
            "simple.py", (folder / "umqtt/simple.py").read_text("utf-8"), 0
        )
    }


def spare_mqtt_library() -> Files:
    """For a site without MQTT, which `set mqtt.host` may give it: any board can take a modem."""
    umqtt = importlib.import_module("sunhelm_host.building.umqtt")
    return mqtt_library() if umqtt.spare_folders() else {}


def encoded(texts: dict[str, str]) -> Files:
    return {path: text.encode() for path, text in texts.items()}


def package_sources() -> dict[str, str]:
    """The text of each module, by its path within the package, such as "motion/axis.py".

    The names of earlier releases are among them.
    """
    found = sorted(paths.PACKAGE.rglob("*.py"))
    texts = {path.relative_to(paths.PACKAGE).as_posix(): path.read_text("utf-8") for path in found}
    return old_names.added_to(texts)


def bundled(sources: dict[str, str], passes: Iterable[str] = ()) -> bytes:
    """Compile each module, with its path and line numbers, into one file.

    It is compiled as it is, unless `passes` names some of compacting.PASSES.
    """
    units = {path: Unit(text, path) for path, text in sources.items()}
    units = compacting.compact(sources, passes) if passes else units
    with ThreadPoolExecutor(4) as pool:
        compiled = pool.map(lambda unit: _package_module(unit.shown_as, unit.text), units.values())
    modules = {f"/{name[:-3]}.mpy": code for name, code in zip(units, compiled, strict=True)}
    return bundle.pack(_startup_module("loader.py"), modules)


def write_compacted_source(folder: Path) -> Path:
    """Make a folder that the simulator can run in the place of firmware/."""
    passes = [name for name in compacting.PASSES if name != "imports"]
    units = compacting.compact(package_sources(), passes)
    texts = {f"sunhelm/{path}": unit.text for path, unit in units.items()}
    texts |= {path.name: path.read_text("utf-8") for path in paths.STARTUP.glob("*.py")}
    for path, text in texts.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_text(text, "utf-8")
    return folder


@functools.cache
def _bundle(passes: tuple[str, ...]) -> bytes:
    return bundled(package_sources(), passes)


@functools.cache
def _startup_module(name: str) -> bytes:
    return compiled_module(name, (paths.STARTUP / name).read_text("utf-8"), 0)


@functools.cache
def _package_module(name: str, text: str) -> bytes:
    """A folder is a package without an __init__.py, so one that does nothing need take no RAM."""
    if name.endswith("/__init__.py"):
        tree = ast.parse(text)
        if len(tree.body) == (ast.get_docstring(tree) is not None):
            return b""
    return compiled_module(name, text, 0)


def compiled_module(name: str, text: str, level: int = 3) -> bytes:
    """A traceback shows `name`. Level 0 keeps everything; 3 drops asserts and line numbers."""
    import mpy_cross

    with tempfile.TemporaryDirectory() as folder:
        source, output = Path(folder, "module.py"), Path(folder, "module.mpy")
        source.write_text(text, "utf-8")
        options = (f"-O{level}", "-s", name, "-o", str(output), str(source))
        compiler = mpy_cross.run(*options, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        said = compiler.communicate()[0].decode(errors="replace")
        if compiler.returncode:
            raise UserError(f"mpy-cross cannot compile {name}: {' '.join(said.split())}")
        return output.read_bytes()
