"""What a survey's column holds, and in which unit, by its heading."""

import re
from collections import defaultdict
from typing import NamedTuple

from sunhelm_host.errors import UserError
from sunhelm_host.surveying.layout import FOOT

# Spellings, in ranks. A later rank is taken only if no column has an earlier one.
_HEADINGS = {
    "row": ("row", "row name|row id|row no|row number|name|tracker|id"),
    "description": ("description|desc|raw description|d", "full description|code|label"),
    "point": ("point name|point id|point number|point no|point|pt|pnt|p",),
    "across": ("across",),
    "x": ("x",),
    "y": ("y",),
    "easting": ("easting|eastings|east|e|x east|x easting|east x|easting x",),
    "northing": ("northing|northings|north|n|y north|y northing|north y|northing y",),
    "latitude": ("latitude|lat",),
    "longitude": ("longitude|lon|long|lng",),
    "z": (
        "z",
        "height|elevation|elev",
        "z elevation|elevation z|level|rl|altitude|alt|h|ortho height|orthometric height",
        "ellipsoidal height|ellipsoid height",
    ),
}
# Where x is the northing, as in Germany, Poland and Japan, a heading may say both.
_HEADINGS["easting"] += ("y east|y easting|east y|easting y",)
_HEADINGS["northing"] += ("x north|x northing|north x|northing x",)
_RANKS = {
    spelling: (role, rank)
    for role, ranks in _HEADINGS.items()
    for rank, spellings in enumerate(ranks)
    for spelling in spellings.split("|")
}
NAMES = ("row", "description", "point")
DEGREES = ("latitude", "longitude")
PLACES = ("across", "x", "y", "easting", "northing", *DEGREES)
UNITS = {
    name: size
    for size, names in (
        (1, "m metre metres meter meters"),
        (0.01, "cm"),
        (0.001, "mm"),
        (FOOT, "ft foot feet ift '"),
        (1200 / 3937, "usft"),
    )
    for name in names.split()
}
_FOOT = r"(?:ft|foot|feet)"
_SURVEY_FOOT = re.compile(
    rf"\b(?:(?:u s|us) ?(?:survey )?{_FOOT}|survey {_FOOT}|{_FOOT} ?us|sft)\b"
)
_FILLER = re.compile(r"\b(?:international|intl|in|grid|utm|decimal|deg|degrees|dd|dms|wgs ?84)\b")
_LETTERS = {"p": "point", "n": "northing", "e": "easting", "z": "z", "d": "description"}


class Column(NamedTuple):
    place: int
    unit: str = ""
    rank: int = 0


Columns = dict[str, list[Column]]  # by role


def _words(text: str) -> list[str]:
    spaced = " ".join(re.findall(r"[^\W_]+|'", text[:100].lower()))
    return _FILLER.sub("", _SURVEY_FOOT.sub("usft", spaced)).split()


def unit_named(text: str) -> str:
    """Its key in UNITS, or nothing."""
    unit = " ".join(_words(text))
    return unit if unit in UNITS else ""


def columns_of(cells: list[str]) -> Columns:
    found: Columns = defaultdict(list)
    for place, cell in enumerate(cells):
        words = _words(cell)
        unit = words.pop() if len(words) > 1 and words[-1] in UNITS else ""
        if known := _RANKS.get(" ".join(words)):
            found[known[0]].append(Column(place, unit, known[1]))
    return dict(found)


def lacking(columns: Columns) -> list[str]:
    needs = {"row": NAMES, "x": set(PLACES) - {"y"}, "z": ("z",)}
    return [name for name, roles in needs.items() if columns.keys().isdisjoint(roles)]


def columns_given(order: str) -> Columns:
    """From --columns."""
    cells = order.lower().split(",")
    if set(cells[0]) <= _LETTERS.keys() and len(cells) == 1:
        cells = [_LETTERS[letter] for letter in cells[0]]
    columns = columns_of(cells)
    skipped = sum(cell.strip() in ("", "-", "skip") for cell in cells)
    if lacking(columns) or len(columns) + skipped < len(cells):
        raise UserError(
            "--columns takes the letters P, N, E, Z and D, as in PNEZD, or a list of skip,"
            f" {', '.join(_HEADINGS)}. It needs a name, a place and z, each once"
        )
    return columns
