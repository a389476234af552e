"""The place that a table's title or comments give, in whatever words."""

import re

from sunhelm_host.sites.site import declared
from sunhelm_host.weather.rows import Rows

_NUMBER = r"\d+(?:[.,]\d+)?"
_SIDE = r"(?:north|south|east|west|[nsew])(?![a-z])"
# 36.9, 36.9° N, N 36 54 00 or 36°54'00"N
_ANGLE = (
    rf"(?:{_SIDE} ?)?[-+]?(?:\d+[.,]\d+|\d+(?:[°º:' ] ?{_NUMBER}){{0,2}})"
    rf"(?: ?(?:[°º'\"′″]+|deg(?:rees)?\b))?(?:[ ,]?{_SIDE}(?! ?[-+]?\d+[.,]\d))?"
)
_WORDS = {"latitude": r"lat(?:itude)?", "longitude": r"(?:longitude|long?|lng)"}
_REMARK = r"(?: ?[(\[]([^)\]\n]{0,60})[)\]])?"
_LETTERED = r"(?<![\w.,-])(\d[\d.°º'\"′″ ]{0,20}[ns])\b[,; /]+(\d[\d.°º'\"′″ ]{0,20}[ew])\b"
_PAIR = (
    r"(?:coordinates|location|position|lat\w*\W{1,3}lo?ng?\w*)[:=, (]+"
    r"(-?\d+\.\d+)[,; /]+(-?\d+\.\d+)(?![\d°º ]*[ew]\b)"
)


def read_place(rows: Rows, title: list[list[str]]) -> None:
    """Set the place of `rows`. A place that is spoken of but not understood gets a note."""
    text = "\n".join(",".join(cells)[:500] for cells in title).lower().replace("−", "-")
    text = re.sub(r"[ \xa0\t]+", " ", text)
    pairs = set(re.findall(_PAIR, text)) or _labelled(text) or _under_names(title)
    pairs = pairs or set(re.findall(_LETTERED, text))
    try:
        places = {
            (declared()["site.latitude"].parse(north), declared()["site.longitude"].parse(east))
            for north, east in pairs
        }
    except ValueError:
        places = set()
    if len(places) == 1:
        rows.place, rows.place_is_remark = places.pop(), True
        rows.notes.append("its header gives its place as {:g}, {:g}".format(*rows.place))
    elif pairs or re.search(r"\b(lat|latitude|longitude|coordinates|location\W+\d+\.\d+)\b", text):
        rows.notes.append(
            "its header speaks of a place, but not as one latitude and one longitude;"
            " it is taken to be at the site"
        )


def _labelled(text: str) -> set[tuple[str, str]]:
    """As in `Latitude: 36.9`, or `Longitude (deg W) = 3.1`."""
    north, east = (
        {
            _with_side(angle, remark)
            for remark, angle in re.findall(
                rf"(?<![a-z]){word}\.?{_REMARK}[:=, ]*({_ANGLE})(?![\d.]\d)", text
            )
        }
        for word in _WORDS.values()
    )
    return {(latitude, longitude) for latitude in north for longitude in east}


def _under_names(title: list[list[str]]) -> set[tuple[str, str]]:
    """A row of names, and a row of their values."""
    pairs = set()
    for names, values in zip(title, title[1:], strict=False):
        found = {
            word: _with_side(value, match[1] or "")
            for name, value in zip(names, values, strict=False)
            for word, pattern in _WORDS.items()
            if (match := re.fullmatch(rf"[# ]*{pattern}{_REMARK}", name.lower()))
        }
        if len(found) == 2:
            pairs.add((found["latitude"], found["longitude"]))
    return pairs


def _with_side(angle: str, remark: str) -> str:
    """A remark may say that the degrees count southwards or westwards."""
    sides = {side[0] for side in re.findall(rf"(?<![a-z]){_SIDE}", remark)}
    angle = re.sub(r",(?=[a-z])|deg(rees)?", " ", angle)
    if sides in ({"s"}, {"w"}) and "neg" not in remark and "-" not in remark:
        return angle + sides.pop()
    return angle
