"""The firmware as syntax trees, with nothing in them that the compiler would drop."""

import ast
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple, TypeGuard

from sunhelm.old_names import STAND_IN
from sunhelm_host.compacting.lines import last_line, move_down, on_their_lines, statements
from sunhelm_host.compacting.scopes import FUNCTIONS, Scopes, bound_in

ROOT = "sunhelm"
Swaps = dict[int, Sequence[ast.AST]]


class Unit(NamedTuple):
    text: str
    shown_as: str  # the file's name in a traceback


class Package:
    """Modules go by their dotted names, such as "sunhelm.motion.axis".

    Each import names one thing, and `from a import b` with `b.c` has become `from a.b import c`.
    """

    def __init__(self, sources: dict[str, str]) -> None:
        self._stand_ins = {p: Unit(t, p) for p, t in sources.items() if t.startswith(STAND_IN)}
        self.paths = {module_name(path): path for path in sources if path not in self._stand_ins}
        self.shown_as = dict(self.paths)
        self.trees = {name: bare(sources[path]) for name, path in self.paths.items()}
        for tree in self.trees.values():
            self._import_attributes(tree)

    def _import_attributes(self, tree: ast.Module) -> None:
        whole = [each for each in tree.body if is_ours(each) and imported(each) in self.trees]
        if not whole:
            return
        scopes = Scopes(tree)
        bases = {id(n.value): n for n in ast.walk(tree) if isinstance(n, ast.Attribute)}
        for statement in whole:
            module, alias = imported(statement), bound_by(statement)
            uses = [bases.get(id(name)) for name in scopes.uses(tree, alias)]
            reads = [use for use in uses if use and isinstance(use.ctx, ast.Load)]
            if len(reads) < len(uses) or {use.attr for use in reads} & changing(self.trees[module]):
                continue
            lines = {f"from {module} import {r.attr} as _{alias}_{r.attr}" for r in reads}
            swaps = {id(use): [ast.Name(f"_{alias}_{use.attr}", ast.Load())] for use in reads}
            replace(
                tree, swaps | {id(statement): parsed("\n".join(sorted(lines)), statement.lineno)}
            )

    def globals(self, name: str) -> set[str]:
        return set(bound_in(self.trees[name]))

    def imported_names(self) -> set[str]:
        lines = (line for tree in self.trees.values() for line in statements(tree))
        return {imported(line) for line in lines if is_ours(line)}

    def add(self, name: str, tree: ast.Module, shown_as: str) -> None:
        self.paths[name] = name.removeprefix(ROOT + ".").replace(".", "/") + ".py"
        self.trees[name], self.shown_as[name] = tree, shown_as

    def extend(self, name: str, file: str) -> None:
        """Add one of the files in on_board/ to the end of a module."""
        tree, ending = self.trees[name], on_board(file)
        move_down(ending, last_line(tree))
        tree.body += ending.body

    def units(self) -> dict[str, Unit]:
        return self._stand_ins | {
            self.paths[name]: Unit(on_their_lines(tree), self.shown_as[name])
            for name, tree in self.trees.items()
        }


class _Bare(ast.NodeTransformer):
    def visit_If(self, node: ast.If) -> ast.AST | None:
        return None if ast.unparse(node.test) == "False" else self.generic_visit(node)

    def visit_Expr(self, node: ast.Expr) -> ast.AST | None:
        return None if isinstance(node.value, ast.Constant) else node

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.AST | None:
        return node.value and ast.Assign([node.target], node.value, lineno=node.lineno)

    def visit_arg(self, node: ast.arg) -> ast.AST:
        return ast.arg(node.arg)

    def visit_ImportFrom(self, node: ast.ImportFrom) -> list[ast.ImportFrom]:
        return [ast.ImportFrom(node.module, [name], 0, lineno=node.lineno) for name in node.names]


def bare(text: str) -> ast.Module:
    tree = _Bare().visit(ast.parse(text))
    for node in statements(tree):
        if isinstance(node, FUNCTIONS):
            node.returns = None
    tree.body = [part for statement in tree.body for part in _one_name_each(statement)]
    return tree


def _one_name_each(statement: ast.stmt) -> list[ast.stmt]:
    """Split `A, B = 1, 2`, and take const() away, which would hide a name from the other passes."""
    match statement:
        case ast.ImportFrom(module="micropython", names=[ast.alias(name="const")]):
            return []
        case ast.Assign(value=ast.Call(func=ast.Name(id="const"), args=[value])):
            statement.value = value
        case ast.Assign(targets=[ast.Tuple(elts=names)], value=ast.Tuple(elts=values)):
            pairs = zip(names, values, strict=True)
            lines = (ast.Assign([name], value, lineno=statement.lineno) for name, value in pairs)
            return [part for line in lines for part in _one_name_each(line)]
    return [statement]


def on_board(file: str) -> ast.Module:
    """Code that a pass adds to the firmware."""
    return bare((Path(__file__).parent / "on_board" / file).read_text("utf-8"))


def parsed(text: str, line: int = 1) -> list[ast.stmt]:
    body = bare(text).body
    for statement in body:
        statement.lineno = line
    return body


def replace(tree: ast.AST, swaps: Swaps) -> None:
    """Put the nodes in `swaps` in the place of those whose id() they are listed under."""

    class Replace(ast.NodeTransformer):
        def visit(self, node: ast.AST) -> object:
            new = swaps.get(id(node))
            if new is None:
                return self.generic_visit(node)
            return new[0] if isinstance(node, ast.expr) else new

    if swaps:
        Replace().visit(tree)


def module_name(path: str) -> str:
    return f"{ROOT}.{path[:-3].replace('/', '.')}".removesuffix(".__init__")


def is_ours(node: ast.AST) -> TypeGuard[ast.ImportFrom]:
    return isinstance(node, ast.ImportFrom) and (node.module or "").split(".")[0] == ROOT


def imported(node: ast.ImportFrom) -> str:
    return f"{node.module}.{node.names[0].name}"


def bound_by(node: ast.Import | ast.ImportFrom) -> str:
    return node.names[0].asname or node.names[0].name


def changing(tree: ast.Module) -> set[str]:
    """The globals that a function assigns to."""
    return {
        name for node in statements(tree) if isinstance(node, ast.Global) for name in node.names
    }
