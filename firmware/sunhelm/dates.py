"""Calendar arithmetic in Unix seconds, the same on every port whatever its own epoch."""

_DAY_S = 86400


def _days(year: int, month: int, day: int) -> int:
    if month < 3:  # years run from March, so that the leap day comes last
        year, month = year - 1, month + 12
    leap_days = year // 4 - year // 100 + year // 400
    return 365 * year + leap_days + (153 * month - 457) // 5 + day - 719469


def to_unix(year: int, month: int, day: int, hour: int = 0, minute: int = 0, sec: int = 0) -> int:
    """Raise ValueError for a moment that does not exist. A leap second is allowed."""
    days = _days(year, month, day)
    in_month = 0 < month < 13 and day > 0 and days < _days(year, month + 1, 1)
    if not (in_month and 0 <= hour < 24 and 0 <= minute < 60 and 0 <= sec <= 60):
        raise ValueError("no such date or time")
    return days * _DAY_S + hour * 3600 + minute * 60 + sec


def from_unix(unix_seconds: int) -> tuple[int, int, int, int, int, int]:
    days, seconds = divmod(unix_seconds, _DAY_S)
    year, month = 1970 + days // 365, 12
    while _days(year, 1, 1) > days:
        year -= 1
    while _days(year, month, 1) > days:
        month -= 1
    day = days - _days(year, month, 1) + 1
    return year, month, day, seconds // 3600, seconds // 60 % 60, seconds % 60


def format_time(unix_seconds: int) -> str:
    return "%04d-%02d-%02dT%02d:%02d:%02dZ" % from_unix(unix_seconds)


def parse_time(text: str) -> int:
    """Read 2026-06-21 or 2026-06-21T12:00[:00][Z], as UTC."""
    date, _, clock = text.upper().rstrip("Z").replace(" ", "T").partition("T")
    parts = date.split("-") + (clock.split(":") if clock else [])
    try:
        if len(parts[0]) == 4 and date.count("-") == 2 and len(parts) in (3, 5, 6):
            return to_unix(*[int(part) for part in parts])
    except ValueError:
        pass
    raise ValueError("expected a UTC date such as 2026-06-21 or 2026-06-21T12:00:00Z")
