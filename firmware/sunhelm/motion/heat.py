"""How hard a motor has been worked: its running time, its winding's heat, and its time stalled."""

if False:  # types only
    from sunhelm.settings.types import AxisSettings

# At its rated current a winding settles this far above the air, with this time constant.
_RATED_RISE_K, _WARMING_S = 80, 600
# That is this share of its stall current, which is at least twice the limit and the most ever seen.
_RATED, _LEAST_STALL = 0.4, 2
# Class B insulation bears 130 C. A quarter of the room below that is kept for a wrong rating.
_HOTTEST_C, _USABLE, _HOT_AIR_C = 130, 0.75, 30
_COOLED = 0.9  # of that, before the next try
# A jam may be tried for this long at once, and for this much more each hour: under 60 s in any.
_STALL_S, _STALL_S_AN_HOUR = 30, 26


class Heat:
    def __init__(self, settings: "AxisSettings") -> None:
        self._settings = settings
        self.run_s = self.rise_k = self.stalled_s = self._drawn = 0.0
        self._stall: float = _LEAST_STALL  # over the limit
        self.air_c: float | None = None  # by the DS3231
        self._cooled_at: int | None = None

    def carry(self, share_of_limit: float, elapsed_ms: int) -> None:
        self._drawn += (share_of_limit - self._drawn) / 8  # so that a spike is no rating
        self._stall = max(self._stall, self._drawn)
        known = (self._settings.stall_amps or 0) / self._settings.current_limit
        share = share_of_limit / (_RATED * (known or self._stall))
        self.rise_k += _RATED_RISE_K * share * share * elapsed_ms / 1000 / _WARMING_S

    def ran(self, ran_ms: int, stalled_ms: int) -> None:
        self.run_s, self.stalled_s = self.run_s + ran_ms / 1000, self.stalled_s + stalled_ms / 1000

    def freed(self) -> None:
        self.stalled_s = 0

    def cool_until(self, now: int) -> None:
        self.cool(0 if self._cooled_at is None else now - self._cooled_at)
        self._cooled_at = now

    def cool(self, seconds: int) -> None:
        self.run_s = max(0, self.run_s - seconds * self._settings.duty_percent / 100)
        self.rise_k *= _WARMING_S / (_WARMING_S + seconds)
        self.stalled_s = max(0, self.stalled_s - seconds * _STALL_S_AN_HOUR / 3600)

    def _used(self) -> float:
        air_c = _HOT_AIR_C if self.air_c is None else max(-10, min(60, self.air_c))
        return self.rise_k / (_USABLE * (_HOTTEST_C - air_c))

    def overheated(self) -> bool:
        return self._used() >= 1

    def allows_a_try(self) -> bool:
        """This holds even a stow back: a burnt motor would never finish it."""
        return self.stalled_s < _STALL_S and self._used() < _COOLED

    def needs_rest(self, resting: bool) -> bool:
        return self.run_s > self._settings.run_minutes * (30 if resting else 60)

    def save(self) -> "dict[str, int]":
        """0.3.0 reads the heat as `overload_s`, of which it allows 300."""
        heat = {"rise_k": round(self.rise_k), "overload_s": round(300 * self._used())}
        return dict(heat, stalled_s=round(self.stalled_s))

    def restore(self, saved: "dict[str, int]") -> None:
        """Nobody knows how long the power was off, so nothing has cooled."""
        self.rise_k = saved.get("rise_k", saved.get("overload_s", 0) / 5)
        self.stalled_s = saved.get("stalled_s", 0)
