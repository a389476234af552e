"""Accepting or refusing a release. Nothing is written until its signature has been checked."""

import os

from sunhelm import __version__
from sunhelm.links.update.release import MOST_BYTES, Manifest, is_signed, name_of, numbers, read_key
from sunhelm.storage import bundles
from sunhelm.storage.record import KEY, PART, Record, exists, remove, size

if False:  # types only
    from sunhelm.links.update import Updater

_SPARE_BYTES = 48 * 1024  # for the settings, the state and the log to be written meanwhile
_MOST_STARTS, _DAY_S = 6, 86400  # anyone may repeat an offer, and each download wears the flash


async def take_request(updater: "Updater") -> None:
    request, updater.request = updater.request, b""
    line, _, signature = request.partition(b"\n")
    updater.refused, updater.unsent = None, True
    record = Record("update")
    saved = record.load()
    if line == b"sunhelm-cancel " + updater.release.encode():
        if updater.state in ("receiving", "checking", "waiting"):
            await updater.tracker.keeper.until_still()
            record.save(dict(saved, outcome="failed", why="it was cancelled"))
            remove(PART)
    elif line.startswith(b"sunhelm-release"):
        if name_of(line) == updater.release and updater.state != "failed":
            return  # the report says what has become of it
        try:
            await _accept(updater, _checked(line, signature), record)
        except ValueError as error:
            updater.refused = name_of(line), str(error)
        except OSError:
            updater.refused = name_of(line), "the flash is full or worn"
        updater.unsent = True


def _checked(line: bytes, signature: bytes) -> Manifest:
    try:
        with open(KEY) as file:
            modulus = read_key(file.read(600))
    except (OSError, ValueError):
        raise ValueError("the key on the board is damaged: push it again by cable")
    if not is_signed(line, signature, modulus):
        raise ValueError("it was not signed with this tracker's key, or has been changed")
    manifest = Manifest(line.decode())
    if numbers(__version__) > manifest.replaces:
        raise ValueError("it is older than %s, and was not signed to replace it" % __version__)
    if not 0 < manifest.size <= MOST_BYTES:
        raise ValueError("it is too large: the limit is %d kB" % (MOST_BYTES // 1024))
    return manifest


async def _accept(updater: "Updater", manifest: Manifest, record: Record) -> None:
    now = updater.tracker.clock.uptime
    if not exists(bundles.CURRENT):
        raise ValueError("this board's firmware is frozen into its image")
    if exists(bundles.TRIAL):
        raise ValueError("the last new firmware is still on trial")
    updater.starts = [start for start in updater.starts if now - start < _DAY_S]
    if len(updater.starts) >= _MOST_STARTS:
        raise ValueError("%d downloads have begun within a day" % _MOST_STARTS)
    await updater.tracker.keeper.until_still()
    block_bytes, _, _, free_blocks = os.statvfs("/")[:4]
    lacking = manifest.size + _SPARE_BYTES - block_bytes * free_blocks - size(PART)
    if lacking > size(bundles.OLD):
        raise ValueError("it is too large for the room on this board")
    remove(PART)
    if lacking > 0:  # the current bundle has passed its trial, and is about to take that place
        remove(bundles.OLD)
    record.save({"version": 1, "manifest": manifest.line})
    updater.starts.append(now)
