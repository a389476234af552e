"""The one judgement of the wind: its gust, its mean, and whether its source can be believed.

Doubt is enough to begin a stow, and only evidence ends one. docs/safety.md gives the rules.
"""

if False:  # types only
    from sunhelm.interfaces import WindHealth, WindMemory
    from sunhelm.settings.types import WindSettings

_WINDOW = 6  # samples, half a second apart
_MEAN_MS = 600_000
# Cups take many seconds to run down, so pulses that end above this speed were cut off.
_SUDDEN_SPEED = 4
_SUDDEN_MS = 20_000
_MOST_DROPS = 3  # of the signal, from that speed to nothing at once: it flickers
# No strong wind dies away within minutes, so cups that stop while the peak lingers are iced.
_STRONG, _PEAK_MS = 8, 180_000
_WAVER = 0.15  # m/s: a measured speed shows that it is alive by changing this much
_OFFSET = 1.5  # m/s: a flat line below this may be a calm, seen through the input's offset
_FROZEN_MS, _SATURATED_MS = 120_000, 1_800_000  # for which a higher one is borne
_LIVE_MS = 10_000  # that each sign of life counts for
_LEAST_EVIDENCE_MS, _EVIDENCE_MS = 30_000, 120_000
_SILENCE_MINUTES = 10  # silence is counted, and saved, in steps of this


class Wind:
    def __init__(self, settings: "WindSettings") -> None:
        self._settings = settings
        self._edges = [0] * _WINDOW
        self._spans_ms = [500] * _WINDOW
        self._slot = 0
        self._edge_sum = 0
        self._span_ms = 500 * _WINDOW
        self.speed_per_hz = settings.speed_per_hz
        self.measured = False  # the edges stand for a reported speed, which may be frozen
        self.fault = ""  # what an anemometer that reports a speed knows to be wrong with it
        self.gust = self.mean = 0.0
        self.silent_ms = 0  # since the last sign of life
        self.owed_ms = 0  # of live readings below the release speed, before a stow may end
        self.broken = False
        self._dead = ""  # why. It stays so until it has given all its evidence without a break
        self._last_speed = 0.0  # the gust at the last sign of life
        self._peak = 0.0  # the highest gust, fading
        self._windy = False
        self._drops = 0

    def sample(self, edges: int, elapsed_ms: int) -> None:
        """Take the contact changes, two a closure, that came in the last `elapsed_ms`."""
        before = self._edges[self._slot]
        slot = self._slot = (self._slot + 1) % _WINDOW
        self._edge_sum += edges - self._edges[slot]
        self._span_ms += elapsed_ms - self._spans_ms[slot]
        self._edges[slot], self._spans_ms[slot] = edges, elapsed_ms
        gust = self.gust = self._edge_sum * 500 * self.speed_per_hz / self._span_ms
        if not slot:
            self._average(self._span_ms)
        alive = edges and self._edge_sum > 2  # one stray edge is a cable being handled
        if alive and not (self.measured and abs(gust - self._last_speed) < _WAVER):
            self.silent_ms, self._last_speed = 0, gust
        else:
            self._stay_silent(elapsed_ms)
        if 10 * edges < before:
            self._note_drop(not edges)
        self._weigh_evidence(elapsed_ms)

    def hear(self, gust: float, elapsed_ms: int) -> None:
        """Take a gust that another controller or a station has measured, and has judged."""
        self.gust = gust
        self._average(elapsed_ms)
        if gust > 0.1:
            self.silent_ms = 0
        else:
            self._stay_silent(elapsed_ms)
        self.broken = self.silent_too_long() and self._settings.stow_when_silent

    def _average(self, elapsed_ms: int) -> None:
        self.mean += (self.gust - self.mean) * min(1, elapsed_ms / _MEAN_MS)
        self._peak *= max(0, 1 - elapsed_ms / _PEAK_MS)
        self._peak = max(self._peak, self.gust)
        self._windy = self._peak >= (_SUDDEN_SPEED if self._windy else _STRONG)

    def _note_drop(self, to_nothing: bool) -> None:
        """One is enough from the stow speed, or after a burst out of nothing, which no cups can
        make. The gust would average a flickering gale away."""
        edges, slot = self._edges, self._slot
        at = slot - 2 if edges[slot - 2] > edges[slot - 1] else slot - 1  # the last may be partial
        speed = (edges[at] - 1) * 500 * self.speed_per_hz / self._spans_ms[at]  # at the least
        if speed >= _SUDDEN_SPEED and edges[at] > 3:
            telling = speed >= self._settings.stow_speed or not edges[slot - 3]
            self._drops += _MOST_DROPS if to_nothing and telling else 1
            self._doubt()

    def _stay_silent(self, elapsed_ms: int) -> None:
        self.silent_ms += 0 if self.silent_too_long() else elapsed_ms

    def _weigh_evidence(self, elapsed_ms: int) -> None:
        if self.silent_ms >= _SUDDEN_MS or self._drops >= _MOST_DROPS:
            self._dead = self._dead or self._cause_of_death()
        relapsed = self._dead and self.silent_ms >= _SUDDEN_MS
        if self.fault or relapsed or (self.gust >= self._settings.release_speed and not self._dead):
            self._doubt()
        elif self.owed_ms and self.silent_ms < _LIVE_MS:
            self.owed_ms = max(0, self.owed_ms - elapsed_ms)
            if not self.owed_ms:
                if self._dead:  # it has shown that it works. What it shows comes next
                    self._doubt()
                self._dead, self._drops = "", 0
        self.broken = bool(self._dead or self.fault)

    def _cause_of_death(self) -> str:
        """Or "", if this silence may be a calm."""
        settings, gust = self._settings, self.gust
        if self._drops >= _MOST_DROPS:
            return "its signal breaks off"
        if gust >= _OFFSET:
            borne_ms = _SATURATED_MS if gust >= settings.stow_speed else _FROZEN_MS
            return "it always reads %.1f m/s" % gust if self.silent_ms >= borne_ms else ""
        if self._drops or self._last_speed >= _SUDDEN_SPEED or self._peak >= _STRONG:
            return "it stopped in a strong wind"
        too_long = settings.stow_when_silent and self.silent_too_long()
        return "it has stood for wind.silent_hours" if too_long else ""

    def _doubt(self) -> None:
        hold_ms = int(self._settings.release_minutes * 60_000)
        self.owed_ms = max(_LEAST_EVIDENCE_MS, min(_EVIDENCE_MS, hold_ms))

    def why_broken(self) -> str:
        return self.fault or self._dead

    def health(self) -> "WindHealth":
        return "dead" if self.broken else "silent" if self.silent_minutes() else "live"

    def silent_too_long(self) -> bool:
        """A calm and a cable that was cut in a light wind look alike."""
        return self.silent_ms >= self._settings.silent_hours * 3_600_000

    def silent_minutes(self) -> int:
        return self.silent_ms // (60_000 * _SILENCE_MINUTES) * _SILENCE_MINUTES

    def too_strong(self, stowed: bool) -> bool:
        settings = self._settings
        if self.gust >= (settings.release_speed if stowed else settings.stow_speed):
            return True
        return self.broken or (settings.mean_speed is not None and self.mean >= settings.mean_speed)

    def memory(self) -> "WindMemory":
        """What a reset must not lose. It is coarse, since each change is a write to the flash."""
        if self._dead or self._windy:
            return "dead" if self._dead else "windy"
        return "unproved" if self.owed_ms else "calm"

    def recall(self, memory: "WindMemory", mean: float, stowed: bool) -> None:
        """Nobody knows how long the power was off, so the wind is taken to be as it was."""
        self.mean = max(mean, self._settings.mean_speed or 0) if stowed else mean
        if memory != "calm":
            self._doubt()
        if memory == "windy":
            self._drops, self._peak, self._windy = 1, _STRONG, True
        if memory == "dead":
            self._dead, self.broken = "it had failed before the reset", True

    def expect_wind(self) -> None:
        self.recall("windy", 0, True)
