"""Writing the reference tables in docs/ from the declarations. `make docs` runs this.

A table stands between `<!-- generated: NAME -->` and `<!-- end -->` in any page.
"""

import re
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

from sunhelm.commands.table import COMMANDS
from sunhelm.control.alarm_table import ALARMS, SEVERITIES
from sunhelm.settings.schema import declarations
from sunhelm.settings.setting import Setting
from sunhelm_host.manual.memory_table import memory_table
from sunhelm_host.manual.registers import register_tables, vendor_model_json
from sunhelm_host.sites.array_keys import ARRAY_KEYS
from sunhelm_host.sites.boards import board_notes, load_board, shipped
from sunhelm_host.sites.plant_keys import PLANT_KEYS
from sunhelm_host.sites.roles import ROLES
from sunhelm_sim.chips import CHIPS
from sunhelm_sim.plant.events import EVENTS, describe

_WIRING_COLUMNS = (("pico", "pico_w", "pico2_w"), ("esp32",), ("esp32_s3",))
_BARE_BOARDS = [name for column in _WIRING_COLUMNS for name in column]
# A group of settings that is not named here gets a section of its own.
_SETTING_SECTIONS = {
    "The site and the mount": "site mount tracking night cleaning service model",
    "Each axis": "axis1",
    "Wind": "wind field rs485",
    "Other causes of a stow": "contact hail flood snow battery link cold",
    "Time": "clock gps",
    "Links": "wifi mqtt modem sms modbus",
    "Light sensors": "ldr hybrid diffuse light",
    "Uneven ground": "terrain",
    "Switches and the console": "estop panel charger console",
}
_BLOCK = re.compile(r"(<!-- generated: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)


def markdown(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    cells = ([str(cell).replace("|", "\\|") for cell in line] for line in lines)
    return "".join(f"| {' | '.join(line)} |\n" for line in cells)


def _setting_table(settings: Iterable[Setting]) -> str:
    """One row for all the keys that differ in nothing but their names."""
    keys: dict[tuple[str, str, str, bool], list[str]] = {}
    for setting in settings:
        default = "" if setting.default is None else str(setting.default).lower()
        takes = setting.expected().removeprefix("a number from ").removeprefix("one of ")
        takes = re.sub("a whole number from (.*)", r"\1, whole", takes)
        name = f"`{setting.key.replace('axis1.', 'axisN.')}`"
        keys.setdefault((takes, default, setting.help, setting.wiring), []).append(name)
    rows = ([", ".join(names) + " ↻" * wiring, *cells] for (*cells, wiring), names in keys.items())
    return markdown(("Key", "Takes", "Default", "Meaning"), rows)


def _settings() -> str:
    groups: dict[str, list[Setting]] = {}
    for setting in declarations():
        groups.setdefault(setting.key.split(".")[0], []).append(setting)
    del groups["axis2"]  # the same as axis1
    sections = {
        title: [setting for name in names.split() for setting in groups.pop(name)]
        for title, names in _SETTING_SECTIONS.items()
    }
    return "\n".join(
        f"## {title}\n\n{_setting_table(members)}" for title, members in (sections | groups).items()
    )


def _commands() -> str:
    rows = ((f"`{f'{c[0]} {c[5]}'.strip()}`", c[2], c[6]) for c in COMMANDS)
    return markdown(("Command", "Permission", "What it does"), rows)


def _alarms() -> str:
    rows = ((f"`{a[0].replace('#', 'N')}`", SEVERITIES[a[1]], *a[2:]) for a in ALARMS)
    return markdown(("Alarm", "Severity", "Recovery", "Likely cause", "Cure"), rows)


def _events() -> str:
    rows = (
        (f"`{' '.join([name, *map(describe, arguments)])}`", text)
        for name, (arguments, text, _) in EVENTS.items()
    )
    return markdown(("Event", "What it does"), rows)


def _wiring() -> str:
    columns = [[load_board(name) for name in names] for names in _WIRING_COLUMNS]
    rows = (
        [f"`{role}`", *(_shared_cell(boards, role) for boards in columns), text]
        for role, (_, text) in ROLES.items()
        if any(role in board["pins"] for boards in columns for board in boards)
    )
    heads = (", ".join(f"`{name}`" for name in names) for names in _WIRING_COLUMNS)
    return markdown(["Role", *heads, "Wire it to"], rows)


def _shared_cell(boards: Sequence[dict[str, Any]], role: str) -> str:
    cells = {board["name"]: _pin_cell(board, role) for board in boards}
    if len(set(cells.values())) == 1:
        return cells[boards[0]["name"]]
    return ", ".join(f"{cell or 'none'} on `{name}`" for name, cell in cells.items())


def _pin_cell(board: dict[str, Any], role: str) -> str:
    pin = board["pins"].get(role, "")
    floating = pin in CHIPS[board["chip"]]["input_only"] and ROLES[role][0] == "input"
    return f"{pin}{' (add 10 kΩ to 3.3 V)' * floating}"


def _boards() -> str:
    def row(board: dict[str, Any]) -> list[str]:
        name = f"`{board['name']}`"
        link = f"[{name}](#{board['name'] if board_notes(board) else 'wiring'})"
        drives = " or ".join(f"`{drive}`" for drive in board.get("drives", ()))
        return [link, board["title"], drives or "any", "yes" if board["wifi"] else "no"]

    return markdown(("Name", "Board", "Drive", "Wi-Fi"), map(row, map(load_board, shipped())))


def _board_details() -> str:
    return "\n".join(_details(b) for b in map(load_board, shipped()) if board_notes(b))


def _details(board: dict[str, Any]) -> str:
    """A board's notes, and those of its pins that the wiring table does not show."""
    base = board["name"] if board["name"] in _BARE_BOARDS else board.get("based_on")
    shown = load_board(base)["pins"] if base else {}
    uses = {pin: [f"held {'high' if at else 'low'}"] for pin, at in board.get("hold", {}).items()}
    for role, pin in board["pins"].items():
        if shown.get(role) != pin:
            uses.setdefault(pin, []).append(f"`{role}`")
    text = f"### {board['name']}\n\n"
    if "source" in board:
        text += f"The pins were checked against {board['source']}.\n\n"
    if base:
        text += f"Follow [the column](#wiring) for `{base}`{', except as below' * bool(uses)}.\n\n"
    text += "".join(f"- {note}\n" for note in board_notes(board))
    pins = ", ".join(f"{pin} ({' or '.join(roles)})" for pin, roles in sorted(uses.items()))
    return text + (f"\nBy GPIO number, it uses {pins}.\n" if pins else "")


TABLES: dict[str, Callable[[], str]] = {
    "settings": _settings,
    "commands": _commands,
    "alarms": _alarms,
    "events": _events,
    "plant": lambda: _setting_table(PLANT_KEYS),
    "array": lambda: _setting_table(ARRAY_KEYS),
    "wiring": _wiring,
    "boards": _boards,
    "board_details": _board_details,
    "memory": lambda: markdown(*memory_table()),
    "registers": register_tables,
}


def refreshed(page: str) -> str:
    return _BLOCK.sub(lambda block: block[1] + TABLES[block[2]]() + block[3], page)


if __name__ == "__main__":
    folder = Path(sys.argv[1] if sys.argv[1:] else "docs")
    for path in folder.glob("*.md"):
        path.write_text(refreshed(path.read_text("utf-8")), "utf-8")
    for path in folder.glob("model_64601.json"):
        path.write_text(vendor_model_json(), "utf-8")
