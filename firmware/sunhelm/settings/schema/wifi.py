"""The Wi-Fi network, which MQTT and NTP share."""

from sunhelm.settings.setting import Setting

if False:  # types only
    from collections.abc import Iterator


def declare() -> "Iterator[Setting]":
    yield Setting("wifi.ssid", "text", "", 32, "", "The name of a 2.4 GHz network.", True)
    yield Setting("wifi.password", "text", "", 64, "", "Its password. Unset: it is open.", True)
