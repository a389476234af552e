"""Sunhelm: solar-tracker firmware.

At the Python REPL, every console command is a function here: `sunhelm.status()`,
`sunhelm.set("wind.stow_speed", 16)`, `sunhelm.goto(30)`. `sunhelm.start()` resumes tracking.
"""

__version__ = "0.4.0"


def __getattr__(name: str) -> object:
    import sys

    if name[0] == "_" or sys.implementation.name != "micropython":
        raise AttributeError(name)
    try:
        __import__("sunhelm." + name)  # MicroPython asks here for `from sunhelm import sky` too
        return sys.modules["sunhelm." + name]
    except ImportError:
        from sunhelm.repl import function

        return function(name)


def _prepare() -> None:
    import sys

    if hasattr(sys, "meta_path"):  # CPython. On a board, the build adds the old names
        __import__("sunhelm.old_names").old_names.install()
    elif sys.platform == "esp32":
        from sunhelm.lazy import borrow

        borrow("net.wifi_heap").reserve()


_prepare()
del _prepare
