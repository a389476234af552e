"""Stowing when the field's master falls silent. Any link that hears it calls heard()."""

if False:  # types only
    from sunhelm.interfaces import Controller, DeviceParts


class Heartbeat:
    def __init__(self, tracker: "DeviceParts") -> None:
        self._tracker = tracker
        # A mount that was stowed for silence stays so until the master speaks.
        self._heard_at = None if "link" in tracker.stow.held else tracker.clock.uptime

    def heard(self) -> None:
        self._heard_at = self._tracker.clock.uptime

    def poll(self) -> None:
        tracker = self._tracker
        now, limit_s = tracker.clock.uptime, tracker.settings.link.silence_minutes * 60
        silent = self._heard_at is None or now - self._heard_at >= limit_s
        tracker.stow.report("link", "silence", silent, now)
        tracker.alarms.set("link_lost", silent)


def attach(tracker: "Controller") -> None:
    part = tracker.heartbeat = Heartbeat(tracker)
    tracker.every_plan.append(part.poll)
