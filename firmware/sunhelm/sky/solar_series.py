"""The sun's slow coordinates, from the largest terms of VSOP87 as NREL's SPA lists them.

A 32-bit float cannot hold a date or a phase that has run for a century, so both stay integers
until the phase has been reduced to a single turn. Source: Reda and Andreas, NREL/TP-560-34302.
"""

from math import acos, asin, atan2, cos, radians, sin, sqrt, tan

from sunhelm.sky import HORIZON

if False:  # types only
    Knots = dict[int, tuple[float, float, float]]

SPAN_S = 4 * 3600
_DAY_S = 86400
_RADIANS_PER_S = 7.2722052e-5
_J2000 = 946_728_000
_MILLENNIUM_S = 31_557_600_000
_TURN = 62_831_853  # in 1e-7 rad
_ARCSECOND = 4.8481368e-6

# Three numbers a term: amplitude in 1e-8 rad, phase in 1e-7 rad, rate in 1e-5 rad a millennium.
# fmt: off
_LONGITUDE = (
    3341656, 46_692_568, 628_307_585,
    34894, 46_261_000, 1_256_615_170,
    3497, 27_441_000, 575_338_490,
    3418, 28_289_000, 352_310,
    3136, 36_277_000, 7_771_377_150,
    2676, 44_181_000, 786_041_940,
    2343, 61_352_000, 393_020_970,
    1324, 7_425_000, 1_150_676_980,
    1273, 20_371_000, 52_969_100,
    1199, 11_096_000, 157_734_350,
    990, 52_330_000, 588_492_700,
    902, 20_450_000, 2_629_800,
    857, 35_080_000, 39_814_900,
    780, 11_790_000, 522_369_400,
    753, 25_330_000, 550_755_300,
    505, 45_830_000, 1_884_922_800,
    492, 42_050_000, 77_552_300,
    357, 29_200_000, 6_700,
    317, 58_490_000, 1_179_062_900,
    284, 18_990_000, 79_629_800,
    271, 3_150_000, 1_097_707_900,
    243, 3_450_000, 548_677_800,
    206, 48_060_000, 254_431_400,
    205, 18_690_000, 557_314_300,
    202, 24_580_000, 606_977_700,
    156, 8_330_000, 21_329_900,
    132, 34_110_000, 294_246_300,
    126, 10_830_000, 2_077_500,
    115, 6_450_000, 98_000,
    103, 6_360_000, 469_400_300,
    102, 9_760_000, 1_572_083_900,
    102, 42_670_000, 711_400,
    99, 62_100_000, 214_617_000,
    98, 6_800_000, 15_542_000,
    86, 59_800_000, 16_100_069_000,
    85, 13_000_000, 627_596_000,
    85, 36_700_000, 7_143_070_000,
    80, 18_100_000, 1_726_015_000,
    79, 30_400_000, 1_203_646_000,
    75, 17_600_000, 508_863_000,
    74, 35_000_000, 315_469_000,
    74, 46_800_000, 80_182_000,
    70, 8_300_000, 943_776_000,
)
_LONGITUDE_T = (
    206059, 26_782_350, 628_307_585,
    4303, 26_351_000, 1_256_615_170,
    425, 15_900_000, 352_300,
)
_LONGITUDE_T2 = (52919, 0, 0, 8720, 10_721_000, 628_307_580, 309, 8_670_000, 1_256_615_200)
_LATITUDE = (
    280, 31_990_000, 8_433_466_200,
    102, 54_220_000, 550_755_300,
    80, 38_800_000, 522_369_000,
)
# Nutation in longitude: of the moon's node, twice the sun, twice the moon, twice the node.
_NUTATION = (
    -8339, 21_824_386, -33_757_045,
    -639, 35_069_406, 1_256_663_930,
    -110, 13_375_000, 16_799_418_220,
    100, 43_648_772, -67_514_090,
)
# fmt: on


def _phase(terms: tuple[int, ...], index: int, seconds: int) -> float:
    return (terms[index + 1] + terms[index + 2] * seconds // 315_576_000) % _TURN * 1e-7


def _total(terms: tuple[int, ...], seconds: int) -> float:
    total = 0.0
    for index in range(len(terms) - 3, -1, -3):  # smallest first, so that none is rounded away
        total += terms[index] * cos(_phase(terms, index, seconds))
    return total * 1e-8


def slow_terms(unix_seconds: int, delta_t: float) -> tuple[float, float, float]:
    """Return the equation of time (radians), tan(declination) and the distance (AU)."""
    seconds = unix_seconds - _J2000 + round(delta_t)
    millennia = seconds / _MILLENNIUM_S
    distance = 1.00014 + 0.016707 * cos(_phase(_LONGITUDE, 0, seconds) - 1.5708)

    nutation = 0.0
    obliquity = 0.40909280 - 2.26966e-3 * millennia
    for index, share in ((0, -0.5352), (3, -0.435), (6, -0.43), (9, -0.434)):
        phase = _phase(_NUTATION, index, seconds)
        nutation += _NUTATION[index] * 1e-8 * sin(phase)
        obliquity += _NUTATION[index] * 1e-8 * share * cos(phase)

    # How far the apparent sun runs ahead of the mean one, along the ecliptic.
    lead = millennia * (_total(_LONGITUDE_T, seconds) + millennia * _total(_LONGITUDE_T2, seconds))
    lead += _total(_LONGITUDE, seconds) + nutation - 20.4898 * _ARCSECOND / distance
    mean = (489_506_311_359 + 628_331_966_747_000 * seconds // _MILLENNIUM_S) % 628_318_530_718
    longitude = mean // 1000 * 1e-8 + lead
    latitude = -_total(_LATITUDE, seconds)

    declination = asin(sin(obliquity) * sin(longitude) + latitude * cos(obliquity))
    squash = tan(obliquity / 2) ** 2
    to_equator = atan2(-squash * sin(2 * longitude), 1 + squash * cos(2 * longitude))
    to_equator -= latitude * sin(obliquity) * cos(longitude) / cos(declination) ** 2
    # Sidereal time less the mean longitude: their large parts cancel, and this is what is left.
    clock_gap = -1.01901e-4 + millennia * (4.16e-5 + 6.771e-4 * millennia)
    clock_gap -= 1.99106e-7 * round(delta_t)
    return clock_gap + nutation * cos(obliquity) - lead - to_equator, tan(declination), distance


def _fill_knots(unix_seconds: int, delta_t: float, knots: "Knots") -> None:
    """Leave in `knots` the slow terms at 12:00 UTC yesterday, today and tomorrow, by day."""
    day = unix_seconds // _DAY_S
    for old in [old for old in knots if abs(old - day) > 1]:
        del knots[old]
    for wanted in (day - 1, day, day + 1):
        if wanted not in knots:
            knots[wanted] = slow_terms(wanted * _DAY_S + _DAY_S // 2, delta_t)


def span_terms(
    unix_seconds: int, longitude: float, delta_t: float, knots: "Knots"
) -> tuple[int, tuple[float, ...]]:
    """Return the middle of the span that holds this time, and what Sun.position needs in it.

    The terms are tangents to parabolas through the knots. `longitude` is in radians.
    """
    day, middle = unix_seconds // _DAY_S, unix_seconds // SPAN_S * SPAN_S + SPAN_S // 2
    _fill_knots(unix_seconds, delta_t, knots)
    before, today, after = knots[day - 1], knots[day], knots[day + 1]
    days = (middle % _DAY_S) / _DAY_S - 0.5
    lines = []
    for index in (0, 1):
        rate = (after[index] - before[index]) / 2
        bend = (after[index] + before[index]) / 2 - today[index]
        lines += [today[index] + days * (rate + days * bend), (rate + 2 * days * bend) / _DAY_S]
    hour = lines[0] + longitude + (middle % _DAY_S - _DAY_S // 2) * _RADIANS_PER_S
    parallax = 0.0024428 / today[2] / sqrt(1 + today[1] * today[1])
    rate = lines[1] + _RADIANS_PER_S
    return middle, (hour, rate, lines[2], lines[3], parallax)


def day_events(
    unix_seconds: int, place: tuple[float, float], delta_t: float
) -> "tuple[int | None, int, int | None]":
    """Return sunrise, noon and sunset. `place` is in radians."""
    shift = round(place[1] / _RADIANS_PER_S)
    mean_noon = (unix_seconds + shift) // _DAY_S * _DAY_S + _DAY_S // 2 - shift
    knots = [slow_terms(mean_noon + side * _DAY_S // 2, delta_t) for side in (-1, 1)]

    def slow_at(moment: int, index: int) -> float:
        share = 0.5 + (moment - mean_noon) / _DAY_S
        return knots[0][index] + share * (knots[1][index] - knots[0][index])

    def crossing(side: int) -> "int | None":
        moment, ratio = mean_noon + side * _DAY_S // 4, 0.0
        for _ in range(3):
            tan_declination = slow_at(moment, 1)
            height = sin(radians(HORIZON)) * sqrt(1 + tan_declination * tan_declination)
            ratio = (height - sin(place[0]) * tan_declination) / max(cos(place[0]), 1e-7)
            hour_angle = side * acos(max(-1, min(1, ratio)))
            moment = mean_noon + round((hour_angle - slow_at(moment, 0)) / _RADIANS_PER_S)
        return moment if -1 < ratio < 1 else None

    return crossing(-1), mean_noon - round(slow_at(mean_noon, 0) / _RADIANS_PER_S), crossing(1)
