"""A survey's lines and columns, with headings or without, however the file was saved."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from sunhelm_host.errors import UserError
from sunhelm_host.surveying import headings
from sunhelm_host.surveying.headings import NAMES, Column, Columns

MOST_ROWS = 20_000
_MOST_LINES = 5 * MOST_ROWS  # with the empty ones and the comments
_MOST_TITLE_LINES = 50
_MOST_TITLE = 32_000  # characters
_DELIMITERS = ",;\t| "
_FIGURES = re.compile(
    r"[NSEW]? ?[-+\u2212\u2013]?[.,]?\d[\d.,'\u2019\"°º\u2032\u2033: ]*([NSEW]|[eE][-+]?\d+)?"
)
_TOO_MANY = f"there are more rows than the limit of {MOST_ROWS}"
_SAY_COLUMNS = "or give its columns, as in --columns PNEZD"


class Line(NamedTuple):
    number: int
    cells: list[str]


@dataclass
class Table:
    columns: Columns  # those that hold anything
    lines: list[Line]
    delimiter: str
    header: list[str]
    unordered: bool = False  # nothing says which of x and y is the northing

    def column(self, role: str) -> Column:
        """The one that has the surest heading."""
        best, *others = sorted(self.columns[role], key=lambda column: column.rank)
        if others and others[0].rank == best.rank:
            raise UserError(f"more than one column could be {role}; give that heading to one alone")
        return best

    def cells(self, role: str) -> list[str]:
        place = self.column(role).place
        return [line.cells[place] for line in self.lines]


def find_table(text: str, order: str | None = None) -> Table:
    """`order` is that of --columns."""
    text = text.rstrip(_DELIMITERS + "\n")
    if text.count("\n") > _MOST_LINES:
        raise UserError(_TOO_MANY)
    if max(map(len, text.split("\n"))) > _MOST_TITLE:
        raise UserError(f"a line is over {_MOST_TITLE} characters long; is this a survey?")
    top = "\n".join(text[:_MOST_TITLE].split("\n")[:_MOST_TITLE_LINES])
    tops = {delimiter: list(map(_tidy, _split(top, delimiter))) for delimiter in _DELIMITERS}
    if order:
        table = _as_told(text, tops, headings.columns_given(order))
    else:
        table = _headed(text, tops) or _point_file(text, tops)
    if not table.lines:
        raise UserError("there are no rows under the headings")
    table.columns = _filled(table)
    return table


def _split(text: str, delimiter: str) -> Iterator[Line]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            if any(cells):
                yield Line(reader.line_num, cells)
    except csv.Error as error:
        raise UserError(f"line {reader.line_num}: {error}") from None


def _tidy(line: Line) -> Line:
    return Line(line.number, [" ".join(cell.split()) for cell in line.cells])


def _width(cells: list[str]) -> int:
    return max((place for place, cell in enumerate(cells, 1) if cell), default=0)


def _headers(tops: dict[str, list[Line]]) -> Iterator[tuple[str, Line, Columns]]:
    for delimiter, lines in tops.items():
        for line in lines:
            columns = headings.columns_of(line.cells)
            # A title may speak of rows, x and z.
            if delimiter != " " or len(columns) == _width(line.cells):
                yield delimiter, line, columns


def _headed(text: str, tops: dict[str, list[Line]]) -> Table | None:
    for delimiter, header, columns in _headers(tops):
        if not headings.lacking(columns):
            lines = _lines(text, delimiter, header.number + 1, _width(header.cells), header.cells)
            table = Table(columns, lines, delimiter, header.cells)
            _take_line_of_units(table)
            return table
    return None


def _as_told(text: str, tops: dict[str, list[Line]], columns: Columns) -> Table:
    places = [column.place for role in columns.keys() - set(NAMES) for column in columns[role]]
    for delimiter, lines in tops.items():
        if sound := next((line for line in lines if all(_figures(line, places))), None):
            return _from_first_point(text, delimiter, lines, sound, columns)
    raise UserError("no line has numbers in the places that --columns gives")


def _point_file(text: str, tops: dict[str, list[Line]]) -> Table:
    """A point's number, its two coordinates, its height and its description; or no number."""
    for delimiter, lines in tops.items():
        for line in lines:
            figures = _figures(line, [0, 1, 2, 3, 4])
            if all(figures[1:4]) and not re.fullmatch(r"-?\d+[.,]0*[1-9]\d*", line.cells[0]):
                order = "point,x,y,z,description"
            elif all(figures[:3]) and not figures[3] and _width(line.cells) > 3:
                order = "x,y,z,description"
            else:
                continue
            table = _from_first_point(text, delimiter, lines, line, headings.columns_given(order))
            if table.header or (figures[4] and _width(line.cells) > 5):
                raise _no_headings(tops)  # such columns could be in any order
            table.unordered = True
            return table
    raise _no_headings(tops)


def _no_headings(tops: dict[str, list[Line]]) -> UserError:
    missing = min((headings.lacking(found) for *_, found in _headers(tops)), key=len, default=[])
    return UserError(
        f"there is no column {' or '.join(missing or ['row'])}. Head the columns row and z, with x,"
        f" or easting and northing, or latitude and longitude; {_SAY_COLUMNS}"
    )


def _figures(line: Line, places: list[int]) -> list[bool]:
    return [at < len(line.cells) and bool(_FIGURES.fullmatch(line.cells[at])) for at in places]


def _from_first_point(
    text: str, delimiter: str, top: list[Line], sound: Line, columns: Columns
) -> Table:
    """`sound` is the first line without a fault. A faulty point above it is not a title."""
    places = [column.place for role in columns.keys() - set(NAMES) for column in columns[role]]
    above, first = [line for line in top if line.number < sound.number], sound
    while above and any(_figures(above[-1], places)) and _width(above[-1].cells) > max(places):
        first = above.pop()
    header = above[-1].cells if above and _width(above[-1].cells) > max(places) else []
    if header and (delimiter == " " or header[0].startswith("#")):  # a sentence, as a rule
        header = header if len(headings.columns_of(header)) > 2 else []
    for place, heading in enumerate(header):  # its units hold, whatever it calls the columns
        unit = headings.unit_named("".join(re.findall(r"[(\[](.*)[)\]]", heading)))
        for found in columns.values():
            if found[0].place == place and not found[0].unit:
                found[0] = found[0]._replace(unit=unit)
    width = max(found[0].place for found in columns.values()) + 1
    spaced = delimiter == " " and any(
        columns[role][0].place == width - 1 for role in columns.keys() & set(NAMES)
    )
    width = width if spaced else max(width, _width(sound.cells), _width(header))
    lines = _lines(text, delimiter, first.number, width, header, spaced)
    return Table(columns, lines, delimiter, header)


def _lines(
    text: str, delimiter: str, first: int, width: int, header: list[str], spaced: bool = False
) -> list[Line]:
    """Each has `width` cells. If `spaced`, the last is a name, and runs to the end of its line."""
    starts = (line.lstrip(_DELIMITERS + '"')[:2] for line in text.split("\n")[first - 1 :])
    if sum(start not in ("", "#", "# ") for start in starts) > MOST_ROWS:  # splitting is slow
        raise UserError(_TOO_MANY)
    found = (
        line
        for line in _split(text, delimiter)
        if line.number >= first and not _is_comment(line.cells, delimiter)
    )
    lines = []
    for number, cells in map(_tidy, found):
        if spaced:
            cells = [*cells[: width - 1], " ".join(cells[width - 1 :]).strip()]
        if any(cells[width:]):
            raise UserError(
                f"line {number} has more cells than there are columns; is a comma in a number?"
            )
        if any(cells) and cells[:width] != header[:width]:
            lines.append(Line(number, cells + [""] * (width - len(cells))))
    return lines


def _is_comment(cells: list[str], delimiter: str) -> bool:
    """A row may be called #7."""
    if not cells[0].startswith("#"):
        return False
    return not any(cells[1:]) or (delimiter == " " and not cells[0][1:].isdigit())


def _take_line_of_units(table: Table) -> None:
    """Some give the units in a line of their own, below the headings."""
    if not table.lines or any(_FIGURES.match(cell) for cell in table.lines[0].cells):
        return
    cells = table.lines[0].cells
    units = [headings.unit_named(cell) for cell in cells]
    every = [column for found in table.columns.values() for column in found]
    clash = any(len({each.unit, units[each.place]} - {""}) > 1 for each in every)
    if not clash and (any(units) or not any(map(str.isalnum, "".join(cells)))):
        del table.lines[0]
        for found in table.columns.values():
            found[:] = [each._replace(unit=each.unit or units[each.place]) for each in found]


def _filled(table: Table) -> Columns:
    """A receiver exports every column that it has, and leaves empty those that it did not use."""
    filled = {
        role: kept
        for role, found in table.columns.items()
        if (kept := [each for each in found if any(line.cells[each.place] for line in table.lines)])
    }
    return table.columns if headings.lacking(filled) else filled
