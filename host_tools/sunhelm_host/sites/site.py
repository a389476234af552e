"""Site files: reading, checking and writing them, with the firmware's own declarations."""

import datetime
import functools
import json
import re
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from sunhelm.settings.rules import cautions
from sunhelm.settings.schema import declarations
from sunhelm.settings.setting import Setting
from sunhelm.settings.store import resolve
from sunhelm.settings.words import unknown
from sunhelm_host import paths
from sunhelm_host.errors import UserError, first_few
from sunhelm_host.sites.array_keys import ARRAY_KEYS
from sunhelm_host.sites.plant_keys import PLANT_KEYS
from sunhelm_host.sites.text_files import read_toml

FORMAT = 1
_MOST_MISTAKES = 25
# As JSON writes them. A site file may not, as they are too easily typed by mistake.
_SHORT_ESCAPES = {
    rf"\{letter}": rf"\u{ord(char):04x}" for letter, char in zip("btnfr", "\b\t\n\f\r", strict=True)
}


@dataclass(frozen=True)
class Site:
    name: str
    values: dict[str, Any]  # what was set, by dotted key
    plant: dict[str, Any]  # every plant key, without its prefix
    settings: Any  # as the firmware sees them, defaults included
    folder: Path = Path()  # where files that it names are looked for
    array: dict[str, Any] = field(default_factory=dict)  # every array key, without its prefix

    def place(self) -> tuple[float, float] | None:
        """Where it really is: plant.latitude and plant.longitude come first."""
        latitude, longitude = (
            getattr(self.settings.site, name) if self.plant[name] is None else self.plant[name]
            for name in ("latitude", "longitude")
        )
        return None if latitude is None or longitude is None else (latitude, longitude)


@functools.cache
def declared() -> dict[str, Setting]:
    return {setting.key: setting for setting in (*declarations(), *PLANT_KEYS, *ARRAY_KEYS)}


def examples() -> list[str]:
    return sorted(path.stem for path in paths.EXAMPLES.glob("*.toml"))


def load_site(name: str, overrides: Iterable[str] = (), strict: bool = False) -> Site:
    """Read a file or an example, with KEY=VALUE overrides. Raise UserError with its mistakes.

    A value in the file that an earlier release accepted only warns, unless `strict`.
    """
    path = Path(name)
    if not path.is_file() and name.lower().replace("_", "-") in examples():
        path = paths.EXAMPLES / f"{name.lower().replace('_', '-')}.toml"
    elif not path.exists():
        raise UserError(f"{name}: no such file, and not an example ({', '.join(examples())})")
    mistakes: list[str] = []
    given: dict[str, Any] = {}
    for key, value in _flatten(read_toml(path)):
        if key in given:
            mistakes.append(f"{key} is given twice")
        given[key] = value
    if not given:
        raise UserError(f"{name}: the file holds no settings")
    if str(given.pop("format", FORMAT)) != str(FORMAT):
        raise UserError(f"{name}: its format is not {FORMAT}, the only one this release reads")
    stored = {} if strict else dict(given)
    for override in overrides:
        key, equals, value = override.partition("=")
        if not equals:
            mistakes.append("--set takes KEY=VALUE, as in --set wind.stow_speed=16")
        elif value.strip():
            given[_normal(key)] = value
        else:
            given[_normal(key)] = None
    site, mistakes = _resolve_site(path.stem, given, mistakes)
    for key, message in cautions(site.settings):
        if stored.get(key) == given[key]:
            print(f"warning: {message}", file=sys.stderr)
        else:
            mistakes.append(message)
    if mistakes:
        raise UserError(*first_few(mistakes, _MOST_MISTAKES))
    return replace(site, folder=path.parent)


def make_site(name: str, given: dict[str, Any], mistakes: Iterable[str] = ()) -> Site:
    """Check values by dotted key, where None means unset."""
    site, mistakes = _resolve_site(name, given, mistakes)
    if mistakes:
        raise UserError(*first_few(mistakes, _MOST_MISTAKES))
    return site


def _resolve_site(
    name: str, given: dict[str, Any], mistakes: Iterable[str]
) -> tuple[Site, list[str]]:
    mistakes, values = list(mistakes), {}
    for key, value in given.items():
        if key not in declared():
            shown = len(mistakes) < _MOST_MISTAKES  # each guess takes a search
            mistakes.append(unknown("setting", key, declared() if shown else ()))
        elif value is not None:
            try:
                values[key] = declared()[key].parse(value)
            except ValueError as error:
                mistakes.append(str(error))
    plant, array = _take(values, PLANT_KEYS), _take(values, ARRAY_KEYS)
    settings, problems = resolve(values, plant["latitude"] or 0)
    if ("site.latitude" in given) != ("site.longitude" in given):
        problems.append("site.latitude and site.longitude go together: set both, or neither")
    return Site(name, values, plant, settings, array=array), mistakes + problems


def _take(values: dict[str, Any], group: Iterable[Setting]) -> dict[str, Any]:
    """Remove a group that no board is given, and return all its keys without their prefix."""
    return {each.key.partition(".")[2]: values.pop(each.key, each.default) for each in group}


def _normal(key: str) -> str:
    return key.strip().lower().replace("-", "_").replace(" ", "_")


def _flatten(table: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _flatten(value, f"{prefix}{_normal(key)}.")
        else:
            yield prefix + _normal(key), str(value) if isinstance(value, datetime.date) else value


def to_toml(values: dict[str, Any]) -> str:
    """Write values as a site file, in the order of their declarations."""
    order = {key: place for place, key in enumerate(declared())}
    sections: dict[str, list[str]] = {}
    for key in sorted(values, key=lambda key: order.get(key, len(order))):
        section, name = key.split(".", 1)
        value = json.dumps(values[key], ensure_ascii=False).replace("\x7f", "\\u007f")
        value = re.sub(r"\\.", lambda pair: _SHORT_ESCAPES.get(pair[0], pair[0]), value)
        sections.setdefault(section, []).append(f"{name} = {value}\n")
    tables = [f"\n[{section}]\n" + "".join(lines) for section, lines in sections.items()]
    return f"format = {FORMAT}\n" + "".join(tables)
