"""sunhelm monitor"""

import argparse
import codecs
import contextlib
import json
import os
import queue
import re
import sys
import threading
import time

from rich.console import Console, Group
from rich.live import Live
from rich.text import Text

from sunhelm_host.errors import UserError
from sunhelm_host.monitoring.arguments import PASSWORD_VARIABLE as PASSWORD_VARIABLE
from sunhelm_host.monitoring.arguments import add_broker_arguments, broker_and_field
from sunhelm_host.monitoring.field import EVERYONE, Field
from sunhelm_host.monitoring.field_view import doing, outcome, overview, plain
from sunhelm_host.simulating.live import keys_as_typed

_BEAT_S = 15
_DRAW_S = 0.25
_NOTICE_LINES = 10
_HINT = "Type `all stow`, or an id and a command. `quit` ends."
_ESCAPES = re.compile(r"\x1b[\[O][0-9;]*.")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_broker_arguments(parser)
    add = parser.add_argument
    add("--master", action="store_true", help=f"send the field's heartbeat every {_BEAT_S} s")
    add("--once", action="store_true", help="print the table and end")
    add("--json", action="store_true", help="print each tracker's status, or reply, and end")
    add("--send", metavar="COMMAND", help="send it, print the replies, and end; 1 unless all obey")
    add("--to", metavar="IDS", help=f"for --send: ids with commas between, or {EVERYONE}")
    add("--wait", type=float, default=10, metavar="SECONDS", help="for replies; default 10")


def run(arguments: argparse.Namespace) -> int:
    if (arguments.send is None) != (arguments.to is None):
        raise UserError(f"--send and --to go together, as in --send stow --to {EVERYONE}")
    if not 0 < arguments.wait <= 3600:
        raise UserError("--wait must be above 0 and at most 3600 seconds")
    ending = arguments.send is not None or arguments.once or arguments.json
    if arguments.master and ending:
        raise UserError("--master keeps running, so it does not go with --send, --once or --json")
    with Field(*broker_and_field(arguments)) as field:
        if arguments.send is not None:
            return _send(field, arguments)
        field.settle()
        if arguments.json:
            print(json.dumps({m.id: m.status | {"online": m.online} for m in field.members()}))
        elif arguments.once:
            _console().print(overview(field))
        else:
            _watch(field, arguments.master)
    return 0


def _console() -> Console:
    return Console(width=None if sys.stdout.isatty() else 200)


def _send(field: Field, arguments: argparse.Namespace) -> int:
    order = field.send(arguments.to, arguments.send)  # first: a stow does not wait for the table
    end = time.monotonic() + arguments.wait
    field.settle()
    while time.monotonic() < end and (field.unanswered(order) or not order.replies):
        time.sleep(0.02)
    replies = order.replies.copy()
    if arguments.json:
        answers = {name: {"ok": ok, "reply": text} for name, (ok, text) in replies.items()}
        print(json.dumps(dict.fromkeys(field.unanswered(order)) | answers))
    else:
        print(outcome(field, order))
    obeyed = replies and all(ok for ok, _ in replies.values()) and not field.unanswered(order)
    return 0 if obeyed else 1


class _Prompt:
    """The line being typed. It is read on a thread, and its end does not end the monitor."""

    def __init__(self) -> None:
        self.typed = ""
        self.lines: queue.Queue[str] = queue.Queue()
        if sys.stdin:
            threading.Thread(target=self._read, daemon=True).start()

    def _read(self) -> None:
        decoder = codecs.getincrementaldecoder("utf-8")("replace")
        with contextlib.suppress(OSError):
            while data := os.read(sys.stdin.fileno(), 256):
                for char in _ESCAPES.sub("", decoder.decode(data)):
                    if char in "\r\n":
                        self.lines.put(self.typed)
                        self.typed = ""
                    elif char in "\b\x7f":
                        self.typed = self.typed[:-1]
                    elif char.isprintable():
                        self.typed = (self.typed + char)[:1000]


def _watch(field: Field, master: bool) -> None:
    console, notice, printed = _console(), _HINT, None
    beat_at = 0.0
    keys = keys_as_typed() if os.name == "posix" else contextlib.nullcontext()
    live = Live(console=console, screen=True, auto_refresh=False)
    with keys, live if console.is_terminal else contextlib.nullcontext():
        prompt = _Prompt()
        while True:
            if master and not field.problem and time.monotonic() >= beat_at:
                beat_at = time.monotonic() + _BEAT_S
                field.beat()
            text = notice or (outcome(field, field.order) if field.order else "")
            if console.is_terminal:
                lines = [*text.split("\n")[:_NOTICE_LINES], f"> {prompt.typed}_"]
                table = overview(field, max(1, console.height - len(lines) - 4))
                footer = Text("\n" + "\n".join(lines), no_wrap=True)
                live.update(Group(table, footer), refresh=True)
            elif printed != (news := (text, field.problem, _states(field))):  # as a service's log
                printed = news
                console.print(overview(field), Text(text))
            with contextlib.suppress(queue.Empty):
                line = prompt.lines.get(timeout=_DRAW_S).strip()
                if line.lower() in ("quit", "exit"):
                    return
                notice = _obey(field, line) if line else notice


def _states(field: Field) -> list[object]:
    return [(m.id, doing(m), m.status.get("alarms")) for m in field.members()]


def _obey(field: Field, line: str) -> str:
    """Return what is wrong with the line, or nothing once it is sent."""
    to, _, command = line.partition(" ")
    known = {EVERYONE, *(member.id for member in field.members())}
    if not command or not known.issuperset(to.split(",")):
        return f"Not sent: '{plain(to[:40])}' needs to be a tracker's id, then a command. {_HINT}"
    try:
        field.send(to, command.strip())
    except UserError as error:
        return f"error: {plain(error)}"
    return ""
