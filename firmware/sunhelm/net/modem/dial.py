"""Opening a TCP connection. It can take minutes, so it gives way to SMS at every step."""

import asyncio

from sunhelm.lazy import load
from sunhelm.net.modem.at import Refused

if False:  # types only
    from sunhelm.interfaces import Dialect
    from sunhelm.net.modem import Modem
    from sunhelm.net.modem.stream import Stream

_LIMIT_MS = 290_000
_POLL_MS = 200
_FIRST_REST_S, _LONGEST_REST_S = 120, 600
# One wording, so that MQTT logs an outage once.
_NO_DATA = "the modem has no data service: check modem.apn and credit"
_HOST = "abcdefghijklmnopqrstuvwxyz0123456789.-_"


class Dial:
    """What a dialect's go_online and connect work with."""

    def __init__(self, modem: "Modem") -> None:
        self._modem = modem

    def _check(self) -> None:
        if not self._modem.ready():
            raise OSError("the modem left the network")

    async def command(
        self, text: str, seconds: int = 10, end: str = "OK", want: str = ""
    ) -> "str | None":
        while self._modem.urgent:
            await asyncio.sleep_ms(_POLL_MS)
        self._check()
        return await self._modem.at.command(text, want, seconds, end)

    async def start(self, text: str, result: str, good: str, seconds: int, ok_s: int = 20) -> None:
        """Run a command whose result follows its OK. The modem is free for others meanwhile."""
        at = self._modem.at
        at.notices[result] = ""
        try:
            await self.command(text, ok_s)
            for _ in range(seconds * 1000 // _POLL_MS):
                if at.notices[result]:
                    break
                await asyncio.sleep_ms(_POLL_MS)
                at.pump()
                self._check()
            if at.notices[result] != result + good:
                raise Refused(at.notices[result][:40] or "timed out")
        finally:
            del at.notices[result]

    async def _detached(self) -> bool:
        try:
            return bool(await self.command("+CGATT?", 80, "OK", "+CGATT:") == "0")
        except Refused:
            return False

    async def _go_online_sparingly(self, dialect: "Dialect") -> None:
        """Some send no SMS while they dial, so back off when dialling is likely to fail."""
        modem, clock = self._modem, self._modem.tracker.clock
        due, rest_s = modem.redial
        if rest_s or await self._detached():
            due = due or clock.uptime + _FIRST_REST_S  # only trying may attach it
            modem.redial = due, rest_s
            if clock.uptime < due:
                await asyncio.sleep_ms(_POLL_MS)  # a caller that retries at once must not spin
                raise Refused(_NO_DATA)
        rest_s = min(_LONGEST_REST_S, 2 * rest_s or _FIRST_REST_S)
        try:
            await dialect.go_online(self, modem.settings)
        finally:
            modem.redial = clock.uptime + rest_s, rest_s  # a time-out counts too
        modem.redial = 0, 0

    async def open(self, host: str, port: int) -> "Stream":
        modem = self._modem
        dialect: Dialect = load(modem.dialect)
        if modem.stream:
            await modem.stream.close()
        online, modem.online = modem.online, False  # after any failure, start from the beginning
        if not online or modem.at.notices.get(dialect.CLOSED[1]):
            try:
                if modem.serve and dialect.DEAF_WHILE_DIALLING:
                    await self._go_online_sparingly(dialect)
                else:
                    await dialect.go_online(self, modem.settings)
            except Refused:
                raise Refused(_NO_DATA)
        stream = await self._new_stream(dialect)
        try:
            await dialect.connect(self, host, port)
        except Refused as error:
            from sunhelm.net.modem.causes import explain_connect

            raise Refused(explain_connect(error))
        modem.online, modem.stream = True, stream
        return stream

    async def _new_stream(self, dialect: "Dialect") -> "Stream":
        from sunhelm.net.modem.stream import Stream

        if self._modem.settings.type != "sim7080":
            return Stream(self._modem, dialect)
        from sunhelm.net.modem.sim7080_stream import Sim7080Stream

        return Sim7080Stream(self._modem, dialect)


async def open_tcp(modem: "Modem", host: str, port: int) -> "Stream":
    if not 0 < len(host) < 254 or any(char not in _HOST for char in host.lower()):
        raise OSError("not a host name")
    try:
        return await asyncio.wait_for_ms(Dial(modem).open(host, port), _LIMIT_MS)
    except asyncio.TimeoutError:  # noqa: UP041 (MicroPython has no builtin of that name)
        raise OSError("the modem did not connect in 5 minutes: check its signal")
