"""Imports follow the flow of data, as docs/architecture.md draws it."""

import ast
import re
from graphlib import TopologicalSorter

import pytest

from sunhelm_host import paths

SHARED = {"__version__", "callbacks", "crash", "dates", "lazy"}
MAY_IMPORT = {
    "sky": "",
    "control": "sky",
    "drivers": "",
    "storage": "",
    "motion": "drivers",
    "protection": "control drivers",
    "net": "control drivers timekeeping",
    "timekeeping": "drivers net",
    "settings": "control net storage tasks timekeeping",
    "tracking": "commands control drivers sky storage",
    "links": "commands control drivers net storage",
    "commands": "control links motion net settings sky storage tasks timekeeping tracking",
    "setup": "commands control motion settings",
}
PURE = {"math", "array"}
HARDWARE = {"machine", "network", "socket", "ssl", "rp2", "esp32"}
SOURCES = sorted(path for path in paths.PACKAGE.rglob("*.py") if not path.match("old_*"))


def module_name(path):
    parts = path.relative_to(paths.PACKAGE.parent).with_suffix("").parts
    return ".".join(parts).removesuffix(".__init__")


TREES = {path: ast.parse(path.read_text("utf-8")) for path in SOURCES}


def names_in(nodes):
    """Both `a` and `a.b` for `from a import b`, since b may be a module."""
    for node in nodes:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def imported(path):
    """What a file imports when it runs, at its top or in a function."""
    body = [node for node in TREES[path].body if not ast.unparse(node).startswith("if False")]
    return set(names_in(inner for node in body for inner in ast.walk(node)))


def test_the_layers():
    for path in SOURCES:
        layer = path.relative_to(paths.PACKAGE).parts[0]
        for name in imported(path):
            top, part = [*name.split("."), ""][:2]
            where = f"{layer}/{path.name} imports {name}"
            assert top not in ("typing", "sunhelm_sim", "sunhelm_host"), where
            assert top not in HARDWARE or layer in ("drivers", "net"), where
            if top == "sunhelm" and part and layer in MAY_IMPORT:
                assert part in {layer, *MAY_IMPORT[layer].split(), *SHARED}, where
            elif top != "sunhelm" and layer in ("sky", "control"):
                assert top in PURE, where


def test_nothing_below_app_imports_it_even_for_types():
    users = [path.name for path in SOURCES if "sunhelm.app" in names_in(ast.walk(TREES[path]))]
    assert users == ["repl.py"]


def test_motion_has_no_circle_of_imports_even_for_types():
    files = (paths.PACKAGE / "motion").glob("*.py")
    needs = {module_name(path): set(names_in(ast.walk(TREES[path]))) for path in files}
    order = list(TopologicalSorter(needs).static_order())
    assert order.index("sunhelm.motion.decision") < order.index("sunhelm.motion.axis")


def test_no_import_leads_in_a_circle_even_from_inside_a_function():
    modules = {module_name(path) for path in SOURCES}
    needs = {}
    for path in SOURCES:
        found = imported(path) & modules
        # `from a import b` needs nothing of the package `a` if b is a module.
        packages = {name.rpartition(".")[0] for name in found}
        plain = {name.rpartition(".")[0] for name in imported(path) - modules}
        needs[module_name(path)] = found - (packages - plain) - {"sunhelm"}
    order = list(TopologicalSorter(needs).static_order())
    assert order.index("sunhelm.control.stow") < order.index("sunhelm.app")


def test_few_lines_know_of_loading_or_of_turns():
    others = [path for path in SOURCES if path.name not in ("lazy.py", "tasks.py")]
    text = "".join(path.read_text("utf-8") for path in others)
    assert len(re.findall(r"with (?:Scope|Starting)\(\)", text)) <= 25
    assert len(re.findall(r"sleep_ms\(0\)|(?<![\w.])(?:gradually|borrow|unload)\(", text)) <= 25
    assert not re.search(r"old_names|old_code", text.replace('"sunhelm.old_names").old_names', ""))


def test_few_modules_are_named_by_a_string_and_little_is_untyped():
    files = [*paths.PACKAGE.parent.rglob("*.py"), *paths.PACKAGE.rglob("*.pyi")]
    text = "".join(path.read_text("utf-8") for path in files)
    assert len(re.findall(r'\b(?:load|loading|borrow|fetch|forget|__import__)\("', text)) <= 15
    assert len(re.findall(r"\bAny\b", text)) <= 60


@pytest.mark.parametrize(
    ("owner", "attributes"),
    [
        ("supervisor", ("estop", "locked")),
        ("position", ("doubt", "rested_at")),
        ("faults", ("facts", "name", "latched", "drive", "condition")),
        ("facts", ("reached", "stuck_side", "search", "unseen", "reversals", "turns_rightly")),
        ("axis", ("target", "urgent", "sheltering", "busy", "homed_at")),
        ("mover", ("leg", "goal", "direction", "move")),
        ("heat", ("run_s", "rise_k", "stalled_s")),
    ],
)
def test_only_its_owner_changes_a_safety_state(owner, attributes):
    for path in SOURCES:
        for node in ast.walk(TREES[path]):
            if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store):
                reaches_in = ast.unparse(node.value).endswith(owner)
                assert not (reaches_in and node.attr in attributes), f"{path.name}:{node.lineno}"


@pytest.mark.parametrize("folder", ["links", "commands", "protection", "tracking", "net"])
def test_no_link_or_command_drives_a_motor(folder):
    for path in (paths.PACKAGE / folder).rglob("*.py"):
        assert not re.search(r"mover\.(drive|travel)\(", path.read_text("utf-8")), path
