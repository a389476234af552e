"""Added to the end of lazy.py: a load() that imports every module under the one name `_`.

sys.modules then holds it under a plain string, which is not kept in RAM for good.
"""

import sys

import sunhelm

_find, _wanted = sunhelm._find, ""  # the bundle's index: see loader.py


def _find_wanted(path: str) -> int:
    if path != "/_.mpy":
        return _find(path)
    try:
        return _find(_wanted + ".mpy")
    except OSError:
        return _find(_wanted + "/__init__.mpy")


sunhelm._find = _find_wanted


def load(name: str) -> object:
    global _wanted
    full_name = "sunhelm." + name
    if full_name not in sys.modules:
        _wanted = "/" + name.replace(".", "/")
        sys.modules.pop("sunhelm._", None)  # the module that is importing this one
        sys.modules[full_name] = __import__("sunhelm._", None, None, ("_",))
        sys.modules.pop("sunhelm._", None)
        del sunhelm._
    return sys.modules[full_name]


def submodules(package: str) -> object:
    """A package's __getattr__. load() leaves no attribute for a script to find."""

    def find(name: str) -> object:
        if name == "__path__":
            return "/_/" + package.replace(".", "/")
        if name == "__all__":  # from MicroPython 1.26, `import *` takes no refusal
            return [each for each in load(package).__dict__ if each[0] != "_"]
        try:
            return load(package + "." + name)
        except ImportError:
            raise AttributeError(name)  # noqa: B904

    return find
