"""Reading one line from a VT100 terminal, with editing and history.

Secrets are shown as stars and are not remembered.
"""

from time import ticks_diff, ticks_ms

from sunhelm.commands import LONGEST_LINE
from sunhelm.drivers.serial_output import write

_HISTORY = 6
_UNREADABLE = "\x1a"  # stands in the line for bytes that were not UTF-8, and is shown as ?
_PAUSE_MS = 120  # longer than any turn of the loop
# Control characters, and escape sequences less their ESC.
_HOME, _END = (b"[H", b"[1~", b"\x01"), (b"[F", b"[4~", b"\x05")
_LEFT, _RIGHT = (b"[D", b"\x02"), (b"[C", b"\x06")
_UP, _DOWN = (b"[A", b"\x10"), (b"[B", b"\x0e")
_BACKSPACE, _DELETE, _KILL = (b"\x08", b"\x7f"), b"[3~", b"\x15"


def _secret_from(text: str) -> int:
    """Return where a secret starts: just after the name of a setting that holds one."""
    lowered, start = text.lower().replace("=", " "), len(text)
    for ending in ("password ", "pin "):
        if ending in lowered:
            start = min(start, len(lowered.split(ending)[0]) + len(ending))
    return start


class Editor:
    def __init__(self, prompt: str, history: list[str]) -> None:
        self._prompt, self._history = prompt, history
        self._line, self._cursor, self._recalled = "", 0, len(self._history)
        self._escape = self._partial = b""
        self._overflowed = self.by_hand = False
        self._fed_at, self._idle = ticks_ms(), False

    def feed(self, byte: int, more_waiting: bool = False) -> "str | None":
        """Take one byte, and return the line when it is complete."""
        # A script's line comes all at once. A person pauses somewhere, if only before Enter.
        if self._idle and ticks_diff(ticks_ms(), self._fed_at) > _PAUSE_MS:
            self.by_hand = True
        self._fed_at, self._idle = ticks_ms(), not more_waiting
        if self._partial and not 128 <= byte < 192:  # a character was left unfinished
            self._put(_UNREADABLE)
        if byte in (10, 13):
            return self._finish()
        if self._escape or byte == 27:
            self._escape += bytes((byte,))
            if len(self._escape) > 2 and byte >= 64 or len(self._escape) > 8:
                code, self._escape = self._escape[2:], b""
                self._edit(b"[" + code)
        elif byte == 9 or (byte >= 32 and byte != 127):
            self._insert(max(32, byte))
        else:
            self._edit(bytes((byte,)))
        return None

    def _finish(self) -> "str | None":
        write("\n")
        line, history = self._line, self._history
        if _UNREADABLE in line:
            write("error: that line was not UTF-8, so it was ignored.")
            write(" Set the terminal to UTF-8, or use `sunhelm console`\n" + self._prompt)
            self._line, self._cursor, self._overflowed = "", 0, False
            return None
        if 0 < len(line) <= 80 and _secret_from(line) == len(line) and history[-1:] != [line]:
            history[:] = history[1 - _HISTORY :] + [line]
        # A line that lost characters is made too long to run, rather than run in part.
        return line + " " * LONGEST_LINE if self._overflowed else line

    def _insert(self, byte: int) -> None:
        data = self._partial = self._partial + bytes((byte,))
        lead = data[0]
        if len(data) > (lead >= 0xC0) + (lead >= 0xE0) + (lead >= 0xF0):  # it is whole
            try:
                self._put(data.decode())
            except UnicodeError:
                self._put(_UNREADABLE)

    def _put(self, char: str) -> None:
        self._partial = b""
        line, cursor = self._line, self._cursor
        if len(line) >= LONGEST_LINE:
            self._overflowed = True
            return
        self._line, self._cursor = line[:cursor] + char + line[cursor:], cursor + 1
        if cursor == len(line) and char != _UNREADABLE:
            write(char if _secret_from(self._line) > cursor else "*")
        else:
            self._edit(b"")

    def _edit(self, key: bytes) -> None:
        """Act on a key, and draw the line again."""
        line, cursor, history = self._line, self._cursor, self._history
        if key in _BACKSPACE and cursor:
            line, cursor = line[: cursor - 1] + line[cursor:], cursor - 1
        elif key == _DELETE:
            line = line[:cursor] + line[cursor + 1 :]
        elif key == _KILL:
            line, cursor, self._overflowed = "", 0, False
        elif key in _UP + _DOWN:
            self._recalled = max(0, min(len(history), self._recalled + (-1 if key in _UP else 1)))
            line = (history + [""])[self._recalled]
            cursor = len(line)
        elif key in _LEFT + _RIGHT:
            cursor = max(0, min(len(line), cursor + (-1 if key in _LEFT else 1)))
        elif key in _HOME + _END:
            cursor = 0 if key in _HOME else len(line)
        self._line, self._cursor, hidden = line, cursor, _secret_from(line)
        shown = line[:hidden].replace(_UNREADABLE, "?") + "*" * (len(line) - hidden)
        write("\r%s%s\x1b[K%s" % (self._prompt, shown, "\b" * (len(line) - cursor)))
