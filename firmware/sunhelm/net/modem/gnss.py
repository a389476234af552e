"""The modem's own satellite receiver. It is asked in the modem's task, between the SMS."""

from sunhelm.control import modes
from sunhelm.lazy import load
from sunhelm.net.modem.at import Refused

if False:  # types only
    from sunhelm.interfaces import Controller, Dialect
    from sunhelm.net.modem import Modem
    from sunhelm.timekeeping.gps import Fixes

_REST_S, _RETRY_S = 600, 40
# A SIM7080 is off its network while it searches, so it does so seldom.
_SHARED_REST_S, _SHARED_RETRY_S = 7 * 86400, 6 * 3600
_LOST_S = 1800
_LOOK_MS = 2000
_COLD_START_S = 150


class Gnss:
    def __init__(self, tracker: "Controller", modem: "Modem") -> None:
        self._tracker, self._modem = tracker, modem
        self._shares_radio = modem.settings.type == "sim7080"
        self._search: Search | None = None
        self._trouble = ""
        self._due_at = self._wanted_at = tracker.clock.uptime
        if self._shares_radio and tracker.clock.source == "gps":  # this is only a restart
            self._due_at = self._wanted_at = self._due_at + _SHARED_RETRY_S

    def watch(self) -> None:
        lost = self._tracker.clock.uptime - self._wanted_at >= _LOST_S
        self._tracker.alarms.set("gps", lost, self._trouble)

    async def take_turn(self) -> None:
        tracker = self._tracker
        if tracker.clock.uptime < self._due_at:
            return
        search, self._search = self._search or Search(tracker, self._modem), None
        due_at, self._due_at = self._due_at, tracker.clock.uptime + _REST_S  # if the modem fails
        fixed = await (search.with_the_radio() if self._shares_radio else search.look())
        if fixed is None:
            self._search, self._due_at = search, due_at
            return
        self._trouble, now = search.trouble, tracker.clock.uptime
        if not self._shares_radio:
            self._due_at = now + (_REST_S if fixed else _RETRY_S)
        elif fixed:
            self._due_at = now + _SHARED_REST_S
        else:
            waiting = tracker.supervisor.mode == modes.WAITING or tracker.clock.now() is None
            self._due_at = now + (_REST_S if waiting or search.gave_way else _SHARED_RETRY_S)
        if fixed:
            self._wanted_at = self._due_at if self._shares_radio else now


class Search:
    """Its methods return True once a fix is believed, False to give up, and None to go on."""

    def __init__(self, tracker: "Controller", modem: "Modem") -> None:
        self._tracker, self._modem = tracker, modem
        self._fixes: Fixes | None = None
        self._query = ""
        self.gave_way = False
        self.trouble = "this modem has no satellite receiver"  # until it answers

    async def look(self, patience_s: int = 20) -> "bool | None":
        """Ask once. The receiver is left on, as a GPS is."""
        modem = self._modem
        if not self._fixes:
            from sunhelm.timekeeping.gps import Fixes

            dialect: Dialect = load(modem.dialect)
            await self._offer("+CGNSSPWR=1" if modem.settings.type == "a7670" else dialect.GNSS_ON)
            self._fixes, self._query = Fixes(self._tracker), dialect.GNSS_FIX
        try:
            reply = await modem.at.command(self._query, self._query + ":")
            self.trouble = "check the modem's GNSS aerial"
            if self._fixes.take(as_nmea(reply or "")):
                self.trouble = ""
                return True
        except Refused:
            pass  # an A7670's receiver takes some seconds to start
        return None if self._fixes.worth_waiting(patience_s) else False

    async def with_the_radio(self) -> "bool | None":
        """Take a SIM7080 off its data service for the search, which gives way to any alarm."""
        modem, alarms = self._modem, self._tracker.alarms.active
        joining = not (modem.ready() or "modem" in alarms or "sim" in alarms)
        if joining or self._sms_is_due():
            return None
        from sunhelm.net.modem.sim7080 import DATA_OFF, GNSS_OFF

        known, fixed = set(alarms), None
        modem.urgent = True
        try:
            if modem.stream:
                await modem.stream.close()
            modem.online = False
            while fixed is None and not self.gave_way:
                await self._offer(DATA_OFF)  # each time, since it may have been starting
                await modem.pause(_LOOK_MS)
                fixed = await self.look(_COLD_START_S)
                self.gave_way = self._sms_is_due() or not known.issuperset(alarms)
            await self._offer(GNSS_OFF)  # if the modem fails first, setting it up does this
        finally:
            modem.urgent = False
        return bool(fixed)

    def _sms_is_due(self) -> bool:
        sms = self._tracker.sms
        return bool(sms and self._modem.ready() and sms.due())

    async def _offer(self, text: str) -> None:
        try:
            await self._modem.at.command(text)
        except Refused:
            pass  # it was so already


def as_nmea(reply: str) -> bytes:
    """Return the RMC sentence for a reply to +CGNSINF or +CGPSINFO. With no fix, it is empty."""
    fields = reply.split(",")
    try:
        if fields[1] in ("N", "S"):
            place, date, clock = ",".join(fields[:4]), fields[4], fields[5]
        elif fields[:2] == ["1", "1"]:  # it is on, and has a fix
            stamp = fields[2]
            date, clock = stamp[6:8] + stamp[4:6] + stamp[2:4], stamp[8:]
            place = _in_minutes(fields[3], "NS") + "," + _in_minutes(fields[4], "EW")
        else:
            return b""
    except (IndexError, ValueError, OverflowError):
        return b""
    body, checksum = ("GNRMC,%s,A,%s,,,%s" % (clock, place, date)).encode(), 0
    for byte in body:
        checksum ^= byte
    return b"$" + body + ("*%02X" % checksum).encode()


def _in_minutes(degrees: str, letters: str) -> str:
    angle = float(degrees)
    whole, thousandths = divmod(round(abs(angle) * 60_000), 60_000)
    return "%03d%02d.%03d,%s" % (whole, thousandths // 1000, thousandths % 1000, letters[angle < 0])
