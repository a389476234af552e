"""A SIM7080 hands TCP data over as it is, where a stranger's bytes could pose as a reply."""

from binascii import hexlify, unhexlify

from sunhelm.net.modem.stream import Stream

if False:  # types only
    from machine import UART

    from sunhelm.net.modem.at import At

_HEADER = b"\n+CARECV: "
_AFTER = 4


class HexingUart:
    """Turns `+CARECV: COUNT,DATA` into a line with the count, and a line of hex.

    The hex takes in the four bytes after the data, which show whether any of it was lost.
    They are the modem's own, so they are passed on as text too.
    """

    def __init__(self, uart: "UART") -> None:
        self._uart, self.any, self.txdone = uart, uart.any, uart.txdone
        self._recent = b""  # the end of the text since the last comma
        self._left = 0  # of the data

    def write(self, data: bytes) -> "int | None":
        self._left = 0  # data that is still owed at the next command was lost
        return self._uart.write(data)

    def read(self, most: int) -> bytes:
        data, text = self._uart.read(most), b""
        while data:
            if self._left:
                piece, data = data[: self._left], data[self._left :]
                self._left -= len(piece)
                self._recent = (self._recent + piece)[-_AFTER:]
                text += hexlify(piece) + (b"" if self._left else b"\n" + self._recent)
                continue
            piece, comma, data = data.partition(b",")
            self._recent = (self._recent + piece)[-len(_HEADER) - 4 :]
            if comma:
                _, found, count = self._recent.rpartition(_HEADER)
                self._recent = b""
                if found and count.isdigit():
                    self._left, comma = int(count) + _AFTER, b"\n"
            text += piece + comma
        return text


class Sim7080Stream(Stream):
    arrival = "+CADATAIND: 0"
    _after = b"\r\n"  # how what follows the data starts; the first reply shows the rest

    async def write(self, at: "At", piece: bytes) -> bool:
        await at.command("+CASEND=0,%d" % len(piece), "", 15, "OK", piece)
        return True

    async def read(self, at: "At", most: int) -> bytes:
        count = int(await at.command("+CARECV=0,%d" % most, "+CARECV:") or "")
        self.held = int(count == most)  # it does not say how much is left
        data = unhexlify(at.hex)
        if count:
            if not data[count:].startswith(self._after):  # see net/modem/sim7080_stream.py
                raise ValueError
            self._after = data[count:]
        return data[:count]
