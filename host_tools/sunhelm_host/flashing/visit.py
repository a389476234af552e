"""Stopping the controller to work on the board's files, and always starting it again."""

import contextlib
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from mpremote.transport import TransportError

from sunhelm.storage import record
from sunhelm_host.building import image
from sunhelm_host.errors import UserError
from sunhelm_host.flashing.link import PROMPT, PYTHON_PROMPT, Link
from sunhelm_host.sites import pin_map

FINISH = "/upgrade/finish.py"  # boot.py runs it, in every release
OLDEST_MICROPYTHON = (1, 24)  # before it, an RS485 driver is released a byte early on rp2
_MPY_VERSION = 6
_PIECE = 1024
_SOFT_RESET, _HARD_RESET = b"\x04", b"import machine; machine.reset()\r"
_WIFI_KEYS = ("clock.ntp", "mqtt.host", "mqtt.via", "mqtt.tls")
_GUARD = "sunhelm.drivers.guard"
# Any of these shows that Sunhelm is on a board, if only as `--erase-first` leaves it.
_OUR_NAMES = {path[1:] for path in (image.PACKAGE, image.BUNDLE, image.ROLLBACK)}


def board_source(name: str) -> str:
    return (Path(__file__).parent / "on_board" / name).read_text(encoding="utf-8")


class Visit:
    """A board at its raw REPL, with on_board/agent.py loaded."""

    def __init__(self, link: Link) -> None:
        self.link = link
        self.installed = False  # whether it has a Sunhelm to go back to
        self.resumable = False  # whether the one in RAM will do. It still knows the time
        self._reset = _SOFT_RESET

    def begin(self) -> None:
        link = self.link
        link.enter_raw_repl(soft_reset=False)
        link.execute("import os, sys")
        self.resumable = self.installed = link.evaluate("'sunhelm.app' in sys.modules")
        self._check_micropython()
        if self.resumable:  # console.repl_minutes may be shorter than this visit
            link.execute(f"sys.modules[{_GUARD!r}].start_countdown(10)")
            link.execute(board_source("agent.py"))
            self.resumable = not (self.has(FINISH) or self.has(image.NEW_BUNDLE))
        if not self.resumable:  # stop the timers of whatever ran, and let boot.py finish an upgrade
            armed = link.evaluate(f"{_GUARD!r} in sys.modules")
            link.enter_raw_repl(soft_reset=True)
            link.execute("import os, sys")
            link.execute(board_source("agent.py"))
            if armed:
                self.keep_watchdog_fed()
        self.installed = link.evaluate(
            f"any(name in {sorted(_OUR_NAMES)} for name in os.listdir('/') + list(sys.modules))"
        )

    def keep_watchdog_fed(self) -> None:
        """After `--erase-first`, boot.py has nothing to feed it with."""
        self.link.execute(f"{_GUARD!r} in sys.modules or _agent.feed_watchdog()")

    def retire_running_code(self) -> None:
        """Call before its files change. The board itself must know that it needs a reset, since
        this command may be killed, and the next one would resume the old code over the new."""
        self.resumable = False
        self.link.execute("sys.modules.pop('sunhelm.app', None)")

    def reset_for_wifi(self, chip: str, old: dict[str, Any], new: dict[str, Any]) -> None:
        """An ESP32 gives its radio a share of the RAM as it boots, so other settings need a reset.

        A soft one neither takes that share back, nor lets a radio that has failed try again. The
        classic chip has too little RAM for either, and its serial port outlasts a hard reset.
        """
        before, after = ([values.get(key) for key in _WIFI_KEYS] for values in (old, new))
        if chip.startswith("esp32") and before != after:
            self.retire_running_code()
        if chip == "esp32" and any(before):
            self._reset = _HARD_RESET

    def _check_micropython(self) -> None:
        name, version, mpy = self.link.evaluate(
            "(sys.implementation.name, tuple(sys.implementation.version[:3]),"
            " getattr(sys.implementation, '_mpy', 0) & 255)"
        )
        found = f"the board runs {name.replace('micropython', 'MicroPython')} {_dotted(version)}"
        if name != "micropython" or version < OLDEST_MICROPYTHON:
            raise UserError(
                f"{found}: install MicroPython {_dotted(OLDEST_MICROPYTHON)} or later"
                " from micropython.org/download"
            )
        if mpy != _MPY_VERSION:
            raise UserError(
                f"{found}, which does not load version {_MPY_VERSION} .mpy files:"
                " install MicroPython 1.28, or a later Sunhelm"
            )

    def end(self) -> None:
        """From Python's prompt: resume the controller, or failing that, reset the board."""
        resume = b"_agent = _Agent = None; import sunhelm.app; sunhelm.app.run()\r"
        for keys in (resume, self._reset) if self.resumable else (self._reset,):
            self.link.send(keys)
            if not self.installed:
                return
            heard = self.link.listen_through_resets(PROMPT, b"\n" + PYTHON_PROMPT)
            if heard.endswith(PROMPT):
                return
        lines = heard.decode(errors="replace").splitlines()
        cause = next((line for line in lines if "Error" in line), "it says nothing")
        raise UserError(f"the controller did not start ({cause}): run `sunhelm flash`")

    def read(self, path: str) -> bytes:
        """A missing file reads as empty. It comes in pieces, since the board's RAM is in pieces."""
        data = b""
        while True:
            piece = self.link.evaluate(f"_agent.read({path!r}, {len(data)}, {_PIECE})")
            data += piece
            if len(piece) < _PIECE:
                return data

    def has(self, path: str) -> bool:
        return bool(self.link.evaluate(f"_agent.read({path!r}, 0, 1)"))

    def board(self) -> dict[str, Any] | None:
        try:
            return pin_map.decode(json.loads(self.read("/board.json")))
        except (ValueError, KeyError, TypeError):
            return None

    def require_sunhelm(self) -> dict[str, Any]:
        """Return the pin map that the board has."""
        board = self.board() if self.installed else None
        if not board:
            raise UserError("Sunhelm is not on this board: run `sunhelm flash` first")
        return board

    def settings(self) -> dict[str, Any]:
        """The values in the newer of the copies that are whole, as the firmware picks them."""
        copies = []
        for slot in "ab":
            with contextlib.suppress(ValueError):
                copies.append(record.decode(self.read(f"{record.FOLDER}/settings.{slot}")))
        return max(copies, key=lambda copy: copy[0])[1].get("values", {}) if copies else {}


@contextlib.contextmanager
def visiting(link: Link) -> Iterator[Visit]:
    visit = Visit(link)
    link.interrupt()
    try:
        visit.begin()
        yield visit
    except BaseException:
        with contextlib.suppress(UserError, TransportError, OSError):  # the first cause matters
            link.interrupt()
            visit.end()
        raise
    link.interrupt()
    visit.end()


def reach_console(link: Link) -> None:
    """Get to Sunhelm's prompt, leaving a controller that is already there undisturbed."""
    if not link.knock().endswith(PROMPT):
        with visiting(link) as visit:
            visit.require_sunhelm()


def describe_state(link: Link, status: dict[str, Any] | None = None) -> str:
    status = status or json.loads(link.command("status json"))
    text = f"Sunhelm {status['version']} is running: mode {status['mode']}"
    text += f" ({status['reason']})." if status["reason"] else "."
    if status["time"] is None and status["mode"] != "setup" and "safe_mode" not in status["alarms"]:
        text += " It has no time yet: without a GPS, NTP or a DS3231, run `sunhelm clock`."
    if "rollback" in status["alarms"]:
        text += " This is the last good firmware, since the newer one failed: see `alarms`."
    return text


def _dotted(version: tuple[int, ...]) -> str:
    return ".".join(map(str, version))
