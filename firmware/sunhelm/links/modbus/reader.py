"""The master of the sensors' bus. It asks each sensor in turn, and never waits in the loop."""

import asyncio
from struct import calcsize, pack, unpack
from time import sleep_ms, ticks_diff, ticks_ms

from micropython import const

from sunhelm.callbacks import never
from sunhelm.drivers.rs485 import Rs485
from sunhelm.links.modbus.frames import seal

if False:  # types only
    from collections.abc import Callable

    from sunhelm.drivers.board import Board
    from sunhelm.drivers.sensors import Sensor
    from sunhelm.interfaces import Expect, Registers

SILENT = "does not answer in time"
NOISE = "is drowned by noise, or shares its address"
_LOOK_MS = const(10)
_MOST_BYTES = const(40)  # an echo and the longest reply fit; no more is ever searched
# The S500, S700-A, S200, S800, S1000, S700-B and -C, S1000-C and S600-A, and older ones.
_AS_SOLD = (10, 20, 44, 46, 43, 60, 61, 69, 1)


def find_reply(request: bytes, heard: bytes) -> "bytes | str | None":
    """Return the reply's data, or why it was refused, or None if there is no reply in `heard`.

    Bytes before it are passed over: a transceiver often makes one as it turns round.
    """
    if request[1] > 4:
        head, size = request[:6], 8
    else:
        head, size = request[:2] + bytes((2 * request[5],)), 5 + 2 * request[5]
    for start_with, length in (head, size), (bytes((request[0], request[1] | 128)), 5):
        start = heard.find(start_with)
        frame = heard[start : start + length]
        if start >= 0 and len(frame) == length and seal(frame[:-2]) == frame:
            if frame[1] > 127:
                return "refuses with exception %d: is it another model?" % frame[2]
            return frame[3:-2]
    return None


class Poll:
    """One sensor's question. `rest_ms` must pass between its answer and the next."""

    silence = SILENT  # what to say when there is no answer
    most_ms = 0  # to wait for one, if not the bus's own timeout

    def __init__(
        self, sensor: "Sensor", address: int, registers: "Registers", rest_ms: int
    ) -> None:
        function, first, self._format, self._unit = registers
        self.request = seal(pack(">BBHH", address, function, first, calcsize(self._format) // 2))
        self.sensor, self._rest_ms = sensor, rest_ms
        self.hurried: Callable[[], bool] = never
        self._asked_at: int | None = None

    def due_in_ms(self) -> int:
        if self._asked_at is None:
            return -1000
        rest_ms = 0 if self.hurried() and not self.sensor.fault else self._rest_ms
        return rest_ms - abs(ticks_diff(ticks_ms(), self._asked_at))  # type: ignore[arg-type]

    def take(self, reply: "bytes | str") -> None:
        self._asked_at = ticks_ms()  # type: ignore[assignment]
        if isinstance(reply, str):
            self.sensor.missed(self.silence if reply == SILENT else reply)
        else:
            self.sensor.heard(unpack(self._format, reply)[-1] * self._unit)


class Reader:
    parity = "none"

    def __init__(
        self, board: "Board", port: int, baud: int, timeout_ms: int, steered: bool
    ) -> None:
        """`steered` is false if the board's direction pin serves another bus."""
        self.port, self.baud, self._timeout_ms = port, baud, timeout_ms
        self.bus = Rs485(board, self, 1, steered)
        self.polls: list[Poll] = []
        self._turn = asyncio.Lock()  # the `address` command asks too

    async def run(self, expect: "Expect") -> None:
        while True:
            expect(4000)
            poll = min(self.polls, key=lambda poll: poll.due_in_ms())
            wait_ms = poll.due_in_ms()
            if wait_ms > 0:
                await asyncio.sleep_ms(wait_ms)
            else:
                poll.take(await self.ask(poll.request, 0, poll.most_ms))

    async def ask(self, request: bytes, rest_ms: int = 0, most_ms: int = 0) -> "bytes | str":
        """Leave the bus idle for `rest_ms`. Then return the reply's data, or why there is none."""
        async with self._turn:
            bus = self.bus
            await asyncio.sleep_ms(rest_ms)
            if not (await self._quiet() and await bus.send(request)):
                return NOISE
            heard, sent_at = b"", ticks_ms()
            while True:
                await asyncio.sleep_ms(_LOOK_MS)
                heard += bus.take()
                reply = find_reply(request, heard[:_MOST_BYTES]) if heard else None
                if reply is not None:
                    return reply
                if ticks_diff(ticks_ms(), sent_at) > (most_ms or self._timeout_ms):
                    return NOISE if len(heard) > 4 else SILENT
                heard = heard[:_MOST_BYTES]

    async def _quiet(self) -> bool:
        """Throw away what has come since the last answer, and wait for a gap between frames."""
        self.bus.finish()  # in case this task was restarted in mid-frame
        self.bus.take()
        for _ in range(8):
            if not await self.bus.receive(False):
                return True
        await asyncio.sleep_ms(self._timeout_ms)  # a babbler must not keep the processor busy
        return False

    def ask_at_boot(self, poll: Poll) -> None:
        """Block for up to a second: an axis must know its angle before the first plan."""
        heard = b""
        for look in range(50):
            if not look % 17:
                heard = b""
                if self.bus.begin(poll.request):
                    self.bus.finish()
            sleep_ms(2 * _LOOK_MS)
            heard = (heard + self.bus.take())[:_MOST_BYTES]
            reply = find_reply(poll.request, heard)
            if reply is not None:
                return poll.take(reply)


class _Search(Poll):
    """Looks for a SenseCAP that is silent from the start, at the addresses that it is sold with.

    It fills the bus's idle time, and is hasty so as to be done before the alarm, which then names
    the address. That is not taken on trust: another device's zeros would pass for a calm.
    """

    most_ms = 120

    def __init__(self, sought: Poll, job: str, addresses: list[int]) -> None:
        self._sought, self._job, self._addresses = sought, job, addresses
        self._aim()

    def _aim(self) -> None:
        self.request = seal(bytes(self._addresses[:1]) + self._sought.request[1:6])

    def due_in_ms(self) -> int:
        sensor = self._sought.sensor
        return 0 if self._addresses and not (sensor.count or sensor.fault) else 1000

    def take(self, reply: "bytes | str") -> None:
        address = self._addresses.pop(0)
        if isinstance(reply, bytes):
            cause = "may be at address %d: set rs485.%s_address" % (address, self._job)
            self._sought.silence, self._addresses = cause, []
            self._sought.sensor.missed(cause)
        else:
            self._addresses.append(address)  # one that is still starting may answer next time
            self._aim()


def attach_search(reader: "Reader", sensors: list[tuple[str, str, int]]) -> None:
    """`sensors` has the job, model and address of each poll. A vane follows its anemometer."""
    used = [address for _, _, address in sensors]
    free = [address for address in _AS_SOLD if address not in used]
    for poll, (job, model, _) in zip(reader.polls, sensors):
        if model == "sensecap":
            return reader.polls.append(_Search(poll, job, free))
