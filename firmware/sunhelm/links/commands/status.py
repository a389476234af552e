"""The status command. It is small, since it counts in the heap that it reports."""

import asyncio
import gc

from sunhelm.tasks import fetch, tidy_up

if False:  # types only
    from sunhelm.app import Tracker
    from sunhelm.links.session import Session


async def _heap_used() -> int:
    gc.collect()
    return gc.mem_alloc()


async def do_status(tracker: "Tracker", session: "Session", words: list[str]) -> None:
    heap_used = 0
    if words:
        # Stale pointers on the stack keep garbage alive, so collect from two different stacks.
        await tidy_up()
        heap_used = await asyncio.create_task(_heap_used())
    await (await fetch("links.commands.explain")).tell_status(tracker, session, words, heap_used)
