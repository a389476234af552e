"""The figures for MQTT, Modbus, SMS and updates."""

from functools import partial
from typing import Any

from sunhelm_figures.blocks import Block, listing
from sunhelm_figures.sources import BENCHMARKS, Command, Recorded
from sunhelm_host.manual.reference import markdown

_FIELD = Command("mqtt_field", BENCHMARKS + "mqtt_field.py", last=True)
_UPDATES = Command("update_cost", BENCHMARKS + "update_cost.py")
_modbus = partial(Recorded, "firmware/links/test_modbus_writes.py")
_sms = partial(Recorded, "firmware/links/test_sms_alarms.py")
_tcp = partial(Recorded, "firmware/net/test_modem_tcp.py")
_busy = partial(_tcp, "test_an_alarm_gets_past_tcp_that_never_rests")
_download = partial(_tcp, "test_280_kb_come_through_whole_while_it_stows_and_sends_an_sms")
_DAYS = {
    "defaults": "The defaults",
    "frugal": "Status and keep-alive each 900 s, and no discovery",
    "sharing_wind": "The defaults, sharing wind",
}


def _traffic(field: dict[str, Any]) -> str:
    rows = [
        (_DAYS[name], *(f"{day[part] / 1000:,.1f} kB" for part in ("up", "down", "with_headers")))
        for name, day in field["day_bytes"].items()
    ]
    return markdown(("Settings", "Up", "Down", "With TCP/IP headers"), rows)


def _update(ways: list[dict[str, Any]], over_wifi: bool) -> str:
    chosen = [way for way in ways if (way["way"] == "wifi") == over_wifi]
    minutes = sorted({round(way["minutes"], 1) for way in chosen})
    ends = " to ".join(map(str, dict.fromkeys((minutes[0], minutes[-1]))))
    return f"{max(way['carried'] for way in chosen) / 1000:.0f} kB in {ends} minutes"


LINKS = [
    listing(
        "links",
        (
            "From one MQTT message to a field's last motor starting, by the wall clock",
            _FIELD,
            "{last_s:.1f} s, for {trackers} controllers on one core, with {broker} on loopback",
        ),
        (
            "From a Modbus broadcast to the motor starting",
            _modbus("test_a_broadcast_stows_and_outlasts_a_power_cut"),
            "{seconds:.2f} s",
        ),
        (
            "From a gust at a `modbus.master` to a follower's motor starting",
            _modbus("test_one_anemometer_stows_the_field_with_no_other_master"),
            "{seconds:.1f} s",
        ),
        (
            "From a gust to the motor starting, with no broker, DNS or access point",
            Recorded(
                "firmware/links/mqtt/test_outages.py",
                "test_an_outage_delays_no_stow_and_loses_no_alarm",
            ),
            "{seconds:.1f} s",
        ),
        (
            "The same, with a mute, babbling or unplugged modem",
            _sms("test_a_broken_modem_delays_no_stow_and_loses_no_alarm", "*-running"),
            "{seconds:.1f} s",
        ),
        (
            "From a jam to the first SMS, on five modems",
            _sms("test_a_jam_arrives_within_a_minute_and_a_command_is_answered", "*-float32"),
            "{seconds:.1f} s",
        ),
        ("The same, with TCP sending without pause", _busy("*-normal-*"), "{seconds:.1f} s"),
        (
            "The same, as a SIM800's or SIM7000's data service hangs",
            _busy("*-no_data-100"),
            "{seconds:.0f} s",
        ),
        ("The same on a SIM7600 or SIM7080", _busy("*-no_data-15"), "{seconds:.1f} s"),
        (
            "From a modem's hang to being registered again",
            Recorded(
                "firmware/net/test_modem.py",
                "test_a_hung_modem_is_switched_off_and_on",
                "*-pico",
            ),
            "{seconds:.0f} s",
        ),
    ),
    Block("traffic", [_FIELD], _traffic),
    listing(
        "updates",
        ("An update over Wi-Fi, on an ideal network", _UPDATES, lambda ways: _update(ways, True)),
        ("An update over each modem, at 115200 baud", _UPDATES, lambda ways: _update(ways, False)),
        ("A download of 280 kB at 9600 baud", _download("*-9600"), "{minutes:.0f} minutes"),
        (
            "From a gust during an update to the motor starting",
            Recorded(
                "firmware/links/mqtt/test_updates.py", "test_a_gust_starts_the_stow_within_4_s"
            ),
            "{seconds:.1f} s",
        ),
    ),
]
