"""The electricity that a tracker's own motors and controller take."""

from typing import TYPE_CHECKING

import numpy as np

from sunhelm_host.simulating.truth import Array
from sunhelm_host.weather.series import Weather
from sunhelm_host.yields.costs import Stepping
from sunhelm_host.yields.electricity import Panels

if TYPE_CHECKING:
    from sunhelm.settings.types import AxisSettings, Settings

# Assumed, where the site does not say.
_VOLTS, _AMPS, _SPEED, _SERVO_WATTS = 12, 2, 0.5, 1
_START_S = 0.6  # a start's surge and slow finish cost as much as running this much longer


def _hours(weather: Weather) -> Array:
    return np.bincount(weather.months(), weather.hours(), 12).astype(float)


def _watts(panels: Panels, settings: "Settings", axis: "AxisSettings") -> float:
    if panels.motor_watts is not None:
        return panels.motor_watts
    if axis.drive == "servo":
        return _SERVO_WATTS
    return (axis.running_amps or _AMPS) * (settings.battery.volts or _VOLTS)


def motors(panels: Panels, settings: "Settings", weather: Weather, day: Stepping) -> Array:
    """kWh in each month."""
    joules = sum(
        _watts(panels, settings, axis) * (travel / (axis.speed or _SPEED) + starts * _START_S)
        for axis, travel, starts in zip(settings.axes, day.travel, day.starts, strict=True)
    )
    return joules / 3.6e6 * _hours(weather) / 24


def controller(panels: Panels, weather: Weather) -> Array:
    """kWh in each month."""
    return panels.controller_watts / 1000 * _hours(weather)
