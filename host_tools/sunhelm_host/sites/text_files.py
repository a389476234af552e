"""Reading the text files that people write, however their editor saved them."""

import codecs
import re
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from sunhelm_host.errors import UserError, first_few

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_TOML_BYTES = 256 * 1024
_MOST_KEYS = 2000  # several times all the settings that there are
_MOST_DOTS = 200  # in a line; a key has one
_KEY = re.compile(r"""[\w.\-"'\s]+""")
# TOML would take 0x1f or 12_345 for a number, and spell it otherwise.
_BARE_PASSWORD = re.compile(r"(?m)^( *(?:\w+\.)?(?:password|ssid) *= *)([+\d]\w+)(?= *$| +#)")
_BACKSLASH_CURE = (
    "between double quotes, a backslash (\\) begins an escape. Put the value in 'single quotes',"
    " or double each backslash"
)


def read_text(path: Path, most_bytes: int) -> str:
    """Return the text with plain line ends. An unmarked code page is refused, not guessed."""
    try:
        with path.open("rb") as file:
            data = file.read(most_bytes + 1)
    except OSError as error:
        raise UserError(f"{path}: {error.strerror}") from None
    if len(data) > most_bytes:
        raise UserError(f"{path}: larger than the limit of {most_bytes // 1024} kB")
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        raise UserError(
            f"{path}: line {line} is not {encoding.upper()} text (the encoding may be ANSI);"
            " save the file as UTF-8"
        ) from None
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def read_toml(path: Path) -> dict[str, Any]:
    """Read TOML, taking as text a value that only lacks its quotes, such as 40°09'N or True."""
    text = read_text(path, _TOML_BYTES)
    try:
        _check_size(text)
        text, table = _parsed(text)
        _check_backslashes(text)
    except RecursionError:
        raise UserError(f"{path}: nested too deeply") from None
    except UserError as error:
        raise UserError(*(f"{path}: {line}" for line in first_few(error.args))) from None
    return table


def _check_size(text: str) -> None:
    """The parser's time grows with the square of a key's length."""
    lines = [line.partition("#")[0] for line in text.split("\n")]
    if (count := sum(line.count("=") for line in lines)) > _MOST_KEYS:
        raise UserError(
            f"it has {count} keys, and the limit is {_MOST_KEYS}; is it the right file?"
        )
    for number, line in enumerate(text.split("\n"), 1):
        if line.count(".") > _MOST_DOTS and line.lstrip()[0] != "#":
            raise UserError(f"line {number} is nested too deeply")


def _parsed(text: str) -> tuple[str, dict[str, Any]]:
    """Return the text with any quotes that it lacked, and what it holds."""
    text = _BARE_PASSWORD.sub(r'\1"\2"', text)
    try:
        return text, tomllib.loads(text)
    except ValueError:
        text = "\n".join(_quoted(line) for line in text.replace("\xa0", " ").split("\n"))
    try:
        return text, tomllib.loads(text)
    except ValueError as error:
        hint = "; is a key or a [section] there twice?" if "Cannot" in str(error) else ""
        if re.search("Unescaped|hex value|Escaped", str(error)):
            hint = f"; {_BACKSLASH_CURE}"
        raise UserError(f"not valid TOML: {str(error)[:200]}{hint}") from None


def _check_backslashes(text: str) -> None:
    """Nobody means a tab by "oak\\tree", or a new line by "C:\\new". The value may be a secret."""
    marked = re.sub(r"\\.", lambda pair: r"\uFFFF" if pair[0][1] in "btnfr" else pair[0], text)
    if marked != text and (keys := list(_marked_keys(tomllib.loads(marked)))):
        raise UserError(
            *(f"{key[:60]} would hold a control character: {_BACKSLASH_CURE}" for key in keys)
        )


def _marked_keys(table: dict[str, Any], prefix: str = "") -> Iterator[str]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _marked_keys(value, f"{prefix}{key}.")
        elif any("\uffff" in str(each) for each in (value if isinstance(value, list) else [value])):
            yield prefix + key


def _quoted(line: str) -> str:
    key, _, value = line.partition("=")
    value = value.strip()
    if not _KEY.fullmatch(key) or value[:1] in "\"'[{":
        return line
    try:
        tomllib.loads(line)
        return line
    except ValueError:
        value = re.split(r"\s#", value)[0].rstrip()
        if value[0] in "“„‘" and value[-1] in "”“’":  # a word processor's quotes
            value = value[1:-1]
        return key + '= "' + value.replace("\\", "\\\\").replace('"', '\\"') + '"'
