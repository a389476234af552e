"""Changing a board's files, all or none.

The files that differ are copied to /upgrade/new and read back for their hashes. One rename then
makes /upgrade/finish.py appear. Until it does, the board boots what it had; from then on,
boot.py runs that file, which moves the new files into place. A bundle that replaces another
is only moved beside it: firmware/rollback.py switches to it, and keeps the other.
"""

import base64
import hashlib
from collections.abc import Callable, Iterable
from posixpath import dirname

from sunhelm.storage.record import KEY
from sunhelm_host.building.image import BUNDLE, NEW_BUNDLE, OLD_BUNDLE, PACKAGE, TRIAL, Files
from sunhelm_host.errors import UserError
from sunhelm_host.flashing.room import Room
from sunhelm_host.flashing.visit import FINISH, Visit, board_source
from sunhelm_host.sites.mqtt_site import CA_PATH

OnProgress = Callable[[int, int], object]  # bytes sent, and in all

_FOLDER = "/upgrade"
_STAGED, _DRAFT = _FOLDER + "/new", _FOLDER + "/draft"
_CHUNK = 2048
_HASHES_A_CALL = 20
# These are read afresh, so they need no reset, which would lose the time.
_NOT_CODE = ("/data/", CA_PATH, KEY)


def recover(visit: Visit) -> None:
    """Complete an upgrade that was whole when it was cut off, and drop one that was not."""
    if visit.has(FINISH):
        _finish(visit)
        visit.installed, visit.resumable = True, False
        visit.link.execute("import sunhelm.drivers.guard as g; g.start_countdown(10)")
    visit.link.execute(f"_agent.erase({_FOLDER!r})")


def erase_firmware(visit: Visit) -> None:
    """Make room. From here until an install ends, the board only holds its motors off."""
    visit.retire_running_code()
    ours = ("/main.py", OLD_BUNDLE, TRIAL, BUNDLE)
    doomed = visit.link.evaluate(f"[path for path in {ours} if _agent.size(path) is not None]")
    for path in doomed + leftovers(visit, PACKAGE, {})[:-1]:
        visit.link.execute(f"os.{'rmdir' if path[-1] == '/' else 'remove'}({path.rstrip('/')!r})")


def differing(visit: Visit, files: Files) -> Files:
    """Return those of the files that the board does not hold as they are."""
    paths, digests = list(files), []
    for start in range(0, len(paths), _HASHES_A_CALL):
        some = paths[start : start + _HASHES_A_CALL]
        digests += visit.link.evaluate(f"[_agent.digest(path) for path in {some}]")
    return {
        path: data
        for (path, data), digest in zip(files.items(), digests, strict=True)
        if digest != hashlib.sha256(data).hexdigest().encode()
    }


def leftovers(visit: Visit, folder: str, files: Files) -> list[str]:
    """What the board has in a folder beyond these files. The folder comes last, if it is to go."""
    wanted = {*files, *(name + "/" for name in _folders(files))}
    return [path for path in visit.link.evaluate(f"_agent.walk({folder!r})") if path not in wanted]


def install(visit: Visit, files: Files, stale: list[str], progress: OnProgress) -> None:
    """Add or replace `files` and remove `stale`. Call recover() first."""
    link = visit.link
    staged = {_STAGED + path: data for path, data in files.items()}
    folders = _folders([*staged, _DRAFT])
    room, loose = Room(visit, staged | {_DRAFT: finisher(stale)}, len(folders)), []
    if BUNDLE in files or NEW_BUNDLE in files:
        room.drop_a_bundle()
        loose = [path for path in stale if path[-1] != "/"]
    packs = {
        f"{_FOLDER}/pack{number}": paths for number, paths in enumerate(room.plan_packs(loose))
    }
    link.execute(f"os.mkdir({_FOLDER!r})")
    if packs:
        _pack(visit, packs)
    link.execute(f"for path in {folders[1:]}: os.mkdir(path)")
    _send(visit, staged | {_DRAFT: finisher([*packs, *stale])}, progress)
    if stale or not all(path.startswith(_NOT_CODE) for path in files):
        visit.retire_running_code()
    resumable, visit.resumable = visit.resumable, False  # from here, only boot.py knows what to run
    link.execute(f"os.rename({_DRAFT!r}, {FINISH!r})")
    _finish(visit)
    visit.installed, visit.resumable = True, resumable


def finisher(stale: list[str]) -> bytes:
    """A folder goes with all that it holds, which keeps the script small."""
    folders = {path for path in stale if path[-1] == "/"}
    paths = [path.rstrip("/") for path in stale]
    outermost = [path for path in paths if dirname(path) + "/" not in folders]
    script = board_source("finish.py")
    return script.replace("STALE: list[str] = []", f"STALE = {outermost!a}").encode()


def _pack(visit: Visit, packs: dict[str, list[str]]) -> None:
    """Until the upgrade is whole, what boot.py finds as finish.py puts these files back."""
    _send(visit, {_DRAFT: board_source("unpack.py").encode()}, lambda _sent, _total: None)
    visit.retire_running_code()
    visit.link.execute(f"os.rename({_DRAFT!r}, {FINISH!r})")
    for pack, paths in packs.items():
        visit.link.execute(f"_agent.pack({paths}, {_DRAFT!r}, {pack!r})")


def _send(visit: Visit, files: Files, progress: OnProgress) -> None:
    """Copy these files, and read them back."""
    sent, total = 0, sum(map(len, files.values()))
    for path, data in files.items():
        for start in range(0, len(data) or 1, _CHUNK):
            chunk = data[start : start + _CHUNK]
            visit.link.execute(
                ("" if start else f"_agent.create({path!r});")
                + f"_agent.write({base64.b64encode(chunk)!r})"
                + ("" if start + _CHUNK < len(data) else ";_agent.file.close()")
            )
            sent += len(chunk)
            progress(sent, total)
    if damaged := differing(visit, files):
        recover(visit)
        raise UserError(
            f"{min(damaged).removeprefix(_STAGED)} arrived damaged, so it was not installed:"
            " try again, with another cable if it happens twice"
        )


def _finish(visit: Visit) -> None:
    visit.link.execute(f"_agent.run({FINISH!r})")


def _folders(paths: Iterable[str]) -> list[str]:
    """Every folder above these paths, parents first."""
    found = set()
    for path in paths:
        while (path := dirname(path)) != "/":
            found.add(path)
    return sorted(found)
