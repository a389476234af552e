"""Sharing the RAM of an ESP32 that has no PSRAM between Python and the radio.

Python's heap starts small, and grows by taking memory from ESP-IDF: first it doubles, and then it
takes the largest free block, for good. The radio would find nothing left. So before the heap has
grown, the radio is started, and one allocation makes the heap grow once, by all that can be spared.

Importing the package does that, since an update over MQTT replaces neither boot.py nor main.py.
Little else may be imported here: the controller's code alone would overfill the first heap.
"""

import io
import json
import os

import esp32

from sunhelm.drivers import guard

if False:  # types only
    from sunhelm.interfaces import Document, Values

# What is left to ESP-IDF once the radio is on.
_JOINING_BYTES = 6_000
_LEAST_BYTES, _AMPLE_BYTES = 10_000, 24_000  # for its drivers, packets and sockets
_TLS_BYTES = 45_000  # mbedTLS takes its buffers from there too
_MOST_BYTES = 160_000  # no site needs the heap to grow by more
_PSRAM_BYTES = 1_000_000  # no region of a chip's own RAM is so large


def reserve() -> None:
    """Nothing that goes wrong here may stop a boot. The radio's users report it when they start."""
    try:
        values = _stored("settings").get("values", {})
        left = _left_to_idf(values)
        if not left:
            return
        from sunhelm.net.wifi import Radio, station

        if _must_do_without(values):
            Radio.fault = MemoryError()
        if not station().isconnected():  # a soft reset leaves it joined
            left += _JOINING_BYTES
        regions = esp32.idf_heap_info(esp32.HEAP_DATA)  # each: size, free, largest block, ...
        free, largest = sum(row[1] for row in regions), max(row[2] for row in regions)
        # The heap's tables add a fortieth. read() takes the whole size and then shrinks to what
        # there was, which stays as an anchor: the collector gives an empty area back to ESP-IDF.
        size = min(free - left, largest, _MOST_BYTES) * 39 // 40
        Radio.anchor = io.BytesIO(bytes(32)).read(size)
    except Exception:
        pass


def needs_reset(before: "Values", after: "Values") -> bool:
    """Whether a change of settings shares the RAM out differently, which only a reset can do.
    Checking the change may itself have taken the radio's share."""
    left = _left_to_idf(before)
    if left != _left_to_idf(after):
        return True
    if not left:
        return False
    from sunhelm.net.wifi import has_room

    return not has_room()


def is_cramped() -> bool:
    """A classic ESP32 that has its code in RAM has room for NTP, but not for MQTT over Wi-Fi."""
    return _board()["chip"] == "esp32" and not _has_psram() and "sunhelm.mpy" in os.listdir("/")


def _left_to_idf(values: "Values") -> int:
    """Return 0 if the heap may grow as it likes."""
    ntp = values.get("clock.ntp")
    mqtt = values.get("mqtt.host") and values.get("mqtt.via") != "modem"
    if not (ntp or mqtt) or _has_psram() or not _board()["wifi"]:
        return 0
    if is_cramped():
        return _LEAST_BYTES if ntp else 0
    return _AMPLE_BYTES + (_TLS_BYTES if mqtt and values.get("mqtt.tls") else 0)


def _must_do_without(values: "Values") -> bool:
    """Whether two runs in a row have ended for lack of memory, and another clock would do.

    A panic leaves no note, and is how ESP-IDF ends when the heap has taken its last block.
    """
    if not (guard.reset_by_panic() and is_cramped() and "running" in os.listdir("/data")):
        return False
    notes = _stored("state").get("notes", {})
    starved = notes.get("failed_boots") and "MemoryError" in notes.get("crash", "MemoryError")
    return bool(starved and (values.get("gps.enabled") or values.get("clock.ds3231")))


def _has_psram() -> bool:
    return any(row[0] > _PSRAM_BYTES for row in esp32.idf_heap_info(esp32.HEAP_DATA))


def _board() -> "Document":
    with open("/board.json") as file:
        return json.load(file)


def _stored(name: str) -> "Document":
    """The newer copy of a record. storage/record.py reads it with care, but is too costly here."""
    newest, document = -1, {}
    for slot in "ab":
        try:
            with open("/data/%s.%s" % (name, slot), "rb") as file:
                words = file.read().split(b" ", 4)
            if int(words[2]) > newest:
                newest, document = int(words[2]), json.loads(words[4])
        except (OSError, ValueError, IndexError):
            pass  # never written, or cut short
    return document
