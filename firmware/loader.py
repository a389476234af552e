"""The head of /sunhelm.mpy: it mounts the rest of that file, which holds the package's modules.

MicroPython runs this as the module `sunhelm`, and ignores the bytes that follow it.
sunhelm_host/building/bundle.py writes the file, and describes its layout.
"""

import gc
import struct
import sys
from binascii import crc32

import deflate
import vfs
from micropython import const

_SLOT_BYTES = const(8)
_TAIL_BYTES = const(16)  # after the index: its number of slots, and the seal
_WINDOW_BITS = const(10)
_ENOENT = const(2)

__path__ = "/_"  # type: ignore[assignment]  # short, since each module's path stays in RAM for good

# The controller's code stays for good. If it landed among a boot's garbage, of which checking a new
# bundle leaves a heapful, it would cut the free space into small pieces. assembly.py relaxes this.
gc.collect()
gc.threshold(8000)

# It stays open: opening searches the flash, and takes longer than loading a small module.
_file = open(__file__, "rb")
_index_end = _file.seek(-_TAIL_BYTES, 2)
_slots = struct.unpack("<I", _file.read(4))[0]


def _find(path: str) -> int:
    """Return where a module starts. The index is a hash table, and is never held in RAM."""
    if not path.endswith(".py"):  # `import` asks for the source first
        slot = wanted = crc32(path.encode())
        while True:
            _file.seek(_index_end - _SLOT_BYTES * (_slots - slot % _slots))
            key, start = struct.unpack("<II", _file.read(_SLOT_BYTES))
            if not start:
                break
            if key == wanted:
                return start
            slot += 1
    raise OSError(_ENOENT)


class _FileSystem:
    """As much of one as `import` needs. To a tool that lists the board's files, it is empty."""

    def mount(self, *_how: object) -> None:
        pass

    umount = mount

    def ilistdir(self, _path: str) -> object:
        return iter(())

    def statvfs(self, _path: str) -> "tuple[int, ...]":
        return (0,) * 10

    def stat(self, path: str) -> "tuple[int, ...]":
        _find(path)
        return (0x8000 if path.endswith(".mpy") else 0x4000, 0, 0, 0, 0, 0, 0, 0, 0, 0)

    def open(self, path: str, _mode: str) -> object:
        """A module is read to its end before any other is opened, so they can share the file."""
        _file.seek(_find(path))
        return deflate.DeflateIO(_file, deflate.RAW, _WINDOW_BITS)


try:
    vfs.umount(__path__)  # left by an earlier import that failed, or was forgotten
except OSError:
    pass
vfs.mount(_FileSystem(), __path__)

# This module stands in the package's place, so it takes on what the package defines.
__import__("sunhelm.__init__")
globals().update(sys.modules.pop("sunhelm.__init__").__dict__, __name__=__name__, __file__=__file__)
