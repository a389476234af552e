"""Deciding when the state and the log go to flash.

A flash write masks interrupts, so nothing is written while an axis moves. Before each leg of a
move, the state is saved with a doubt wide enough to cover it; at the end, with the exact position.
"""

import asyncio

from sunhelm.callbacks import ignore
from sunhelm.storage import state
from sunhelm.storage.record import OLD_LOG, Record, remove

if False:  # types only
    from collections.abc import Callable

    from sunhelm.interfaces import Document, Saved, SavedParts, Span

VERSION = state.VERSION
_ROUTINE_S = 120  # routine writes average one in this long, to spare the flash
_BURST_S = 10 * _ROUTINE_S


class Keeper:
    def __init__(self, tracker: "SavedParts") -> None:
        self._tracker = tracker
        self._record = Record("state")
        self.saved = self._record.load()
        self.damaged = self._record.damaged
        self._renamed = ""  # the record's file, while its name holds the position
        if not self.saved:
            self._renamed, self.saved = state.find_in_name()
            self.damaged &= not self._renamed
        self.notes = state.notes(self.saved)
        self._written = ""  # the lasting facts as last saved, to notice a change
        self._covered: list[Span | None] = [None, None]  # per axis, the range that flash allows for
        self._allowed_at = -_BURST_S
        self._log_due = False
        self.records: list[Saved] = []  # other parts' own files: each has `unsaved` and save()
        # A command is between reading the settings and saving them. That can fill a small heap,
        # so a write that can wait does so.
        self.changing = False
        self.pausing = 0  # while non-zero, the axes come to rest and wait
        # A link sets this to end a frame that a write would spoil.
        self.before_write: Callable[[], None] = ignore

    def _lasting(self) -> "Document":
        return state.decisions(self._tracker, self.notes, self.saved)

    def covers(self, index: int, goal: float) -> bool:
        span = self._covered[index]
        return bool(span and span[0] <= goal <= span[1])

    def covered_to(self, index: int, side: int) -> "float | None":
        """After cover(): how far that way the axis may go."""
        span = self._covered[index]
        return span[side > 0] if span else None

    def at_rest(self) -> "Keeper":
        """`async with keeper.at_rest():` stops the motors, and holds them until the block ends.

        It never gives up: every run of a motor heeds `pausing`, and has a deadline of its own.
        """
        return self

    async def __aenter__(self) -> None:
        self.pausing += 1
        try:
            while self.moving():
                await asyncio.sleep_ms(20)
            self.before_write()
        except BaseException:
            self.pausing -= 1
            raise

    async def __aexit__(self, *_error: object) -> None:
        self.pausing -= 1

    async def until_still(self) -> None:
        """As at_rest(), for a write that can wait: no move is paused for it."""
        while self._at_work() or self.moving() or self._tracker.stow.changed:
            await asyncio.sleep_ms(200)
        self.before_write()

    def moving(self) -> bool:
        return any(axis.mover.moving for axis in self._tracker.axes)

    async def cover(self, index: int, goal: float) -> None:
        """Make sure that a power cut on the way to `goal` leaves a true record."""
        axes = self._tracker.axes
        while self.pausing:
            await asyncio.sleep_ms(20)
        if self.covers(index, goal):
            return
        async with self.at_rest():
            if not self.covers(index, goal):  # the other axis's record may have served both
                self._covered[: len(axes)] = [axis.journey.span() for axis in axes]
                self._save(self._lasting())

    def restored(self) -> None:
        """Note that the parts now hold what flash holds."""
        if not self.damaged and self.saved:
            self._written = repr(self._lasting())
        if self._tracker.brownouts.failed_starts:  # or a run of resets would each write the log
            self._allowed_at = self._tracker.clock.uptime + _ROUTINE_S

    def save_if_due(self) -> None:
        """Write whatever is due, unless an axis is at work."""
        tracker = self._tracker
        if self._at_work():
            return
        self._save_records()
        changed = repr(self._lasting()) != self._written
        stale = self._covered[0] is not None
        if not (changed or stale or tracker.log.pending):
            return
        now = tracker.clock.uptime
        routine = now >= self._allowed_at
        if routine:
            self._allowed_at = max(self._allowed_at, now - _BURST_S) + _ROUTINE_S
        stowed = tracker.supervisor.urgent
        if changed or (stale and (routine or stowed)):
            self._settle(changed or stowed)
        self._log_due |= routine and bool(tracker.log.pending)

    def write_log(self) -> None:
        """A chore, since it loads code."""
        if self._log_due and not self._at_work():
            self._flush_log()

    def _at_work(self) -> bool:
        for axis in self._tracker.axes:
            if axis.busy or axis.commissioning:
                return True
        return self.changing

    def commit(self) -> None:
        """Write everything now. The axes must be at rest."""
        self._settle(True)
        self._save_records()
        self._flush_log()

    def _settle(self, twice: bool) -> None:
        self._covered = [None, None]
        lasting = self._lasting()
        self._written = repr(lasting)
        self._save(lasting, twice)

    def forget_position(self) -> None:
        """Note that the saved position is out of date, and not by a move that it allows for."""
        self._written, self._covered = "", [None, None]

    def _save(self, document: "Document", twice: bool = False) -> None:
        tracker = self._tracker
        state.add_motion(document, tracker, self._covered, self.saved)
        self.before_write()
        for attempt in (1, 2):
            try:
                self._record.save(document, twice)
                tracker.alarms.set("storage", False)
                if self._renamed:
                    remove(self._renamed)
                    self._renamed = ""
                break
            except (OSError, MemoryError) as error:  # neither may end a stow
                if isinstance(error, OSError):
                    remove(OLD_LOG)
                if attempt == 2:
                    tracker.alarms.set("storage", True, repr(error))
                    if any(self._covered) or self._renamed:
                        self._keep_position(document)

    def _keep_position(self, document: "Document") -> None:
        try:
            path = self._renamed or self._record.newest_path()
            self._renamed = state.keep_in_name(path, document)
        except (OSError, MemoryError):
            remove(self._renamed)  # no position is better than a stale one
        self._record.erase()

    def _save_records(self) -> None:
        for record in self.records:
            if record.unsaved:
                record.unsaved = False
                self.before_write()
                try:
                    record.save()
                except OSError:
                    remove(OLD_LOG)  # it is tried again at its next change

    def _flush_log(self) -> None:
        self._log_due = False
        if self._tracker.log.pending:
            from sunhelm.storage import log_files

            self.before_write()
            log_files.flush(self._tracker.log)
