"""The network's time, for a controller that has no other."""

from sunhelm.dates import parse_time, to_unix
from sunhelm.net.modem.at import Refused

if False:  # types only
    from sunhelm.net.modem import Modem


def parse(text: str) -> int:
    """Read "yy/MM/dd,hh:mm:ss+zz": local time, and its zone in quarter-hours."""
    text = text.strip('"')
    year, month, day, hour, minute, second = [int(text[at : at + 2]) for at in range(0, 18, 3)]
    zone = int(text[17:])
    # Clocks that were never set count from 1970, 1980 or 2004.
    if year >= 70 or text[17] not in "+-" or not -48 <= zone <= 56:
        raise ValueError("not set")
    return to_unix(2000 + year, month, day, hour, minute, second) - 900 * zone


async def _read(modem: "Modem") -> int:
    return parse(await modem.at.command("+CCLK?", "+CCLK:") or "")


async def fetch(modem: "Modem") -> None:
    tracker = modem.tracker
    try:
        first, unix = await _read(modem), await _read(modem)  # the line has no checksum
    except (Refused, ValueError):
        return
    seen = tracker.keeper.notes.get("day", 0) * 86400
    earliest = max(seen, parse_time(tracker.settings.clock.not_before))
    if tracker.clock.now() is None and unix >= earliest and 0 <= unix - first <= 2:
        tracker.clock.set(unix, "network")
        tracker.log.add("time set from the mobile network")
        tracker.replan = True
