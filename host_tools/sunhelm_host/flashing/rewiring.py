"""Flashing a board file that differs from the one that the board has."""

from typing import Any

from sunhelm.settings import wiring
from sunhelm.settings.store import resolve
from sunhelm_host.building import image
from sunhelm_host.errors import UserError
from sunhelm_host.flashing import upgrade
from sunhelm_host.flashing.visit import Visit
from sunhelm_host.sites import pin_map


def flipped_pins(visit: Visit, board: dict[str, Any]) -> list[int | str]:
    """The pins whose resting level would change. Their relays are wired even if no setting says
    so yet, and boot.py knows the levels even if the pin map is lost."""
    if not visit.installed:
        return []
    old, new = visit.board(), pin_map.resting_levels(board)
    levels = pin_map.resting_levels(old) if old else {}
    levels |= pin_map.levels_in(visit.read("/boot.py").decode(errors="replace"))
    return [pin for pin, level in levels.items() if new.get(pin, 0) != level]


def refuse_changes(visit: Visit, kept: dict[str, Any], board: dict[str, Any]) -> None:
    """A working tracker must not lose its pins, and with them its stow, to a slip of the hand."""
    old = visit.board()
    used = wiring.roles(resolve(kept)[0], old["pins"]) if old and kept else []
    before = {role: _wired(old, role) for role, _, _ in used if old and role in old["pins"]}
    moved = [role for role in before if before[role][0] != board["pins"].get(role)]
    altered = [role for role in before if before[role] != _wired(board, role)]
    if moved:
        change = f"has other pins for {', '.join(moved)} than this board uses"
    elif flipped := flipped_pins(visit, board):
        change = (
            f"swaps on and off for GPIO {', '.join(map(str, flipped))}, which could start a motor"
        )
    elif altered:
        change = f"has another invert, no_pull or analog for {', '.join(altered)}"
    else:
        return
    raise UserError(
        f"--board {board['name']} {change}: it was flashed as {old['name'] if old else 'another'}."
        " Name that, or if the wiring has changed, cut the motors' supply and add --rewired"
    )


def _wired(board: dict[str, Any], role: str) -> tuple[object, ...]:
    pin = board["pins"].get(role)
    options = (role in board.get(key, ()) for key in ("invert", "no_pull"))
    return pin, *options, board.get("analog", {}).get(pin)


def rest_outputs(visit: Visit, board: dict[str, Any], files: image.Files) -> None:
    """Switch the outputs off, as the new board file has it, before the long copy begins.

    If a level changes, boot.py and the pin map go in ahead of the rest. Cut off after that, the old
    firmware boots with its relays off, where the old boot.py would have held them on.
    """
    visit.link.execute(
        f"import machine\nfor pin, level in {list(pin_map.resting_levels(board).items())}:"
        " machine.Pin(pin, machine.Pin.OUT, value=level)"
    )
    if flipped_pins(visit, board):
        first = {path: files[path] for path in ("/boot.py", "/board.json")}
        upgrade.install(visit, first, [], lambda _sent, _total: None)
        visit.keep_watchdog_fed()  # which an install arms
