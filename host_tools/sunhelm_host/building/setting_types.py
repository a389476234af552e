"""Writing the settings' types from their declarations, so that mypy knows every name and choice.

`make docs` runs this. The result is a stub: nothing of it goes on a board.
"""

import json
from collections.abc import Iterator

from sunhelm.settings.rules import axis_needs
from sunhelm.settings.schema import declarations
from sunhelm.settings.setting import Setting
from sunhelm.settings.store import resolve
from sunhelm_host import paths

STUB = paths.PACKAGE / "settings" / "types.pyi"
_HEADER = '''"""Written by `make docs` from settings/schema. Do not edit.

Until a board is set up, its mount's type and what `commission` learns are None as well.
"""

# fmt: off
from typing import Literal

'''
_KINDS = {"whole": "int", "flag": "bool", "text": "str", "date": "str"}


def _class_name(group: str) -> str:
    return group.rstrip("12").title() + "Settings"


def _type(setting: Setting, may_be_unset: bool) -> str:
    name = _KINDS.get(setting.kind, "float")
    if setting.kind == "choice":
        name = f"Literal[{json.dumps(list(setting.limits))[1:-1]}]"
    return name + " | None" * may_be_unset


def _lines() -> Iterator[str]:
    # A setting may be unset, unless a default is worked out for it or nothing moves without it.
    defaults = resolve({"mount.type": "tilt_roll"})[0]
    needed = set(axis_needs(defaults))
    groups: dict[str, list[str]] = {}
    for setting in declarations():
        group, name = setting.key.split(".")
        unset = getattr(getattr(defaults, group), name) is None and setting.key not in needed
        groups.setdefault(group, []).append(f"    {name}: {_type(setting, unset)}")
    for name, members in {_class_name(group): lines for group, lines in groups.items()}.items():
        yield from (f"class {name}:", *members, "")
    yield "class Settings:"
    yield from (f"    {group}: {_class_name(group)}" for group in groups)
    yield "    axes: tuple[AxisSettings, ...]"


def stub() -> str:
    return _HEADER + "\n".join(_lines()) + "\n"


if __name__ == "__main__":
    STUB.write_text(stub(), "utf-8")
