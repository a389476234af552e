"""The one table of headings: what a column holds, and in which unit."""

import functools
import re
import unicodedata
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from sunhelm_host.errors import UserError
from sunhelm_host.simulating.truth import Array
from sunhelm_host.weather.rows import MISSING_CODES, Rows, usual_step
from sunhelm_host.weather.series import LIGHT, QUANTITIES

_RAYS = "(irradiance|irradiation|radiation|rad)"
# A heading's letters and digits, surest spelling first. Of two columns, the surer is read.
# bhi is the direct light on level ground, which is not dni.
_HEADINGS = {
    "ghi": (
        rf"ghi|gh|globalhorizontal{_RAYS}?(ghi)?|globhor",
        rf"allskysfcswdwn|shortwaveradiation|global{_RAYS}?",
        rf"shortwaveradiationinstant|solar{_RAYS}",
        rf"(solar|light|illuminance|{_RAYS})(?=.)",  # only with a unit
    ),
    "dni": (
        rf"dni|gbn|directnormal{_RAYS}?(dni)?",
        rf"allskysfcswdni|bni|dn|beamnormal{_RAYS}?",
        r"directnormalirradianceinstant",
    ),
    "dhi": (
        rf"dhi|gdh|diffusehorizontal{_RAYS}?(dhi|dif)?|diffhor",
        rf"allskysfcswdiff|diff?|df|diffuse{_RAYS}?",
        r"diffuseradiationinstant",
    ),
    "bhi": (
        rf"bhi|ebh|gbh|beamhor|(direct|beam)horizontal{_RAYS}?",
        r"directradiation",
        r"directradiationinstant",
    ),
    "wind": (
        r"wind(speed)?(10m)?|ws(10m)?|wspd",
        r"(avg|average|mean)wind(speed)?|windvel(ocity)?",
        r"(ws|windspeed)2m",
    ),
    "temperature": (
        r"(air|ambient)?temp(erature)?(air|2m)?|t2m|tamb|drybulb",
        r"(outdoor|outside|drybulb)temp(erature)?|tempout|tdry|tair|ambient",
    ),
    "stamp": (r"date(and)?time|timestamp|unix(time)?|periodend", r"periodstart"),
    "time": (r"(local)?time",),
    "date": (r"date",),
    "year": (r"year", r"yr"),
    "month": (r"month", r"mo"),
    "day": (r"day", r"dy"),
    "hour": (r"hour", r"hr"),
    "minute": (r"minute", r"min"),
}
RAYS = (*LIGHT, "bhi")
MEASURED = (*QUANTITIES, "bhi")

_LUX_A_WATT = 126.7  # what Ecowitt's consoles use for sunlight
_LUX = {"lux": 1, "lx": 1, "klux": 1000, "klx": 1000, "fc": 10.764, "kfc": 10764}
_POWER = {"wm2": 1, "kwm2": 1000, "mjhr": 1e6 / 3600, "mjm2hr": 1e6 / 3600}
_JOULES = {"whm2": 3600, "kwhm2": 3.6e6, "jm2": 1, "kjm2": 1e3, "mjm2": 1e6, "jcm2": 1e4}
_SPEEDS = {"ms": 1, "ms1": 1, "kmh": 1 / 3.6, "kph": 1 / 3.6, "mph": 0.44704, "fts": 0.3048}
_SPEEDS |= dict.fromkeys(("kn", "kt", "kts", "knot", "knots"), 1852 / 3600)
_FACTORS: dict[str, dict[str, float]] = {
    **dict.fromkeys(RAYS, _POWER | _JOULES | {k: lux / _LUX_A_WATT for k, lux in _LUX.items()}),
    "wind": _SPEEDS,
    "temperature": {"c": 1, "f": 5 / 9, "k": 1},
}
_FREEZING = {"f": 32, "k": 273.15}
LARGE_UNITS = ("lux", "lx", "fc", "jm2", "kjm2")  # whose readings run to many thousands

ZONE = re.compile(r"(?<![a-z])(utc|gmt)( ?[+-][\d:]+)?(?![a-z])")
_LIKE_LIGHT = re.compile(
    r"ghi|dni|dhi|bhi|bni|gti|poa|irrad|radia|solar|glob|diff|beam|direct(?!ion)|shortwave|illum"
    r"|(?<![a-z])(dif|ebh|toa|sw|rad|light|k?lux|k?lx|k?wh?.?m\W*[2²])(?![a-z])|^g[bdr]?\("
)
_ABOUT_LIGHT = re.compile(r"source|uncert|flag|type|zenith|azimuth|angle|elevation|time")
_MEAN = re.compile(
    r"(?i:[(\[](?:avg|average|mean)\.?[)\]]|average|avg|mean|(?<![a-z])ave?(?![a-z]))"
)
_LIKE = {"wind": "wind(?!.?dir)|gust", "temperature": "temp"}


class Heading(NamedTuple):
    name: str
    unit: str  # or any other remark after the name
    rank: int  # 0 is the surest


def letters(text: str) -> str:
    return re.sub(r"[^a-z0-9]", "", unicodedata.normalize("NFKC", text).lower())


def unit_of(text: str) -> str:
    return re.sub(r"^deg(rees)?|elsius$|ahrenheit$", "", letters(text.replace("º", "")))


@functools.lru_cache(maxsize=1024)
def meaning(heading: str) -> Heading | None:
    """A logger marks its means, as in WS_ms_Avg. A column without the mark is the surer."""
    if found := _spelt(heading):
        return found
    found = _spelt(_MEAN.sub("", heading[:200]).strip(" _-.,"))
    if found and found.name in MEASURED:
        return found._replace(rank=found.rank + len(_HEADINGS[found.name]))
    return None


def _spelt(heading: str) -> Heading | None:
    text = ZONE.sub("", heading.lower()[:200])
    whole, bracketed = letters(text), re.fullmatch(r"(.*)[(\[](.*)[)\]]", heading[:200])
    for name, patterns in _HEADINGS.items():
        units = "|".join(_FACTORS.get(name, ()))
        for rank, pattern in enumerate(patterns):
            if match := re.fullmatch(f"(?:{pattern})(?:(?:deg)?(?P<unit>{units}))?", whole):
                return Heading(name, match["unit"] or "", rank)
            if bracketed and re.fullmatch(pattern, letters(ZONE.sub("", bracketed[1].lower()))):
                # An unsure name in a strange unit is more likely something else.
                if not (rank and units) or unit_of(bracketed[2]) in _FACTORS[name]:
                    return Heading(name, bracketed[2], rank)
    return None


def unit_in(heading: str, name: str) -> str:
    """Of a column that the user has named: what is in brackets, or a unit among its words."""
    if bracketed := re.search(r"[(\[]([^(\[]*)[)\]]", _MEAN.sub("", heading[:200])):
        return bracketed[1]
    words = re.findall(r"[^\W_]+|℃|℉", heading[:200])[1:]
    runs = ("".join(words[at : at + count]) for count in (3, 2, 1) for at in range(len(words)))
    return next((run for run in runs if unit_of(run) in _FACTORS[name]), "")


def choose(header: Sequence[str], named: dict[int, Heading] | None = None) -> dict[str, int]:
    """Which column to read for each name. `named` has those that the user chose."""
    named = named or {}
    meanings = (named.get(at) or meaning(text) for at, text in enumerate(header))
    found = [(known, at) for at, known in enumerate(meanings) if known]
    chosen: dict[str, int] = {}
    ranks: dict[str, int] = {}
    for (name, _, rank), at in sorted(found, key=lambda pair: pair[0].rank):
        if ranks.setdefault(name, rank) == rank and chosen.setdefault(name, at) != at:
            raise UserError(
                f"'{header[chosen[name]]}' and '{header[at]}' mean the same; choose one, as in"
                f" --column {name}={at + 1}"
            )
    if {"time", "date", "hour"} & {known.name for known in named.values()}:
        chosen.pop("stamp", None)
    rays = [name for name in RAYS if name in chosen]
    instants = [name for name in rays if "instant" in header[chosen[name]].lower()]
    if instants != rays:  # they are half a step from the means
        chosen = {name: at for name, at in chosen.items() if name not in instants or at in named}
    if "dni" in chosen or ("ghi" in chosen) == ("dhi" in chosen):
        chosen.pop("bhi", None)
    return chosen


def passed_over(
    header: Sequence[str], chosen: dict[str, int], sunlit: Collection[int] = ()
) -> list[str]:
    """Notes on the unread columns that might matter. `sunlit` ones rise and fall with the sun."""
    unread = {at: text.lower() for at, text in enumerate(header) if at not in chosen.values()}
    suspects = {
        "light": [
            at
            for at, text in unread.items()
            if at in sunlit or (_LIKE_LIGHT.search(text) and not _ABOUT_LIGHT.search(text))
        ]
    }
    for name in (name for name in _LIKE if name not in chosen):
        suspects[name] = [at for at, text in unread.items() if re.search(_LIKE[name], text)]
    return [
        f"not used, though it looks like {name}: "
        + ", ".join(f"'{header[at][:60]}'" if header[at] else f"column {at + 1}" for at in columns)
        for name, columns in suspects.items()
        if columns
    ]


def add_column(rows: Rows, name: str, values: Array, unit: str) -> None:
    """Store `values` in W/m2, m/s or C. Light given as energy is for the row's interval."""
    values = np.where(np.isin(values, MISSING_CODES), np.nan, values)
    if unit.strip(" -"):
        key = unit_of(unit)
        if key not in _FACTORS[name]:
            ours = {"wind": "m/s", "temperature": "°C"}.get(name, "W/m2")
            raise UserError(
                f"{name} is in '{unit[:40]}', an unknown unit; convert it to {ours}, or if it is"
                f" in that, give --column '{name} ({ours})=HEADING'"
            )
        values = (values - _FREEZING.get(key, 0)) * _FACTORS[name][key]
        if key in _JOULES:
            values /= max(1, usual_step(rows.time))
        if key in _LUX:
            rows.notes.append(f"its {name} is in {key}; {_LUX_A_WATT} lux count as 1 W/m2, roughly")
    rows.columns[name] = values
