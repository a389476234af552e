"""The `array.` keys: the panels and their inverter, for `sunhelm yield`. No board is given them."""

import re
from typing import TYPE_CHECKING

from sunhelm.settings.setting import Setting
from sunhelm.settings.units import parse_number

if TYPE_CHECKING:
    from sunhelm.interfaces import Value

MODULES = ("half_cut", "full")
_WATTS = {"w": 1, "kw": 1e3, "mw": 1e6}
_WITH_UNIT = re.compile(r"(.*\d)\s*(W|w|[kK][wW]|MW)p?")  # not mW


class _Power(Setting):
    """Also reads a power as a data sheet gives it: 450 W, 5.4 kWp or 1 MW."""

    def _convert(self, given: object) -> "Value":
        if found := _WITH_UNIT.fullmatch(str(given).strip()):
            watts = parse_number(found[1], may_be_thousands=True) * _WATTS[found[2].lower()]
            given = watts / _WATTS[self.unit.lower()]
        return super()._convert(given)


# fmt: off
ARRAY_KEYS = (
    _Power("array.kw", "number", None, (0.001, 100_000), "kW",
           "The rated power of all the panels on this tracker."),
    Setting("array.module", "choice", "half_cut", MODULES, "",
            "The cells. A half-cut module has a gap across its middle."),
    Setting("array.orientation", "choice", "portrait", ("portrait", "landscape"), "",
            "portrait: a module's long side runs across the row."),
    Setting("array.modules_across", "whole", 1, (1, 8), "", "Modules across the row's width."),
    Setting("array.temperature_coefficient", "number", -0.35, (-1, -0.1), "%/C",
            "Of the power, from the module's data sheet."),
    Setting("array.losses", "number", 14, (0, 60), "%",
            "Dirt, wiring, mismatch and outages together."),
    _Power("array.inverter_kw", "number", None, (0.001, 100_000), "kW",
           "The most that the inverter gives. Unset: array.kw divided by 1.2."),
    Setting("array.inverter_efficiency", "number", 96, (50, 99.5), "%", "Its nominal efficiency."),
    _Power("array.motor_watts", "number", None, (0, 5000), "W",
           "One motor while it runs. Unset: the axis's running_amps, or 2 A, at battery.volts,"
           " or 12 V; 1 W for a servo."),
    _Power("array.controller_watts", "number", 0.5, (0, 500), "W",
           "The controller and its sensors, day and night."),
)
# fmt: on
