"""What umqtt.simple takes for its socket module and its socket: two buffers, which never block.

The library writes a whole packet and then reads until the answer comes. Here that read raises
Starved, and the link sends the packet and matches the answer in its own time.
"""

from micropython import const

_MOST = const(1200)  # bytes of a packet's body that are kept
NO_MEMORY = "not enough memory: use a larger board, or a frozen image"
NOT_MQTT = "the answer is not MQTT: check mqtt.port and mqtt.tls"


class Starved(Exception):
    pass


class Wire:
    def reset(self) -> None:
        self.unsent = self.readable = self._arrived = b""
        self._skip = 0

    def socket(self) -> "Wire":
        return self

    def getaddrinfo(self, *_where: object) -> tuple[tuple[None]]:
        return ((None,),)

    def close(self, *_arguments: object) -> None:
        """The link opens and closes the real connection."""

    connect = setblocking = settimeout = close

    def write(self, data: bytes, count: "int | None" = None) -> None:
        self.unsent += bytes(data[:count])

    def read(self, count: int) -> bytes:
        if not 0 <= count <= len(self.readable):
            raise Starved
        data, self.readable = self.readable[:count], self.readable[count:]
        return data

    def feed(self, data: bytes) -> None:
        self._arrived += data[self._skip :]
        self._skip = max(0, self._skip - len(data))

    def packet(self) -> bytes:
        """Return the next whole packet, or nothing. A long one is cut short as it arrives."""
        arrived, size = self._arrived, 0
        for place, byte in enumerate(arrived[1:5]):
            size |= (byte & 127) << 7 * place
            if byte < 128:
                start, kept = place + 2, min(size, _MOST)
                if len(arrived) < start + kept:
                    return b""
                self._arrived, self._skip = b"", start + size
                self.feed(arrived)
                length = (kept & 127 | 128, kept >> 7) if kept > 127 else (kept,)
                return arrived[:1] + bytes(length) + arrived[start : start + kept]
        if len(arrived) > 4:
            raise OSError(NOT_MQTT)
        return b""
