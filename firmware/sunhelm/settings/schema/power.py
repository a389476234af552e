"""A tracker that runs from its own panel and battery."""

from sunhelm.settings.setting import Setting

if False:  # types only
    from collections.abc import Iterator

_VOLTS = (1, 200)


# fmt: off
def declare() -> "Iterator[Setting]":
    yield Setting("charger.panel_off", "number", 12.95, _VOLTS, "V",
                  "Stop charging above this. Unset, all four are for each 12 V of battery.volts.")
    yield Setting("charger.panel_on", "number", 12.2, _VOLTS, "V", "Charge again below this.")
    yield Setting("charger.load_off", "number", 11.6, _VOLTS, "V", "Cut the load below this.")
    yield Setting("charger.load_on", "number", 12.25, _VOLTS, "V", "Restore it above this.")
