"""Board files: finding and reading them."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from sunhelm.settings import wiring
from sunhelm_host import paths
from sunhelm_host.errors import UserError
from sunhelm_host.sites import mqtt_site
from sunhelm_host.sites.board_keys import NO_PIN, plain, read_keys
from sunhelm_host.sites.chip_rules import (
    NO_EXPANDERS,
    low_voltage_roles,
    pin_problems,
    sharing_problems,
)
from sunhelm_host.sites.roles import ROLES, is_output
from sunhelm_host.sites.text_files import read_toml
from sunhelm_sim.chips import CHIPS

DEFAULT_BOARD = "pico_w"
FORMAT = 1
_REQUIRED = ("chip", "uarts", "pins")
_LISTS = ("notes", "invert", "no_pull", "strapping_ok")  # a file adds to those of its base
_TABLES = ("pins", "hold", "analog")  # and to these
_WITH_EXPANDERS = ("kc868a6", "kc868a8", "8di8ro")  # parts of their names


def shipped() -> list[str]:
    return sorted(path.stem for path in paths.BOARDS.glob("*.toml"))


def load_board(name: str) -> dict[str, Any]:
    """Read a shipped board by name, or a user's own file. Raise UserError with every mistake."""
    path = Path(name) if Path(name).is_file() else _shipped_file(name)
    board = _described(path, ())
    mistakes = [f"{key} must be given; see docs/boards.md" for key in _REQUIRED if key not in board]
    if "chip" in board and board["chip"] not in CHIPS:
        mistakes.append(f"chip must be one of {', '.join(CHIPS)}")
    if not mistakes:
        mistakes = [*pin_problems(board), *_option_problems(board)]
    if mistakes:
        raise UserError(*(f"{path.name}: {mistake}" for mistake in mistakes))
    return _without_displaced(board)


def _shipped_file(name: str, prefix: str = "") -> Path:
    for known in shipped():
        if plain(known) == plain(name):
            return paths.BOARDS / f"{known}.toml"
    if any(part in plain(Path(name).name) for part in _WITH_EXPANDERS) and "." not in name:
        raise UserError(f"{prefix}{name} does not suit a tracker: {NO_EXPANDERS}")
    raise UserError(f"{prefix}{name}: no such file, and not a board ({', '.join(shipped())})")


def _described(path: Path, heirs: tuple[Path, ...]) -> dict[str, Any]:
    """A file's keys, over those of the board that it is based on."""
    own, mistakes = read_keys(read_toml(path))
    if own.get("format", FORMAT) != FORMAT:
        mistakes.append(f"its format is not {FORMAT}, the only one this release reads")
    if path.resolve() in heirs:
        mistakes.append("based_on leads back to this file")
    if mistakes:
        raise UserError(*(f"{path.name}: {mistake}" for mistake in mistakes))
    base: dict[str, Any] = {"format": FORMAT, "wifi": False, "i2c": 0}
    if name := own.get("based_on", "").strip():
        beside = path.parent / name
        found = beside if beside.is_file() else _shipped_file(name, f"{path.name}: based_on ")
        base = _described(found, (*heirs, path.resolve()))
        own["based_on"] = base["name"]
    board = base | own | {key: own.get(key) or path.stem for key in ("name", "title")}
    for key in _LISTS:
        if key in base and key in own:
            board[key] = list(dict.fromkeys(base[key] + own[key]))
    for key in _TABLES:
        if key in base and key in own:
            board[key] = base[key] | own[key]
    return _without(board, [role for role, pin in own.get("pins", {}).items() if pin == NO_PIN])


def _without(board: dict[str, Any], roles: list[str]) -> dict[str, Any]:
    if not roles:
        return board
    pins = {role: pin for role, pin in board["pins"].items() if role not in roles}
    lists = {
        key: [role for role in board.get(key, ()) if role not in roles]
        for key in ("invert", "no_pull")
    }
    return board | lists | {"pins": pins}


def _option_problems(board: dict[str, Any]) -> Iterator[str]:
    pins = board["pins"]
    for key, kinds, what in (
        ("invert", ("input", "output", "motor"), "on/off inputs and outputs"),
        ("no_pull", ("input",), "on/off inputs"),
    ):
        for role in board.get(key, ()):
            if ROLES[role][0] not in kinds:
                yield f"{key} is only for {what}, and {role} is not one"
            elif role not in pins:
                yield f"{key} lists {role}, which has no pin"
    measuring = [pin for role, pin in pins.items() if ROLES[role][0] == "analog"]
    for pin in board.get("analog", ()):
        if pin not in measuring:
            yield f"analog: {pin} is not the pin of any analogue input in [pins]"


def _without_displaced(board: dict[str, Any]) -> dict[str, Any]:
    """boot.py drives an inverted output's pin high, whatever the site uses. That would switch on,
    or short, anything else there, so the other roles on that pin lose it."""
    pins = board["pins"]
    high = [role for role in board.get("invert", ()) if is_output(role)]
    displaced = {
        role: owner
        for owner in high
        for role in pins
        if pins[role] == pins[owner] and role not in high
    }
    return _without(board, list(displaced)) | ({"displaced": displaced} if displaced else {})


def check_wiring(settings: Any, board: dict[str, Any]) -> list[str]:
    """Return everything that stops these settings from running on this board."""
    found = list(wiring.problems(settings, board["pins"]))
    for role, owner in board.get("displaced", {}).items():
        cure = "invert it too, or give it" if is_output(role) else "give it"
        why = f", since the inverted {owner} holds that pin high: {cure} a pin of its own"
        found = [text + why * (f"no pin for {role} " in text) for text in found]
    found += [*sharing_problems(settings, board), *mqtt_site.board_problems(settings, board)]
    return [f"{board['name']}: {text}" for text in found]


def board_notes(board: dict[str, Any]) -> list[str]:
    """Return what an installer must know of this board: its limits, and the resistors to add."""
    notes, pins = list(board.get("notes", ())), board["pins"]
    inverted = board.get("invert", ())
    if loads := sorted({pins[role] for role in inverted if ROLES[role][0] == "motor"}):
        notes.append(
            f"Fit 10 kΩ from each active-low output (GPIO {', '.join(map(str, loads))}) to 3.3 V."
            " Nothing else holds it off while the chip resets."
        )
    contacts = [r for r in inverted if not is_output(r) and r not in board.get("no_pull", ())]
    if contacts and board["chip"] == "rp2350":
        notes.append(
            f"Fit 4.7 kΩ to ground on {', '.join(contacts)}."
            " An RP2350's own pull-down may leave an open contact reading high."
        )
    if roles := low_voltage_roles(board):
        notes.append(
            f"GPIO 47 and 48 ({', '.join(roles)}) work at 1.8 V on a WROOM-2, and on any module"
            " marked R8V or R16V, where 3.3 V can damage them. On those, wire it as esp32_s3_1v8."
        )
    return notes
