"""What is wired to what, before it has a place on the page."""

from dataclasses import dataclass, field
from typing import Any

from sunhelm.settings import wiring
from sunhelm_host.drawing.outlines import Outline, Pad, outline_of
from sunhelm_host.drawing.schematic import Part


@dataclass(frozen=True)
class Terminal:
    """It goes to the board's pin for `role`, or else to the tag `net`."""

    name: str
    role: str = ""
    net: str = ""
    branches: tuple[tuple[Part, str], ...] = ()  # each from the wire, through a part, to a tag
    series: Part | None = None  # between those branches and the device


@dataclass
class Device:
    title: str
    terminals: list[Terminal]
    note: str = ""
    parts: list[str] = field(default_factory=list)  # what to buy


class Circuit:
    """A site on a board. Each kind of device takes the roles that it knows."""

    def __init__(self, settings: Any, board: dict[str, Any]) -> None:
        self.settings, self.board = settings, board
        self.roles = {role: why for role, _, why in wiring.roles(settings, board["pins"])}
        self.outline: Outline = outline_of(board, list(self.roles))
        self.untaken = list(self.roles)
        self.notes: list[str] = []

    def take(self, *roles: str) -> list[str]:
        """Return those of the roles that the site uses and no other device has."""
        found = [role for role in roles if role in self.untaken]
        self.untaken = [role for role in self.untaken if role not in found]
        return found

    def pad(self, role: str) -> Pad:
        pin = self.board["pins"][role]
        if str(pin).startswith("ads"):
            return Pad(f"ADS A{pin[3:]}", kind="converter")
        return next(pad for pad in self.outline.pads if pad.pin == pin)

    def inverted(self, role: str) -> bool:
        """An output that is on when low, or an input whose contact takes it high."""
        return role in (self.board.get("invert") or ())

    def lacks_pull_up(self, role: str) -> bool:
        input_only = self.board["chip"] == "esp32" and self.board["pins"][role] >= 34
        return input_only or role in (self.board.get("no_pull") or ())

    def setting(self, key: str, default: Any = None) -> Any:
        """For a setting whose group is there only while its feature is on."""
        group, name = key.split(".")
        return getattr(getattr(self.settings, group, None), name, default)
