"""The event log in flash: two files of bounded size."""

import os

from sunhelm.dates import format_time
from sunhelm.storage.events import LINE_CHARS
from sunhelm.storage.record import FOLDER, OLD_LOG, make_folder, remove

if False:  # types only
    from collections.abc import Iterator

    from sunhelm.storage.events import EventLog

_NEW_LOG = FOLDER + "/log.txt"
_HEADER = "sunhelm log 1\n"
_FILE_BYTES = 8000


def _unwritten(log: "EventLog") -> list[str]:
    found = [
        ("boot+%ds " % uptime if unix is None else format_time(unix) + " ") + " ".join(text.split())
        for unix, uptime, text in log.pending
    ]
    if log.dropped:
        found[-1] += " (%d earlier events dropped)" % log.dropped
    return found


def flush(log: "EventLog") -> None:
    try:
        size = os.stat(_NEW_LOG)[6]
    except OSError:
        size = 0
    try:
        make_folder()
        if size >= _FILE_BYTES:
            os.rename(_NEW_LOG, OLD_LOG)
            size = 0
        with open(_NEW_LOG, "a") as file:
            # Every line starts with its own line end, so a torn one cannot swallow the next.
            file.write(("\n" if size else _HEADER + "\n") + "\n".join(_unwritten(log)))
        log.pending, log.dropped = [], 0
    except OSError:
        remove(OLD_LOG)  # the lines stay in RAM, where `log` still shows them


def lines(log: "EventLog") -> "Iterator[str]":
    """Yield every line, oldest first."""
    for path in (OLD_LOG, _NEW_LOG):
        try:
            with open(path, "rb") as file:
                while raw := file.readline(5 * LINE_CHARS):
                    try:
                        line = raw.decode()
                    except UnicodeError:
                        line = "(damaged line)"
                    if line.strip() and line != _HEADER:
                        yield line.strip()
        except OSError:
            pass  # no such file yet
    yield from _unwritten(log)
