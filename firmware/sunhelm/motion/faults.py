"""Keeping an axis's facts, and raising an alarm for each fault among them."""

from sunhelm.motion.facts import Facts

if False:  # types only
    from sunhelm.control.alarms import Alarms
    from sunhelm.interfaces import Fault


class Faults:
    def __init__(self, number: int, alarms: "Alarms") -> None:
        self._suffix, self._alarms, self.facts = str(number), alarms, Facts()
        self.note(self.facts)

    def note(self, facts: Facts) -> None:
        """The only place where they change."""
        old, self.facts = self.facts, facts
        self.latched, self.drive, self.condition = facts.latched, facts.drive, facts.condition
        self.name: Fault = facts.latched or facts.drive or facts.condition
        for was, now in (
            (old.latched, self.latched),
            (old.drive, self.drive),
            (old.condition, self.condition),
        ):
            if now != was:
                self.warn(now, bool(now), facts.detail)
                self.warn(was, False)

    def warn(self, name: str, active: bool, detail: str = "") -> None:
        self._alarms.set(name + self._suffix, active, detail)

    def save(self) -> str:
        return self.latched or self.drive

    def fail(self, name: "Fault", now: int, detail: str = "") -> None:
        self.note(self.facts.failed(name, now, detail))
