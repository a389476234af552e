"""TLS on top of a Wi-Fi or modem stream, with the same methods. The certificate is always checked.

mbedTLS does a handshake's arithmetic inside one call, which can take seconds on these chips. So
it is given one read for each call, and is called only while no axis has anywhere to go.
"""

import asyncio
import binascii
import gc
import io
import ssl

import machine

from sunhelm.dates import from_unix, parse_time
from sunhelm.drivers import guard

if False:  # types only
    from collections.abc import Iterator
    from typing import Any

    from sunhelm.interfaces import Connection, DeviceParts, Expect, TlsParts

_STEPS, _STEP_MS = 600, 50
_STEP_LIMIT_MS = 330_000  # what a modem may take
_LEAST_FREE = 8192  # bytes in one piece, for checking a signature
CA_PATH = "/mqtt_ca.pem"
_LONGEST_LINE = 2048
_COLLECT_BYTES = 24_000  # the fewest between collections, while the buffers are held


def _short_of_memory() -> bool:
    """On an ESP32, mbedTLS lives on ESP-IDF's heap, and no MemoryError says that it is full."""
    try:
        import esp32
    except ImportError:
        return False
    return max(largest for _, _, largest, _ in esp32.idf_heap_info(esp32.HEAP_DATA)) < _LEAST_FREE


class _Pipe(io.IOBase):
    """What mbedTLS takes for its socket."""

    inward = outward = b""
    reads = -1  # how many more it is allowed; below zero, any number

    def readinto(self, buffer: bytearray) -> "int | None":
        count = min(len(buffer), len(self.inward))
        if not (count and self.reads):
            return None
        buffer[:count], self.inward = self.inward[:count], self.inward[count:]
        self.reads = max(-1, self.reads - 1)
        return count

    def write(self, data: bytes) -> int:
        self.outward += bytes(data)
        return len(data)

    def ioctl(self, _request: int, _argument: int) -> int:
        return 0


class Secure:
    def __init__(
        self, stream: "Connection", host: str, tracker: "TlsParts", expect: "Expect"
    ) -> None:
        self._stream, self._tracker, self._expect = stream, tracker, expect
        self._pipe = _Pipe()
        self._tls = wrap(self._pipe, host, tracker)
        # A tight heap is collected very often, to keep room for the buffers that are now taken.
        self._collect_bytes = gc.threshold()
        self._shaking = True  # the first write that is taken ends the handshake

    async def send(self, data: bytes) -> None:
        pipe, stream, tracker = self._pipe, self._stream, self._tracker
        for _ in range(_STEPS):
            if self._shaking:
                while tracker.stow.changed or any(axis.busy for axis in tracker.axes):
                    self._expect(_STEP_MS)
                    await asyncio.sleep_ms(_STEP_MS)
                self._expect(_STEP_LIMIT_MS)
                guard.feed()  # the step gets all of the watchdog's time, at full speed
                if tracker.low_power:
                    tracker.low_power.close()
                pipe.reads = 1
                gc.threshold(-1)  # its arithmetic frees what it takes, and must not be slowed
            try:
                count = self._tls.write(data) or 0
            except (ValueError, OSError) as error:
                if self._shaking and _short_of_memory():
                    raise MemoryError  # mbedTLS would blame the certificate
                if isinstance(error, OSError):
                    raise
                raise OSError("TLS: " + " ".join(str(error).split()))
            finally:
                gc.threshold(max(self._collect_bytes, _COLLECT_BYTES))
            if pipe.outward:
                sending, pipe.outward = pipe.outward, b""
                await stream.send(sending)
            if count:
                self._shaking, pipe.reads, data = False, -1, data[count:]
                if not data:
                    return
            await asyncio.sleep_ms(_STEP_MS)
            if not pipe.inward:
                pipe.inward = await stream.receive(512)
        raise OSError("TLS: the broker does not answer")

    async def receive(self, most: int) -> bytes:
        if not self._pipe.inward:
            self._pipe.inward = await self._stream.receive(512)
        data = self._tls.read(most)
        if data == b"":
            raise OSError("the broker closed the connection")
        return data or b""

    async def close(self) -> None:
        gc.threshold(self._collect_bytes)
        self._tls.close()
        await self._stream.close()


def _certificates() -> "Iterator[bytes]":
    """Yield each as DER, which is all that older images read. One large read could be more than
    an ESP32's heap has in one piece, so it goes by lines."""
    with open(CA_PATH) as file:
        lines: list[str] | None = None
        while line := file.readline(_LONGEST_LINE):
            if "-----BEGIN CERTIFICATE-----" in line:
                lines = []
            elif lines is not None and "-----" in line:
                yield binascii.a2b_base64("".join(lines))
                lines = None
            elif lines is not None:
                lines.append(line)


def wrap(pipe: object, host: str, tracker: "DeviceParts") -> "Any":
    """Return a TLS socket whose handshake has not begun. Raise OSError, naming the cause."""
    context: Any = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    context.verify_mode = ssl.CERT_REQUIRED  # MicroPython's default is to check nothing
    try:
        found = False
        for certificate in _certificates():
            context.load_verify_locations(cadata=certificate)
            found = True
        if not found:
            raise ValueError
    except (OSError, ValueError):
        raise OSError("TLS: no certificate in %s; set mqtt.ca_file and `sunhelm push`" % CA_PATH)
    _set_date(tracker)
    return context.wrap_socket(pipe, server_hostname=host, do_handshake_on_connect=False)


def _set_date(tracker: "DeviceParts") -> None:
    """mbedTLS reads the chip's RTC, which nothing else here sets."""
    now = tracker.clock.now()
    if now is None:  # the alarm that says so must still get out
        earliest = parse_time(tracker.settings.clock.not_before)
        now = max(earliest, (tracker.keeper.notes.get("day", 0) + 1) * 86400)
        tracker.log.add("TLS: no time; dates are checked as of %d-%02d-%02d" % from_unix(now)[:3])
    moment = from_unix(now)
    machine.RTC().datetime(moment[:3] + (0,) + moment[3:] + (0,))
