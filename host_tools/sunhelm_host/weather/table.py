"""A CSV as a spreadsheet saves it: finding its title, headings and rows."""

import csv
import re
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice, zip_longest

from sunhelm_host.errors import UserError
from sunhelm_host.weather.headings import MEASURED, RAYS, Heading, letters, meaning
from sunhelm_host.weather.naming import Wishes, named_in, no_headings, wishes_of

DELIMITERS = ",;\t|"
_TITLE_LINES = 120
_LONGEST_HEADER = 20_000
_LONGEST_TITLE = 100_000


@dataclass
class Table:
    title: list[list[str]]  # the rows above the headings, and then the first comments below them
    header: list[str]
    rows: list[list[str]]
    lines: list[int]
    named: dict[int, Heading] = field(default_factory=dict)  # by --column


def cells_of(line: str, delimiter: str) -> list[str]:
    cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def _lines(text: str) -> Iterator[str]:
    """One at a time, without a second copy of the text."""
    return (found[0] for found in re.finditer(r".*\n|.+", text))


def _holds(cells: list[str]) -> set[str]:
    return {found.name for cell in cells if (found := meaning(cell))}


def _under_groups(groups: list[str], fields: list[str]) -> list[str]:
    """Ecowitt's website puts each sensor's name in a row above its columns."""
    header, sensor = [], ""
    for group, own in zip_longest(groups, fields, fillvalue=""):
        sensor = group or sensor
        shared = fields.count(own) > 1 or "temp" in own.lower()
        header.append(f"{sensor} {own}" if own and shared else own or group)
    return [header[0] or "time", *header[1:]]


def _find_header(text: str, wishes: Wishes) -> tuple[int, str, Table]:
    """Return the header's line number, the delimiter, and the table without its rows."""
    filled = (pair for pair in enumerate(_lines(text[:_LONGEST_TITLE]), 1) if pair[1].strip())
    above: dict[str, list[list[str]]] = {delimiter: [] for delimiter in DELIMITERS}
    for number, line in islice(filled, _TITLE_LINES):
        for delimiter, title in above.items():
            header = cells = cells_of(line[:_LONGEST_HEADER], delimiter)
            if cells and title and {"outdoor", "solaranduvi"} & set(map(letters, title[-1][1:])):
                header = _under_groups(title[-1], cells)
            names = _holds(header) | {found.name for found in wishes.values()}
            if names & set(RAYS) and names - set(MEASURED):
                if (named := named_in(header, wishes)) is not None:
                    return number, delimiter, Table(title, header, [], [], named)
            if any(cells):
                title.append(cells)
    raise no_headings([cells for title in above.values() for cells in title], wishes)


def _split(text: str, wishes: Wishes) -> Table:
    skipped, delimiter, table = _find_header(text, wishes)
    title, header = table.title, table.header
    source = islice(_lines(text), skipped - 1, None)
    reader = csv.reader(source, delimiter=delimiter, skipinitialspace=True)
    repeats = ([cell.strip() for cell in next(reader)], *title[-1:])
    for raw in reader:
        row = [sys.intern(cell.strip()) for cell in raw]  # readings repeat, and so cost no memory
        if row and row[0].startswith("#") and len(title) < _TITLE_LINES:
            title.append(row)
        if not any(row) or row in repeats or row[0].startswith("#"):
            continue
        table.lines.append(skipped - 1 + reader.line_num)
        if any(row[len(header) :]):
            raise UserError(
                f"line {table.lines[-1]} has more cells than there are headings;"
                " with decimal commas, save the file with semicolons"
            )
        table.rows.append(row + [""] * (len(header) - len(row)))
    return table


def find_table(text: str, columns: Sequence[str] = ()) -> Table:
    """`columns` are those of --column."""
    try:
        return _split(text, wishes_of(columns))
    except csv.Error as error:
        raise UserError(f"not a readable CSV ({error}); is a quotation mark left open?") from None
