"""The status command."""

import asyncio
import gc
import json

from sunhelm.tasks import fetch

if False:  # types only
    from sunhelm.app import Tracker
    from sunhelm.links.session import Session


async def _heap_used() -> int:
    """In a task of its own: a deep stack holds stale pointers to what was just dropped."""
    gc.collect()
    return gc.mem_alloc()


async def do_status(tracker: "Tracker", session: "Session", words: list[str]) -> None:
    if words and words[0].lower() != "json":
        raise ValueError("usage: status [json]")
    heap_used = await asyncio.create_task(_heap_used()) if words else 0
    status = (await fetch("links.snapshot")).snapshot(tracker)
    if words:
        status["heap_used"] = heap_used
        session.say(json.dumps(status))
    else:
        (await fetch("links.commands.explain")).describe_status(status, session)
