"""Keeping a cellular modem on its network, and sharing it between SMS and one TCP stream."""

import asyncio

from sunhelm.lazy import Scope
from sunhelm.net.modem.at import At

if False:  # types only
    from sunhelm.interfaces import Controller, Expect, Job, MountParts, Status
    from sunhelm.net.modem.stream import Stream

_TURN_MS = 2000
_TURNS_A_CHECK = 15
_WORK_MS = 300_000  # the commands after a pause, which may queue behind TCP's


class Modem:
    def __init__(self, tracker: "MountParts") -> None:
        self.tracker = tracker
        settings = self.settings = tracker.settings.modem
        uart = tracker.board.uart(settings.port, settings.baud, rxbuf=512)
        if settings.type == "sim7080":
            from sunhelm.net.modem.sim7080_stream import HexingUart

            uart = HexingUart(uart)  # type: ignore[assignment]
        self.at = At(uart)
        self.dialect = "net.modem." + ("sim7600" if settings.type == "a7670" else settings.type)
        self.registration: tuple[str, ...] = ()  # the dialect's queries
        self.state = "starting"
        self.signal: int | None = None  # dBm
        self.ready_at = 0
        self.online = False  # packet data is set up
        self.redial = 0, 0  # dial.py's back-off: until when, and how long it last was
        self.stream: Stream | None = None
        self.serve: Job | None = None  # the SMS link's turn
        self.locate: Job | None = None  # the satellite receiver's
        self.urgent = False  # one of those needs the modem, so dialling must stand back
        self._key = None if settings.power_key == "none" else tracker.board.output("modem_power")
        self.hold_key(False)

    def hold_key(self, pressed: bool) -> None:
        if self._key:
            self._key.value(pressed == (self.settings.power_key == "high"))

    def close(self) -> None:
        self.hold_key(False)  # the board has just switched every output off

    def ready(self) -> bool:
        return self.state == "ready" and not self.at.lost

    async def pause(self, duration_ms: int) -> None:
        self._expect(duration_ms + _WORK_MS)
        await asyncio.sleep_ms(duration_ms)
        self.at.pump()

    async def run(self, expect: "Expect") -> None:
        self._expect = expect
        while True:
            await self._bring_up()
            try:
                await self._watch()
            except OSError:
                pass  # bring_up finds out what is wrong, and raises the alarm if it lasts
            finally:
                self.state, self.signal, self.urgent = "starting", None, False

    async def _bring_up(self) -> None:
        with Scope():
            from sunhelm.net.modem.start import bring_up

            await bring_up(self)

    async def _ask_the_time(self) -> None:
        from sunhelm.net.modem import clock

        await clock.fetch(self)

    async def _watch(self) -> None:
        while await self.registered():
            quality = (await self.at.command("+CSQ", "+CSQ:") or "").split(",")[0]
            level = int(quality) if quality.isdigit() else 99
            self.signal = 2 * level - 113 if level < 32 else None  # the rest is on other scales
            if self.tracker.clock.now() is None:
                await self._ask_the_time()
            for _ in range(_TURNS_A_CHECK):
                if self.at.lost:
                    return
                with Scope():
                    if self.serve:
                        await self.serve()
                    if self.locate:
                        await self.locate()
                await self.pause(_TURN_MS)

    async def registered(self) -> bool:
        for query in self.registration:
            # Home, roaming, and each of them for SMS only. An unsolicited report has no "0,".
            if await self.at.command(query + "?", query + ": 0,") in ("1", "5", "6", "7"):
                return True
        return False

    async def open_tcp(self, host: str, port: int) -> "Stream":
        """Return a Stream, in place of any earlier one. Raise OSError, within 300 s."""
        if not self.ready():
            raise OSError("the modem is not on a network")
        from sunhelm.net.modem import dial

        return await dial.open_tcp(self, host, port)

    def report(self, status: "Status") -> None:
        status["modem"], status["modem_dbm"] = self.state, self.signal


def attach(tracker: "Controller") -> None:
    modem = tracker.modem = Modem(tracker)
    tracker.reporters.append(modem.report)
    tracker.at_stop.append(modem.close)
    tracker.add_task("modem", modem.run)
    if modem.settings.gnss:
        from sunhelm.net.modem.gnss import Gnss

        gnss = Gnss(tracker, modem)
        modem.locate = gnss.take_turn
        tracker.every_plan.append(gnss.watch)
