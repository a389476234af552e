"""Wind from another controller's anemometer. Any link that hears it calls wind()."""

from sunhelm.control.wind import Wind

if False:  # types only
    from sunhelm.interfaces import Controller, Status, WindHealth, WindParts

_BLIND = "the leader's anemometer has failed"


class FieldWind:
    def __init__(self, tracker: "WindParts") -> None:
        self._tracker = tracker
        # Without cups of its own, this is the wind that the whole controller goes by.
        self.judged = Wind(tracker.settings.wind) if tracker.anemometer else tracker.wind
        self.gust: float | None = None
        self.unproved = False  # the leader has yet to see that its stow may end
        self.unreadable = False  # the last message was
        self._trouble = ""  # why no gust can be had, besides silence
        self._leader = ""  # the last one that had working cups
        self._heard_at = self._polled_at = self._reported_at = tracker.clock.uptime
        self._silent = False  # by the leader's word
        if "wind" in tracker.stow.held:  # it was stowed before the reset: stay so until told
            tracker.stow.report("wind", "field", True, tracker.clock.uptime)

    def wind(self, gust: float) -> None:
        """Take a 3-second gust in m/s. A sender with a broken anemometer must send none."""
        if 0 <= gust < 150:
            self.gust = self.judged.gust = gust
            self._heard_at, self._trouble, self.unreadable = self._tracker.clock.uptime, "", False
            self._decide()

    def hear_leader(self, leader: str, mean: float, health: "WindHealth", stow: bool) -> None:
        """Take what a leader says beside its gust."""
        if health != "dead":
            self._leader, self._reported_at = leader, self._tracker.clock.uptime
            self.judged.mean, self._silent, self.unproved = mean, health == "silent", stow
        elif leader == self._leader or not self._leader:  # or else another still serves the field
            self.lose(_BLIND)

    def lose(self, why: str = _BLIND) -> None:
        """Stow now, until the next gust is heard."""
        self._trouble, self.gust = why, None
        self._decide()

    def poll(self) -> None:
        tracker, judged = self._tracker, self.judged
        now, stale_s = tracker.clock.uptime, tracker.settings.field.stale_seconds
        elapsed_ms, self._polled_at = 1000 * (now - self._polled_at), now
        if now - self._reported_at >= stale_s:
            self._leader, self._silent, self.unproved = "", False, False
        if now - self._heard_at >= stale_s:
            why = "what is shared cannot be read as a speed" if self.unreadable else "it is stale"
            self.lose(self._trouble or why)
        elif self.gust is not None:
            judged.hear(0 if self._silent else self.gust, elapsed_ms)
            if self._silent:
                judged.gust, judged.silent_ms = self.gust, max(judged.silent_ms, 600_000)
            self._decide()
        tracker.alarms.set("field_wind", bool(self._trouble), self._trouble)

    def _decide(self) -> None:
        stow = self._tracker.stow
        asking = self.gust is None or self.judged.too_strong("wind" in stow.held)
        stow.report("wind", "field", asking, self._tracker.clock.uptime)

    def report(self, status: "Status") -> None:
        status["field_gust"] = self.gust
        status["field_mean"] = None if self.gust is None else round(self.judged.mean, 1)


def attach(tracker: "Controller") -> None:
    part = tracker.field = FieldWind(tracker)
    tracker.every_plan.append(part.poll)
    tracker.reporters.append(part.report)
