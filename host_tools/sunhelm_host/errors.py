"""The one kind of error that the command shows without a traceback."""

from collections.abc import Sequence

_LONGEST = 500  # characters


class UserError(Exception):
    """Each argument is one line that names a cause."""

    def __str__(self) -> str:
        return "\n".join(self.args)


def first_few(mistakes: Sequence[str], most: int = 10) -> list[str]:
    """As many as a person will read."""
    more = len(mistakes) - most
    shown = [line[:_LONGEST] for line in mistakes[:most]]
    return shown + [f"and {more} more mistakes"] * (more > 0)
