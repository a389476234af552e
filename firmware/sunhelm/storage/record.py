"""A small JSON document that survives a power cut at any byte of a write.

It lives in two files that are written in turn. Each is one line:
`sunhelm <format> <sequence> <crc32 of the JSON> <JSON>`. The valid one with the higher
sequence is the record, so this does not depend on the file system being atomic.
"""

import json
import os
from binascii import crc32

if False:  # types only
    from sunhelm.interfaces import Document

FOLDER = "/data"
RUNNING = FOLDER + "/running"  # there until a clean stop; even a full disk lets it be removed
STARTED = "/sunhelm.started"  # the same for a bundle on trial: see rollback.py
OLD_LOG = FOLDER + "/log.old"  # the first thing to go when the flash is full
KEY = "/update_key.pub"  # only a cable can put it there. Without it, updates are off
PART = "/sunhelm.part"  # as much of an update as has arrived
BLOCK = 4096  # of the flash. An update is asked for, and written, in pieces of this size
FORMAT = 1
MAX_BYTES = 8192
_NEVER_WRITTEN = 2  # ENOENT


def encode(document: "Document", sequence: int) -> bytes:
    body = json.dumps(document).encode()
    return ("sunhelm %d %d %08x " % (FORMAT, sequence, checksum(sequence, body))).encode() + body


def checksum(sequence: int, body: bytes) -> int:
    return crc32(body, sequence) & 0xFFFFFFFF  # seeded, so that the sequence is covered too


def make_folder() -> None:
    if not exists(FOLDER):
        os.mkdir(FOLDER)


def exists(path: str) -> bool:
    try:
        os.stat(path)
    except OSError:
        return False
    return True


def size(path: str) -> int:
    return os.stat(path)[6] if exists(path) else 0


def remove(path: str) -> None:
    try:
        os.remove(path)
    except OSError:
        pass  # already gone


class Record:
    def __init__(self, name: str) -> None:
        self._stem = FOLDER + "/" + name + "."
        self._sequence = 0
        self._slot = 1  # holds the newest good copy, so the other is written next
        self.damaged = False  # after load(): a copy was there but could not be read

    def load(self) -> "Document":
        document, self._sequence, self._slot, self.damaged = newest(self._stem)
        return document

    def save(self, document: "Document", twice: bool = False) -> None:
        """Write after a load(). With `twice`, losing either copy later loses nothing."""
        make_folder()
        for _ in range(2 if twice else 1):
            data = encode(document, self._sequence + 1)
            if len(data) > MAX_BYTES:
                raise ValueError("a record holds at most %d bytes" % MAX_BYTES)
            with open(self._stem + "ab"[1 - self._slot], "wb") as file:
                file.write(data)
            self._sequence += 1
            self._slot = 1 - self._slot

    def newest_path(self) -> str:
        return self._stem + "ab"[self._slot]

    def erase(self) -> None:
        for slot in "ab":
            remove(self._stem + slot)


def _checked(data: bytes) -> tuple[int, bytes]:
    magic, version, sequence, stated, body = data.split(b" ", 4)
    number = int(sequence)
    whole = 0 <= number < 1 << 30 and int(stated, 16) == checksum(number, body)
    if magic != b"sunhelm" or int(version) != FORMAT or not whole:
        raise ValueError("damaged record")
    return number, body


def decode(data: bytes) -> "tuple[int, Document]":
    sequence, body = _checked(data)
    return sequence, json.loads(body)


def newest(stem: str) -> "tuple[Document, int, int, bool]":
    """Return the newest good document, its sequence and slot, and whether a copy was damaged."""
    copies, damaged = [], False
    for slot in (0, 1):
        try:
            path = stem + "ab"[slot]
            with open(path, "rb") as file:  # read(n) needs n bytes of RAM in one piece
                sequence, body = _checked(file.read(min(MAX_BYTES, os.stat(path)[6])))
            copies.append((sequence, slot, body))
        except (OSError, ValueError) as error:
            damaged |= error.args[:1] != (_NEVER_WRITTEN,)
    for sequence, slot, body in sorted(copies, reverse=True):  # parsing is the slow part
        try:
            return json.loads(body), sequence, slot, damaged
        except ValueError:
            damaged = True
    return {}, 0, 1, damaged
