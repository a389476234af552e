"""A sky without clouds, by Ineichen and Perez's model at sea level."""

import numpy as np
from pvlib import atmosphere, clearsky, irradiance

from sunhelm_host.weather.options import TURBIDITY
from sunhelm_host.weather.series import YEAR_S, Place, Weather, day_of_year, new_year, sun_at

_YEAR = 2026  # fixed, so that a study repeats


def clear_year(place: Place, turbidity: float = TURBIDITY, step: int = 1800) -> Weather:
    midnight = new_year(_YEAR) - round(place[1] * 240)
    time = midnight + np.arange(step / 2, YEAR_S, step)
    zenith = 90 - sun_at(time, place)[1]
    with np.errstate(divide="ignore", invalid="ignore"):
        light = clearsky.ineichen(
            zenith,
            atmosphere.get_relative_airmass(zenith),
            turbidity,
            dni_extra=irradiance.get_extra_radiation(day_of_year(time)),
        )
    source = f"clear sky, Linke turbidity {turbidity:g}"
    return Weather(source, place, step, time, light["ghi"], light["dni"], light["dhi"])
