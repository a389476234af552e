"""Supervised tasks. Each says how soon it will be back, and none holds the loop for long."""

import asyncio

from sunhelm import crash
from sunhelm.callbacks import ignore, never

if False:  # types only
    from collections.abc import Callable, Iterator
    from typing import Any

    from sunhelm.interfaces import Expect, Work

_GRACE_MS = 3000
_LONGEST_BACKOFF_S = 300


class Task:
    """Runs `start(expect)`. The coroutine calls expect(ms) before each wait that has an end, and
    expect(None) before one that has not. A critical task's failure ends the run; any other
    task is started again."""

    def __init__(
        self,
        name: str,
        start: "Callable[[Expect], Work]",
        critical: bool,
        log: "Callable[[str], None]" = ignore,
    ) -> None:
        self.name, self.start, self.critical, self._log = name, start, critical, log
        self.failure = ""
        self._left_ms: int | None = None
        self.running: asyncio.Task | None = None
        self._failures = 0
        self._age_s = 0  # since it last started or failed

    def expect(self, within_ms: "int | None") -> None:
        self._left_ms = within_ms

    def launch(self, failed: "Callable[[Task], None]") -> None:
        self._left_ms, self._age_s = None, 0
        self.running = asyncio.create_task(self._guard(failed))

    async def _guard(self, failed: "Callable[[Task], None]") -> None:
        try:
            await self.start(self.expect)
            self._left_ms = None
        except Exception as error:
            # Only the first of a run of failures is traced, or they would fill the log.
            log = ignore if self.failure else self._log
            self._fail(crash.describe(self.name, error, log), failed)

    def _fail(self, why: str, failed: "Callable[[Task], None]") -> None:
        self.running = self._left_ms = None
        self._age_s = 0
        self._failures += 1
        self.failure = why
        failed(self)

    def check(self, seconds: int, failed: "Callable[[Task], None]") -> None:
        """Call every `seconds`. Time in which the whole loop was held up is not counted."""
        if self._left_ms is not None:
            self._left_ms -= seconds * 1000
            if self._left_ms < -_GRACE_MS and self.running:
                self.running.cancel()
                self._fail(self.name + ": hung", failed)
        if self.failure and not self.critical:
            self._age_s += seconds
            if self.running and self._age_s > _LONGEST_BACKOFF_S:
                self.failure, self._failures = "", 0
            elif not self.running and self._age_s >= min(_LONGEST_BACKOFF_S, self._failures**2):
                self.launch(failed)


async def gradually(
    steps: "Iterator[object]", give_up: "Callable[[], bool]" = never, stride: int = 1
) -> "Any":
    """Run a long computation, with a turn for the other tasks before every `stride` steps."""
    try:
        while not give_up():
            await asyncio.sleep_ms(0)
            for _ in range(stride):
                next(steps)
    except StopIteration as end:
        return end.value
