"""Times as the owner's watch shows them. Whatever is stored or sent stays in UTC."""

from sunhelm.dates import format_time, parse_time


def parse_offset(text: str) -> float:
    """Read +02:00, -0330, UTC+2 or 5.5 h, and return the hours ahead of UTC."""
    text = text.lower().replace("\u2212", "-").replace(",", ".").replace(" ", "")
    if text[:3] in ("utc", "gmt"):
        text = text[3:] or "0"
    digits = (text[1:] if text[:1] in "+-" else text).replace("hours", "h").rstrip("h")
    if len(digits) == 4 and digits.isdigit():
        digits = digits[:2] + ":" + digits[2:]
    hours, _, minutes = digits.partition(":")
    if not (hours[:1].isdigit() and float(hours) <= 14 and 0 <= int(minutes or "0") < 60):
        raise ValueError("no such offset from UTC")
    return (float(hours) + int(minutes or "0") / 60) * (-1 if text[0] == "-" else 1)


def seconds_ahead(hours: "float | None") -> int:
    return round((hours or 0) * 60) * 60


def zone(hours: "float | None") -> str:
    """As +02:00; Z if there is no offset."""
    if hours is None:
        return "Z"
    minutes = abs(seconds_ahead(hours)) // 60
    return "%s%02d:%02d" % ("-" if hours < 0 else "+", minutes // 60, minutes % 60)


def format_local(unix: int, hours: "float | None") -> str:
    return format_time(unix + seconds_ahead(hours))[:-1] + zone(hours)


def time_of_day(unix: int, hours: "float | None") -> str:
    """To the nearest minute."""
    return format_local(unix + 30, hours)[11:16] + (" UTC" if hours is None else "")


def local_line(line: str, hours: "float | None") -> str:
    """Return a line of the log with its time in local time."""
    try:
        return (
            format_local(parse_time(line[:20]), hours) + line[20:] if line[19:20] == "Z" else line
        )
    except ValueError:  # a damaged line
        return line


def split_zone(text: str) -> "tuple[str, float | None]":
    """Return a typed time without its zone, and that zone's hours, if it names one."""
    text, colon = text.upper().replace("\u2212", "-"), text.find(":")
    for at in range(colon + 1, len(text)):
        if text[at] in "+-ZUG":
            return text[:at].strip(), 0 if text[at:] == "Z" else parse_offset(text[at:])
    return text, None
