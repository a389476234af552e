"""The wires between the chip and the plant. They outlast resets and power cuts."""

from sunhelm_sim.timeline import SECOND, Timeline

if False:  # types only
    from collections.abc import Callable
    from typing import Any


class Wire:
    def __init__(self) -> None:
        # The plant's end.
        self.level: int | None = None  # None: nothing drives it
        self.source: Callable[[], int | None] | None = None  # overrides `level`
        self.volts: Callable[[], float] = lambda: 0.0
        self.listeners: list[Callable[[], None]] = []  # told when the chip's output changes
        # The chip's end.
        self.duty = 0.0  # 0 or 1 for a plain output
        self.frequency = 0  # 0 unless PWM has the pin
        self.is_output = False
        self.pull = 0
        self.on_edge: Callable[[int], object] | None = None
        self.counters: list[Callable[[int], None]] = []  # hardware, which is never masked

    def read(self) -> int:
        if self.is_output:
            return 1 if self.duty else 0
        level = self.source() if self.source else self.level
        return self.pull if level is None else level

    def set(self, level: "int | None") -> None:
        """Drive the wire from the plant."""
        before = self.pull if self.level is None else self.level
        self.level = level
        after = self.pull if level is None else level
        if after != before:
            if self.on_edge:
                self.on_edge(after)
            for counter in self.counters:
                counter(after)

    def output(self, duty: float, frequency: int = 0) -> None:
        """Drive the wire from the chip."""
        self.is_output = True
        if duty != self.duty or frequency != self.frequency:
            self.duty, self.frequency = duty, frequency
            for listener in self.listeners:
                listener()

    def release(self) -> None:
        self.output(0)
        self.is_output, self.pull, self.on_edge, self.counters = False, 0, None, []


class SerialLine:
    """A UART's pair of wires. Bytes take their time, and a full buffer drops what comes next."""

    def __init__(self, timeline: Timeline) -> None:
        self._timeline = timeline
        self.device_baud = 0  # 0: whatever the chip uses
        self.baud = self.capacity = 0  # 0 until the chip opens the port
        self.bits = 10  # in a character, with its start, parity and stop bits
        self.buffer = b""
        self.catch_up: Callable[[], None] | None = None  # a device that sends only when looked at
        self.receiver: Callable[[bytes], object] | None = None  # the device hears the chip
        self._busy_until = 0

    def duration(self, count: int) -> int:
        return count * self.bits * SECOND // (self.device_baud or self.baud or 9600)

    def deliver(self, data: bytes) -> None:
        """Put bytes in the chip's buffer at once."""
        if self.device_baud not in (0, self.baud):
            data = bytes(byte * 37 % 256 | 128 for byte in data)  # the wrong rate reads as noise
        self.buffer += data[: max(0, self.capacity - len(self.buffer))]
        self._timeline.stir()

    def send(self, data: bytes) -> None:
        """Send from the device, at the line's rate, in pieces of half a FIFO."""
        self._busy_until = max(self._busy_until, self._timeline.now)
        for start in range(0, len(data), 16):
            self._send_piece(data[start : start + 16])

    def _send_piece(self, piece: bytes) -> None:
        self._busy_until += self.duration(len(piece))
        self._timeline.at(self._busy_until, lambda: self.deliver(piece))


class Circuit:
    def __init__(self, timeline: Timeline, pins: "dict[str, Any]") -> None:
        self._timeline, self.pins = timeline, pins
        self.wires: dict[Any, Wire] = {}
        self.lines: dict[Any, SerialLine] = {}
        self.i2c: dict[int, Any] = {}  # by address; each has read(register, n), write(register, b)

    def wire(self, pin: "Any") -> Wire:
        if pin not in self.wires:
            self.wires[pin] = Wire()
        return self.wires[pin]

    def role(self, role: str) -> Wire:
        return self.wire(self.pins.get(role, role))

    def line(self, rx_pin: "Any") -> SerialLine:
        if rx_pin not in self.lines:
            self.lines[rx_pin] = SerialLine(self._timeline)
        return self.lines[rx_pin]

    def port(self, number: int) -> SerialLine:
        return self.line(self.pins.get("port%d_rx" % number))

    def release(self) -> None:
        """A hard reset: every pin lets go."""
        for wire in self.wires.values():
            wire.release()
        for line in self.lines.values():
            line.capacity, line.buffer = 0, b""
