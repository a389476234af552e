"""One queue of alarm messages for every channel. It outlasts outages and resets.

A raise is never held back. An alarm that keeps returning is instead left standing until it has
stayed clear for a while, which is what limits the rate.
"""

from sunhelm import crash
from sunhelm.lazy import Scope
from sunhelm.storage.record import Record

if False:  # types only
    from sunhelm.interfaces import Controller, Document, Reporting, Status

VERSION = 1
MOST = 20
# 0.3.0 crashes on a stored alarm that it does not know, so these are kept where it does not look.
_LATER = ("start_failed",)
_LONG_DETAILS = ("crash", "safe_mode", "task", "start_failed", "unprotected")
_REPEAT_S = 3600  # raised again within this long, an alarm counts as flapping
_STEADY_S = 600  # and must then stay clear this long
_RECHECK_S = 120  # after a reset, the time that alarms get to come back before they count as gone


class Outbox:
    """A message is a dict: id, event (raised, cleared or acknowledged), alarm, severity (1 to 3),
    time (None if unknown), detail, and the channels that it is still waiting for."""

    def __init__(self, tracker: "Reporting") -> None:
        self._tracker = tracker
        self._record = Record("outbox")
        with Scope():  # the whole table is too large to keep
            from sunhelm.control.alarm_table import severities

        self._severities = severities()
        saved = self._record.load()
        self._messages: list[Document] = []
        self._standing: dict[str, bool] = {}  # name: acknowledged
        for part in saved, saved.get("later", {}):  # after a rollback, some may be unknown here
            self._messages += [m for m in part.get("messages", ()) if self._severity(m["alarm"])]
            self._standing.update(
                s for s in part.get("standing", {}).items() if self._severity(s[0])
            )
        self._messages.sort(key=lambda message: message["id"])
        self._last_id: int = saved.get("last_id", 0)
        self.dropped: int = saved.get("dropped", 0)
        self._channels: dict[str, int] = {}
        self._raised_at: dict[str, int] = {}
        self._clear_at = dict.fromkeys(self._standing, tracker.clock.uptime + _RECHECK_S)
        self.unsaved = False

    def _severity(self, name: str) -> int:
        return int(self._severities.partition(" %s=" % name.rstrip("12"))[2][:1] or 0)

    def open(self, channel: str, least_severity: int = 1) -> None:
        """Call this in attach(), before the first message is made."""
        self._channels[channel] = least_severity

    def next(self, channel: str, after_id: int = 0) -> "Document | None":
        for message in self._messages:
            if channel in message["waiting"] and message["id"] > after_id:
                return message
        return None

    def delivered(self, channel: str, message: "Document") -> None:
        if channel in message["waiting"]:
            message["waiting"].remove(channel)
        self._messages = [other for other in self._messages if self._is_awaited(other)]
        self.unsaved = True

    def acknowledge(self, name: str, by: str) -> bool:
        if self._standing.get(name) is not False:
            return False
        self._standing[name] = True
        self._add("acknowledged", name, "by " + by)
        return True

    def changed(self, name: str, active: bool, detail: str) -> None:
        now = self._tracker.clock.uptime
        if active:
            restated = name in self._raised_at and self._clear_at[name] <= 0
            flapping = now - self._raised_at.get(name, now - _REPEAT_S) < _REPEAT_S
            self._raised_at[name] = now
            if not restated:
                self._clear_at[name] = -_STEADY_S if flapping else 0  # the wait, until it clears
            if restated or name not in self._standing:
                self._standing[name] = False
                self._add("raised", name, detail)
        else:
            self._clear_at[name] = now - min(0, self._clear_at.get(name, 0))

    def poll(self) -> None:
        active, now = self._tracker.alarms.active, self._tracker.clock.uptime
        for name in active:
            if name not in self._raised_at:  # raised at boot, before this was listening
                self.changed(name, True, active[name])
        for name in list(self._standing):
            if name not in active and now >= self._clear_at[name]:
                del self._standing[name]
                self._add("cleared", name, "")

    def _is_awaited(self, message: "Document") -> bool:
        return any(channel in self._channels for channel in message["waiting"])

    def _add(self, event: str, name: str, detail: str) -> None:
        severity = self._severity(name)
        self._last_id += 1
        self.unsaved = True
        waiting = [channel for channel, least in self._channels.items() if severity >= least]
        waiting = [channel for channel in waiting if not channel.startswith(name)]  # its own
        if not waiting:
            return
        kept = crash.LONGEST if name in _LONG_DETAILS else 60
        message = {"id": self._last_id, "event": event, "alarm": name, "severity": severity}
        message.update({"time": self._tracker.clock.now(), "detail": detail[:kept]})
        message["waiting"] = waiting
        self._messages.append(message)
        if len(self._messages) > MOST:
            self._messages.remove(min(self._messages, key=lambda m: (m["severity"], m["id"])))
            self.dropped += 1

    def save(self) -> None:
        """The keeper calls this while the axes are still."""
        document = self._part(False)
        document.update(version=VERSION, last_id=self._last_id, dropped=self.dropped)
        document["later"] = self._part(True)
        self._record.save(document)

    def _part(self, later: bool) -> "Document":
        return {
            "messages": [m for m in self._messages if (m["alarm"] in _LATER) == later],
            "standing": {n: seen for n, seen in self._standing.items() if (n in _LATER) == later},
        }

    def report(self, status: "Status") -> None:
        status["outbox"], status["outbox_dropped"] = len(self._messages), self.dropped


def attach(tracker: "Controller") -> None:
    outbox = tracker.outbox = Outbox(tracker)
    tracker.alarms.listeners.append(outbox.changed)
    tracker.every_plan.append(outbox.poll)
    tracker.reporters.append(outbox.report)
    tracker.keeper.records.append(outbox)
