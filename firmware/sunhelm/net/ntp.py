"""Asking a time server over UDP (RFC 5905). MicroPython's ntptime blocks, and checks nothing."""

import asyncio
import os
import socket
import struct
from time import ticks_diff, ticks_ms

_REQUEST = b"\x23" + bytes(39)  # version 4, from a client; its own stamp follows
_SERVER, _UNSYNCHRONISED = 4, 3  # a mode, and a leap indicator
_LONGEST_TRIP_MS, _LOOK_MS = 2000, 20
_MOST_ERROR_S = 16  # that the server may admit to: MAXDISP
_UNIX_EPOCH = 2_208_988_800  # seconds from 1900
_ERA_S = 1 << 32  # the count starts again after 136 years, first in 2036


class SentAway(OSError):
    """A kiss of death. Its arguments are the cause, and the seconds to stay away."""


async def ask(server: tuple[str, int], not_before: int) -> int:
    """Return the Unix time. Raise OSError, within 2 s, with the cause in words."""
    stamp = os.urandom(8)  # only someone who saw the request can echo this
    udp = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    try:
        udp.setblocking(False)
        udp.sendto(_REQUEST + stamp, server)
        sent_ms = ticks_ms()
        while True:
            await asyncio.sleep_ms(_LOOK_MS)
            trip_ms = ticks_diff(ticks_ms(), sent_ms)
            if trip_ms > _LONGEST_TRIP_MS:
                raise OSError("the time server does not answer: check clock.ntp")
            try:
                reply, sender = udp.recvfrom(48)
            except OSError:
                continue  # nothing yet
            if sender == server and len(reply) == 48 and reply[24:32] == stamp:
                return read_time(reply, trip_ms, not_before)
    finally:
        udp.close()


def read_time(reply: bytes, trip_ms: int, not_before: int) -> int:
    """Return the Unix time at which the reply arrived. Raise OSError if it is not to be trusted."""
    flags, stratum, _, delay, dispersion, code = struct.unpack("!BBHII4s", reply[:16])
    seconds, fraction = struct.unpack("!II", reply[40:48])
    if flags & 7 != _SERVER or flags >> 3 & 7 not in (3, 4):
        raise OSError("the answer is not NTP: check clock.ntp_port")
    if stratum == 0 and code == b"RATE":
        raise SentAway("the time server is asked too often", 3600)
    if stratum == 0 and code in (b"DENY", b"RSTR"):
        raise SentAway("the time server refuses this board", 86400)
    vague = (delay // 2 + dispersion) >> 16 >= _MOST_ERROR_S
    if flags >> 6 == _UNSYNCHRONISED or not 0 < stratum < 16 or vague or not (seconds or fraction):
        raise OSError("the time server does not know the time")
    age_s = (seconds - _UNIX_EPOCH - not_before) % _ERA_S
    if age_s >= _ERA_S // 2:  # it is nearer to the era before
        raise OSError("the time server's date is before clock.not_before")
    return not_before + age_s + ((fraction * 1000 >> 32) + trip_ms // 2) // 1000
