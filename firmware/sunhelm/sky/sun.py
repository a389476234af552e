"""The sun's apparent position, as accurate as NREL's SPA, in 32-bit floats.

The costly series runs once a day. Between those knots, the hour angle and the declination are
straight lines for four hours at a time, and a call is some thirty float operations.
"""

from math import atan2, cos, radians, sin, sqrt, tan

from sunhelm.sky import HORIZON


class Sun:
    """The sun as seen from one place.

    >>> azimuth, elevation = Sun(52.52, 13.40).position(1_782_043_200)
    """

    def __init__(
        self,
        latitude: float,
        longitude: float,
        pressure: float = 1010,
        temperature: float = 10,
        delta_t: float = 69,
    ) -> None:
        if not (-90 <= latitude <= 90 and -180 <= longitude <= 360):
            raise ValueError("latitude must be -90 to 90, and longitude -180 to 360")
        self._place = radians(latitude), radians(longitude - 360 if longitude > 180 else longitude)
        self._refraction = pressure / 1010 * 283 / (273 + temperature) * 1.02 / 60
        self._delta_t = delta_t
        self._knots: dict[int, tuple[float, float, float]] = {}
        self._sin_latitude, self._cos_latitude = sin(self._place[0]), cos(self._place[0])
        self._middle = -(1 << 40)  # of the span that the terms hold for

    def _load_span(self, unix_seconds: float) -> None:
        from sunhelm.sky import solar_series

        self._middle, terms = solar_series.span_terms(
            int(unix_seconds), self._place[1], self._delta_t, self._knots
        )
        self._hour, self._hour_rate, self._slope, self._slope_rate, self._parallax = terms

    def ready(self, unix_seconds: float) -> bool:
        """Whether position() would be quick."""
        return -7200 <= unix_seconds - self._middle < 7200

    def position(self, unix_seconds: float) -> tuple[float, float]:
        """Return azimuth (clockwise from north) and apparent elevation, in degrees."""
        # Variables are reused: with more than seven, MicroPython puts each call's on the heap.
        hour = unix_seconds - self._middle
        if not -7260 <= hour < 7200:  # half of SPAN_S; a caller that looks ahead may look back
            self._load_span(unix_seconds)
            hour = unix_seconds - self._middle
        up = hour * self._slope_rate + self._slope  # so far, the tangent of the declination
        hour = hour * self._hour_rate + self._hour
        # The direction to the sun, not normalised: atan2 does not need it to be.
        west = sin(hour)
        level = cos(hour)
        south = self._sin_latitude * level - self._cos_latitude * up
        up = self._cos_latitude * level + self._sin_latitude * up
        level = sqrt(west * west + south * south)
        up = atan2(up, level) * 57.29578 - self._parallax * level  # now the elevation
        if up >= HORIZON:
            level = tan((10.3 / (up + 5.11) + up) * 0.017453293)
            up += self._refraction / level
        # The factor is a hair short, so that rounding cannot carry the azimuth out of 0 to 360.
        return atan2(west, south) * 57.29577 + 180.0, up

    def events(self, unix_seconds: int) -> "tuple[int | None, int, int | None]":
        """Return sunrise, noon and sunset of the local solar day that holds this time.

        Sunrise and sunset are None in polar day and night; the elevation at noon tells which.
        """
        from sunhelm.sky import solar_series

        return solar_series.day_events(int(unix_seconds), self._place, self._delta_t)
