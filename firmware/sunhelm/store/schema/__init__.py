"""Every setting, declared once. The files are loaded one at a time and dropped again."""

from sunhelm.lazy import borrow

if False:  # types only
    from collections.abc import Callable, Container, Generator, Iterator

    from sunhelm.store.setting import Setting

_ALWAYS = ("site", "axes", "stow", "devices", "model", "features")
_OPTIONAL = (  # a file, and the key that switches its feature on
    ("light", "tracking.strategy"),
    ("power", "charger.enabled"),
    ("modem", "modem.type"),
    ("modbus", "modbus.address"),
    ("mqtt", "mqtt.host"),
)


def _files(in_use: "Container[str] | None") -> list[str]:
    """Given the keys that are set, skip what belongs to a feature that is off: it costs RAM."""
    wanted = [file for file, key in _OPTIONAL if in_use is None or key in in_use]
    return ["store.schema." + file for file in list(_ALWAYS) + wanted]


def declarations(in_use: "Container[str] | None" = None) -> "Iterator[Setting]":
    for file in _files(in_use):
        yield from borrow(file).declare()


def visiting(
    visit: "Callable[[Setting], object]", in_use: "Container[str] | None" = None
) -> "Generator[bool, None, Setting | None]":
    """The same in steps, for a running controller. Stop at a setting that `visit` accepts."""
    for file in _files(in_use):
        yield True
        for setting in borrow(file).declare():
            yield False
            if visit(setting):
                return setting
    return None
