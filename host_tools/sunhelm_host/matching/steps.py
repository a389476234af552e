"""The commands that take a row to its file's settings, and the reasons not to send them."""

from collections.abc import Iterator

from sunhelm.commands import LONGEST_LINE
from sunhelm.settings.protection import review
from sunhelm.settings.store import resolve
from sunhelm_host.matching.differences import Difference, changed
from sunhelm_host.matching.reading import Values

WEAKEN_FLAG = "--weaken"


class Held(Exception):
    """Why a row is sent nothing."""


def check(on_row: Values, changes: list[Difference], may_weaken: bool) -> None:
    permission = on_row.get("mqtt.permission", "stow")
    if permission != "settings":
        raise Held(f"its mqtt.permission is {permission}, and only a cable can make that settings")
    if any(c.key == "field.share_wind" and c.on_row and c.in_file is None for c in changes):
        raise Held(
            "it shares its wind with the field, and its file would stop that:"
            " set field.share_wind there, to true or false"
        )
    after = changed(on_row, changes)
    if mistakes := _new_mistakes(on_row, after):
        raise Held("its file does not fit what the row keeps: " + mistakes[0])
    weaker = review(resolve(on_row)[0], resolve(after)[0], {}, None)
    if weaker and not may_weaken:
        keys = weaker.removesuffix(" changed from afar")
        raise Held(f"{keys} would weaken its wind protection; if that is meant, add {WEAKEN_FLAG}")


def commands(on_row: Values, changes: list[Difference]) -> list[str]:
    """One command either sets or unsets, and is short. The row takes it only if the settings that
    it leaves fit together, so look for an order in which they always do."""
    lines, left = [], list(changes)
    while left:
        fitting = (b for b in _batches(left) if not _new_mistakes(on_row, changed(on_row, b)))
        if not (batch := next(fitting, None)):
            raise Held("these settings must change all at once, which needs `sunhelm push`")
        lines.append(_line(batch))
        on_row, left = changed(on_row, batch), [change for change in left if change not in batch]
    return lines


def _new_mistakes(before: Values, after: Values) -> list[str]:
    old = resolve(before)[1]
    return [mistake for mistake in resolve(after)[1] if mistake not in old]


def _batches(changes: list[Difference]) -> Iterator[list[Difference]]:
    """Runs of neighbours, since keys that depend on each other are declared together. Setting
    goes first, so that a new protection is there before an old one goes."""
    for unsetting in (False, True):
        alike = [change for change in changes if (change.in_file is None) == unsetting]
        for start in range(len(alike)):
            for end in range(len(alike), start, -1):
                if len(_line(alike[start:end])) <= LONGEST_LINE:
                    yield alike[start:end]


def _line(batch: list[Difference]) -> str:
    if batch[0].in_file is None:
        return "unset " + " ".join(change.key for change in batch)
    return "set " + " ".join(f"{change.key}={spelt(change.in_file)}" for change in batch)


def spelt(value: object) -> str:
    text = str(value).lower() if isinstance(value, bool) else str(value)
    return f'"{text}"' if " " in text or not text else text
