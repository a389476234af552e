"""The field's two topics: `wind`, a bare gust, and `leader`, what its sender makes of the wind."""

import json

if False:  # types only
    from sunhelm.links.mqtt.link import Link
    from sunhelm.protection.field import FieldWind

_UNITS = (("m/s", 1), ("km/h", 1 / 3.6), ("mph", 0.44704), ("kn", 0.51444), ("", 1))
_LONGEST = 200


class Sharing:
    """A leader's part."""

    def __init__(self, link: "Link") -> None:
        self._link = link
        self._told: tuple[str, bool] | None = None
        self._told_at = 0

    def queue(self, now: int) -> bool:
        """Queue a message, if one is due."""
        link, tracker = self._link, self._link.tracker
        wind, every_s = tracker.wind, tracker.settings.field.stale_seconds // 4
        limits = tracker.settings.wind.release_speed, tracker.settings.wind.stow_speed
        crossed = any(link.shared < limit <= link.peak for limit in limits)
        stow = "wind" in tracker.stow.sensed and (wind.too_strong(True) or wind.owed_ms > 0)
        if not wind.broken and (crossed or now - link.wind_at >= every_s):
            link.publish(link.field_topic + "wind", "%.2f" % (link.peak + 0.005))  # rounded up
            link.shared, link.peak, link.wind_at = link.peak, wind.gust, now
        elif self._told != (wind.health(), stow) or now - self._told_at >= 2 * every_s:
            self._told, self._told_at = (wind.health(), stow), now
            news = {"id": link.id, "mean": round(wind.mean, 2), "health": wind.health()}
            link.publish(link.field_topic + "leader", dict(news, stow=stow))
        else:
            return False
        return True


def take(field: "FieldWind", kind: str, payload: bytes) -> None:
    """A follower's part. What cannot be read changes nothing, so the wind goes stale."""
    try:
        if len(payload) > _LONGEST:
            raise ValueError
        if kind == "leader":
            news = json.loads(payload)
            mean, health = _speed(news["mean"]), news["health"]
            if health not in ("live", "silent", "dead"):
                raise ValueError
            field.hear_leader(str(news["id"]), mean, health, news["stow"] is True)
        else:
            text = payload.decode().strip()
            field.wind(_speed(json.loads(text)["gust"] if text[:1] == "{" else text))
    except (ValueError, KeyError, TypeError):
        field.unreadable = True


def _speed(given: object) -> float:
    """In m/s, from a number with a point or a comma, and perhaps a unit."""
    text = str(given).lower().replace(",", ".")
    unit, factor = [row for row in _UNITS if text.endswith(row[0])][0]
    speed = float(text[: len(text) - len(unit)]) * factor
    if not 0 <= speed < 150:
        raise ValueError
    return speed
