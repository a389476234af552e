"""The DS3231 battery-backed clock, kept in UTC. Every method may raise OSError."""

from sunhelm.dates import from_unix, to_unix
from sunhelm.drivers.i2c_retry import retrying

if False:  # types only
    from machine import I2C

_ADDRESS = 0x68
_STATUS, _TEMPERATURE = 0x0F, 0x11
_STOPPED = 0x80
_IN_2060 = 2_850_000_000


class Ds3231:
    def __init__(self, bus: "I2C") -> None:
        self._bus = bus

    def read(self, near: int = _IN_2060) -> "int | None":
        """Return the time, or None if the oscillator has stopped since it was set.

        The year is from 60 before that of `near` to 39 after. The century bit is no guide, since
        programs differ on whether it means 20xx or 21xx.
        """
        raw = retrying(self._bus.readfrom_mem, _ADDRESS, 0, _STATUS + 1)
        if raw[_STATUS] & _STOPPED:
            return None
        hour = _decimal(raw[2] & 0x3F)
        if raw[2] & 0x40:  # another program left it in 12-hour mode
            hour = _decimal(raw[2] & 0x1F) % 12 + (12 if raw[2] & 0x20 else 0)
        first_year = from_unix(near)[0] - 60
        year = first_year + (_decimal(raw[6]) - first_year) % 100
        date = year, _decimal(raw[5] & 0x1F), _decimal(raw[4])
        try:
            return to_unix(date[0], date[1], date[2], hour, _decimal(raw[1]), _decimal(raw[0]))
        except ValueError:
            return None

    def write(self, unix_seconds: int) -> None:
        year, month, day, hour, minute, second = from_unix(unix_seconds)
        weekday = (unix_seconds // 86400 + 3) % 7 + 1
        fields = (second, minute, hour, weekday, day, month, year % 100)
        raw = bytearray([field // 10 << 4 | field % 10 for field in fields])
        raw[5] |= 0x80 if year >= 2100 else 0
        retrying(self._bus.writeto_mem, _ADDRESS, 0, raw)
        status = retrying(self._bus.readfrom_mem, _ADDRESS, _STATUS, 1)[0]
        retrying(self._bus.writeto_mem, _ADDRESS, _STATUS, bytes((status & ~_STOPPED,)))

    def temperature(self) -> float:
        whole, quarters = retrying(self._bus.readfrom_mem, _ADDRESS, _TEMPERATURE, 2)
        return whole - (256 if whole > 127 else 0) + (quarters >> 6) / 4


def _decimal(bcd: int) -> int:
    return (bcd >> 4) * 10 + (bcd & 15)
