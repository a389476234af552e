"""Joining the modules that every site keeps in RAM into one, since each has tables of its own.

A small module in each one's place still offers its names.
"""

import ast
from collections import Counter
from collections.abc import Iterable, Iterator
from graphlib import TopologicalSorter
from typing import TypeGuard

from sunhelm_host import paths
from sunhelm_host.compacting import constants
from sunhelm_host.compacting.lines import last_line, move_down, statements
from sunhelm_host.compacting.package import (
    ROOT,
    Package,
    Swaps,
    bare,
    bound_by,
    imported,
    is_ours,
    on_board,
    parsed,
    replace,
)
from sunhelm_host.compacting.scopes import Scopes, bound_in

HOME = ROOT + ".app"  # what main.py imports
LAZY = ROOT + ".lazy"
STARTUP = ROOT + ".startup"  # it leaves RAM, and what it imports at its top stays
SKY = ROOT + ".sky"  # a script may want this without the controller
JOINED = "joined.py"
_ONE_BYTE_NAMES = 120  # an instruction takes a byte more for any later name of its module


def join(package: Package) -> None:
    members = _members(package)
    package.extend(ROOT + ".crash", "crash_ending.py")
    joined = _Joined(package)
    starts, offset = [], 1
    for module in members:
        tree = package.trees[module]
        starts.append((offset, package.paths[module]))
        move_down(tree, offset)
        offset = last_line(tree) + 1
        package.trees[module] = joined.take(module, tree)
    package.trees[HOME] = ast.Module([*_commonest_first(joined.body), *joined.body], [])
    package.shown_as[HOME] = JOINED
    for tree in package.trees.values():
        joined.redirect(tree, members)
    _add_places(package, starts)


def _members(package: Package) -> list[str]:
    """In an order in which they can run. boot.py must not have to load them all."""
    boot = bare((paths.STARTUP / "boot.py").read_text("utf-8"))
    early = _reached(package, [LAZY, *_imports(package, statements(boot))]) | {ROOT}
    staying = _reached(package, [HOME, STARTUP + ".assembly"]) - early
    found = sorted(module for module in staying if not module.startswith((STARTUP, SKY)))
    needs = {
        module: [each.module for each in package.trees[module].body if is_ours(each)]
        for module in found
    }
    return [module for module in TopologicalSorter(needs).static_order() if module in found]


def _reached(package: Package, modules: list[str]) -> set[str]:
    for module in modules:
        modules += set(_imports(package, package.trees[module].body)) - set(modules)
    return set(modules)


def _imports(package: Package, nodes: Iterable[ast.AST]) -> Iterator[str]:
    for node in filter(is_ours, nodes):
        yield imported(node) if imported(node) in package.trees else str(node.module)


class _Joined:
    def __init__(self, package: Package) -> None:
        home, self._imported = package.trees[HOME], package.imported_names()
        self.body: list[ast.stmt] = []
        self._names: dict[str, str] = {}  # what each member's global is now called
        self._taken: set[str] = set()
        # The home module's own globals keep their names.
        self._reserved = set(bound_in(ast.Module([s for s in home.body if not _is_import(s)], [])))

    def take(self, module: str, tree: ast.Module) -> ast.Module:
        """Move a module's statements in, and return the module that stands in for it."""
        old_names = [each for each in tree.body if getattr(each, "name", "") == "__getattr__"]
        tree.body = [each for each in tree.body if each not in old_names]
        scopes = Scopes(tree)
        imports = {bound_by(each): each for each in tree.body if _is_import(each)}
        numbers = {constants.definition(each)[0]: each for each in tree.body}
        classes = {each.name for each in tree.body if isinstance(each, ast.ClassDef)}
        stand_in = [ast.unparse(each) for each in old_names]
        for name in scopes.bound(tree):
            is_read = scopes.uses(tree, name) or f"{module}.{name}" in self._imported
            if name in numbers and module != HOME and not is_read:
                tree.body.remove(numbers[name])  # it has been inlined, but a script may read it
                stand_in.append(ast.unparse(numbers[name]))
                continue
            origin = _origin(imports[name]) if name in imports else f"{module}.{name}"
            if origin in self._names:
                tree.body.remove(imports[name])
            else:
                is_own = name not in imports
                # Scripts reach it through its stand-in. A class's name is shown in its errors.
                hidden = is_own and module != HOME and name not in classes
                wanted = f"_joined_{name}" if hidden else name
                self._names[origin] = self._free_name(wanted, is_own and module == HOME)
            new = self._names[f"{module}.{name}"] = self._names[origin]
            scopes.rename(tree, name, new)
            if name[0] != "_":
                stand_in.append(f"from {HOME} import {new} as {name}")
        self.body += tree.body
        return bare("\n".join(stand_in))

    def _free_name(self, name: str, is_homes: bool) -> str:
        if name in self._taken or (name in self._reserved and not is_homes):
            name = f"_{name.lstrip('_')}_{len(self._taken)}"
        self._taken.add(name)
        return name

    def redirect(self, tree: ast.Module, members: list[str]) -> None:
        """Have imports pass by the stand-ins, which would otherwise stay in RAM."""
        swaps: Swaps = {}
        for node in filter(is_ours, statements(tree)):
            if node.module in members and (new := self._names.get(imported(node))):
                line = f"from {HOME} import {new} as {bound_by(node)}"
                swaps[id(node)] = parsed(line, node.lineno)
        replace(tree, swaps)


def _is_import(statement: ast.stmt) -> TypeGuard[ast.Import | ast.ImportFrom]:
    return isinstance(statement, ast.Import | ast.ImportFrom)


def _origin(statement: ast.Import | ast.ImportFrom) -> str:
    return imported(statement) if isinstance(statement, ast.ImportFrom) else statement.names[0].name


def _commonest_first(body: list[ast.stmt]) -> list[ast.stmt]:
    """Names are numbered as they first appear, so list the most used in a line that never runs."""
    nodes = [node for statement in body for node in ast.walk(statement)]
    uses = Counter(node.attr for node in nodes if isinstance(node, ast.Attribute))
    public = [name for name, _ in uses.most_common() if name[0] != "_"][:_ONE_BYTE_NAMES]
    return parsed("__name__ or (" + ", ".join(f"__name__.{name}" for name in public) + ")")


def _add_places(package: Package, starts: list[tuple[int, str]]) -> None:
    """crash.py asks this module where a line came from.

    A file's name stays in RAM, so each goes by its last word, which is often a name already.
    """
    words = {module: module.rpartition(".")[2] for module in package.paths if module != HOME}
    counts = Counter(words.values())
    short = {module: word for module, word in words.items() if counts[word] == 1}
    package.shown_as |= short
    files = "".join(f" {word}={package.paths[module]}" for module, word in short.items())
    places = on_board("places.py")
    places.body += parsed(f"_JOINED, _STARTS, _PATHS = {(JOINED, tuple(starts), files)!r}", 100)
    package.add(ROOT + ".places", places, "places.py")
