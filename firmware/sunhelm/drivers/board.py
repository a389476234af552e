"""The board's pins by role, and what differs between the chips."""

import json
import sys

import machine
from machine import Pin

if False:  # types only
    from collections.abc import Callable
    from typing import Any

    from sunhelm.drivers.ads1115 import Ads1115
    from sunhelm.interfaces import Counted, Document, Pins

_RP2 = sys.platform == "rp2"
_CLASSIC = sys.platform == "esp32" and "S3" not in sys.implementation._machine


class UnusablePin(ValueError):
    """The board file names a pin that this MicroPython image does not offer."""


def _description() -> "Document":
    with open("/board.json") as file:
        description = json.load(file)
    # These are kept apart so that firmware which cannot invert a pin does not find them.
    description["pins"].update(description.get("inverted_pins", ()))
    return description


class Board:
    def __init__(self) -> None:
        description = _description()
        self.name: str = description["name"]
        self.wifi: bool = description["wifi"]
        self.known_pins: Pins | None = description["pins"]  # dropped once all is built
        self._uarts: list[int] = description["uarts"]
        self._i2c_id: int = description["i2c"]
        self._inverted = tuple(description.get("inverted_pins", ()))  # roles
        self._no_pull = description.get("no_pull", ())  # roles
        self._analog = description.get("analog", ())  # rows of pin, offset and scale
        self._bus: machine.I2C | None = None
        self._converter: Ads1115 | None = None
        self._outputs: list[tuple[int | str, bool, machine.PWM | None]] = []  # pin, off level
        self.rates: list[int] = []  # of each PWM output, in the order that they were made
        self._interrupting: list[Pin] = []
        self._next_unit = 2  # counter units 0 and 1 are for quadrature

    @property
    def pins(self) -> "Pins":
        return self.known_pins or _description()["pins"]

    def _usable(self, role: str) -> "int | str":
        """Return the role's pin, or raise UnusablePin."""
        number = self.pins[role]
        try:
            Pin(number)
        except ValueError:
            spiram = not _RP2 and number in ((16, 17) if _CLASSIC else range(33, 38))
            owner = "a SPIRAM image" if spiram else "this image"
            raise UnusablePin("pin %s (%s) is reserved by %s" % (number, role, owner))
        return number

    def chip(self) -> str:
        return _description()["chip"]

    def unique_id(self) -> str:
        return "".join("%02x" % byte for byte in machine.unique_id())

    def input(self, role: str) -> Pin:
        """Return a pin that reads 0 while its contact is closed."""
        number, inverted = self._usable(role), role in self._inverted
        if role in self._no_pull or (_CLASSIC and int(number) >= 34):  # those pins have none
            # Without the None, an ESP32 would keep the pull that it had at reset.
            pin = Pin(number, Pin.IN, None)  # type: ignore[arg-type]
        else:
            pin = Pin(number, Pin.IN, Pin.PULL_DOWN if inverted else Pin.PULL_UP)
        if inverted:
            from sunhelm.drivers.inverted import inverted_input

            return inverted_input(role, pin)
        return pin

    def dips(self, role: str) -> bool:
        """Whether its pin gets false interrupts; see DipCounter in edges.py."""
        return _CLASSIC and self.pins[role] in (36, 39)

    def output(self, role: str) -> Pin:
        """Return a pin that is off, and that 1 switches on."""
        number, inverted = self._usable(role), role in self._inverted
        self._outputs.append((number, inverted, None))
        pin = Pin(number, Pin.OUT, value=inverted)  # both ports set the level before they drive it
        if inverted:
            from sunhelm.drivers.inverted import InvertedPin

            return InvertedPin(pin)  # type: ignore[return-value]
        return pin

    def pwm(self, role: str, frequency: int) -> machine.PWM:
        number, inverted = self._usable(role), role in self._inverted
        pin = Pin(number, Pin.OUT, value=inverted)
        # Without a duty, esp32 would start at 50%.
        pwm = machine.PWM(pin, freq=frequency, duty_u16=65535 * inverted)
        if inverted:
            from sunhelm.drivers.inverted import InvertedPwm

            pwm = InvertedPwm(pwm)  # type: ignore[assignment]
        self._outputs.append((number, inverted, pwm))
        self.rates.append(frequency)
        return pwm

    def on_edges(self, pin: Pin, handler: "Callable[[Pin], None]") -> None:
        """Call `handler` on both edges. On rp2 it is a hard interrupt: it must not allocate."""
        self._interrupting.append(pin)
        if _RP2:
            pin.irq(handler, Pin.IRQ_RISING | Pin.IRQ_FALLING, hard=True)
        else:
            pin.irq(handler, Pin.IRQ_RISING | Pin.IRQ_FALLING)

    def counter_unit(self, pin: Pin) -> "Counted | None":
        """Return an ESP32's hardware counter of both edges, or None if there is none to spare.

        It pulls the pin up, as machine.Encoder does: call input() again to undo that.
        """
        unit = getattr(machine, "Counter", None)  # from MicroPython 1.26
        try:
            made = unit and unit(
                self._next_unit, pin, edge=unit.RISING | unit.FALLING, filter_ns=12_000
            )
        except ValueError:
            return None  # an S3 has only four
        self._next_unit += 1
        return made

    def analog(self, role: str) -> "Callable[[], float]":
        """Return a function that reads the input as a share of 3.3 V. It may raise OSError."""
        name, read = self.pins[role], self._converted(role)
        for pin, offset, scale in self._analog:
            if pin == name:
                return lambda: max(0, read() - offset / 3.3) * scale
        return read

    def _converted(self, role: str) -> "Callable[[], float]":
        name = self.pins[role]
        if isinstance(name, str):  # "ads0" to "ads3"
            from sunhelm.drivers.ads1115 import Ads1115

            converter = self._converter = self._converter or Ads1115(self.i2c())
            return lambda: converter.read(int(name[3]))
        pin = Pin(self._usable(role))
        if not _RP2:
            from sunhelm.drivers.esp32_adc import Esp32Adc

            return Esp32Adc(pin).read
        adc = machine.ADC(pin)
        return lambda: adc.read_u16() / 65535

    def i2c(self) -> machine.I2C:
        if not self._bus:
            sda, scl = Pin(self._usable("i2c_sda")), Pin(self._usable("i2c_scl"))
            # From MicroPython 1.29 an ESP32 counts this in 10 ms ticks, and one may end at once.
            limit_us = 10_000 if _RP2 else 30_000
            self._bus = machine.I2C(self._i2c_id, sda=sda, scl=scl, freq=100_000, timeout=limit_us)
        return self._bus

    def uart(self, port: int, baud: int, **options: "Any") -> machine.UART:
        tx, rx = Pin(self._usable("port%d_tx" % port)), Pin(self._usable("port%d_rx" % port))
        return machine.UART(self._uarts[port - 1], baud, tx=tx, rx=rx, timeout=0, **options)

    def receiver(self, port: int, baud: int, rxbuf: int) -> machine.UART:
        """A port that only listens."""
        return self.uart(port, baud, rxbuf=rxbuf)

    def outputs_low(self) -> None:
        """Switch every output off for good, which leaves an inverted one high.

        A stopped PWM can freeze at either level, so take the pin back.
        """
        for number, off, pwm in self._outputs:
            if pwm:
                pwm.duty_u16(0)
            Pin(number, Pin.OUT, value=off)

    def close(self) -> None:
        self.outputs_low()
        for number, off, pwm in self._outputs:
            if pwm:
                pwm.deinit()
                Pin(number, Pin.OUT, value=off)  # an ESP32's deinit() takes the pin again
        for pin in self._interrupting:
            pin.irq(None)
        self._outputs = []
