"""Looking up a name over UDP (RFC 1035), since socket.getaddrinfo blocks until it has an answer."""

import asyncio
import os
import socket

_MULTICAST = ("224.0.0.251", 5353)  # .local names; RFC 6762, 5.1 has the answer come back to us
_TRIES, _LOOKS, _LOOK_MS = 4, 50, 50
_SHOWN = 36  # characters of a name, so that the cause fits an alarm
_ADDRESS = b"\0\1\0\1"  # type A, class IN


async def resolve(host: str, server: str) -> str:
    """Return the IPv4 address as text. Raise OSError, within about 10 s, if there is none."""
    labels = host.lower().rstrip(".").split(".")
    if len(labels) == 4 and "".join(labels).isdigit():
        return ".".join(str(int(label)) for label in labels)  # lwIP reads 010 as octal
    name = b"".join(bytes((len(label),)) + label.encode() for label in labels)
    local = labels[-1] == "local"
    flags = b"\0\0" if local else b"\1\0"  # recursion
    query = os.urandom(2) + flags + b"\0\1\0\0\0\0\0\0" + name + b"\0" + _ADDRESS
    udp = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    try:
        udp.setblocking(False)
        for _ in range(_TRIES):
            udp.sendto(query, _MULTICAST if local else (server, 53))
            for _ in range(_LOOKS):
                await asyncio.sleep_ms(_LOOK_MS)
                try:
                    address = read_answer(query, udp.recv(512))
                except OSError:
                    continue  # nothing yet
                if address:
                    return address
                if address is not None:
                    raise OSError("DNS has no address for " + host[:_SHOWN])
    finally:
        udp.close()
    raise OSError("DNS does not answer for " + host[:_SHOWN])


def read_answer(query: bytes, answer: bytes) -> "str | None":
    """Return the first address, "" if it holds none, or None if it does not answer `query`."""
    place = len(query)
    if answer[:2] != query[:2] or answer[12:place].lower() != query[12:] or answer[2] < 128:
        return None
    try:
        for _ in range(answer[7]):  # aliases come before the address
            while 0 < answer[place] < 192:
                place += answer[place] + 1
            place += 2 if answer[place] else 1  # a name ends in a pointer, or in an empty label
            size = answer[place + 8] << 8 | answer[place + 9]
            if answer[place : place + 2] == _ADDRESS[:2] and size == 4:
                return ".".join(str(answer[place + 10 + index]) for index in range(4))
            place += 10 + size
    except IndexError:
        return None
    return ""
