"""The two contacts that overrule tracking: the emergency stop, and a dry contact that stows."""

from sunhelm.drivers.switch import Switch

if False:  # types only
    from sunhelm.interfaces import Controller


class EmergencyStop:
    def __init__(self, tracker: "Controller") -> None:
        self._tracker = tracker
        self.pressed = Switch(tracker.board.input("estop")).active

    def poll(self) -> bool:
        if self.pressed() and not self._tracker.supervisor.estop:
            self._tracker.emergency_stop("button")
        return self._tracker.supervisor.estop


def attach_estop(tracker: "Controller") -> None:
    part = tracker.estop = EmergencyStop(tracker)
    tracker.every_tick.append(part.poll)


def attach_contact(tracker: "Controller") -> None:
    settings = tracker.settings.contact
    switch = Switch(tracker.board.input("contact"), settings.normally_closed)

    def poll() -> None:
        tracker.stow.report(settings.cause, "contact", switch.active(), tracker.clock.uptime)

    tracker.every_tick.append(poll)
