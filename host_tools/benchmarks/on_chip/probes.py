"""Runs on the emulated board, for chip.py. Each function prints one dict."""

import asyncio
import gc
from math import acos, asin, atan2, cos, degrees, radians, sin, tan
from time import ticks_diff, ticks_us

if False:  # types only
    from typing import Any

NOW = 1_782_032_400
gc.threshold(-1)  # the loader collects often, which the running controller does not


def noaa(unix: int, latitude: float, longitude: float) -> tuple[float, float]:
    """The baseline: the formulas of NOAA's solar calculator, as they are usually written."""
    t = (unix / 86400 + 2440587.5 - 2451545) / 36525
    mean = radians((280.46646 + t * (36000.76983 + t * 0.0003032)) % 360)
    anomaly = radians(357.52911 + t * (35999.05029 - 0.0001537 * t))
    e = 0.016708634 - t * (0.000042037 + 0.0000001267 * t)
    centre = sin(anomaly) * (1.914602 - t * (0.004817 + 0.000014 * t))
    centre += sin(2 * anomaly) * (0.019993 - 0.000101 * t) + sin(3 * anomaly) * 0.000289
    node = radians(125.04 - 1934.136 * t)
    apparent = mean + radians(centre - 0.00569 - 0.00478 * sin(node))
    seconds = 21.448 - t * (46.815 + t * (0.00059 - t * 0.001813))
    tilt = radians(23 + (26 + seconds / 60) / 60 + 0.00256 * cos(node))
    declination, y = asin(sin(tilt) * sin(apparent)), tan(tilt / 2) ** 2
    equation = y * sin(2 * mean) - 2 * e * sin(anomaly) + 4 * e * y * sin(anomaly) * cos(2 * mean)
    equation -= 0.5 * y * y * sin(4 * mean) + 1.25 * e * e * sin(2 * anomaly)
    hour, phi = radians(unix % 86400 / 240 + longitude - 180) + equation, radians(latitude)
    zenith = acos(sin(phi) * sin(declination) + cos(phi) * cos(declination) * cos(hour))
    azimuth = degrees(atan2(sin(hour), cos(hour) * sin(phi) - tan(declination) * cos(phi))) + 180
    slope = tan(1.5707963 - zenith)
    bent = (58.1 / slope - 0.07 / slope**3 + 0.000086 / slope**5) / 3600
    return azimuth, 90 - degrees(zenith) + bent


def _each_us(action: "Any", arguments: "list[Any]") -> int:
    gc.collect()
    start = ticks_us()
    for argument in arguments:
        action(argument)
    return ticks_diff(ticks_us(), start) // len(arguments)


def parts(second_of_nmea: bytes) -> None:
    from sunhelm.drivers.sensors.nmea import NmeaParser
    from sunhelm.sky.sun import Sun

    sun, times, parser = Sun(40.4, -3.7), [NOW + 5 * step for step in range(40)], NmeaParser()
    figures = {"sun_first_us": _each_us(sun.position, [NOW])}
    figures["sun_us"] = _each_us(sun.position, times)
    figures["noaa_us"] = _each_us(lambda unix: noaa(unix, 40.4, -3.7), times[:10])
    figures["sun_daily_us"] = _each_us(sun.position, [NOW + 86400])
    chunks = [second_of_nmea[at : at + 256] for at in range(0, len(second_of_nmea), 256)]
    figures["nmea_us"] = _each_us(parser.feed, chunks) * len(chunks)
    print(figures)


def running(settle_s: int, watch_s: int) -> None:
    """Run the controller, and add up its time and its garbage."""
    from sunhelm import app

    queue: Any = asyncio.core.IOQueue  # type: ignore[attr-defined]
    wait, tally = queue.wait_io_event, [0, 0]  # since when it has been busy, and in all
    figures = {}

    def timed_wait(self: "Any", timeout_ms: int) -> None:
        busy = ticks_diff(ticks_us(), tally[0]) if tally[0] else 0  # type: ignore
        tally[1] += busy
        wait(self, timeout_ms)
        tally[0] = ticks_us()  # type: ignore

    async def errand(tracker: "Any") -> None:
        tracker.hold = False
        for name, seconds in (("start", settle_s), ("steady", watch_s)):
            gc.collect()
            gc.threshold(-1)  # so that the heap's growth is all that was allocated
            before = gc.mem_alloc()
            tally[:] = 0, 0
            await asyncio.sleep_ms(1000 * seconds)
            figures[name + "_bytes_s"] = (gc.mem_alloc() - before) // seconds
            figures[name + "_busy_us_s"] = tally[1] // seconds
        figures["plan_us"] = _each_us(lambda _: tracker.plan(), [0] * 4)
        figures["collect_us"] = _each_us(lambda _: gc.collect(), [0])
        figures["mode"] = tracker.supervisor.mode
        tracker.end("repl")

    queue.wait_io_event = timed_wait
    app.run(errand)
    print(figures)
