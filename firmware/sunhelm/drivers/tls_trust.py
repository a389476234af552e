"""What a TLS server is checked against: the authorities in a file, its name, and the date."""

import binascii
import ssl

import machine

from sunhelm.dates import from_unix, parse_time

if False:  # types only
    from typing import Any

    from sunhelm.app import Tracker

CA_PATH = "/mqtt_ca.pem"


def wrap(pipe: "Any", host: str, tracker: "Tracker") -> "Any":
    """Return a TLS socket whose handshake has not begun. Raise OSError, naming the cause."""
    context: Any = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    context.verify_mode = ssl.CERT_REQUIRED  # MicroPython's default is to check nothing
    try:
        with open(CA_PATH) as file:
            blocks = file.read(8192).split("-----BEGIN CERTIFICATE-----")[1:]
        if not blocks:
            raise ValueError
        for block in blocks:  # as DER, which is all that older images read
            context.load_verify_locations(cadata=binascii.a2b_base64(block.split("-----")[0]))
    except (OSError, ValueError):
        raise OSError("TLS: no certificate in %s; set mqtt.ca_file and `sunhelm push`" % CA_PATH)
    _set_date(tracker)
    return context.wrap_socket(pipe, server_hostname=host, do_handshake_on_connect=False)


def _set_date(tracker: "Tracker") -> None:
    """mbedTLS reads the chip's RTC, which nothing else here sets."""
    now = tracker.clock.now()
    if now is None:  # the alarm that says so must still get out
        earliest = parse_time(tracker.settings.clock.not_before)
        now = max(earliest, (tracker.keeper.notes.get("day", 0) + 1) * 86400)
        tracker.log.add("TLS: no time; dates are checked as of %d-%02d-%02d" % from_unix(now)[:3])
    moment = from_unix(now)
    machine.RTC().datetime(moment[:3] + (0,) + moment[3:] + (0,))
