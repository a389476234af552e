"""Spending little while there is nothing to do but listen to the wind."""

from sunhelm.control import modes
from sunhelm.drivers.processor import Processor

if False:  # types only
    from sunhelm.interfaces import Controller, SavedParts


class LowPower:
    def __init__(self, tracker: "SavedParts", radio: bool = True) -> None:
        self._tracker, self._processor = tracker, Processor(radio)

    def poll(self) -> None:
        tracker = self._tracker
        resting = tracker.supervisor.mode == modes.NIGHT or "battery" in tracker.stow.held
        self._processor.slow(resting and not any(a.busy or a.commissioning for a in tracker.axes))

    def close(self) -> None:
        self._processor.slow(False)


def attach(tracker: "Controller") -> None:
    part = tracker.low_power = LowPower(tracker, tracker.board.wifi)
    tracker.every_plan.append(part.poll)
    tracker.at_stop.append(part.close)
    for axis in tracker.axes:
        axis.mover.starting = part.close  # on rp2, PWM periods follow the processor's clock
