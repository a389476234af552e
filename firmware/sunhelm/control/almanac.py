"""The ephemeris's slow work, in steps: the sun's terms every four hours, and the next sunrise."""

from sunhelm.lazy import forget, loading

if False:  # types only
    from collections.abc import Iterator

    from sunhelm.control.ephemeris import Ephemeris


def catch_up(ephemeris: "Ephemeris", unix: int, lead_s: int) -> "Iterator[bool]":
    sun = ephemeris.sun
    yield from loading("sky.solar_series")
    if not ephemeris.sunrise[0] <= unix <= ephemeris.sunrise[1]:
        for day in (unix, unix + 86400):
            yield True
            sunrise, noon, _ = sun.events(day)
            if unix <= noon:
                break
        yield False
        yield from sun.preparing(sunrise or noon)
        azimuth = sun.position(sunrise or noon)[0]
        ephemeris.sunrise = unix - 3600, max(unix, noon), azimuth, bool(sunrise)
    yield from sun.preparing(unix + lead_s)
    forget("sky.solar_series")
