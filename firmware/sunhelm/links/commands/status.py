"""The status command."""

import gc
import json

from sunhelm.tasks import fetch

if False:  # types only
    from sunhelm.app import Tracker
    from sunhelm.links.session import Session


async def do_status(tracker: "Tracker", session: "Session", words: list[str]) -> None:
    if words and words[0].lower() != "json":
        raise ValueError("usage: status [json]")
    if words:
        gc.collect()
    heap_used = gc.mem_alloc() if words else 0
    status = (await fetch("links.snapshot")).snapshot(tracker)
    if words:
        status["heap_used"] = heap_used
        session.say(json.dumps(status))
    else:
        (await fetch("links.commands.explain")).describe_status(status, session)
