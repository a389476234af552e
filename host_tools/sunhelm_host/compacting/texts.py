"""Running a module's texts together, so that each is cut out when it is wanted.

MicroPython keeps a text of up to ten bytes as a name, until the next reset. A longer one takes an
object of its own for as long as its module is held.
"""

import ast

from sunhelm_host.compacting.joining import HOME, LAZY
from sunhelm_host.compacting.package import ROOT, Package, Swaps, replace
from sunhelm_host.compacting.scopes import FUNCTIONS

_LONGEST_NAME = 10  # MICROPY_ALLOC_PARSE_INTERN_STRING_LEN
_LONGEST_RUN = 400  # characters. A run needs room in one piece, and is searched from its start
# Cutting a text out allocates. A stow, an interrupt and a boot must not depend on that.
_UNTOUCHED = (HOME, LAZY, ROOT + ".drivers", ROOT + ".motion")


def run_together(package: Package) -> None:
    home = package.trees[HOME]
    always = _names(home) | {n.value for n in ast.walk(home) if isinstance(n, ast.Constant)}
    for module, tree in package.trees.items():
        if module != ROOT and not module.startswith(_UNTOUCHED):
            _cut_from_runs(tree, always | _names(tree))


def _names(tree: ast.Module) -> set[object]:
    """A text that is also one of these costs nothing more."""
    return {getattr(node, field, "") for node in ast.walk(tree) for field in ("attr", "arg")}


def _cut_from_runs(tree: ast.Module, free: set[object]) -> None:
    uses = [node for node in _texts_in_functions(tree) if node.value not in free]
    texts = list(dict.fromkeys(str(node.value) for node in uses))
    runs = [""]
    for text in sorted(texts, key=len, reverse=True):
        if not any(text in run for run in runs):
            runs += [""] * (len(runs[-1] + text) > _LONGEST_RUN)
            runs[-1] += text
    swaps: Swaps = {}
    for node in uses:
        text = str(node.value)
        run = next(run for run in runs if text in run)
        if run != text and len(run) > _LONGEST_NAME:
            start, end = ast.Constant(run.index(text)), ast.Constant(run.index(text) + len(text))
            swaps[id(node)] = [ast.Subscript(ast.Constant(run), ast.Slice(start, end), ast.Load())]
    replace(tree, swaps)


def _texts_in_functions(tree: ast.Module) -> list[ast.Constant]:
    """Not those in a tuple of constants, which the compiler makes whole and without names."""
    functions = (node for node in ast.walk(tree) if isinstance(node, FUNCTIONS))
    nodes = [node for function in functions for line in function.body for node in ast.walk(line)]
    whole = {id(each) for node in nodes if _is_whole(node) for each in ast.walk(node)}
    texts = (node for node in nodes if isinstance(node, ast.Constant) and id(node) not in whole)
    return [node for node in texts if isinstance(node.value, str)]


def _is_whole(node: ast.AST) -> bool:
    if isinstance(node, ast.Tuple):
        return all(isinstance(each, ast.Constant) or _is_whole(each) for each in node.elts)
    return isinstance(node, ast.JoinedStr)
