"""Reading what storage/state.py wrote, by name. A missing key is read as its default."""

if False:  # types only
    from sunhelm.interfaces import Document, Fault, Request


class SavedState:
    def __init__(self, document: "Document") -> None:
        self.stow: list[tuple[str, bool]] = document.get("stow", [])  # a cause, and if commanded
        self.askers: dict[str, tuple[list[str], bool]] = document.get("stow_askers", {})
        self.local_request: bool = document.get("local_request", False)
        self.side: int = document.get("side", 0)
        self.wind_mean: float = document.get("wind_mean", 0)
        self.supply: dict[str, int] = document.get("supply", {})
        self.estop, self.locked, request = document.get("operator", (False, False, None))
        self.request: Request | None = request and tuple(request)


class SavedAxis:
    def __init__(self, document: "Document", number: int) -> None:
        entry = {
            key: document[key][number - 1]
            for key in ("axes", "leg_ends", "faults", "heat", "scales")
            if number <= len(document.get(key, ()))
        }
        # Degrees from the low switch, and by which the shaft leads the panel.
        self.offset, self.lead, self.doubt, self.fingerprint = entry.get("axes", (0, 0, 0, None))
        self.to_leg_end: float = entry.get("leg_ends", 0)
        self.fault: Fault = entry.get("faults", "")
        self.scale: list[float] | None = entry.get("scales")
        self.heat: dict[str, int] = entry.get("heat", {})
        self.overload_s, self.stalled_s = (
            self.heat.get("overload_s", 0),
            self.heat.get("stalled_s", 0),
        )
