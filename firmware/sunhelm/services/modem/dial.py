"""Opening a TCP connection. It can take minutes, so it gives way to SMS at every step."""

import asyncio

from sunhelm.drivers.at import Refused
from sunhelm.lazy import borrow, load

if False:  # types only
    from typing import Any

    from sunhelm.services.modem import Modem

_LIMIT_MS = 290_000
_POLL_MS = 200
_HOST = "abcdefghijklmnopqrstuvwxyz0123456789.-_"


class _Dial:
    """What a dialect's go_online and connect work with."""

    def __init__(self, modem: "Modem") -> None:
        self._modem = modem

    def _check(self) -> None:
        if not self._modem.ready():
            raise OSError("the modem left the network")

    async def command(self, text: str, seconds: int = 10, end: str = "OK") -> None:
        while self._modem.urgent:
            await asyncio.sleep_ms(_POLL_MS)
        self._check()
        await self._modem.at.command(text, "", seconds, end)

    async def start(self, text: str, result: str, good: str, seconds: int) -> None:
        """Run a command whose result follows its OK. The modem is free for others meanwhile."""
        at = self._modem.at
        at.notices[result] = ""
        try:
            await self.command(text, 20)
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

    async def open(self, host: str, port: int) -> "Any":
        modem = self._modem
        dialect = borrow(modem.dialect)
        if modem.stream:
            await modem.stream.close()
        online, modem.online = modem.online, False  # after any failure, start from the beginning
        if not online or modem.at.notices.get(dialect.CLOSED[1]):
            await dialect.go_online(self, modem.settings)
        stream = load("services.modem.stream").Stream(modem, dialect)
        await dialect.connect(self, host, port)
        modem.online, modem.stream = True, stream
        return stream


async def open_tcp(modem: "Modem", host: str, port: int) -> "Any":
    if not 0 < len(host) < 254 or any(char not in _HOST for char in host.lower()):
        raise OSError("not a host name")
    try:
        return await asyncio.wait_for_ms(_Dial(modem).open(host, port), _LIMIT_MS)
    except asyncio.TimeoutError:  # noqa: UP041 (MicroPython has no builtin of that name)
        raise OSError("timed out")
