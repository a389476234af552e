"""One command to one tracker, with the patience that a small board on a slow link needs."""

import asyncio
import time
from collections.abc import Callable

from sunhelm_host.errors import UserError
from sunhelm_host.monitoring.field import Field

_LOOK_S = 0.02
_AGAIN_S = 3  # a link earns one more command in this time
_TOO_SOON = ("error: too many commands", "commands may carry the same time")


class Silent(Exception):
    """No reply came. The command may have been run all the same."""


class Refused(Exception):
    """Its text is the tracker's own, and so cannot be trusted."""


class Caller:
    def __init__(self, field: Field, name: str, wait_s: float) -> None:
        self.member, self._field, self._wait_s = field.member(name), field, wait_s

    async def until(self, condition: Callable[[], object]) -> bool:
        """Return whether it came true in time."""
        end = time.monotonic() + self._wait_s
        while not condition():
            if time.monotonic() > end:
                return False
            await asyncio.sleep(_LOOK_S)
        return True

    async def ask(self, line: str) -> str:
        """Return the reply. A command is sent again only when it surely was not run."""
        end = time.monotonic() + self._wait_s + _AGAIN_S
        while True:
            taken, reply = await self._ask_once(line)
            if taken:
                return reply
            if time.monotonic() > end or not any(words in reply for words in _TOO_SOON):
                raise Refused(reply.removeprefix("error: "))
            await asyncio.sleep(_AGAIN_S)

    async def ask_until(self, line: str, condition: Callable[[str], object]) -> bool:
        """Repeat a command that only reads. Return whether a reply met the condition in time."""
        end = time.monotonic() + self._wait_s
        while not condition(await self.ask(line)):
            if time.monotonic() > end:
                return False
            await asyncio.sleep(_AGAIN_S)
        return True

    async def _ask_once(self, line: str) -> tuple[bool, str]:
        member, field = self.member, self._field
        if not await self.until(lambda: not field.problem):
            raise Silent(field.problem)
        if not member.online:
            unknown = ": the broker shows no tracker with this id" * (not member.status)
            raise Silent("off the air" + unknown)
        arrivals = member.arrivals
        try:
            order = field.send(member.id, line)
        except UserError as error:
            raise Silent(str(error)) from None
        await self.until(
            lambda: member.id in order.replies or not member.online or member.arrivals != arrivals
        )
        if member.id not in order.replies:
            raise Silent("off the air: it does not reply" if member.online else "off the air")
        return order.replies[member.id]
