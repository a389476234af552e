"""Commands about light: evening out the LDRs, and the weather message."""

from sunhelm.lazy import load
from sunhelm.tasks import fetch

if False:  # types only
    from sunhelm.app import Tracker
    from sunhelm.links.session import Session


async def do_balance(tracker: "Tracker", session: "Session", _words: list[str]) -> None:
    if tracker.settings.tracking.strategy != "ldr" or not tracker.axes:
        raise ValueError("this needs tracking.strategy ldr")
    if tracker.supervisor.automatic or any(axis.busy for axis in tracker.axes):
        raise ValueError("first point the mount at the sun with `goto`, and let it stop")
    light, changes = load("control.ldr").light, []
    for axis in tracker.axes:
        low, high = (tracker.board.analog("ldr%d" % (2 * axis.number - n))() for n in (1, 0))
        if min(low, high) < 0.4:
            raise ValueError("both LDRs of axis %d must be in full sun" % axis.number)
        changes.append(("ldr.gain%d" % axis.number, round(light(low) / light(high), 3)))
    await (await fetch("links.commands.configure")).change(tracker, session, changes)


async def do_overcast(tracker: "Tracker", session: "Session", words: list[str]) -> None:
    if not (words[0].isdigit() and len(words[0]) < 4 and int(words[0]) <= 720):
        raise ValueError("usage: overcast MINUTES, from 0 to 720")
    if not tracker.axes or tracker.supervisor.safe_mode:
        raise ValueError("refused in mode " + tracker.supervisor.mode)
    if "diffuse" not in tracker.parts:
        load("services.diffuse").attach(tracker)
        tracker.parts.pop("ephemeris", None)  # to be made anew, with this part
    tracker.parts["diffuse"].forecast_until = tracker.clock.uptime + 60 * int(words[0])
    session.say("ok")
