"""Drawing a field as a table. Whatever came from the broker is shown as plain text."""

import time
from collections import Counter
from typing import Any

from rich.console import Group
from rich.table import Table
from rich.text import Text

from sunhelm_host.monitoring.field import Field, Member, Order

_COLUMNS = ("Id", "Name", "Mode", "Angle", "Gust", "Alarms", "Heard")
_MOST_NAMES = 8
_POSITIONS = ("manual", "cleaning", "service", "home", "safe")  # a status is sent on arriving


def plain(value: Any) -> str:
    return "".join(char if char.isprintable() or char == "\n" else "?" for char in str(value))


def _cell(value: Any) -> str:
    return plain(value).replace("\n", " ")


def _number(value: Any) -> str:
    return f"{value:z.1f}" if isinstance(value, int | float) and abs(value) < 1e6 else "?"


def doing(member: Member) -> str:
    """The mode says where a mount should be. This also tells whether it is there yet."""
    status = member.status
    mode, stow = _cell(status.get("mode")), status.get("stow_state")
    if not member.online:
        return "offline"
    if stow == "blocked":
        return "unable to stow" if mode == "stow" else f"{mode} and unable to stow"
    if mode == "stow" and stow in ("stowing", "stowed"):
        return stow + " unconfirmed" * (status.get("stow_confirmed") is False)
    return f"moving to {mode}" if mode in _POSITIONS and status.get("moving") else mode


def _row(member: Member) -> list[Text]:
    status = member.status
    alarms = status.get("alarms")
    age = "" if member.heard_at is None else f"{time.monotonic() - member.heard_at:.0f} s ago"
    gusts = [g for key in ("gust", "field_gust") if isinstance(g := status.get(key), int | float)]
    cells = (
        member.id,
        status.get("name", ""),
        f"{doing(member)} ({status.get('reason')})" if member.online else "offline",
        " / ".join(_number(status[key]) for key in ("angle1", "angle2") if key in status),
        _number(max(gusts, default=None)),
        ", ".join(map(str, alarms)) if isinstance(alarms, list) else "?",
        age,
    )
    return [Text(_cell(cell)) for cell in cells]


def overview(field: Field, most_rows: int | None = None) -> Group:
    """Trackers in trouble come first, so that they fit on the screen."""
    members = sorted(field.members(), key=lambda m: (not m.status.get("alarms"), m.online, m.id))
    table = Table(box=None, pad_edge=False)
    for title in _COLUMNS:
        table.add_column(title, no_wrap=most_rows is not None or title == "Id", overflow="ellipsis")
    for member in members[:most_rows]:
        style = "red" if member.status.get("alarms") else "" if member.online else "yellow"
        table.add_row(*_row(member), style=style)
    counts = ", ".join(f"{count} {mode}" for mode, count in Counter(map(doing, members)).items())
    heading = f"Field {field.name}: {counts or 'no trackers'}"
    if len(members) > table.row_count:
        heading += f" ({table.row_count} shown)"
    if others := field.other_fields():
        heading += f". Other fields: {_some(others)}"
    return Group(Text(field.problem, "bold red") if field.problem else Text(heading, "bold"), table)


def _some(names: list[str]) -> str:
    more = f" and {len(names) - _MOST_NAMES} more" if len(names) > _MOST_NAMES else ""
    return ", ".join(names[:_MOST_NAMES]) + more


def outcome(field: Field, order: Order) -> str:
    """Say who has not answered, and then what the others said, the refusals first."""
    alike: dict[tuple[bool, str], list[str]] = {}
    for name, reply in sorted(order.replies.copy().items()):
        alike.setdefault(reply, []).append(name)
    taken = sum(len(names) for (ok, _), names in alike.items() if ok)
    lines = [f"{order.command} to {order.to}: {taken} took it"]
    if silent := field.unanswered(order):
        lines.append(f"{_some(silent)}: no reply")
    lines += [f"{_some(names)}: {plain(text)}" for (_, text), names in sorted(alike.items())]
    return "\n".join(lines)
