"""Taking an accepted release from wherever it stands to its outcome: receive, check, switch.

The files alone say where it stands, so this starts afresh after a reset, and after each request.
"""

import asyncio
import os
from binascii import hexlify
from hashlib import sha256

from sunhelm import __version__
from sunhelm.links.update.release import Manifest, numbers
from sunhelm.storage import bundles
from sunhelm.storage.record import BLOCK, PART, Record, exists, remove, size

if False:  # types only
    from sunhelm.interfaces import Controller, Document, UpdateState
    from sunhelm.links.update import Updater

_FIRST_WAIT_S, _LONGEST_WAIT_S = 20, 900  # before asking again: the sender may have gone home
# A write makes the cups lose pulses. At this pace a gust reads at most a tenth too low, so
# nothing is written while one that is this near to the stow speed could be missed.
_WRITE_GAP_MS, _NEAR_STOW = 1000, 0.85
_CALM, _CALM_S = "two minutes of calm", 120


class _Interrupted(Exception):
    """A request has come, or the run is ending."""


async def carry_on(updater: "Updater") -> None:
    record = Record("update")
    saved = record.load()
    if "manifest" not in saved:
        return
    manifest = Manifest(saved["manifest"])
    if saved.get("outcome") == "installed" and await _digest(bundles.CURRENT) != manifest.digest:
        updater.release = ""  # it has been replaced since, so it may be offered again
        updater.become("idle")
        return
    updater.release = manifest.name
    try:
        if "outcome" not in saved:
            saved["outcome"], saved["why"] = await _outcome(updater, manifest, record, saved)
            await updater.tracker.keeper.until_still()
            remove(PART)
            record.save(saved)
    except _Interrupted:
        return
    except OSError:
        remove(PART)
        saved["outcome"], saved["why"] = "failed", "the flash is full or worn"
    finally:
        updater.pieces = None
    updater.become(saved["outcome"], saved["why"])


async def _outcome(
    updater: "Updater", manifest: Manifest, record: Record, saved: "Document"
) -> "tuple[UpdateState, str]":
    tracker = updater.tracker
    switched = "alarms" in saved and not exists(PART)
    while switched and exists(bundles.TRIAL):
        if updater.state != "trial":
            updater.become("trial")
        await _pause(updater, 2000)
    if not exists(PART) and await _digest(bundles.CURRENT) == manifest.digest:
        return "installed", ""
    if switched:
        return "rolled_back", tracker.keeper.notes.get("rollback", "the board could not use it")
    if numbers(__version__) > manifest.replaces:
        return "failed", "a newer firmware has been installed meanwhile"
    await _receive(updater, manifest.size)
    if updater.state != "waiting":
        updater.become("checking")
        if await _digest(PART) != manifest.digest:
            return "failed", "what arrived is not what was signed"
    await _await_calm(updater)
    tracker.keeper.before_write()
    record.save(dict(saved, alarms=sorted(tracker.alarms.active)))  # no fault of the new bundle's
    os.rename(PART, bundles.NEW)
    tracker.log.add("update %s: resetting" % manifest.name)
    tracker.end("reboot")
    raise _Interrupted


async def _pause(updater: "Updater", duration_ms: int) -> None:
    await asyncio.sleep_ms(duration_ms)
    if updater.request:
        raise _Interrupted


async def _receive(updater: "Updater", whole: int) -> None:
    """Each report asks for the block that follows what the board has."""
    tracker = updater.tracker
    updater.have = size(PART)
    while updater.have < whole:
        pieces: list[bytes] = []
        updater.pieces, updater.wanted = pieces, min(BLOCK, whole - updater.have)
        wait_s, asked_at = 0, tracker.clock.uptime
        while updater.arrived() < updater.wanted:
            if tracker.clock.uptime - asked_at >= wait_s:
                updater.become("receiving")
                wait_s = min(_LONGEST_WAIT_S, 2 * wait_s or _FIRST_WAIT_S)
                asked_at = tracker.clock.uptime
            await _pause(updater, 100)
        await tracker.keeper.until_still()
        while _near_a_stow(tracker):
            await _pause(updater, 1000)
            await tracker.keeper.until_still()
        with open(PART, "ab") as file:
            while pieces:
                file.write(pieces.pop(0))
        updater.pieces = None
        updater.have += updater.wanted
        await _pause(updater, _WRITE_GAP_MS)


def _near_a_stow(tracker: "Controller") -> bool:
    near = tracker.wind.gust > _NEAR_STOW * tracker.settings.wind.stow_speed
    return near and "wind" not in tracker.stow.held


async def _digest(path: str) -> str:
    hashed = sha256()
    with open(path, "rb") as file:
        while piece := file.read(1024):
            hashed.update(piece)
            await asyncio.sleep_ms(0)
    return hexlify(hashed.digest()).decode()


async def _await_calm(updater: "Updater") -> None:
    """Return with the mount at rest. A bad bundle may keep it from stowing for half a minute."""
    tracker, calm_s = updater.tracker, 0
    updater.become("waiting", _CALM)
    while calm_s < _CALM_S or tracker.moving():
        await _pause(updater, 1000)
        awaited = _awaited(tracker)
        calm_s = 0 if awaited else calm_s + 1
        if (awaited or _CALM) != updater.why:
            updater.become("waiting", awaited or _CALM)


def _awaited(tracker: "Controller") -> str:
    supervisor, calm = tracker.supervisor, tracker.settings.wind.release_speed
    if tracker.stow.held:
        return "the end of a stow"
    if supervisor.local or supervisor.locked or any(axis.commissioning for axis in tracker.axes):
        return "the end of work at the tracker"
    if tracker.unconfirmed or tracker.keeper.changing:
        return "a change of settings to be confirmed"
    windy = max(tracker.wind.gust, tracker.field and tracker.field.gust or 0) >= calm
    return _CALM if windy else ""
