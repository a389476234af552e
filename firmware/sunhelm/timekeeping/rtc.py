"""Keeping the clock and a DS3231 in step, and stowing in the cold by its thermometer."""

from sunhelm.dates import parse_time
from sunhelm.drivers.sensors.ds3231 import Ds3231
from sunhelm.timekeeping.clock import JUMP_S

if False:  # types only
    from sunhelm.interfaces import DeviceParts, MountParts

_FURTHEST_S = 40 * 365 * 86400


def check(tracker: "MountParts", clock_was_set: bool) -> bool:
    """Return whether the chip answered."""
    chip, limit = Ds3231(tracker.board.i2c()), tracker.settings.cold.stow_below
    try:
        _compare(tracker, chip, clock_was_set)
        air_c = chip.temperature()
        for axis in tracker.axes:
            axis.mover.heat.air_c = air_c
        if limit is not None:
            cold = air_c < limit + (2 if "cold" in tracker.stow.held else 0)
            tracker.stow.report("cold", "thermometer", cold, tracker.clock.uptime)
    except OSError:
        return False
    return True


def _compare(tracker: "DeviceParts", chip: Ds3231, clock_was_set: bool) -> None:
    clock, notes = tracker.clock, tracker.keeper.notes
    now, earliest = clock.now(), parse_time(tracker.settings.clock.not_before)
    kept = chip.read(now or earliest)
    if now is None:
        # It cannot be earlier than a day that this board has seen, unless that was a century out.
        seen = notes.get("day", 0) * 86400
        if earliest < seen < earliest + _FURTHEST_S:
            earliest = seen
        if not kept or kept < earliest:
            return
        clock.set(now := kept, "ds3231")
    elif kept is None or (clock_was_set and clock.source != "ds3231"):
        if kept is None or abs(kept - now) > 2:
            chip.write(now)
    elif abs(kept - now) > JUMP_S:  # the running clock cannot jump, so the chip did
        tracker.alarms.set("clock_jump", True, "the DS3231 by %d s" % (kept - now))
        chip.write(now)
    elif abs(kept - now) > 2:  # its oscillator is ten times better than the board's
        clock.set(kept, "ds3231")
    notes["day"] = now // 86400
