"""One open TCP connection. The modem holds what arrives until it is asked for it."""

from binascii import unhexlify

from sunhelm.net.modem.at import Refused

if False:  # types only
    from sunhelm.interfaces import Dialect
    from sunhelm.net.modem import Modem
    from sunhelm.net.modem.at import At

_SEND_BYTES = 512
_READ_BYTES = 200  # as hex, with its header, this fits the UART's buffer
_ASK_S = 15  # a flash write can swallow the notice of new data
_LOST = "the modem lost the connection"


class Stream:
    arrival = "+CIPRXGET: 1"  # the notice of new data

    def __init__(self, modem: "Modem", dialect: "Dialect") -> None:
        self._modem, self._at = modem, modem.at
        self._sent, self._closed = dialect.SENT, dialect.CLOSED
        self._close = dialect.CLOSE, "", 10, dialect.CLOSE_END
        self._broken = False
        self.held = 0  # bytes that the modem is thought to hold
        self._asked_at = modem.tracker.clock.uptime
        for start in self._closed + (self.arrival,):
            self._at.notices[start] = ""

    def _check(self, draining: bool = False) -> None:
        notices = self._at.notices
        ended = not draining and (notices[self._closed[0]] or notices[self._closed[1]])
        if ended or self._broken or self._modem.stream is not self or not self._modem.ready():
            raise OSError("the connection is closed")

    async def send(self, data: bytes) -> None:
        for start in range(0, len(data), _SEND_BYTES):
            self._at.pump()
            self._check()
            taken = False
            try:
                taken = await self.write(self._at, bytes(data[start : start + _SEND_BYTES]))
            except Refused:
                raise OSError(_LOST)
            finally:
                self._broken |= not taken

    async def write(self, at: "At", piece: bytes) -> bool:
        """Return whether the modem took all of it."""
        taken = await at.command("+CIPSEND=0,%d" % len(piece), self._sent, 15, self._sent, piece)
        return (taken or "").split(",")[-1] == str(len(piece))

    async def receive(self, most: int) -> bytes:
        at, now = self._at, self._modem.tracker.clock.uptime
        at.pump()
        expected = bool(self.held or at.notices[self.arrival])
        self._check(expected)
        if at.lock.locked() or most < 1 or not (expected or now - self._asked_at >= _ASK_S):
            return b""
        at.notices[self.arrival], self._asked_at = "", now
        whole = False
        try:
            data = await self.read(at, min(most, _READ_BYTES))
            whole = True
            return data
        except Refused:
            raise OSError(_LOST)
        except ValueError:
            raise OSError("bytes from the modem were lost")
        finally:
            self._broken |= not whole  # a stream with a hole in it is worse than none

    async def read(self, at: "At", most: int) -> bytes:
        """Raise ValueError if the reply was damaged."""
        if not self.held and not int(await at.command("+CIPRXGET=4,0", "+CIPRXGET: 4,0,") or ""):
            return b""
        sizes = await at.command("+CIPRXGET=3,0,%d" % most, "+CIPRXGET: 3,0,") or ""
        count, self.held = [int(size) for size in sizes.split(",")]
        if 2 * count != len(at.hex):
            raise ValueError
        return unhexlify(at.hex)

    async def close(self) -> None:
        """Never raises."""
        if self._modem.stream is self:
            self._modem.stream = None
            try:
                await self._at.command(*self._close)
            except OSError:
                pass  # the peer was first, or the modem is being restarted
