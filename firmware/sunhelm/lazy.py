"""Loading code only while it is needed: on these chips, bytecode lives in RAM.

`import` also keeps each module's name and path until the next reset, and searches the flash four
times for it. So a compiled module is opened here, and shown to `import` under one name for all.
"""

import sys

if False:  # types only
    from collections.abc import Iterator
    from typing import Any

_kept: "dict[str, Any]" = {}
_DRIVE, _ALIAS = "/m", "/m/m"


class _OneFile:
    """A file system that holds one .mpy file, and leaves as soon as that is opened."""

    file: "Any"

    def mount(self, *_how: object) -> None:
        pass

    umount = mount

    def stat(self, path: str) -> "tuple[int, ...]":
        if not path.endswith(".mpy"):
            raise OSError(2)
        return (0,) * 10

    def open(self, *_which: object) -> "Any":
        _unmount()
        file, self.file = self.file, None
        return file


def _unmount() -> None:
    try:
        __import__("vfs").umount(_DRIVE)
    except OSError:
        pass  # it has left already


def _compiled(name: str) -> "Any":
    """Return None if it is not there as a .mpy file: it may be frozen, or source."""
    if not (globals().get("__file__", "").endswith(".mpy") and "" in sys.path):
        return None
    drive = _OneFile()
    for ending in (".mpy", "/__init__.mpy"):
        try:
            drive.file = open("/sunhelm/" + name.replace(".", "/") + ending, "rb")
        except OSError:
            continue
        try:
            sys.modules.pop(_ALIAS, None)  # the module that is loading this one
            __import__("vfs").mount(drive, _DRIVE)
            return __import__(_ALIAS)
        finally:
            sys.modules.pop(_ALIAS, None)
            _unmount()
    return None


def load(name: str) -> "Any":
    """Import sunhelm.<name> and keep it."""
    full = "sunhelm." + name
    module = sys.modules.get(full) or _kept.get(name) or _compiled(name)
    if not module:
        __import__(full)
        return sys.modules[full]
    if full not in sys.modules:
        _kept[name] = module
    return module


def borrow(name: str) -> "Any":
    """Import sunhelm.<name> so that its RAM is freed once the caller lets go of it."""
    module = load(name)
    forget(name)
    return module


def loading(*names: str) -> "Iterator[bool]":
    """Steps for tasks.gradually(). Loading a module's imports first makes its own step short."""
    for name in names:
        yield True
        load(name)
    yield False


def forget(*names: str) -> None:
    for name in names:
        _kept.pop(name, None)
        parent, _, child = ("sunhelm." + name).rpartition(".")
        if sys.modules.pop("sunhelm." + name, None):
            delattr(sys.modules[parent], child)
