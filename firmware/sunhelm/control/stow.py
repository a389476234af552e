"""The stow causes: who asks for each, how long it is held, and which one wins."""

if False:  # types only
    from sunhelm.interfaces import Angles, Targets
    from sunhelm.settings.types import Settings

CAUSES = ("wind", "contact", "hail", "flood", "snow", "battery", "link", "cold")
_LONGEST_HOLD_S = 86400
_STEEP = ("hail", "snow")
_OWN_ANGLE = _STEEP + ("flood",)  # the others take the wind's angles unless they are given any
COMMAND = "command"  # the source of a stow that was asked for at the board
LINKS = ("mqtt", "sms", "modbus")  # the sources of those asked for from afar
UNKNOWN = "operator"  # of one that was saved by a release that did not note who asked
_OPERATORS = LINKS + (COMMAND, UNKNOWN)  # only these sources outlast a reset
_OUTRANK = 100  # more than any priority


class Stow:
    """A cause is held while any source asks for it, and for its release time after that."""

    def __init__(self, settings: "Settings") -> None:
        self._settings = settings
        self._sources: dict[str, list[str]] = {}
        self.held: dict[str, int] = {}  # cause: the uptime when it was last asked for
        self.sensed: list[str] = []  # the causes that would be held without any command
        self.changed = False
        self.unproved = False  # nothing has yet shown that the wind has dropped
        self.facing: float | None = None  # by a vane: the azimuth, or the side of flat

    def report(self, cause: str, source: str, asking: bool, now: int) -> None:
        sources = self._sources.get(cause, [])
        if asking == (source in sources):
            return
        if asking:
            self.changed |= cause not in (self.held if source in _OPERATORS else self.sensed)
            self._sources[cause] = sources + [source]
        else:
            sources.remove(source)
        if source not in _OPERATORS:
            self.held[cause] = now
        elif asking and cause not in self.held:
            self.held[cause] = now - _LONGEST_HOLD_S  # a command has no hold after `auto`

    def withdraw_commands(self, whose: "tuple[str, ...]" = _OPERATORS) -> None:
        """End what operators asked for. What a sensor also asks for keeps its hold."""
        for sources in self._sources.values():
            sources[:] = [source for source in sources if source not in whose]

    def winner(self, now: int) -> "str | None":
        self.changed = False
        doubtful = self.unproved and "wind" in self.sensed
        if self.sensed:
            self.sensed = []
        best, best_rank = None, 0
        for cause in CAUSES if self.held else ():
            if cause not in self.held:
                continue
            settings, sources = getattr(self._settings, cause), self._sources.get(cause, ())
            holding = now - self.held[cause] < settings.release_minutes * 60
            holding |= doubtful and cause == "wind"
            if holding or any(source not in _OPERATORS for source in sources):
                self.sensed.append(cause)
            elif not sources:
                del self.held[cause]
        for cause in CAUSES if self.held else ():
            if cause in self.held:
                rank = getattr(self._settings, cause).priority
                rank += 0 if self.sensed and self.gives_way(cause) else _OUTRANK
                if rank > best_rank:
                    best, best_rank = cause, rank
        return best

    def gives_way(self, cause: str) -> bool:
        """Whether only links that may not move the mount ask for it. Any sensor outranks that."""
        for source in self._sources.get(cause, ()):
            link = getattr(self._settings, source, None)
            if source not in LINKS or getattr(link, "permission", "") in ("move", "settings"):
                return False
        return cause not in self.sensed

    def describe(self, cause: str) -> str:
        sources = self._sources.get(cause)
        only_commanded = sources and sources == self.askers(cause)
        return cause + " (by command)" if only_commanded else cause

    def targets(self, cause: str, flat: "Targets", angles: "Angles") -> "list[float | None]":
        """Return where each axis goes for this cause. None holds an axis still."""
        settings = getattr(self._settings, cause)
        targets = [settings.angle1, settings.angle2][: len(flat)]
        nearest_side = settings.nearest_side
        if settings.hold_still or not flat:
            return [None] * len(flat)
        facing = None
        if cause not in _OWN_ANGLE:
            wind = self._settings.wind
            if wind.face != "any" and (cause == "wind" or targets[0] is None):
                nearest_side, facing = True, self.facing
            nearest_side |= targets[0] is None and wind.nearest_side
            inherited = zip(targets, (wind.angle1, wind.angle2))
            targets = [winds if own is None else own for own, winds in inherited]
        is_azimuth = flat[0] is None
        if cause in _STEEP:  # beyond the limits, so that each axis clips it to its own
            if is_azimuth and targets[1] is None:
                targets[1] = -90
            if not is_azimuth and targets[0] is None:
                targets[0] = 180
        if nearest_side and not is_azimuth and targets[0]:
            targets[0] = -abs(targets[0]) if (facing or angles[0]) < 0 else abs(targets[0])
        elif is_azimuth and facing is not None:
            targets[0] = facing
        return [level if target is None else target for target, level in zip(targets, flat)]

    def askers(self, cause: str) -> list[str]:
        return [source for source in self._sources.get(cause, ()) if source in _OPERATORS]

    def commanded(self, by: "str | None" = None) -> list[str]:
        """The causes that any operator asks for, or that one does."""
        causes = [cause for cause in sorted(self.held) if self.askers(cause)]
        return [cause for cause in causes if not by or by in self._sources[cause]]

    def save(self) -> "list[list[str | bool]]":
        """Each cause that is held, and whether a command asks for it."""
        return [[cause, bool(self.askers(cause))] for cause in sorted(self.held)]

    def save_askers(self) -> "dict[str, tuple[list[str], bool]]":
        """For each cause that is commanded: by whom, and whether a sensor holds it too."""
        return {cause: (self.askers(cause), cause in self.sensed) for cause in self.commanded()}
