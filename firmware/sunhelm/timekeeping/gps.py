"""Time and place from a GPS receiver, believed only when several fixes agree."""

import asyncio

from sunhelm.dates import parse_time
from sunhelm.drivers.sensors.nmea import NmeaParser
from sunhelm.timekeeping.clock import JUMP_S

if False:  # types only
    from machine import UART

    from sunhelm.interfaces import Controller, Expect, Place

_AGREE_S = 3  # fixes must agree for this long,
_SURPRISE_S = 60  # or for this long if they contradict what is believed
_LISTEN_S, _MORE_S = 20, 100
_LONGEST_OFF_DAYS = 730
_SAME_PLACE = 0.05  # degrees


class Listener:
    def __init__(self, tracker: "Controller", uart: "UART") -> None:
        self._tracker, self._uart = tracker, uart

    async def listen(self, expect: "Expect") -> bool:
        """Return whether a fix came and was believed."""
        fixes = Fixes(self._tracker)
        for _ in range(8):  # what waits in the buffer is minutes old
            self._chunk()
        while fixes.worth_waiting():
            expect(200)
            await asyncio.sleep_ms(200)
            for _ in range(5):
                chunk = self._chunk()
                if not chunk:
                    break
                if fixes.take(chunk):
                    return True
        return False

    def _chunk(self) -> "bytes | None":
        """On rp2, asking for more than has arrived blocks for as long as bytes keep coming."""
        return self._uart.read(min(256, self._uart.any()))


class Fixes:
    """Those of one spell of listening, from a receiver on a port or in the modem."""

    def __init__(self, tracker: "Controller") -> None:
        self._tracker, self._started = tracker, tracker.clock.uptime
        self._parser = NmeaParser(parse_time(tracker.settings.clock.not_before))
        # The first of the fixes that agree: the uptime, the time and the place.
        self._run: tuple[int, int, Place] | None = None
        self._count = 0

    def worth_waiting(self, first_s: int = _LISTEN_S) -> bool:
        """Wait `first_s` for a fix, and then long enough for a surprise to be borne out."""
        return self._tracker.clock.uptime - self._started < first_s + (_MORE_S if self._run else 0)

    def take(self, nmea: bytes) -> bool:
        """Return whether a fix has now been believed."""
        for unix, latitude, longitude in self._parser.feed(nmea):
            if self._parser.rolled_over and not self._plausible(unix):
                continue
            if self._agreed(unix, (latitude, longitude)):
                self._believe(unix, (latitude, longitude))
                return True
        return False

    def _plausible(self, unix: int) -> bool:
        """A date that a receiver made up looks like a rollover, but lands years from the truth."""
        now, day = self._tracker.clock.now(), self._tracker.keeper.notes.get("day")
        if now is not None:
            return abs(unix - now) < 86400
        return day is None or unix // 86400 - day < _LONGEST_OFF_DAYS

    def _agreed(self, unix: int, place: tuple[float, float]) -> bool:
        clock, run = self._tracker.clock, self._run
        if not run or abs(unix - run[1] - (clock.uptime - run[0])) > 2 or _apart(place, run[2]):
            run, self._count = (clock.uptime, unix, place), 0
        self._run = run
        self._count += 1
        now, known = clock.now(), self._tracker.keeper.notes.get("place")
        surprise = (now is not None and abs(unix - now) > JUMP_S) or (
            known and _apart(place, known)
        )
        return self._count >= 3 and unix - run[1] >= (_SURPRISE_S if surprise else _AGREE_S)

    def _believe(self, unix: int, place: tuple[float, float]) -> None:
        tracker = self._tracker
        clock, site, notes = tracker.clock, tracker.settings.site, tracker.keeper.notes
        now = clock.now()
        if now is not None and abs(unix - now) > JUMP_S:
            tracker.alarms.set("clock_jump", True, "the GPS differs by %d s" % (unix - now))
        if now is None or abs(unix - now) > 1 or clock.source != "gps":
            clock.set(unix, "gps")
        notes["day"] = unix // 86400
        tracker.replan = tracker.replan or now is None
        known, typed = notes.get("place"), site.latitude is not None and site.longitude is not None
        if site.latitude is not None and site.longitude is not None:
            tracker.alarms.set("site", _apart(place, (site.latitude, site.longitude), 0.5))
        if not known or _apart(place, known):
            notes["place"] = [round(place[0], 4), round(place[1], 4)]
            tracker.log.add("GPS place %.4f %.4f" % place)
            if not typed and (place[0] < 0) != bool(known and known[0] < 0):
                tracker.end("restart")  # the default azimuth limits face the equator
            elif not typed:
                tracker.ephemeris = None  # to be made anew, for this place


def _apart(first: "Place", second: "Place", limit: float = _SAME_PLACE) -> bool:
    east = abs(first[1] - second[1])
    return abs(first[0] - second[0]) > limit or min(east, 360 - east) > limit
