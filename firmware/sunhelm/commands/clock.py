"""The time command. A link's times are in UTC, and the console's are local once that is known."""

from sunhelm.commands import LOCAL
from sunhelm.dates import format_time, parse_time
from sunhelm.timekeeping import local_time

if False:  # types only
    from sunhelm.commands.session import Session
    from sunhelm.interfaces import Controller

_LARGE_S = 600  # the sun moves 2.5 degrees in this time


async def do_time(tracker: "Controller", session: "Session", words: list[str]) -> None:
    await show_or_set(tracker, session, " ".join(words))


async def show_or_set(tracker: "Controller", session: "Session", text: str) -> None:
    local = session.level == LOCAL
    hours = tracker.settings.site.utc_offset if local else None
    if text:
        unix, zoned = _read(tracker, text, hours)
        typed_at = tracker.clock.uptime
        if session.by_hand and not await _is_meant(tracker, session, unix, zoned):
            return
        tracker.clock.set(unix + tracker.clock.uptime - typed_at, session.name)
        tracker.log.add(session.name + ": time set")
        tracker.supervisor.forget_plans()
        await tracker.planned()
    now = tracker.clock.now()
    session.say("time: " + ("unknown" if now is None else format_time(now)))
    # A script that asks, or that sends UTC, gets the one line.
    if now and local and (session.by_hand or text[-1:] not in "Zz"):
        if hours is not None:
            session.say("local time: " + local_time.format_local(now, hours))
        await _tell_sun(tracker, session, now)


def _read(tracker: "Controller", text: str, hours: "float | None") -> tuple[int, bool]:
    """Return the Unix time, and whether its zone is known rather than assumed."""
    now, not_before = tracker.clock.now(), tracker.settings.clock.not_before
    try:
        moment, typed = local_time.split_zone(text)
        hours = hours if typed is None else typed
        if now and "-" not in moment:  # the time of day alone
            moment = local_time.format_local(now, hours)[:11] + moment
        unix = parse_time(moment if ":" in moment else "") - local_time.seconds_ahead(hours)
    except ValueError:
        raise ValueError(
            "give the date and the time of day on a 24-hour clock: time 2026-06-21 14:30,"
            " with Z after it for UTC, or an offset such as +02:00"
        )
    if not parse_time(not_before) <= unix < parse_time("2200-01-01"):
        raise ValueError("the time must be from clock.not_before (%s) to 2199" % not_before)
    return unix, hours is not None


async def _is_meant(tracker: "Controller", session: "Session", unix: int, zoned: bool) -> bool:
    now, doubts = tracker.clock.now(), []
    if now and abs(unix - now) > _LARGE_S:
        way = "forward" if unix > now else "back"
        doubts.append("That puts the clock %s by %s" % (way, _span(abs(unix - now))))
    if not zoned and (doubts or not now):
        doubts.append(
            "This time is taken as UTC. For the time on your watch, first say how many hours"
            " it is ahead of UTC, as in `set site.utc_offset 2`"
        )
    if not doubts:
        return True
    from sunhelm.commands.doubts import is_meant

    return await is_meant(session, ". ".join(doubts))


def _span(seconds: int) -> str:
    minutes = (seconds + 30) // 60
    if minutes >= 2880:
        return "%d days" % (minutes // 1440)
    return "%d h %d min" % divmod(minutes, 60)


async def _tell_sun(tracker: "Controller", session: "Session", now: int) -> None:
    from sunhelm.tracking.ephemeris import place

    here = place(tracker)
    if here:
        from sunhelm.commands.outlook import describe_sun

        session.say((await describe_sun(here, now, tracker.settings.site.utc_offset))[0])
