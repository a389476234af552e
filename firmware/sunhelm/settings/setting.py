"""One setting's declaration, and the reading of what people type for it."""

if False:  # types only
    from typing import Any

    from sunhelm.interfaces import Value

_YES = ("true", "yes", "on", "1")
_NO = ("false", "no", "off", "0")


class Setting:
    """`kind` is number, whole, flag, choice, text, date, latitude or longitude.

    `limits` is (low, high) for numbers, the words for a choice, and the most bytes for text.
    A change to a `wiring` setting restarts the controller. A default of None means unset.
    """

    def __init__(
        self,
        key: str,
        kind: str,
        default: "Value",
        limits: "Any",
        unit: str,
        help: str,
        wiring: bool = False,
    ) -> None:
        self.key, self.kind, self.default, self.limits = key, kind, default, limits
        self.unit, self.help, self.wiring = unit, help, wiring

    def expected(self) -> str:
        if self.kind == "flag":
            return "true or false"
        if self.kind == "choice":
            return "one of " + ", ".join(self.limits)
        if self.kind == "text":
            return "text of up to %d bytes" % self.limits
        if self.kind == "date":
            return "a date such as 2026-01-01"
        noun = "a whole number" if self.kind == "whole" else "a number"
        return ("%s from %g to %g %s" % (noun, self.limits[0], self.limits[1], self.unit)).rstrip()

    def parse(self, given: object) -> "Value":
        """Return the value to store. Raise ValueError with a message that names the cause."""
        try:
            return self._convert(given)
        except (ValueError, OverflowError) as error:
            shown = "that" if is_secret(self.key) else "'%s'" % str(given)[:40]
            hint = "; " + error.args[1] if len(error.args) == 2 else ""
            problem = "%s: %s is not %s%s" % (self.key, shown, self.expected(), hint)
        raise ValueError(problem)

    def _convert(self, given: object) -> "Value":
        if not isinstance(given, (str, int, float, bool)):
            raise ValueError
        if self.kind == "text":
            text = str(given)
            if len(text.encode()) > self.limits or isinstance(given, (bool, float)):
                raise ValueError
            return text
        word = str(given).strip().lower()
        if self.kind == "flag":
            return (_NO + _YES).index(word) >= len(_NO)
        if self.kind == "choice":
            return self._choice(word.replace("-", "_").replace(" ", "_"))
        if self.kind == "date":
            from sunhelm.dates import parse_time

            parse_time(word)
            return word[:10]
        is_number = isinstance(given, (int, float)) and not isinstance(given, bool)
        return self._in_range(given if is_number else self._number(word))  # type: ignore[arg-type]

    def _choice(self, word: str) -> str:
        if word in self.limits:
            return self.limits[self.limits.index(word)]  # the declaration's string takes no RAM
        from sunhelm.settings.words import meant_by

        return meant_by(word, self.limits)

    def _number(self, word: str) -> float:
        try:
            return float(word)
        except ValueError:
            pass
        from sunhelm.settings.units import read

        return read(self, word)

    def _in_range(self, number: float) -> float:
        if not self.limits[0] <= number <= self.limits[1]:
            raise ValueError
        if number == int(number):
            return int(number)
        if self.kind == "whole":
            raise ValueError
        return number


def is_secret(key: str) -> bool:
    """The name decides, so that the console can mask what is being typed."""
    return key[-8:] == "password" or key[-3:] == "pin"


def shown(key: str, value: object) -> str:
    if value is None or value == "":
        return "(unset)"
    if is_secret(key):
        return "(hidden)"
    if isinstance(value, float):
        return "%.7g" % value
    return str(value).lower() if isinstance(value, bool) else str(value)
