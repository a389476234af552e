"""The Modbus RTU server: it answers reads from the status snapshot, and hands writes on."""

import asyncio
from math import ceil
from struct import pack, pack_into, unpack_from

from micropython import const

from sunhelm.drivers.rs485 import Rs485
from sunhelm.lazy import Scope
from sunhelm.links.modbus.frames import FUNCTIONS, seal, split
from sunhelm.links.snapshot import snapshot

if False:  # types only
    from sunhelm.commands.session import Remote
    from sunhelm.interfaces import Controller, Expect, Reading

_ILLEGAL_FUNCTION = const(1)
_ILLEGAL_ADDRESS = const(2)
_ILLEGAL_VALUE = const(3)
_BASE = const(40000)
_STATE = ("name", "mode", "alarms", "homed1", "homed2", "stow", "stow_state", "tilt", "manual")
_EVERY_TICKS = 6  # 3 s, so that two in a row can be lost within the shortest field.stale_seconds
_MOST_TENTHS = 1499  # followers drop a higher gust as nonsense
_NO_GUST = 0xFFFF  # the cups have failed: followers stow at once


class Server:
    def __init__(self, tracker: "Controller") -> None:
        with Scope():
            from sunhelm.links.modbus.layout import address_of

        self.tracker = tracker
        self.bus = Rs485(tracker.board, tracker.settings.modbus)
        self.heard = b""  # and not yet dealt with
        self.gust_address = address_of("FieldGust")
        # What writes.py keeps between its visits.
        self.remote: Remote | None = None
        self.manual: list[float | None] = [None, None]  # each axis's angle for manual mode
        self.last_stow = (0, b""), ""  # the write, and its cause
        self._state = ""
        self._image = bytearray()
        self._readings: list[Reading] = []

    async def run(self, expect: "Expect") -> None:
        tracker = self.tracker
        unit: int = tracker.settings.modbus.address  # type: ignore[assignment]  # or it is off
        while True:
            expect(None)
            more = await self.bus.receive(not self.heard)
            self.heard += more
            while len(self.heard) > (256 if more else 0):
                expect(15_000)  # a change of settings takes 4 s, and may wait for another
                message, self.heard = split(self.heard, unit)
                if message and message[0] in (0, unit) and message[1] < 128:
                    if tracker.heartbeat:
                        tracker.heartbeat.heard()
                    if message[0]:
                        tracker.unconfirmed.discard("modbus")
                    with Scope():
                        reply = await self._answer(message)
                    # If another frame has followed, the master has stopped waiting.
                    if message[0] and len(self.heard) < 4 and not more:
                        if isinstance(reply, int):
                            reply = bytes((unit, message[1] | 128, reply))
                        await self.bus.send(seal(reply), bool(tracker.ending))
                await asyncio.sleep_ms(0)

    async def _answer(self, message: bytes) -> "bytes | int":
        """Return the reply, or an exception code."""
        function, size = message[1], len(message)
        if function not in FUNCTIONS:
            return _ILLEGAL_FUNCTION
        if size < 6 or (size > 6) != (function == 16):
            return _ILLEGAL_VALUE
        address, count = unpack_from(">HH", message, 2)
        if function > 4:
            data = message[4:] if function == 6 else message[7:]
            if function == 16 and not 0 < 2 * count == message[6] == len(data):
                return _ILLEGAL_VALUE
            return await self._write(address, data, not message[0]) or message[:6]
        if not 0 < count <= 125:
            return _ILLEGAL_VALUE
        start = 2 * (address - _BASE)
        registers = (await self._registers())[start : start + 2 * count]
        if start < 0 or len(registers) < 2 * count:
            return _ILLEGAL_ADDRESS
        return message[:2] + bytes((2 * count,)) + registers

    async def _write(self, address: int, data: bytes, broadcast: bool) -> int:
        """Return an exception code, or 0. What masters repeat is taken without loading code."""
        tracker = self.tracker
        if address == self.gust_address and len(data) == 2:
            gust = unpack_from(">H", data)[0] / 10
            if not tracker.field:
                return _ILLEGAL_FUNCTION
            tracker.field.wind(gust)
            if data == b"\xff\xff":  # the leader's cups have failed
                tracker.field.lose()
            return 0 if gust < 150 else _ILLEGAL_VALUE
        written, cause = self.last_stow
        if written == (address, data) and cause in tracker.stow.commanded("modbus"):
            return 0
        from sunhelm.links.modbus.writes import write

        return await write(self, address, data, broadcast)

    async def _registers(self) -> bytearray:
        """Readings are packed each time. The rest is drawn again only when the state changes."""
        tracker, settings = self.tracker, self.tracker.settings
        status = snapshot(tracker)
        status["stow_speed"] = settings.wind.stow_speed
        status["release_speed"] = settings.wind.release_speed
        status["manual1"], status["manual2"] = self.manual
        status["stow"], status["tilt"] = tracker.stow.save(), settings.mount.axis_tilt
        status["manual"] = bool(tracker.supervisor.request)
        state = repr([status.get(key) for key in _STATE])
        if state != self._state:
            from sunhelm.links.modbus import image

            self._image, self._readings = await image.draw(tracker, status)
            self._state = state
        for offset, form, key, scale in self._readings:
            value = status.get(key)
            if value is None:  # SunSpec's "not implemented"
                value = -0x80000000 if form == ">i" else 0xFFFF if form == ">H" else 0xFFFFFFFF
            else:
                value = round(value * scale)
            pack_into(form, self._image, offset, value)
        return self._image


def attach(tracker: "Controller") -> None:
    server = Server(tracker)
    tracker.keeper.before_write = server.bus.finish
    tracker.add_task("modbus", server.run)
    if tracker.settings.modbus.master:
        attach_master(server)


class WindSender:
    """Each broadcast holds the highest gust since the last, as followers have their own limits."""

    def __init__(self, server: "Server") -> None:
        self._server = server
        self._due = asyncio.Event()
        self._peak = 0.0
        self._ticks = self._band = 0

    def poll(self) -> None:
        tracker = self._server.tracker
        gust, limits = tracker.wind.gust, tracker.settings.wind
        band = (
            3
            if tracker.wind.broken
            else (gust >= limits.release_speed) + (gust >= limits.stow_speed)
        )
        self._ticks = _EVERY_TICKS if band != self._band else min(_EVERY_TICKS, self._ticks + 1)
        self._peak, self._band = max(self._peak, gust), band
        if self._ticks == _EVERY_TICKS:
            self._due.set()

    async def run(self, expect: "Expect") -> None:
        server = self._server
        while True:
            expect(None)
            await self._due.wait()
            self._due.clear()
            expect(1000)
            tenths = min(_MOST_TENTHS, ceil(self._peak * 10))
            tenths = _NO_GUST if server.tracker.wind.broken else tenths
            frame = seal(pack(">BBHH", 0, 6, server.gust_address, tenths))
            if not server.heard and await server.bus.send(frame):  # or else at the next tick
                self._peak, self._ticks = server.tracker.wind.gust, 0


def attach_master(server: "Server") -> None:
    sender = WindSender(server)
    server.tracker.every_tick.append(sender.poll)
    server.tracker.add_task("modbus_wind", sender.run)
