"""Telling a dark sky from a cut cable, on a converter that reads nothing for either."""

from time import ticks_diff, ticks_ms

from sunhelm.drivers.adc_floor import ADC_FLOOR

if False:  # types only
    from collections.abc import Callable

_LONGEST_GLOOM_MS = 2 * 3600_000


def through_gloom(read: "Callable[[], float]") -> "Callable[[], float]":
    """Daylight fades, and a cable goes at once. So for a while after a faint reading, nothing is
    taken for a little light."""
    faint_at = None

    def share() -> float:
        nonlocal faint_at
        level, now = read(), ticks_ms()
        if level:
            faint_at = now if ADC_FLOOR / 2 < level < 2 * ADC_FLOOR else None
        elif faint_at is not None and ticks_diff(now, faint_at) < _LONGEST_GLOOM_MS:
            return ADC_FLOOR / 2
        else:
            faint_at = None
        return level

    return share if ADC_FLOOR else read
