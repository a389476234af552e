"""Holding the clock against a time server. It ranks below a working GPS, and above the rest."""

import errno

from sunhelm.dates import parse_time
from sunhelm.net.ntp import SentAway, ask
from sunhelm.net.wifi import find
from sunhelm.timekeeping.clock import JUMP_S

if False:  # types only
    from sunhelm.interfaces import Controller
    from sunhelm.timekeeping.schedule import Ntp

_EVERY_S = 3600
_SOON_S = 16  # RFC 4330 forbids asking more often than every 15 s
_SURPRISE_S = 64  # between two answers that contradict the clock
_SAME_S = 2
_NO_MEMORY = "not enough memory"
_LOGGED_FAILURE = 3  # in a row: UDP loses a packet now and then
_REJOIN_EVERY = 5  # failures: a radio can stay "connected" after its access point drops it


async def check(ntp: "Ntp") -> int:
    """Ask once, and act on the answer. Return the seconds until the next time."""
    tracker = ntp.tracker
    earlier, ntp.offset = ntp.offset, None
    try:
        unix = await _ask(ntp)
        now, offset = tracker.clock.now(), unix - tracker.clock.uptime
        if now is None or abs(unix - now) > JUMP_S:
            if earlier is not None and abs(offset - earlier) > _SAME_S:
                raise OSError("the time server's answers disagree")
            if earlier is None:
                ntp.offset = offset
                return _SOON_S if now is None else _SURPRISE_S
            _allow_jump(tracker, unix, now)
    except OSError as error:
        return _note_failure(ntp, error)
    if now is None or not _gps_rules(tracker):
        _believe(tracker, unix, now)
    if ntp.failures >= _LOGGED_FAILURE:
        tracker.log.add("ntp: ok")
    if tracker.alarms.active.get("start_failed") == "ntp: " + _NO_MEMORY:
        tracker.alarms.set("start_failed", False)
    if not tracker.mqtt:  # which has its own proof that a reset has helped
        tracker.keeper.notes.pop("memory_reset", None)
    ntp.state, ntp.failures = "ok", 0
    return _EVERY_S


async def _ask(ntp: "Ntp") -> int:
    settings = ntp.tracker.settings
    # Joining afresh would cut MQTT off. That link does so itself, when it has reason to.
    alone = not ntp.tracker.mqtt or settings.mqtt.via == "modem"
    afresh = alone and ntp.failures % _REJOIN_EVERY == _REJOIN_EVERY - 1
    address = await find(settings.wifi, settings.clock.ntp, afresh)
    return await ask((address, settings.clock.ntp_port), parse_time(settings.clock.not_before))


def _gps_rules(tracker: "Controller") -> bool:
    settings = tracker.settings
    fitted = settings.gps.enabled or (tracker.modem and settings.modem.gnss)
    return bool(fitted) and "gps" not in tracker.alarms.active and tracker.clock.source != "ntp"


def _allow_jump(tracker: "Controller", unix: int, now: "int | None") -> None:
    """Raise OSError for one into the past: a router that starts without the internet may serve
    the date on which its firmware was built."""
    if now is not None:
        tracker.alarms.set("clock_jump", True, "NTP differs by %d s" % (unix - now))
    if unix // 86400 < tracker.keeper.notes.get("day", 0):
        raise OSError("the time server's date is before one already seen")


def _believe(tracker: "Controller", unix: int, now: "int | None") -> None:
    if now is None or abs(unix - now) > 1 or tracker.clock.source != "ntp":
        tracker.clock.set(unix, "ntp")
    tracker.keeper.notes["day"] = unix // 86400
    if now is None or abs(unix - now) > JUMP_S:
        tracker.supervisor.forget_plans()
        tracker.replan = True


def _recover_memory(tracker: "Controller") -> None:
    """A long command can take the radio's memory, and only a reset gives it back. That is tried
    once, at rest, and never at the cost of a time that someone has typed."""
    notes, clock = tracker.keeper.notes, tracker.clock
    typed = clock.source not in ("", "ntp", "gps", "ds3231", "network")
    if "memory_reset" in notes or typed:
        tracker.alarms.set("start_failed", True, "ntp: " + _NO_MEMORY)
    elif tracker.supervisor.automatic and not tracker.moving():
        notes["memory_reset"] = True
        tracker.log.add("ntp: resetting, to free the memory")
        tracker.end("reboot")


def _note_failure(ntp: "Ntp", error: OSError) -> int:
    cause = error.args[0]
    ntp.state = cause if isinstance(cause, str) else "the Wi-Fi does not carry the request"
    if cause == errno.ENOMEM:
        ntp.state = _NO_MEMORY
        _recover_memory(ntp.tracker)
    ntp.failures += 1
    if ntp.failures == _LOGGED_FAILURE:
        ntp.tracker.log.add("ntp: " + ntp.state)
    if isinstance(error, SentAway):
        return error.args[1]
    return _SOON_S << min(ntp.failures - 1, 3 if ntp.tracker.clock.now() is None else 6)
