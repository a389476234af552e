"""The status command."""

import gc
import json

from sunhelm.commands import LOCAL
from sunhelm.links.snapshot import snapshot

if False:  # types only
    from sunhelm.commands.session import Session
    from sunhelm.interfaces import Controller, Status


async def do_status(tracker: "Controller", session: "Session", words: list[str]) -> None:
    if words and words[0].lower() != "json":
        raise ValueError("usage: status [json]")
    if words:
        gc.collect()
        heap_used = gc.mem_alloc()
        session.say(json.dumps(dict(snapshot(tracker), heap_used=heap_used)))
    elif session.level < LOCAL:  # a link's reply is in UTC, and short enough for a text message
        describe_status(snapshot(tracker), session)
    else:
        from sunhelm.commands.outlook import tell_outlook

        describe_status(snapshot(tracker), session, tracker.settings.site.utc_offset)
        await tell_outlook(tracker, session)


def describe_status(status: "Status", session: "Session", hours: "float | None" = None) -> None:
    from sunhelm.timekeeping.local_time import format_local

    session.say("mode: %s (%s)" % (status["mode"], status["reason"]))
    if status.get("stow_state"):
        unseen = ", unconfirmed (by run time)" * (status.get("stow_confirmed") is False)
        session.say("stow: " + status["stow_state"] + unseen)
    for number in "12":
        if "angle" + number in status:
            angle, target = status["angle" + number], status["target" + number]
            text = "unknown" if angle is None else "%.2f" % angle
            text += "" if target is None else ", target %.2f" % target
            text += "" if status["homed" + number] else ", not homed"
            session.say("axis%s: %s" % (number, text))
    if status["gust"] is not None:
        session.say("wind: gust %.1f m/s, mean %.1f m/s" % (status["gust"], status["wind_mean"]))
    if status.get("field_gust") is not None:
        speeds = status["field_gust"], status["field_mean"]
        session.say("wind: the field's gust %.1f m/s, mean %.1f m/s" % speeds)
    elif status["gust"] is None:
        session.say("wind: not measured")
    if status.get("battery"):
        session.say("battery: %.2f V" % status["battery"])
    if "modem" in status:
        signal = status["modem_dbm"]
        session.say("modem: " + status["modem"] + (", %d dBm" % signal if signal else ""))
    if "mqtt" in status:
        session.say("mqtt: %s, as %s" % (status["mqtt"], status["mqtt_id"]))
    unix = status["time"]
    known = unix and "%s from %s" % (format_local(unix, hours), status["time_source"])
    session.say("time: " + (known or "unknown"))
    session.say("alarms: " + (", ".join(status["alarms"]) or "none"))
