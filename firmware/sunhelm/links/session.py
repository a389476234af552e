"""What a command needs from the link that carries it, and the one way to run a command."""

from sunhelm.tasks import fetch

if False:  # types only
    from collections.abc import Callable

    from sunhelm.app import Tracker

# Each level includes those before it. No remote link can be given LOCAL.
LEVELS = ("read", "stow", "move", "settings", "local")
LOCAL = 4
LONGEST_LINE = 240


class Session:
    """A remote link makes one with a `say` that collects the reply."""

    def __init__(self, name: str, level: int, say: "Callable[[str], object]") -> None:
        self.name, self.level, self.say = name, level, say

    async def ask(self, prompt: str) -> str:
        raise ValueError("this command needs the serial console")

    def key_pressed(self) -> bool:
        """Whether the user wants a long command to stop."""
        return False


async def execute(tracker: "Tracker", session: Session, line: str) -> bool:
    """Run one command line. Return False, having said why, if it was refused."""
    try:
        await dispatch(tracker, session, line)
        return True
    except ValueError as error:
        session.say("error: %s" % error)
    except OSError as error:
        session.say("error: the flash or a device failed (%r); nothing was changed" % error)
    return False


async def dispatch(tracker: "Tracker", session: Session, line: "str | list[str]") -> None:
    """Run a line, or its words. Raise ValueError to refuse it."""
    order = (await fetch("links.table")).admit(tracker, session, line)
    if order:
        await getattr(await fetch(order[0]), order[1])(tracker, session, order[2])
