"""The serial console. It reads a byte at a time, so the mount keeps tracking while you type."""

import asyncio
import select
import sys

from sunhelm.callbacks import ignore
from sunhelm.commands import LOCAL
from sunhelm.commands.session import Session, execute
from sunhelm.drivers.serial_output import write

if False:  # types only
    from sunhelm.interfaces import Controller, Expect
    from sunhelm.links.editor import Editor

PROMPT = "sunhelm> "


def say(line: str) -> None:
    write("%s\n" % (line,))


class Console(Session):
    def __init__(self, tracker: "Controller") -> None:
        super().__init__("console", LOCAL, say)
        self._tracker = tracker
        self._reader = asyncio.StreamReader(sys.stdin.buffer)
        self._history: list[str] = []
        self._editor: Editor | None = None
        self._after_return = self._reading = False
        self._expect: Expect = ignore
        self._poller = select.poll()
        self._poller.register(sys.stdin.buffer, select.POLLIN)

    async def ask(self, prompt: str) -> str:
        write(prompt)
        line = None
        while line is None:
            self._reading = True
            data = await self._reader.read(1)
            self._reading = False
            self._expect(None)
            for byte in data:
                line = self._take(prompt, byte)
        return line

    def _take(self, prompt: str, byte: int) -> "str | None":
        after_return, self._after_return = self._after_return, byte == 13
        if byte == 10 and after_return:  # CR LF is one line end
            return None
        if not self._editor:
            from sunhelm.links.editor import Editor

            self._editor = Editor(prompt, self._history if prompt == PROMPT else [])
        line = self._editor.feed(byte, bool(self._poller.poll(0)))
        if line is not None:
            self.by_hand, self._editor = self._editor.by_hand, None
        return line

    def key_pressed(self) -> bool:
        if not self._poller.poll(0):
            return False
        byte = sys.stdin.buffer.read(1)
        after_return, self._after_return = self._after_return, byte == b"\r"
        return not (after_return and byte == b"\n")  # CR LF is one key

    def check(self) -> None:
        """Waiting for ever is a console's job, so only a key left unread shows that it hangs."""
        if self._reading and self._poller.poll(0):
            self._reading = False
            self._expect(0)

    async def run(self, expect: "Expect") -> None:
        tracker, self._expect = self._tracker, expect
        greet(tracker.supervisor.needs)
        while not tracker.ending:
            line, self.unread = self.unread or await self.ask(PROMPT), ""
            await execute(tracker, self, line)


def greet(needs: str) -> None:
    say("Sunhelm. Type `help` for the commands, or Ctrl-C for Python with the motors off.")
    if needs:
        say("Setup: " + needs)


def attach(tracker: "Controller") -> None:
    console = Console(tracker)
    tracker.every_plan.append(console.check)
    tracker.add_task("console", console.run)
