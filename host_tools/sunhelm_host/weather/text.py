"""A weather file's text, and its limits. Nothing here is slow to import."""

import re
from pathlib import Path

from sunhelm_host.errors import UserError
from sunhelm_host.sites.text_files import read_text

MOST_ROWS = 1_100_000
_MOST_BYTES = 64 * 1024 * 1024
_MOST_CELLS = 20 * MOST_ROWS
_TITLE_LINES = 1000


def weather_text(path: Path) -> str:
    """Refuse what is too large before any of it is parsed."""
    if path.suffix.lower() in (".xlsx", ".xls", ".ods", ".zip", ".gz"):
        raise UserError(f"{path}: not a text file; unpack it, or save it as CSV")
    try:
        text = read_text(path, _MOST_BYTES)
    except UserError as error:
        if "ANSI" not in str(error):
            raise
        # Numbers and dates are the same in every code page, and a station's name is not used.
        text = path.read_text(encoding="cp1252", errors="replace")
    advice = "ask for fewer years, or a longer step"
    if _has_too_many_rows(text):
        raise UserError(f"{path}: it has more rows than the limit of {MOST_ROWS}; {advice}")
    if len(text) > _MOST_CELLS and max(map(text.count, ",;\t|")) > _MOST_CELLS:
        raise UserError(f"{path}: it has more cells than the limit of {_MOST_CELLS}; {advice}")
    return text


def _has_too_many_rows(text: str) -> bool:
    if re.match(r"[\s\[]*\{", text[:1000]):  # JSON, where a row may take many lines
        return text.count("{") + text.count("[") > MOST_ROWS + _TITLE_LINES
    if (lines := text.count("\n")) <= MOST_ROWS:
        return False
    if lines - text.count("\n\n") > MOST_ROWS + _TITLE_LINES:  # every other line may be empty
        return True
    return len(re.findall(r"\n(?=\"?\d)", text)) > MOST_ROWS
