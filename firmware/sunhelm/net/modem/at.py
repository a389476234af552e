"""AT commands over a UART, one at a time, without ever blocking the loop.

Nothing that a stranger wrote reaches this as text: messages and TCP data arrive as hex, so they
cannot pose as a reply.
"""

import asyncio
import time

if False:  # types only
    from machine import UART

_POLL_MS = 20
_LONGEST_LINE = 420  # 200 bytes of TCP data, or one SMS, as hex
_ERRORS = ("ERROR", "+CME ERROR", "+CMS ERROR", "0, SEND FAIL")


class Refused(OSError):
    """The modem is well, and said no."""


class At:
    """`lost` means that the modem's state is unknown: it restarted, or a command timed out or was
    cancelled. Commands then fail at once, until whoever sets the modem up clears it."""

    def __init__(self, uart: "UART") -> None:
        self._uart = uart
        self.lock = asyncio.Lock()
        self.lost = True
        self.echoing = True  # once it is switched off, an echo shows a restart
        self.notices: dict[str, str] = {}  # the start of an unsolicited line: the last such line
        self.hex = ""  # the payload of the last reply
        self._partial = b""
        self._prompted = False
        self._want = self._end = self._final = ""
        self._answer: str | None = None

    def pump(self) -> None:
        """Take in what has arrived: a bounded amount, however the modem babbles."""
        data = self._uart.read(min(128, self._uart.any()))  # asking for more blocks on rp2
        if data:
            lines = (self._partial + data).split(b"\n")
            self._partial = lines.pop()[:_LONGEST_LINE]
            for line in lines:
                if line[:1] == b">":  # a prompt, ended by an unsolicited line
                    self._prompted = True
                elif len(line) > 2:
                    try:
                        self._take(line.decode().strip())
                    except UnicodeError:
                        pass  # noise

    def _take(self, line: str) -> None:
        if not self.echoing and (line in ("RDY", "*ATREADY: 1") or line.startswith("AT")):
            self.lost = True
        noticed = False
        for start in self.notices:
            if line.startswith(start):
                self.notices[start], noticed = line, True
        if noticed or self._final:
            return
        if line.startswith(self._want):
            self._answer = line[len(self._want) :].strip()
        elif line and not line.strip("0123456789ABCDEFabcdef"):
            self.hex = line
        for ending in _ERRORS + (self._end,):
            if line.startswith(ending):
                self._final = line

    async def command(
        self, text: str, want: str = "", seconds: float = 10, end: str = "OK", data: bytes = b""
    ) -> "str | None":
        """Send AT<text>, and `data` at its prompt. Return the rest of the line that starts with
        `want`, or None. Raise Refused for an error, and OSError for no reply."""
        await asyncio.sleep_ms(_POLL_MS)  # a pause for the modem, and a turn for another caller
        async with self.lock:
            self.pump()
            if self.lost:
                raise OSError("the modem does not answer")
            self._want, self._end, self._final = want or "\n", end, ""
            self._answer, self.hex, self._prompted = None, "", False
            unsent = ("AT%s\r" % text).encode()
            deadline = time.ticks_add(time.ticks_ms(), int(seconds * 1000))
            try:
                while not self._final:
                    if self.lost or time.ticks_diff(deadline, time.ticks_ms()) < 0:
                        raise OSError("the modem does not answer")
                    if self._partial[:1] == b">":
                        self._prompted, self._partial = True, b""
                    if self._prompted:
                        unsent, data = unsent + data, b""
                    if unsent:
                        unsent = unsent[self._write(unsent) :]
                    await asyncio.sleep_ms(_POLL_MS)
                    self.pump()
            finally:
                if not self._final:
                    self.lost, self._partial = True, b""
            if not self._final.startswith(end):
                raise Refused(self._final[:40])
            return self._answer

    def _write(self, data: bytes) -> int:
        """No more than fits the UART's FIFO, for an ESP32 would wait for the rest."""
        return (self._uart.txdone() and self._uart.write(data[:120])) or 0

    def escape(self) -> None:
        """Leave a prompt that a reset or a time-out left open."""
        self._write(b"\x1b")
