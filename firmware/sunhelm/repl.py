"""The console's commands as plain functions, for the Python REPL.

Each call runs the controller for just as long as the command takes, with every guard on, and
returns with the motors off.
"""

import asyncio

from sunhelm.app import run
from sunhelm.lazy import borrow, load
from sunhelm.links.session import LOCAL, Session, dispatch

if False:  # types only
    from collections.abc import Callable
    from typing import Any

    from sunhelm.app import Tracker

_MOVING = ("goto", "stow", "position", "home")


def function(name: str) -> "Callable[..., Any]":
    if name == "start":
        return run
    if not any(row[0] == name for row in borrow("links.table").COMMANDS):
        raise AttributeError("sunhelm has no function '%s'; see sunhelm.help()" % name)
    return lambda *arguments: _call(name, arguments)


def _call(name: str, arguments: "tuple[Any, ...]") -> "Any":
    result: list[Any] = [None]

    async def errand(tracker: "Tracker") -> None:
        tracker.hold = name not in _MOVING
        try:
            result[0] = await _perform(tracker, name, [str(value) for value in arguments])
        except (ValueError, OSError) as error:
            result[0] = error
        tracker.end("repl")

    run(errand)
    if isinstance(result[0], Exception):
        raise result[0]
    return result[0]


async def _perform(tracker: "Tracker", name: str, words: list[str]) -> "Any":
    if name == "status":
        return borrow("links.snapshot").snapshot(tracker)
    if name == "get" and len(words) == 1 and "." in words[0]:
        return _value(tracker, words[0])
    interactive = name in ("setup", "commission", "scan")
    session = load("links.console").Console(tracker) if interactive else None
    await dispatch(tracker, session or Session("repl", LOCAL, print), [name] + words)
    if name in _MOVING:
        await asyncio.sleep_ms(4000)  # the wind is heard first
        while any(axis.busy for axis in tracker.axes):
            await asyncio.sleep_ms(200)
    return None


def _value(tracker: "Tracker", key: str) -> "Any":
    store = borrow("store.settings")
    try:
        key = store.find(key).key
        if borrow("store.setting").is_secret(key):
            raise ValueError(key + " is a secret, and is never shown")
        group, name = key.split(".")
        settings = store.in_full(store.gps_latitude(tracker))
        return getattr(getattr(settings, group), name)
    finally:
        store.release()
