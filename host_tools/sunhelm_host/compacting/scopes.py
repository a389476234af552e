"""Which variable each name in a module stands for."""

import ast
from collections import defaultdict

FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)
_DEFINITIONS = (*FUNCTIONS, ast.ClassDef)
_COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)


class Scopes:
    """A scope is the node of a module, class, function or comprehension."""

    def __init__(self, tree: ast.Module) -> None:
        self._tree = tree
        self._mentions: dict[tuple[ast.AST, str], list[ast.AST]] = defaultdict(list)
        self._bound: dict[ast.AST, list[str]] = {}
        self._enter([tree])

    def bound(self, scope: ast.AST) -> list[str]:
        return self._bound[scope]

    def uses(self, scope: ast.AST, name: str) -> list[ast.Name]:
        """Every place that reads this scope's variable."""
        named = (node for node in self._mentions[scope, name] if isinstance(node, ast.Name))
        return [node for node in named if isinstance(node.ctx, ast.Load)]

    def bindings(self, scope: ast.AST, name: str) -> int:
        return len(self._mentions[scope, name]) - len(self.uses(scope, name))

    def rename(self, scope: ast.AST, name: str, new: str) -> None:
        for node in self._mentions[scope, name]:
            if isinstance(node, ast.Name):
                node.id = new
            elif isinstance(node, ast.arg):
                node.arg = new
            elif isinstance(node, ast.alias):
                node.asname = new
            elif isinstance(node, ast.Global | ast.Nonlocal):
                node.names = [new if each == name else each for each in node.names]
            elif isinstance(node, _DEFINITIONS):
                node.name = new
            else:
                raise ValueError(f"cannot rename {name}")

    def _enter(self, chain: list[ast.AST]) -> None:
        scope = chain[-1]
        nodes = _nodes_of(scope)
        mentions = _mentions_in(nodes)
        self._bound[scope] = _bound(mentions)
        # What a class binds is not seen from the functions in it.
        visible = [scope, *(s for s in reversed(chain) if not isinstance(s, ast.ClassDef))]
        for name, node in mentions:
            home = next((s for s in visible if name in self._bound[s]), self._tree)
            self._mentions[home, name].append(node)
        for node in nodes:
            if isinstance(node, (*_DEFINITIONS, ast.Lambda, *_COMPREHENSIONS)):
                self._enter([*chain, node])


def bound_in(scope: ast.AST) -> list[str]:
    return _bound(_mentions_in(_nodes_of(scope)))


def _bound(mentions: list[tuple[str, ast.AST]]) -> list[str]:
    outer = {name for name, node in mentions if isinstance(node, ast.Global | ast.Nonlocal)}
    stored = (name for name, node in mentions if not isinstance(_context(node), ast.Load))
    return [name for name in dict.fromkeys(stored) if name not in outer]


def _mentions_in(nodes: list[ast.AST]) -> list[tuple[str, ast.AST]]:
    return [(name, node) for node in nodes for name in _names(node)]


def _context(node: ast.AST) -> ast.expr_context | None:
    return node.ctx if isinstance(node, ast.Name) else None


def _names(node: ast.AST) -> list[str]:
    match node:
        case ast.Name(id=name) | ast.arg(arg=name) | ast.ExceptHandler(name=str(name)):
            return [name]
        case ast.alias():
            return [node.asname or node.name.split(".")[0]]
        case ast.Global(names=names) | ast.Nonlocal(names=names):
            return names
    return [node.name] if isinstance(node, _DEFINITIONS) else []


def _inside(scope: ast.AST) -> list[ast.AST]:
    if isinstance(scope, (*FUNCTIONS, ast.Lambda)):
        parameters = [n for n in ast.iter_child_nodes(scope.args) if isinstance(n, ast.arg)]
        return [*parameters, *(scope.body if isinstance(scope.body, list) else [scope.body])]
    return list(scope.body if isinstance(scope, ast.ClassDef) else ast.iter_child_nodes(scope))


def _nodes_of(scope: ast.AST) -> list[ast.AST]:
    """Of an inner scope, this takes only what is evaluated outside it."""
    nodes = _inside(scope)
    for node in nodes:
        if isinstance(node, (*FUNCTIONS, ast.Lambda)):
            nodes += [*node.args.defaults, *getattr(node, "decorator_list", [])]
        elif isinstance(node, ast.ClassDef):
            nodes += node.bases
        elif not isinstance(node, (*_COMPREHENSIONS, ast.Name, ast.Constant)):
            nodes += ast.iter_child_nodes(node)
    return nodes
