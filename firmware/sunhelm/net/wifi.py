"""Wi-Fi: the radio, joining the network, and a TCP stream with the same methods as the modem's."""

import asyncio
import errno
import socket
import sys
from time import ticks_diff, ticks_ms

import network

if False:  # types only
    from socket import socket as Socket

    from _mpy_shed.time_mp import _TicksMs
    from network import WLAN

    from sunhelm.settings.types import WifiSettings

_TRIES, _TRY_MS = 400, 50
_PACKET_BYTES = 1700
DEAD = "the Wi-Fi radio does not start: check the board's image"
_JOIN_MS, _LOOK_MS = 30_000, 250
_ESP32 = sys.platform == "esp32"
# Each cause, with the station's statuses for it on rp2 and on ESP32. An ESP32 gives ESP-IDF's
# reason for the last failure, and says idle or connecting while it waits for an address.
_CAUSES = (
    ("wrong Wi-Fi password: check wifi.password", (-3,), (15, 202, 204)),
    ("no such Wi-Fi network in range: check wifi.ssid, 2.4 GHz", (-2,), (201, 212)),
    ("wrong Wi-Fi security: check wifi.password, and allow WPA2", (), (210, 211)),
    ("no address from the Wi-Fi router: check its DHCP", (2,), (1000, 1001)),
)


class LastJoin:
    """The board has one station, which MQTT and NTP share."""

    login = ("", "")  # the network's name and password
    began_ms: "_TicksMs | None" = None  # until it has succeeded


class Radio:
    fault: "Exception | None" = None  # why it did not start
    anchor = b""  # see wifi_heap.py


def station() -> network.WLAN:
    """Return the radio, switched on. Raise MemoryError if it has no room, or else what it raises.

    The first call blocks. A failure stands until a reset, since an ESP32 panics at a second try.
    """
    if not Radio.fault:
        try:
            radio = network.WLAN(network.STA_IF)
            if not radio.active():
                radio.active(True)
            if radio.active():  # rp2 only prints that it failed
                return radio
            raise OSError(DEAD)
        except Exception as error:
            Radio.fault = MemoryError() if is_starved(error) else error
    raise Radio.fault


def has_room() -> bool:
    """On an ESP32, Python's heap takes ESP-IDF's last block if it must. Packets are then lost."""
    import esp32

    return any(row[2] >= _PACKET_BYTES for row in esp32.idf_heap_info(esp32.HEAP_DATA))


def is_starved(error: Exception) -> bool:
    """ESP_ERR_NO_MEM is "WiFi Out of Memory" from MicroPython 1.26, and only a number before."""
    return "Memory" in repr(error) or "0x0101" in repr(error)


def signal() -> "int | None":
    """Return the access point's strength in dBm, or None while the board is not joined to it."""
    try:
        radio = station()
        dbm = radio.status("rssi") if radio.isconnected() else 0
    except Exception:
        return None  # as from an ESP32 that has just lost it. The status must still be told
    return dbm if -128 < dbm < 0 else None


class Stream:
    def __init__(self, socket: "Socket") -> None:
        self._socket = socket

    async def send(self, data: bytes) -> None:
        """The first call also waits for the connection, which takes no bytes until it is up."""
        for _ in range(_TRIES):
            data = data[self._socket.write(data) or 0 :]
            if not data:
                return
            await asyncio.sleep_ms(_TRY_MS)
        raise OSError(errno.ETIMEDOUT)

    async def receive(self, most: int) -> bytes:
        data = self._socket.read(most)
        if data == b"":
            raise OSError(errno.ECONNRESET)
        return data or b""

    async def close(self) -> None:
        self._socket.close()


def switch_on() -> None:
    """This blocks while the radio starts, so call it before anything moves. Raise if it fails."""
    LastJoin.began_ms = None  # a restart leaves a join unfinished
    station()


async def find(settings: "WifiSettings", host: str, afresh: bool) -> str:
    """Join the network if need be, and return the host's address. Raise OSError within 45 s."""
    if _ESP32 and not has_room():
        raise OSError(errno.ENOMEM)
    radio = station()
    try:
        cause = _explain(await _join(radio, (settings.ssid, settings.password), afresh))
    except (OSError, RuntimeError) as error:  # the ESP32's, for an error that it cannot name
        LastJoin.began_ms = None
        if is_starved(error):
            raise OSError(errno.ENOMEM)
        cause = DEAD
    if not radio.isconnected():
        raise OSError(cause if settings.ssid else "no Wi-Fi network: set wifi.ssid")
    from sunhelm.net.dns import resolve

    return await resolve(host, radio.ifconfig()[3])


async def open_tcp(settings: "WifiSettings", host: str, port: int, afresh: bool) -> Stream:
    """`settings` holds ssid and password. Ends within 45 s; raises OSError if it fails."""
    address = await find(settings, host, afresh)
    stream = socket.socket()
    stream.setblocking(False)
    try:
        stream.connect((address, port))
    except OSError as error:
        if error.args[0] != errno.EINPROGRESS:
            stream.close()
            raise
    return Stream(stream)


def _is_under_way() -> bool:
    began_ms = LastJoin.began_ms
    return began_ms is not None and 0 <= ticks_diff(ticks_ms(), began_ms) < _JOIN_MS


async def _join(radio: "WLAN", login: tuple[str, str], afresh: bool) -> int:
    """Return the last status that told anything. A caller that finds a join under way waits for
    that one, since starting again would break it off."""
    status = 0
    if not _is_under_way():
        # The radio stays joined through a restart, which may have been for another network.
        if radio.isconnected() and login == LastJoin.login and not afresh:
            return status
        LastJoin.began_ms, LastJoin.login = ticks_ms(), login
        radio.disconnect()  # an ESP32 refuses to connect while it is still trying
        await asyncio.sleep_ms(_LOOK_MS)
        if _ESP32:
            radio.config(reconnects=2)  # it tells most reasons only once it has given up
        radio.connect(*login)
    while _is_under_way():
        await asyncio.sleep_ms(_LOOK_MS)
        if radio.isconnected():
            LastJoin.began_ms = None
            if _ESP32:
                radio.config(reconnects=-1)
        elif (latest := radio.status()) not in (0, 1):  # rp2 goes back to these to try again
            status = latest
    return status


def _explain(status: int) -> str:
    for text, on_rp2, on_esp32 in _CAUSES:
        if status in (on_esp32 if _ESP32 else on_rp2):
            return text
    return "weak Wi-Fi signal, or the router refuses this board"
