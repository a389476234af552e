"""The one boundary for loading. On these chips bytecode lives in the heap, so it must not pile up.

What is imported while the controller starts stays in RAM. Whatever is imported later goes when its
scope ends, and its RAM is free once no object or running function holds it. Such a module must
therefore keep no state of its own.
"""

import sys

if False:  # types only
    from collections.abc import Container
    from typing import Any

_PREFIX = "sunhelm."
_ON_BOARD = sys.implementation.name == "micropython"  # the PC's tools have room to keep it all
_kept: tuple[str, ...] = ()  # the modules that stay
_open: "list[Scope]" = []


class Scope:
    """Scopes may nest, and those of different tasks may overlap.

    >>> with Scope():
    ...     from sunhelm.commands import table
    """

    def __enter__(self) -> None:
        # One that is alone also clears away what was imported outside any scope.
        self._others = _visitors() if _open or not _kept else []
        _open.append(self)

    def __exit__(self, *_error: object) -> None:
        if self in _open:  # or it belongs to a run that has ended
            _open.remove(self)
            unload(self._others)


class Starting(Scope):
    """What is imported in here stays, but for sunhelm.startup and what an inner scope imports."""

    def __enter__(self) -> None:
        _open.clear()
        unload()
        super().__enter__()

    def __exit__(self, *_error: object) -> None:
        global _kept
        _open.clear()
        unload([name for name in sys.modules if not name.startswith(_PREFIX + "startup")])
        _kept = tuple(sys.modules)


def _visitors() -> list[str]:
    return [] if len(sys.modules) == len(_kept) else [n for n in sys.modules if n not in _kept]


def unload(but: "Container[str]" = ()) -> None:
    """Forget what has been imported since the controller started."""
    global _kept
    for name in _visitors() if (_kept or but) and _ON_BOARD else ():
        if not name.startswith(_PREFIX):
            _kept += (name,) if _kept else ()
        elif name not in but:
            forget(name[len(_PREFIX) :])


def forget(*names: str) -> None:
    for name in names:
        parent, _, child = (_PREFIX + name).rpartition(".")
        package = sys.modules.get(parent)
        if sys.modules.pop(_PREFIX + name, None) and package and child in package.__dict__:
            delattr(package, child)


def load(name: str) -> "Any":
    """Import sunhelm.<name>, for a setting or a table that chooses a module."""
    __import__(_PREFIX + name)
    return sys.modules[_PREFIX + name]


def borrow(name: str) -> "Any":
    """As load(), in a scope of its own."""
    with Scope():
        return load(name)
