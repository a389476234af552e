"""Numbers with a decimal point or a decimal comma, and perhaps with their thousands marked."""

import re

_MOST = 1e9  # past any map's eastings in feet
_SPACES = " '\u2019"  # which mark thousands in any country
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


def _form(mark: str) -> re.Pattern[str]:
    other = ".,".replace(mark, "")
    whole = rf"\d*|[1-9]\d{{0,2}}(?P<gap>[{other}{_SPACES}])\d{{3}}((?P=gap)\d{{3}})*"
    return re.compile(rf"[+-]?(?=[{mark}]?\d)({whole})([{mark}]\d*)?([eE][+-]?\d+)?", re.ASCII)


_FORMS = {mark: _form(mark) for mark in ".,"}


def _signed(text: str) -> str:
    return text.replace("\u2212", "-").replace("\u2013", "-")


def decimal_mark(texts: list[str], delimiter: str) -> str:
    """The mark of the first number that can be read only one way. "" if that leaves a doubt."""
    for text in map(_signed, texts):
        marks = [mark for mark, form in _FORMS.items() if form.fullmatch(text)]
        if len(marks) == 1:
            return marks[0]
    # Where commas part the cells, 1.234 is a decimal. Elsewhere it may be a thousand and more.
    return "." if delimiter == "," and not any("," in text for text in texts) else ""


def parse(text: str, mark: str) -> float:
    """Raise ValueError with the end of a sentence that begins with the text."""
    text = _signed(text)
    if not mark and _EITHER_WAY.fullmatch(text):
        raise ValueError("could have decimals or thousands: write it with two or four decimals")
    mark = mark or "."
    if not _FORMS[mark].fullmatch(text):
        other = any(form.fullmatch(text) for form in _FORMS.values())
        raise ValueError(f"lacks the others' decimal mark ({mark})" if other else "is not a number")
    number = float(re.sub(rf"[^\deE+{mark}-]", "", text).replace(",", "."))
    if abs(number) > _MOST:
        raise ValueError("is too large")
    return number
