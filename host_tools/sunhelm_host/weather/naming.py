"""The columns that a user names with --column, and what to say when no headings are known."""

import re
from collections.abc import Sequence

from sunhelm_host.errors import UserError
from sunhelm_host.weather.headings import MEASURED, Heading, meaning

_MONTHS = re.compile(r"(?is)\bjan\w*\W.{0,200}\bfeb\w*\W.{0,200}\bmar\w*\W.{0,200}\bapr")
_MOST_SHOWN = 20
Wishes = dict[str, Heading]  # by heading, or by the column's number


def _plain(text: str) -> str:
    return "".join(text.casefold().split())


def wishes_of(options: Sequence[str]) -> Wishes:
    wishes: Wishes = {}
    for option in options:
        name, _, heading = option.partition("=")
        if not (found := meaning(name.strip())) or not heading.strip():
            raise UserError(
                f"--column takes NAME=HEADING, where NAME is one of {', '.join(MEASURED)}, time,"
                " date, year, month, day, hour and minute"
            )
        if _plain(heading) in wishes or found.name in (each.name for each in wishes.values()):
            raise UserError(f"--column {option[:60]} repeats a name or a heading")
        wishes[_plain(heading)] = found._replace(rank=-1)
    return wishes


def named_in(header: list[str], wishes: Wishes) -> dict[int, Heading] | None:
    """None: this line lacks one of the headings. A unit in brackets need not be typed."""
    named = {}
    for wish, found in wishes.items():
        places = [at for at, cell in enumerate(header) if _plain(cell) == wish] or [
            at
            for at, cell in enumerate(header)
            if _plain(re.split(r"[(\[]", cell)[0]) == wish
            or (wish == str(at + 1) and re.match(r"\W*[^\W\d]", cell))
        ]
        if len(places) > 1:
            raise UserError(f"several columns are headed '{wish}'; give --column its number")
        if not places:
            return None
        named[places[0]] = found
    return named


def no_headings(lines: list[list[str]], wishes: Wishes) -> UserError:
    """`lines` are the file's first, split in every likely way."""
    if _MONTHS.search("\n".join(" ".join(cells[:20]) for cells in lines)):
        return UserError("it has a value for each month; ask its provider for hourly data")
    worded = ([cell for cell in cells if re.match(r"\W*[^\W\d]", cell)] for cells in lines)
    likeliest = max(worded, key=len, default=[])
    shown = ", ".join(repr(cell[:40]) for cell in likeliest[:_MOST_SHOWN])
    seen = f"; its headings seem to be {shown}" if len(likeliest) > 1 else "; it seems to have none"
    if wishes:
        return UserError(
            f"no line has every heading that --column gives, as well as a time and a light{seen}"
        )
    return UserError(
        "not a weather format that is known, and no line has the headings of a plain CSV. If its"
        " rows are hourly or finer, name its columns, as in --column time=HEADING"
        f" --column ghi=HEADING{seen}"
    )
