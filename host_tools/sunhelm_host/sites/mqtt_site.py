"""What a site's MQTT and NTP settings ask of the board, and of the files on it."""

import re
import ssl
import sys
from pathlib import Path
from typing import Any

from sunhelm_host.building import image
from sunhelm_host.errors import UserError
from sunhelm_host.sites.chip_rules import uses_wifi
from sunhelm_host.sites.site import Site, load_site
from sunhelm_host.sites.text_files import read_text
from sunhelm_host.sites.update_key import key_files

CA_PATH = "/mqtt_ca.pem"  # where net/tls.py reads it
_MOST_CA_BYTES = 8192
_PEM = re.compile(r"-----BEGIN CERTIFICATE-----.*?-----END CERTIFICATE-----", re.DOTALL)


def board_problems(settings: Any, board: dict[str, Any]) -> list[str]:
    mqtt, problems = settings.mqtt, []
    if settings.clock.ntp and not board["wifi"]:
        problems.append("clock.ntp needs Wi-Fi, but the board has none")
    if not mqtt.host:
        return problems
    if mqtt.via == "wifi" and not board["wifi"]:
        problems.append("mqtt.via is wifi, but the board has none")
    elif (mqtt.via == "modem" or not board["wifi"]) and settings.modem.type == "none":
        problems.append("MQTT goes by modem here: set modem.type")
    if mqtt.tls and not board["wifi"]:
        problems.append("mqtt.tls: MicroPython has TLS only on boards with Wi-Fi")
    return problems


def board_files(site_name: str | None, board: dict[str, Any] | None = None) -> dict[str, bytes]:
    """Return what a real board needs for a site's MQTT, beyond its settings and the library."""
    if site_name is None:
        return {}
    site = load_site(site_name)
    settings = site.settings
    by_wifi = uses_wifi(settings, board) if board else settings.modem.type == "none"
    if settings.mqtt.host and by_wifi and not settings.wifi.ssid:
        print("warning: MQTT cannot connect until wifi.ssid is set", file=sys.stderr)
    if settings.clock.ntp and not settings.wifi.ssid:
        print("warning: NTP cannot be asked until wifi.ssid is set", file=sys.stderr)
    return image.encoded(ca_files(site) | key_files(site))


def ca_files(site: Site) -> dict[str, str]:
    """Return the board's certificate file by its path, or nothing if the site needs none."""
    mqtt = site.settings.mqtt
    if not (mqtt.host and mqtt.tls):
        return {}
    if not mqtt.ca_file:
        raise UserError("mqtt.tls needs mqtt.ca_file: the certificate of the broker's authority")
    given = Path(mqtt.ca_file).expanduser()
    beside = site.folder / given
    return {CA_PATH: read_authorities(beside if beside.exists() else given)}


def read_authorities(path: Path) -> str:
    """Return the certificates in a PEM or DER file as PEM. A key beside them is left out."""
    try:
        with path.open("rb") as file:
            start = file.read(_MOST_CA_BYTES)
    except OSError as error:
        raise UserError(f"mqtt.ca_file: {path}: {error.strerror}") from None
    try:
        if start[:2] in (b"\x30\x81", b"\x30\x82"):  # how a DER sequence begins
            certificates = [start]
        else:
            blocks = _PEM.findall(read_text(path, _MOST_CA_BYTES))
            certificates = [ssl.PEM_cert_to_DER_cert(block) for block in blocks]
        text = "".join(map(ssl.DER_cert_to_PEM_cert, certificates))
        ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(cadata=text)
    except (ValueError, ssl.SSLError):
        raise UserError(f"mqtt.ca_file: {path} holds no sound certificate, PEM or DER") from None
    return text
