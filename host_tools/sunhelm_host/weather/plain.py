"""A table of weather, read by its headings: its times, its numbers and what is left unread."""

import re
from bisect import bisect

import numpy as np
import pandas as pd

from sunhelm_host.errors import UserError
from sunhelm_host.simulating.truth import Array
from sunhelm_host.weather import headings
from sunhelm_host.weather.json_tables import json_table
from sunhelm_host.weather.naming import named_in, no_headings, wishes_of
from sunhelm_host.weather.options import Options
from sunhelm_host.weather.providers import Provider, one_table, provider_of
from sunhelm_host.weather.remarks import read_place
from sunhelm_host.weather.rows import Rows, usual_step
from sunhelm_host.weather.stamps import read_stamps
from sunhelm_host.weather.table import Table, find_table

_MISSING = {"", "-", "--", "---", "--.-", "na", "n/a", "#n/a", "nan", "null", "none"}
_GROUPED = re.compile(r"[+-]?1[.,]\d{3}|-9[.,]\d{3}")  # under 2000, or a missing-value code
_GROUPED_LARGE = re.compile(r"[1-9]\d{0,2}([.,]\d{3})+")
_SAMPLE = 2000
_LABEL = re.compile(r"[^\W\d]\D*")
_MOST_LABELLED = 0.25  # of the rows


def _stamp_texts(cells: dict[str, list[str]]) -> list[str]:
    if "stamp" in cells:
        return cells["stamp"]
    for name in cells.keys() & {"year", "month", "day", "hour", "minute"}:
        cells[name] = [cell.removesuffix(".0") for cell in cells[name]]
    clocks = cells.get("time")
    if not clocks and "hour" in cells:
        minutes = cells.get("minute", ["0"] * len(cells["hour"]))
        pairs = zip(cells["hour"], minutes, strict=True)
        clocks = [hour if ":" in hour else f"{hour}:{minute:0>2}" for hour, minute in pairs]
    dates = cells.get("date")
    if not dates and cells.keys() >= {"year", "month", "day"}:
        parts = zip(cells["year"], cells["month"], cells["day"], strict=True)
        dates = ["-".join(part) for part in parts]
    if dates and clocks and ":" not in dates[0] and re.match(r"\d\d?:", clocks[0]):
        return [f"{day} {clock}" for day, clock in zip(dates, clocks, strict=True)]
    if whole := cells.get("time") or cells.get("date"):
        return whole
    raise UserError(
        "it needs a time column, or date and time, or year, month, day and hour, in rows that are"
        " hourly or finer; --column time=HEADING names one"
    )


def _decimal_mark(cells: dict[str, list[str]], units: dict[str, str], lines: list[int]) -> str:
    doubtful = ""
    for name, unit in units.items():
        grouped = _GROUPED_LARGE if headings.unit_of(unit) in headings.LARGE_UNITS else _GROUPED
        for line, cell in zip(lines, cells[name], strict=True):
            if grouped.fullmatch(cell):
                doubtful = doubtful or f"line {line}: '{cell}'"
            elif mark := re.search(r"([.,])\d+([eE][+-]?\d+)?$", cell):
                return mark[1]
    if doubtful:
        raise UserError(
            f"{doubtful} is ambiguous: a fraction, or thousands; give --decimal point or comma"
        )
    return "."


def _numbers(name: str, cells: list[str], lines: list[int], mark: str) -> Array:
    group = "," if mark == "." else "."
    grouped = re.compile(rf"(?<=\d)(?<!^0)[{group} '’\xa0\u202f](?=\d{{3}}(?!\d))")
    known: dict[str, float] = {}
    for line, cell in zip(lines, cells, strict=True):
        if cell in known:
            continue
        text = grouped.sub("", cell.replace("−", "-"))
        try:
            if group in text or "_" in text:
                raise ValueError
            known[cell] = np.nan if text.lower() in _MISSING else float(text.replace(",", "."))
        except ValueError:
            raise UserError(
                f"line {line}: {name} '{cell[:40]}' is not a number with '{mark}' as its"
                " decimal mark"
            ) from None
    return np.array([known[cell] for cell in cells])


def _sunlit(table: Table, light: Array) -> list[int]:
    """The columns that rise with the light and are nothing without it, whatever their names."""
    every = len(light) // _SAMPLE + 1
    sample = pd.DataFrame([row[: len(table.header)] for row in table.rows[::every]])
    ours, found = pd.Series(light[::every]), []
    for at, cells in sample.items():
        values = pd.to_numeric(cells.str.replace(",", "."), errors="coerce")
        values = values.where(values.between(-50, 1e9))
        day, night = values[ours > ours.max() / 4].mean(), values[ours <= 0].abs().mean()
        if day > 20 * night:
            found.append(at)
    return found


def _units(table: Table, chosen: dict[str, int], provider: Provider) -> dict[str, str]:
    """From the heading, or else from a row of units below it, which is taken off the table."""
    below = [""] * len(table.header)
    if table.rows and not any(re.match(r"[-+]?\d", cell) for cell in table.rows[0]):
        below = table.rows.pop(0)
        del table.lines[0]
    units = {}
    for name, at in chosen.items():
        heading = table.header[at]
        if name not in headings.MEASURED:
            units[name] = f"{heading} {below[at]}"  # either may name the zone
        elif at in table.named:
            own = headings.unit_in(heading, name) or below[at] or provider.units.get(heading, "")
            units[name] = table.named[at].unit or own
        elif found := headings.meaning(heading):
            units[name] = found.unit or below[at] or provider.units.get(heading, "")
    return units


def _drop_footer(table: Table, time_columns: list[int]) -> list[str]:
    """Take off a total, or a remark below the table."""
    notes = []
    while table.rows and not any(re.search(r"\d", table.rows[-1][at]) for at in time_columns):
        table.rows.pop()
        notes = [f"from line {table.lines.pop()} it has no times, so that is left out"]
    return notes


def _drop_labelled(table: Table, time_columns: list[int]) -> dict[int, str]:
    """Take out each day's total, or a remark between the rows. Return their words, by line."""
    labels = {
        line: row[at]
        for at in time_columns
        for row, line in zip(table.rows, table.lines, strict=True)
        if _LABEL.fullmatch(row[at])
    }
    if len(labels) > _MOST_LABELLED * len(table.rows):
        return {}
    kept = [at for at, line in enumerate(table.lines) if line not in labels]
    table.rows, table.lines = [table.rows[at] for at in kept], [table.lines[at] for at in kept]
    return labels


def _label_notes(labels: dict[int, str], time: Array, lines: list[int]) -> list[str]:
    """A row that stands in the place of a time is a mistake, and no remark."""
    if not labels:
        return []
    holes = np.concatenate([[False], np.abs(np.diff(time)) > 1.5 * usual_step(time), [False]])
    for line, word in labels.items():
        if holes[bisect(lines, line)]:
            raise UserError(
                f"line {line}: '{word[:40]}' is not a date and time, and one is missing"
            )
    more = f" and {len(labels) - 1} more" if len(labels) > 1 else ""
    return [f"left out, with a word in place of a time: line {min(labels)}{more}"]


def _read(table: Table, provider: Provider, options: Options) -> Rows:
    chosen = headings.choose(table.header, table.named)
    units = _units(table, chosen, provider)
    times = [name for name in chosen if name not in headings.MEASURED]
    notes = provider.notes + _drop_footer(table, [chosen[name] for name in times])
    labels = _drop_labelled(table, [chosen[name] for name in times if name != "month"])
    if len(table.rows) < 2:
        raise UserError("it has fewer than two rows of weather")
    cells = {name: [row[at] for row in table.rows] for name, at in chosen.items()}
    zone = headings.ZONE.search(" ".join(units[name] for name in times).lower())
    time = read_stamps(
        _stamp_texts(cells), table.lines, zone[0] if zone else provider.zone, options
    )
    notes += _label_notes(labels, time, table.lines)
    rows = Rows(time, {}, provider.place, table.lines, notes, provider.stamps)
    if not rows.place:
        read_place(rows, table.title)
    units = {name: units[name] for name in headings.MEASURED if name in units}
    mark = {"point": ".", "comma": ","}.get(options.decimal or "")
    mark = mark or _decimal_mark(cells, units, table.lines)
    for name, unit in units.items():
        headings.add_column(rows, name, _numbers(name, cells[name], table.lines, mark), unit)
    light = next((rows.columns[name] for name in headings.RAYS if name in units), None)
    rows.notes += headings.passed_over(
        table.header, chosen, () if light is None else _sunlit(table, light)
    )
    return rows


def read_table(text: str, options: Options) -> tuple[str, Rows]:
    """Return the name of the table's provider, and its rows."""
    notes: list[str] = []
    if not (table := json_table(text)):
        text, notes = one_table(text)
        table = find_table(text, options.column)
    elif (named := named_in(table.header, wishes := wishes_of(options.column))) is None:
        raise no_headings([table.header], wishes)
    else:
        table.named = named
    provider = provider_of(table)
    provider.notes += notes
    return provider.name, _read(table, provider, options)


def read_plain(text: str, options: Options) -> Rows:
    return read_table(text, options)[1]
