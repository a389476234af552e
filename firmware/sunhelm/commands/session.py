"""What a command needs from the link that carries it, and the one way to run a command."""

import asyncio

from sunhelm.commands import LEVELS
from sunhelm.control.stow import CAUSES
from sunhelm.lazy import Scope, load

if False:  # types only
    from collections.abc import Callable

    from sunhelm.interfaces import Controller, Handler, Order


LONGEST_REPLY = 800
_EVERY_S, _BURST = 3, 10


class Session:
    """A remote link makes one with a `say` that collects the reply."""

    by_hand = False  # the last line was typed by a person, who can be asked a question
    room: "int | None" = None  # the most characters of a reply that will arrive
    unread = ""  # a command that came in place of an answer

    def __init__(self, name: str, level: int, say: "Callable[[str], object]") -> None:
        self.name, self.level, self.say = name, level, say

    async def ask(self, prompt: str) -> str:
        raise ValueError("this command needs the serial console")

    def key_pressed(self) -> bool:
        """Whether the user wants a long command to stop."""
        return False


class Remote:
    """Runs the lines that come over a remote link, within its permission, rate and reply size.

    `name` is the link's settings group, which holds its `permission`. `room` is how many
    characters of a reply are sure to arrive."""

    def __init__(self, tracker: "Controller", name: str, room: int = LONGEST_REPLY) -> None:
        self._tracker, self._name, self._room = tracker, name, room
        self._allowed_at = -_EVERY_S * _BURST

    async def run(self, line: str) -> tuple[bool, str]:
        """Return whether the command was taken, and its reply."""
        tracker, lines = self._tracker, []
        room = LONGEST_REPLY

        def say(text: str) -> None:
            nonlocal room
            if room > 0:
                lines.append(text if len(text) < room else text[: room - 1] + "...")
            room -= len(text) + 1

        now = tracker.clock.uptime
        words = line[:40].lower().split() + ["wind"]
        first_stow = words[0] == "stow" and words[1] in CAUSES and words[1] not in tracker.stow.held
        if now < self._allowed_at and not first_stow:
            return False, "error: too many commands; the limit is one every %d s" % _EVERY_S
        self._allowed_at = max(self._allowed_at, now - _EVERY_S * _BURST) + _EVERY_S
        level = LEVELS.index(getattr(tracker.settings, self._name).permission)
        session = Session(self._name, level, say)
        session.room = self._room
        taken = await execute(tracker, session, line)
        return taken, "\n".join(lines)


async def execute(tracker: "Controller", session: Session, line: str) -> bool:
    """Run one command line. Return False, having said why, if it was refused."""
    try:
        await dispatch(tracker, session, line)
        return True
    except ValueError as error:
        session.say("error: %s" % error)
    except OSError as error:
        session.say("error: the flash or a device failed (%r); nothing was changed" % error)
    except MemoryError:
        session.say("error: not enough memory; `reboot`, and try again")
    return False


async def dispatch(tracker: "Controller", session: Session, line: "str | list[str]") -> None:
    """Run a line, or its words. Raise ValueError to refuse it."""
    await asyncio.sleep_ms(0)
    if tracker.replan:  # so that it sees what the last command did
        await tracker.planned()
    if order := _admit(tracker, session, line):
        module, function, words = order
        await asyncio.sleep_ms(0)
        with Scope():
            handler: Handler = getattr(load(module), function)
            await handler(tracker, session, words)


def _admit(tracker: "Controller", session: Session, line: "str | list[str]") -> "Order | None":
    with Scope():
        from sunhelm.commands.table import admit

        return admit(tracker, session, line)
