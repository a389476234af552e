"""The points in a survey's table: each one's name, its place and its height."""

import re
import unicodedata
from collections import Counter, defaultdict
from dataclasses import dataclass
from fnmatch import fnmatchcase

import numpy as np

from sunhelm_host.errors import UserError
from sunhelm_host.sites.site import declared
from sunhelm_host.surveying.headings import DEGREES, NAMES, UNITS, unit_named
from sunhelm_host.surveying.layout import Lengths, listed
from sunhelm_host.surveying.numbers import decimal_mark, parse
from sunhelm_host.surveying.options import Options
from sunhelm_host.surveying.table import Table

_MOST_NAME_BYTES = 40
_NAME = re.compile(r"[\w#-][\w#+(). -]*(?<!\.)")
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *(\..*)?", re.IGNORECASE)
_TOTAL = re.compile(
    r"((grand |sub-?)?totals?|sum|summe|gesamt|average|avg|mean|min|max|count)[:.]?", re.IGNORECASE
)
_WITH_UNIT = re.compile(r"(.*?)\s*([a-z]*|')")
_IN_DEGREES = re.compile(r"[-+\u2212]?\d{1,3}[.,]\d{5,}|.*[°º].*")
_DEGREES_ACROSS = 0.2  # no field is wider in degrees, nor narrower in metres
_FAR_FROM_ANY_MARK = 10_000  # an x as large as this is a map's
_GRID_ORIGIN = 1000  # a site's own grid begins at 1000, 1000 or further out


@dataclass(frozen=True)
class Points:
    names: list[str]
    values: dict[str, Lengths]  # by role, in metres or degrees: z, and one or two of the place
    unit_given: bool  # of the place
    unordered: bool
    notes: list[str]


def read_points(table: Table, options: Options, grid_unit: str = "") -> Points:
    """`grid_unit` is that of --crs."""
    notes: list[str] = []
    unit = unit_named(options.unit) if options.unit else grid_unit
    if options.unit and not unit:
        raise UserError("--unit takes m, ft, usft, cm or mm")
    _leave_out_totals(table, notes)
    roles = _place_roles(table)
    local = roles in (("x",), ("across",))
    named_by = _name_role(table, local, notes)
    if options.only:
        _keep_only(table, named_by, options.only, notes)
    names = [unicodedata.normalize("NFC", cell) for cell in table.cells(named_by)]
    problems = _name_problems(names, table, repeats=not local)
    degrees = roles if roles == DEGREES or _are_degrees(table, roles) else ()
    lengths = [role for role in (*roles, "z") if role not in degrees]
    units = _units(table, lengths, unit)
    values = _numbers(table, names, units, degrees, problems)
    if problems:
        raise UserError(*problems)
    for other in sorted({each for each in units.values() if UNITS.get(each, 1) != 1}):
        those = ", ".join(role for role in units if units[role] == other)
        notes.append(f"{those}: read in {other}, and changed to metres")
    if degrees:
        notes += _precision_notes(values, degrees)
        notes += ["z has no unit, and is read in metres; if not, give --unit"] * (not units["z"])
        values = {"z": values["z"]} | dict(zip(DEGREES, _north_first(values), strict=True))
    if not local and not options.only:
        notes += _stranger_notes(names)
    _refuse_doubtful_x(values, table.unordered, bool(options.crs))
    if roles == ("x",):
        notes += _local_x_notes(values["x"], table)
    return Points(names, values, bool(degrees or units[roles[0]]), table.unordered, notes)


def _leave_out_totals(table: Table, notes: list[str]) -> None:
    places = {0} | {each.place for role in NAMES for each in table.columns.get(role, ())}
    totals = {
        line.number
        for line in table.lines
        if any(_TOTAL.fullmatch(line.cells[at]) for at in places)
    }
    if totals:
        numbers = listed(map(str, sorted(totals)), ", ")
        notes.append(f"line {numbers} is a total or a mean, and is left out")
    table.lines = [line for line in table.lines if line.number not in totals]
    if not table.lines:
        raise UserError("there are no rows under the headings")


def _place_roles(table: Table) -> tuple[str, ...]:
    """Of the ways in which the table gives a place, the one to read."""
    have = table.columns.keys()
    if "across" in have or ("x" in have and "y" not in have):
        return ("across" if "across" in have else "x",)
    for roles in (("easting", "northing"), DEGREES, ("x", "y"), ("easting",), ("northing",)):
        if have >= set(roles):
            return roles
    raise UserError("latitude and longitude go together, and there is a column for only one")


def _name_role(table: Table, local: bool, notes: list[str]) -> str:
    """A surveyor numbers the points, and says in a description which row each is on."""
    roles = [role for role in NAMES if role in table.columns]
    if roles[0] == "row" and (local or not table.column("row").rank):
        return "row"
    varied = [role for role in roles if len(set(table.cells(role))) > 1] or roles
    worded = [role for role in varied if not all(map(str.isdigit, table.cells(role)))]
    role = (worded or varied)[0]
    if len(roles) > 1:
        notes.append(f"the rows take their names from column {table.column(role).place + 1}")
    return role


def _keep_only(table: Table, role: str, only: str, notes: list[str]) -> None:
    patterns = [pattern.strip() for pattern in only.casefold().split(",")]
    names = table.cells(role)
    kept = {name: any(fnmatchcase(name.casefold(), each) for each in patterns) for name in names}
    if not any(kept.values()):
        raise UserError(f"--only matches none of {listed(map(repr, kept), ', ')}")
    if not all(kept.values()):
        notes.append(f"left out: {listed((repr(name) for name in kept if not kept[name]), ', ')}")
    table.lines = [line for line, name in zip(table.lines, names, strict=True) if kept[name]]


def _stranger_notes(names: list[str]) -> list[str]:
    """A point file also holds the surveyor's own marks."""
    forms = {name: re.sub(r"\d+", "0", name.casefold()) for name in names}
    usual, count = Counter(forms.values()).most_common(1)[0]
    if not 2 / 3 * len(forms) <= count < len(forms):
        return []
    strangers = listed((name for name in forms if forms[name] != usual), ", ")
    return [f"named unlike the rest, but taken as rows: {strangers}; if they are not, give --only"]


def _name_problems(names: list[str], table: Table, repeats: bool) -> list[str]:
    """A name becomes a file's, on any PC; and some do not tell capitals from small letters."""
    problems, seen = [], defaultdict(list)
    for name, line in zip(names, table.lines, strict=True):
        if not name:
            problems.append(f"line {line.number}: the row has no name")
        elif len(name.encode()) > _MOST_NAME_BYTES:
            problems.append(f"line {line.number}: the name is over {_MOST_NAME_BYTES} bytes long")
        elif not _NAME.fullmatch(name) or _WINDOWS_DEVICE.fullmatch(name):
            problems.append(
                f"line {line.number}: row {name!r} cannot be a file's name. Use letters, digits,"
                " spaces and - _ . # + ( ), with a letter or digit at each end"
            )
        else:
            seen[name.casefold()].append((name, str(line.number)))
    for same in seen.values():
        if len({name for name, _ in same} if repeats else same) > 1:
            numbers = listed((number for _, number in same), ", ")
            problems.append(f"row {same[0][0]} is repeated, on lines {numbers}")
    return problems


def _are_degrees(table: Table, roles: tuple[str, ...]) -> bool:
    """A GIS calls longitude and latitude x and y."""
    if roles != ("x", "y") or not any(map(_IN_DEGREES.fullmatch, table.cells("x"))):
        return False
    try:
        places = [[_degrees(cell, "x") for cell in table.cells(role)] for role in roles]
    except ValueError:
        return False
    return bool(np.ptp(places, axis=1).max() < _DEGREES_ACROSS)


def _degrees(cell: str, role: str) -> float:
    """Decimal degrees, or degrees, minutes and seconds, as a site file takes them."""
    northward = role == "latitude" or (role not in DEGREES and re.search("[NS]", cell.upper()))
    try:
        return declared()["site.latitude" if northward else "site.longitude"].parse(cell)
    except ValueError:
        raise ValueError(f"is not a {role} such as -3.70000000 or 3°42'00.000\"") from None


def _north_first(values: dict[str, Lengths]) -> tuple[Lengths, Lengths]:
    first, second = DEGREES if "latitude" in values else "yx"
    return values[first], values[second]


def _precision_notes(values: dict[str, Lengths], roles: tuple[str, ...]) -> list[str]:
    angles = np.concatenate([values[role] for role in roles])

    def rounded_to(step: float) -> bool:
        return bool(np.abs(angles / step - np.round(angles / step)).max() < 1e-4)

    advice = "export latitude and longitude with 8 decimals"
    if len(angles) > 4 and (rounded_to(1e-5) or rounded_to(0.1 / 3600)):
        raise UserError(f"the places are rounded to a metre or worse: {advice}")
    return [f"the places are rounded to about 10 cm: {advice}"] * rounded_to(1e-6)


def _refuse_doubtful_x(values: dict[str, Lengths], unordered: bool, on_a_grid: bool) -> None:
    """Eastings grow one way, and x as a rule the other: a wrong guess mirrors the field."""
    if "x" not in values:
        return
    sizes = [np.median(np.abs(values[role])) for role in "xy" if role in values]
    if len(sizes) == 1 and np.abs(values["x"]).min() > _FAR_FROM_ANY_MARK:
        raise UserError(
            "x is as large as a map's easting. If it is one, head it `easting`; if it grows"
            " towards positive rotation, head it `across`"
        )
    mapped = on_a_grid or max(sizes) > _FAR_FROM_ANY_MARK or min(sizes) > 0.9 * _GRID_ORIGIN
    if len(sizes) == 2 and not mapped:
        raise UserError(
            "it has no headings, and its numbers are too small to be a map's: give its columns,"
            " as in --columns PNEZD"
            if unordered
            else "x and y are too small to be a map's. If x grows eastwards and y northwards, head"
            " them `easting` and `northing`; if x grows towards positive rotation, head it `across`"
        )


def _local_x_notes(x: Lengths, table: Table) -> list[str]:
    """A site's own grid has eastings that are small enough to pass for x."""
    taken = "x is taken to grow towards positive rotation"
    if others := [role for role in ("easting", "northing", *DEGREES) if role in table.columns]:
        return [f"{taken}; to go by {' and '.join(others)}, remove that column"]
    return [f"{taken}; if it is an easting, head it so"] * bool(x.min() > 0.9 * _GRID_ORIGIN)


def _numbers(
    table: Table,
    names: list[str],
    units: dict[str, str],
    degrees: tuple[str, ...],
    problems: list[str],
) -> dict[str, Lengths]:
    """Lengths in metres, and angles in degrees. Add to `problems`."""
    figures = {role: [_figures_and_unit(cell)[0] for cell in table.cells(role)] for role in units}
    figures |= {role: table.cells(role) for role in degrees}
    mark = decimal_mark([text for texts in figures.values() for text in texts], table.delimiter)
    values = {role: np.zeros(len(names)) for role in figures}
    for role, texts in figures.items():
        size = UNITS.get(units.get(role, ""), 1)
        for row, (text, cell) in enumerate(zip(texts, table.cells(role), strict=True)):
            try:
                number = _degrees(text, role) if role in degrees else parse(text, mark)
                values[role][row] = number * size
            except ValueError as error:
                fault = f"{cell[:40]!r} {error}" if cell else "is empty"
                where = f"line {table.lines[row].number}, row {names[row][:40]!r}"
                problems.append(f"{where}: {role} {fault}")
    return values


def _figures_and_unit(cell: str) -> tuple[str, str]:
    match = _WITH_UNIT.fullmatch(cell.lower()) if len(cell) < 40 else None
    return (match[1], match[2]) if match and match[2] in UNITS else (cell, "")


def _units(table: Table, roles: list[str], otherwise: str) -> dict[str, str]:
    """Each column's unit, or nothing if it is taken to be metres."""
    units = {role: _unit(table, role, otherwise) for role in roles}
    bare = [role for role in roles if not units[role]]
    for role, unit in units.items():
        if bare and UNITS.get(unit, 1) != 1:
            raise UserError(
                f"{role} is in {unit}, but {bare[0]} has no unit: write it in the heading, as"
                f" `{bare[0]} (m)` or `{bare[0]} ({unit})`, or give --unit"
            )
    return units


def _unit(table: Table, role: str, otherwise: str) -> str:
    """One unit serves a whole column. A cell without one is in the heading's."""
    in_heading = table.column(role).unit
    cells = map(_figures_and_unit, table.cells(role))
    units = {unit or in_heading or otherwise for figures, unit in cells if figures}
    units |= {in_heading} if in_heading else set()
    by_size = {round(UNITS.get(unit, 1), 4): unit or "m" for unit in sorted(units)}
    if len(by_size) > 1:
        raise UserError(
            f"{role} is given in {' and '.join(sorted(by_size.values()))}: use one unit"
        )
    return max(units, default="")
