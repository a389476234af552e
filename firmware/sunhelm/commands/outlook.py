"""Where the sun is, and what the mount does next, in words that can be checked on the spot."""

import asyncio

from sunhelm.control import modes
from sunhelm.links.snapshot import snapshot
from sunhelm.motion.position import LOST
from sunhelm.sky.sun import Sun
from sunhelm.timekeeping.local_time import time_of_day

if False:  # types only
    from sunhelm.commands.session import Session
    from sunhelm.interfaces import Controller, Place

# By mode, or else by its reason.
_NEXT = (
    (modes.ESTOP, "nothing moves until you release the emergency stop and type `clear`"),
    (modes.LOCKED, "nothing moves until you type `unlock`"),
    (modes.FAULT, "type `alarms` for the cause and the cure, and `clear` once it is mended"),
    (modes.SAFE, "it stays parked; type `alarms` for the cause, and `reboot` once it is mended"),
    (modes.STARTING, "it is starting; ask again in a moment"),
    ("no time", "it waits for the time: type `time 2026-06-21 14:30`, with today's date and time"),
    ("no place", "it waits for the place: type `setup`, and give the latitude and longitude"),
    ("backtracking", "it turns back to keep the next row out of shade, while the sun is low"),
    ("overcast", "it lies flatter until the sky clears"),
    ("dark", "it tracks again when its light sensors see the day"),
    (modes.TRACKING, "it follows the sun in small steps until sunset"),
)
_POINTS = "north north-east east south-east south south-west west north-west"


async def tell_outlook(tracker: "Controller", session: "Session") -> None:
    from sunhelm.tracking.ephemeris import place

    here, unix, sunrise = place(tracker), tracker.clock.now(), ""
    if here and unix and tracker.ephemeris:
        text, sunrise = await describe_sun(here, unix, tracker.settings.site.utc_offset)
        session.say(text)
    session.say("next: " + _next(tracker, sunrise))


def _next(tracker: "Controller", sunrise: str) -> str:
    mode, reason = tracker.supervisor.mode, tracker.supervisor.reason
    if mode == modes.SETUP:
        if "settings" in tracker.alarms.active and not reason.startswith("needs"):
            return "nothing moves until you put that right with `set` or `setup`"
        return "nothing moves until you type `%s`" % ("commission" if tracker.axes else "setup")
    if mode == modes.STOW:
        return "it stays stowed until " + ", and ".join(
            _stow_ends(tracker, cause) for cause in sorted(tracker.stow.held)
        )
    lost = any(axis.position.doubt >= LOST for axis in tracker.axes)
    if lost and mode in (modes.TRACKING, modes.NIGHT):
        return "it first drives to an end to find its angle, and may stand there for some minutes"
    for when, text in _NEXT:
        if when in (mode, reason):
            return text + (_or_else(tracker) if mode == modes.WAITING else "")
    if mode == modes.NIGHT:
        return "it tracks again at sunrise" + (sunrise and ", " + sunrise)
    minutes = tracker.settings.tracking.manual_minutes if mode == modes.MANUAL else 0
    return "it stays there until you type `auto`" + (
        ", or for %g minutes in all" % minutes if minutes else ""
    )


def _or_else(tracker: "Controller") -> str:
    """What may yet bring the time or the place."""
    settings, text = tracker.settings, ""
    if settings.gps.enabled or (tracker.modem and settings.modem.gnss):
        text = ", or give the GPS a few minutes of open sky"
    if tracker.clock.now() is None and (ntp := snapshot(tracker).get("ntp")):
        text += ", or wait for NTP (%s)" % ntp
    return text


def _stow_ends(tracker: "Controller", cause: str) -> str:
    settings = getattr(tracker.settings, cause)
    if cause in tracker.stow.commanded():
        return "you type `auto`"
    if cause != "wind":
        return "the %s cause has been gone for %g minutes" % (cause, settings.release_minutes)
    for alarm in ("anemometer", "vane"):
        if alarm in tracker.alarms.active:
            return "the %s works again (type `alarms` for the cure)" % alarm
    if "no_wind" in tracker.alarms.active and tracker.stow.unproved:
        return "the cups have turned again for two minutes"
    speed, minutes = settings.release_speed, settings.release_minutes
    text = "gusts have been below %.3g m/s (%.0f km/h) for %g minutes"
    text %= speed, speed * 3.6, minutes
    left_s = minutes * 60 - (tracker.clock.uptime - tracker.stow.held[cause])
    calm = not (tracker.wind.too_strong(True) or tracker.settings.field.follow_wind)
    return text + (" (%d to go)" % (left_s // 60 + 1) if calm and left_s > 0 else "")


def compass_point(bearing: float) -> str:
    return _POINTS.split()[round(bearing / 45) % 8]


async def describe_sun(place: "Place", unix: int, hours: "float | None") -> "tuple[str, str]":
    """Return a line about the sun, and the time of its next rising, or "" if that is days off."""
    await asyncio.sleep_ms(0)
    sun = Sun(place[0], place[1])  # its own, so that the tracker's stays ready for the next plan
    azimuth, elevation = sun.position(unix)
    text = "sun: below the horizon"
    if elevation >= 0:
        text = "sun: %.0f degrees up, in the %s" % (elevation, compass_point(azimuth))
        text += " (bearing %.0f)" % azimuth
    rises, noon, sets = sun.events(unix)
    if rises and sets:
        text += "; sunrise %s, sunset %s" % (time_of_day(rises, hours), time_of_day(sets, hours))
    else:
        text += "; no sunrise or sunset today"
    if elevation < 0 and unix > noon:
        rises = sun.events(unix + 86400)[0]
    return text, time_of_day(rises, hours) if rises else ""
