"""The keys of one board file, from the ways that people type them to one form."""

import math
import re
from collections.abc import Callable
from typing import Any

from sunhelm.settings.wiring import DRIVE_PINS
from sunhelm.settings.words import unknown
from sunhelm_host.sites.chip_rules import NO_EXPANDERS
from sunhelm_host.sites.roles import ROLES

NO_PIN = "none"  # takes away a role that the file inherits
_TRUTHS = {"true": True, "yes": True, "false": False, "no": False}
_LEVELS = {"high": 1, "1": 1, "true": 1, "low": 0, "0": 0, "false": 0}
_TABLES = ("pins", "hold", "analog")


def plain(name: str) -> str:
    return name.lower().replace("-", "").replace("_", "").replace(" ", "")


def _word(given: Any) -> str:
    return str(given).strip().lower()


def _pin(given: Any) -> int | str:
    """Take GP5, GPIO5 and IO5 for 5."""
    word = _word(given)
    number = word.removeprefix("gpio").removeprefix("gp").removeprefix("io").strip()
    return int(number) if number.isdecimal() else "LED" if word == "led" else word


def _of_kind(kind: type, words: str, given: Any) -> Any:
    if type(given) is not kind:
        raise ValueError(f"must be {words}")
    return given


def _text(given: Any) -> str:
    return str(_of_kind(str, "text, in quotes", given))


def _whole(given: Any) -> int:
    return int(_of_kind(int, "a whole number", _pin(given)))


def _items(given: Any) -> list[Any]:
    """A list, or its items without the brackets."""
    if isinstance(given, str):
        return re.findall(r"[^\s,;]+", given)
    return list(_of_kind(list, "a list in square brackets", given))


def _names(noun: str, known: list[str]) -> Callable[[Any], list[str]]:
    def read(given: Any) -> list[str]:
        names = list(dict.fromkeys(map(_word, _items(given))))
        if strangers := [unknown(noun, name, known) for name in names if name not in known]:
            raise ValueError(*strangers)
        return names

    return read


def _table(given: Any) -> dict[int | str, Any]:
    rows = {_pin(key): value for key, value in _of_kind(dict, "a [table]", given).items()}
    if len(rows) < len(given):
        raise ValueError("a pin is given twice")
    return rows


def _pins(given: Any) -> dict[str, int | str]:
    pins = {_word(role): _pin(pin) for role, pin in _of_kind(dict, "a [table]", given).items()}
    if len(pins) < len(given):
        raise ValueError("a role is given twice")
    _names("role", list(ROLES))(list(pins))
    return pins


def _hold(given: Any) -> dict[int | str, int]:
    rows = _table(given)
    if unclear := [pin for pin, level in rows.items() if _word(level) not in _LEVELS]:
        raise ValueError(*(f'pin {pin} must be "high" or "low"' for pin in unclear))
    return {pin: _LEVELS[_word(level)] for pin, level in rows.items()}


def _scaling(pin: int | str, given: Any) -> dict[str, float]:
    wrong = ValueError(
        f"write pin {pin} as {pin} = {{ offset = 0.06, scale = 16.7 }},"
        " with an offset from -3.3 to 3.3 V and a scale above 0"
    )
    try:
        row = {"offset": 0.0, "scale": 1.0} | {_word(k): float(str(v)) for k, v in given.items()}
    except (AttributeError, ValueError):
        raise wrong from None
    if len(row) > 2 or not (abs(row["offset"]) <= 3.3 and 0 < row["scale"] < math.inf):
        raise wrong
    return row


_READERS: dict[str, Callable[[Any], Any]] = {
    "format": _whole,
    "based_on": _text,
    "name": _text,
    "title": _text,
    "source": _text,
    "notes": lambda given: [given] if isinstance(given, str) else list(map(_text, _items(given))),
    "chip": lambda given: plain(_text(given)),
    "wifi": lambda given: _of_kind(bool, "true or false", _TRUTHS.get(_word(given))),
    "uarts": lambda given: [_pin(uart) for uart in _items(given)],
    "i2c": _whole,
    "drives": _names("drive", [name for name, _ in DRIVE_PINS]),
    "invert": _names("role", list(ROLES)),
    "no_pull": _names("role", list(ROLES)),
    "strapping_ok": lambda given: [_whole(pin) for pin in _items(given)],
    "pins": _pins,
    "hold": _hold,
    "analog": lambda given: {pin: _scaling(pin, row) for pin, row in _table(given).items()},
}


def read_keys(document: dict[str, Any]) -> tuple[dict[str, Any], list[str]]:
    """Return the keys that could be read, and the mistakes in the others."""
    keys: dict[str, Any] = {}
    mistakes: list[str] = []
    for key, given in _entries(document):
        if "expander" in key:
            mistakes.append(f"{key}: {NO_EXPANDERS}")
        elif key not in _READERS:
            mistakes.append(unknown("key", key, _READERS))
        elif key in keys:
            mistakes.append(f"{key} is given twice")
        else:
            try:
                keys[key] = _READERS[key](given)
            except ValueError as error:
                mistakes += [f"{key}: {why}" for why in error.args]
    return keys, mistakes


def _entries(document: dict[str, Any]) -> list[tuple[str, Any]]:
    """TOML puts a key that is added at the end of the file into the last table. Take it out."""
    entries = []
    for key, given in document.items():
        if _word(key) in _TABLES and isinstance(given, dict):
            entries += [(_word(k), value) for k, value in given.items() if _word(k) in _READERS]
            given = {k: value for k, value in given.items() if _word(k) not in _READERS}
        entries.append((_word(key), given))
    return entries
