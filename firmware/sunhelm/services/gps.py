"""Hearing the GPS for a few seconds every ten minutes.

A clock needs no more, and parsing without a pause would be most of the controller's work.
"""

import asyncio

from sunhelm.lazy import forget, loading
from sunhelm.tasks import fetch, gradually

if False:  # types only
    from collections.abc import Callable

    from sunhelm.app import Tracker

_RETRY_S, _REST_S, _LOST_S = 40, 600, 1800


def attach(tracker: "Tracker") -> None:
    clock, settings = tracker.clock, tracker.settings.gps
    uart = tracker.board.receiver(settings.port, settings.baud, max(400, settings.baud // 80))

    async def run(expect: "Callable[[int], None]") -> None:
        fixed_at = clock.uptime
        while True:
            rest_s = 1 if clock.now() is None or clock.uptime - fixed_at < 5 else _RETRY_S
            if uart.any():
                try:
                    await gradually(loading("dates", "drivers.nmea"))
                    if (
                        await (await fetch("services.gps_fix"))
                        .Listener(tracker, uart)
                        .listen(expect)
                    ):
                        fixed_at, rest_s = clock.uptime, _REST_S
                finally:
                    forget("drivers.nmea", "dates")
            tracker.alarms.set("gps", clock.uptime - fixed_at >= _LOST_S)
            expect(1000 * rest_s)
            await asyncio.sleep_ms(1000 * rest_s)

    tracker.add_task("gps", run)
