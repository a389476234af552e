"""Consulting the DS3231 every few minutes, and whenever the clock has been set."""

from sunhelm.lazy import borrow, forget, loading

if False:  # types only
    from collections.abc import Iterator

    from sunhelm.app import Tracker

_EVERY_S = 180


def attach(tracker: "Tracker") -> None:
    clock = tracker.clock
    due_at, seen, copied = 0, -1, -1  # the clock's changes: last noticed, and last on the chip

    def consult() -> "Iterator[bool]":
        nonlocal due_at, seen, copied
        if clock.uptime >= due_at or clock.changes != seen:
            yield from loading("dates", "drivers.ds3231", "services.rtc_check")
            answered = borrow("services.rtc_check").check(tracker, clock.changes != copied)
            forget("drivers.ds3231", "dates")
            due_at, seen = clock.uptime + _EVERY_S, clock.changes
            copied = seen if answered else copied
            tracker.alarms.set("rtc", not answered)
            yield False

    tracker.chores.append(consult)
