"""Alarms and commands by SMS. This part notices work, and messages.py does it.

Each number is a channel of the outbox, so each is served, retried and remembered by itself.
"""

from sunhelm.commands.session import Remote

if False:  # types only
    from sunhelm.interfaces import Controller, SmsTally, Status

_SWEEP_S = 300  # a flash write can swallow the notice of a new message
_DAY_S = 86400
_REPLY_ROOM = 300  # what three messages always hold, when each ends with a whole line
_NEW = "+CMTI"


class Phone:
    def __init__(self, number: str, channel: str) -> None:
        self.number, self.channel = number, channel
        self.failures = self.retry_at = 0
        self.trouble = ""  # why the last message to it was not sent
        self.wrong_pins = self.locked_until = 0


class Sms:
    def __init__(self, tracker: "Controller") -> None:
        self.tracker, self.settings = tracker, tracker.settings.sms
        if not (tracker.modem and tracker.outbox):
            raise ValueError("SMS needs a modem and the outbox")
        self.modem, self.outbox = tracker.modem, tracker.outbox
        self.remote = Remote(tracker, "sms", _REPLY_ROOM)
        self.phones: list[Phone] = []
        least = ("warning", "fault", "critical").index(self.settings.least_severity) + 1
        for number in self.settings.numbers.split(","):
            self.phones.append(Phone(number, "sms%d" % (len(self.phones) + 1)))
            self.outbox.open(self.phones[-1].channel, least)
        self.ignored = 0
        self.sweep_at = 0
        self._ready_at = -1  # the modem's, to notice that it has restarted
        self._counted_from = tracker.clock.uptime
        self.modem.at.notices[_NEW] = ""
        self.modem.serve = self._serve

    def tally(self) -> "SmsTally":
        """Return [the UTC day, messages sent in it], which is kept in flash. With no clock, the
        day is None and ends after 24 hours of running."""
        clock, notes = self.tracker.clock, self.tracker.keeper.notes
        tally, now = notes.setdefault("sms_sent", [None, 0]), clock.now()
        if now is None:
            if clock.uptime - self._counted_from >= _DAY_S:
                tally[:], self._counted_from = (None, 0), clock.uptime
        elif tally[0] != now // _DAY_S:
            tally[:] = now // _DAY_S, tally[1] if tally[0] is None else 0
        return tally

    def due(self) -> "Phone | None":
        """The number to serve next: those that work come first, then the oldest message."""
        best, best_rank = None, (0, 0)
        for phone in self.phones:
            message = self.outbox.next(phone.channel)
            if message and self.tracker.clock.uptime >= phone.retry_at:
                if not best or (phone.failures, message["id"]) < best_rank:
                    best, best_rank = phone, (phone.failures, message["id"])
        return best if best and self.tally()[1] < self.settings.daily_cap else None

    async def _serve(self) -> None:
        modem, now = self.modem, self.tracker.clock.uptime
        modem.urgent = bool(self.due())
        if modem.at.notices[_NEW] or now >= self.sweep_at or self._ready_at != modem.ready_at:
            modem.at.notices[_NEW], self._ready_at = "", modem.ready_at
            self.sweep_at = now + _SWEEP_S
            from sunhelm.links.sms.messages import sweep

            await sweep(self)
        if self.due():
            from sunhelm.links.sms.messages import send_alarms

            await send_alarms(self)

    def watch(self) -> None:
        trouble = max(phone.trouble for phone in self.phones)
        if not trouble and self.tally()[1] >= self.settings.daily_cap:
            trouble = "sms.daily_cap is reached"
        self.tracker.alarms.set("sms", bool(trouble), trouble)

    def report(self, status: "Status") -> None:
        status["sms_today"], status["sms_ignored"] = self.tally()[1], self.ignored
        status["sms_failing"] = sum(phone.failures > 0 for phone in self.phones)


def attach(tracker: "Controller") -> None:
    if tracker.modem:  # or its pins could not be had
        tracker.sms = Sms(tracker)
        tracker.every_plan.append(tracker.sms.watch)
        tracker.reporters.append(tracker.sms.report)
