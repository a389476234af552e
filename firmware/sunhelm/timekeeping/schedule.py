"""When each source of the time is consulted. The other files here judge what it says."""

import asyncio

from sunhelm.lazy import Scope

if False:  # types only
    from machine import UART

    from sunhelm.interfaces import Controller, Expect, Status

_RTC_EVERY_S = 180
_RETRY_S, _REST_S, _LOST_S = 40, 600, 1800
_WORK_MS = 60_000  # to join, look up the name and ask


def attach_rtc(tracker: "Controller") -> None:
    clock = tracker.clock
    due_at, seen, copied = 0, -1, -1  # the clock's changes: last noticed, and last on the chip

    def consult() -> None:
        nonlocal due_at, seen, copied
        if clock.uptime >= due_at or clock.changes != seen:
            from sunhelm.timekeeping.rtc import check

            answered = check(tracker, clock.changes != copied)
            due_at, seen = clock.uptime + _RTC_EVERY_S, clock.changes
            copied = seen if answered else copied
            tracker.alarms.set("rtc", not answered)

    tracker.chores.append(consult)


async def _listen(tracker: "Controller", uart: "UART", expect: "Expect") -> bool:
    with Scope():
        from sunhelm.timekeeping.gps import Listener

        return await Listener(tracker, uart).listen(expect)


def attach_gps(tracker: "Controller") -> None:
    """It listens for a few seconds every ten minutes: parsing without a pause would be most of the
    controller's work."""
    clock, settings = tracker.clock, tracker.settings.gps
    uart = tracker.board.receiver(settings.port, settings.baud, max(400, settings.baud // 80))

    async def run(expect: "Expect") -> None:
        fixed_at = clock.uptime
        while True:
            rest_s = 1 if clock.now() is None or clock.uptime - fixed_at < 5 else _RETRY_S
            if uart.any():
                if await _listen(tracker, uart, expect):
                    fixed_at, rest_s = clock.uptime, _REST_S
            tracker.alarms.set("gps", clock.uptime - fixed_at >= _LOST_S)
            expect(1000 * rest_s)
            await asyncio.sleep_ms(1000 * rest_s)

    tracker.add_task("gps", run)


class Ntp:
    def __init__(self, tracker: "Controller") -> None:
        self.tracker = tracker
        self.state = "asking"  # then "ok", or what is wrong
        self.failures = 0  # in a row
        self.offset: int | None = None  # from the uptime, of an answer that awaits a second

    def report(self, status: "Status") -> None:
        from sunhelm.net.wifi import signal

        status["ntp"], status["signal"] = self.state, signal()

    async def run(self, expect: "Expect") -> None:
        while True:
            expect(_WORK_MS)
            rest_ms = 1000 * await self._check()
            expect(rest_ms)
            await asyncio.sleep_ms(rest_ms)

    async def _check(self) -> int:
        from sunhelm.timekeeping.ntp import check

        return await check(self)


def attach_ntp(tracker: "Controller") -> None:
    if not tracker.board.wifi:
        tracker.alarms.set("settings", True, "clock.ntp needs a board with Wi-Fi")
        return
    from sunhelm.net.wifi import switch_on

    switch_on()
    ntp = Ntp(tracker)
    tracker.reporters.append(ntp.report)
    tracker.add_task("ntp", ntp.run)
