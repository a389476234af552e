"""Shortening private names. MicroPython keeps every distinct name in RAM until the next reset.

Once each class's and module's own are `_a`, `_b`..., all of them share the same few. Public names
and their parameters, which scripts may use, are not touched.
"""

import ast
import builtins
from collections.abc import Iterator
from itertools import chain, count, product
from string import ascii_letters

from sunhelm_host.compacting.joining import HOME
from sunhelm_host.compacting.lines import last_line
from sunhelm_host.compacting.package import Package, is_ours, parsed
from sunhelm_host.compacting.scopes import FUNCTIONS, Scopes


def shorten(package: Package) -> None:
    nodes = [node for tree in package.trees.values() for node in ast.walk(tree)]
    classes = [node for node in nodes if isinstance(node, ast.ClassDef)]
    bases = {ast.unparse(base) for node in classes for base in node.bases}
    kept = _known_elsewhere(nodes)
    kept |= {name for node in classes if node.name in bases for name, _ in _members(node)}
    taken = kept | {name.id for name in nodes if isinstance(name, ast.Name)}
    imports = list(filter(is_ours, nodes))
    for node in classes:
        _shorten_members(node, kept)
    for module, tree in package.trees.items():
        scopes = Scopes(tree)
        private = filter(_is_private, scopes.bound(tree))
        spare = _attributes_alone(tree) if module == HOME else []
        short = dict(zip(private, chain(spare, _short_names(taken)), strict=False))
        for name, new in short.items():
            scopes.rename(tree, name, new)
        _hide_functions(tree, spare)
        for each in imports:
            if each.module == module and (alias := each.names[0]).name in short:
                alias.name, alias.asname = short[alias.name], alias.asname or alias.name


def number_parameters(package: Package) -> None:
    """Those of private functions become `_1`, `_2`..., unless some call gives one by name."""
    nodes = [node for tree in package.trees.values() for node in ast.walk(tree)]
    kept = {"self", *(node.arg for node in nodes if isinstance(node, ast.keyword))}
    for node in nodes:
        if isinstance(node, FUNCTIONS) and _is_private(node.name):
            scopes, taken = Scopes(ast.Module([node], [])), _variables(node)
            free = (f"_{number}" for number in count(1) if f"_{number}" not in taken)
            for name in [each.arg for each in node.args.args if each.arg not in kept]:
                scopes.rename(node, name, next(free))


def _variables(tree: ast.AST) -> set[str]:
    return {
        getattr(n, field, "") for n in ast.walk(tree) for field in ("id", "arg", "name", "asname")
    }


def _is_private(name: str) -> bool:
    return name[:1] == "_" and name[:2] not in ("_", "__")


def _short_names(taken: set[str]) -> Iterator[str]:
    words = ("".join(word) for size in count(1) for word in product(ascii_letters, repeat=size))
    return ("_" + word for word in words if "_" + word not in taken)


def _attributes_alone(tree: ast.Module) -> list[str]:
    """The joined module has too many globals to share the few. These cost it nothing more."""
    attributes = {node.attr for node in ast.walk(tree) if isinstance(node, ast.Attribute)}
    free = attributes - _variables(tree) - set(dir(builtins))
    return sorted(name for name in free if name[0] != "_")


def _hide_functions(tree: ast.Module, misleading: list[str]) -> None:
    """A traceback shows the name after `def`, whatever the function is then assigned to."""
    for node in list(tree.body):
        if isinstance(node, FUNCTIONS) and node.name in misleading:
            assignment = parsed(f"{node.name} = _", last_line(node) + 1)
            tree.body.insert(tree.body.index(node) + 1, assignment[0])
            node.name = "_"


def _known_elsewhere(nodes: list[ast.AST]) -> set[str]:
    """Attributes that are spelt in a string, or reached other than through `self`."""
    texts = {str(node.value) for node in nodes if isinstance(node, ast.Constant)}
    attributes = (node for node in nodes if isinstance(node, ast.Attribute))
    return texts | {node.attr for node in attributes if getattr(node.value, "id", "") != "self"}


def _members(node: ast.ClassDef) -> Iterator[tuple[str, tuple[ast.AST, str]]]:
    """Each mention of a method or an attribute: its name, and the node and field that hold it."""
    for part in node.body:
        if isinstance(part, FUNCTIONS):
            yield part.name, (part, "name")
            continue
        yield from ((n.id, (n, "id")) for n in ast.walk(part) if isinstance(n, ast.Name))
    yield from ((n.attr, (n, "attr")) for n in ast.walk(node) if isinstance(n, ast.Attribute))


def _shorten_members(node: ast.ClassDef, kept: set[str]) -> None:
    mentions = list(_members(node))
    kept = kept | {name for name, (_, field) in mentions if field == "id"}
    private = dict.fromkeys(name for name, _ in mentions if _is_private(name) and name not in kept)
    short = dict(zip(private, _short_names(kept), strict=False))
    for name, (holder, field) in mentions:
        setattr(holder, field, short.get(name, name))
