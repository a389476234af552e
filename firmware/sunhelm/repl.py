"""The console's commands as plain functions, for the Python REPL.

Each call runs the controller for just as long as the command takes, with every guard on, and
returns with the motors off.
"""

import asyncio

from sunhelm.app import run
from sunhelm.commands import LOCAL
from sunhelm.commands.session import Session, dispatch
from sunhelm.links.console import Console, say

if False:  # types only
    from collections.abc import Callable

    from sunhelm.interfaces import Controller

_MOVING = ("goto", "stow", "position", "home")


def function(name: str) -> "Callable[..., object]":
    from sunhelm.commands.table import COMMANDS

    if name == "start":
        return run
    if not any(row[0] == name for row in COMMANDS):
        raise AttributeError("sunhelm has no function '%s'; see sunhelm.help()" % name)
    return lambda *arguments: _call(name, arguments)


def _call(name: str, arguments: "tuple[object, ...]") -> object:
    result: list[object] = [None]

    async def job(tracker: "Controller") -> None:
        tracker.hold = name not in _MOVING
        try:
            result[0] = await _perform(tracker, name, [str(value) for value in arguments])
        except (ValueError, OSError) as error:
            result[0] = error
        tracker.end("repl")

    run(job)
    if isinstance(result[0], Exception):
        raise result[0]
    return result[0]


async def _perform(tracker: "Controller", name: str, words: list[str]) -> object:
    await tracker.planned()
    if name == "status":
        from sunhelm.links.snapshot import snapshot

        return snapshot(tracker)
    if name == "get" and len(words) == 1 and "." in words[0]:
        return await _value(tracker, words[0])
    interactive = name in ("setup", "commission", "scan")
    session = Console(tracker) if interactive else None
    await dispatch(tracker, session or Session("repl", LOCAL, say), [name] + words)
    if name in _MOVING:
        await asyncio.sleep_ms(4000)  # the wind is heard first
        while any(axis.busy for axis in tracker.axes):
            await asyncio.sleep_ms(200)
    return None


async def _value(tracker: "Controller", key: str) -> object:
    from sunhelm.settings import store
    from sunhelm.settings.setting import is_secret

    setting = await store.look_up(key)
    if is_secret(setting.key):
        raise ValueError(setting.key + " is a secret, and is never shown")
    return store.value_in_force(setting, tracker.settings, store.read()[1])
