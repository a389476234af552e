"""What is said of a field beside its files. What came from the broker is shown as plain text."""

from typing import Any

from sunhelm_host.matching.differences import Difference
from sunhelm_host.matching.row import Row
from sunhelm_host.matching.steps import spelt
from sunhelm_host.monitoring.field_view import plain

_LONGEST = 300
_MOST_STRANGERS = 50


def one_line(text: str) -> str:
    return plain(text[:_LONGEST]).replace("\n", " ")


def names(rows: list[Row]) -> str:
    return ", ".join(_label(row) for row in rows)


def _label(row: Row) -> str:
    own = row.caller.member.id
    return one_line(row.name if own == row.name else f"{row.name} (as {own})")


def _difference(each: Difference) -> str:
    on_row, in_file = ("unset" if v is None else spelt(v) for v in (each.on_row, each.in_file))
    cable = "; this needs `sunhelm push`" * each.by_cable
    return f"{each.key} is {on_row} on the row, and {in_file} in its file{cable}"


def findings(rows: list[Row], strangers: list[str]) -> str:
    """Rows of which the same is to be said are named together."""
    alike: dict[tuple[str, ...], list[Row]] = {}
    for row in rows:
        said = [row.problem, row.harm, *row.remarks, *map(_difference, row.differences)]
        alike.setdefault(tuple(dict.fromkeys(map(one_line, filter(None, said)))), []).append(row)
    lines = [
        f"{names(group)}:" + (f" {said[0]}" if len(said) == 1 else "\n  ".join(("", *said)))
        for said, group in alike.items()
        if said
    ]
    if strangers:
        shown = ", ".join(name[:40] for name in strangers[:_MOST_STRANGERS])
        lines.append(f"In the field, but with no file: {shown}")
    matching, unread = sum(row.matches() for row in rows), sum(row.on_row is None for row in rows)
    counts = {"differing": len(rows) - matching - unread, "not read": unread}
    rest = "".join(f"; {label}: {count}" for label, count in counts.items() if count)
    return "\n".join([*lines, f"Rows that match their files: {matching} of {len(rows)}{rest}."])


def as_data(rows: list[Row], strangers: list[str]) -> dict[str, Any]:
    described = {
        row.name: {
            "id": row.caller.member.id,
            "problem": row.problem or None,
            "differences": None if row.on_row is None else list(map(vars, row.differences)),
        }
        for row in rows
    }
    return {"rows": described, "without_file": strangers}
