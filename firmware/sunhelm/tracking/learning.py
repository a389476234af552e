"""Joining the sun sensor to the hybrid strategy, keeping its table, and fitting the model."""

import asyncio

from sunhelm.control import modes
from sunhelm.drivers.sensors.sun_sensor import SunSensor
from sunhelm.storage.record import Record
from sunhelm.tracking.hybrid import Hybrid, Table

if False:  # types only
    from sunhelm.interfaces import Controller, Expect, Status

VERSION = 1
_FEWEST_SIGHTINGS = 16


class Learning:
    def __init__(self, tracker: "Controller") -> None:
        self._tracker, self._record = tracker, Record("table")
        self._sensor = SunSensor(tracker.board, tracker.settings, self._still)
        saved = self._record.load()
        self._basis = self._model_now()
        rows = saved["rows"] if saved.get("basis") == self._basis else []
        self.strategy = Hybrid(tracker.settings, self._sensor, Table(rows))
        self.unsaved = False
        self._fit_due = asyncio.Event()
        self._lit_at = tracker.clock.uptime

    def _still(self) -> bool:
        return not any(axis.busy or axis.faults.name for axis in self._tracker.axes)

    def _model_now(self) -> int:
        """A number that changes with the model, on top of which the table was learnt."""
        settings, total = self._tracker.settings, 0
        model = settings.model
        terms = [
            model.lean_east,
            model.lean_north,
            model.skew,
            model.sag,
            model.tilt,
            model.bearing,
        ]
        for term in terms + [axis.offset for axis in settings.axes]:
            total = (total * 31 + round(term * 1000)) % 1_000_003
        return total

    def poll(self) -> None:
        tracker, strategy = self._tracker, self.strategy
        alarms, notes, now = tracker.alarms, tracker.keeper.notes, tracker.clock.uptime
        if self._basis != self._model_now():
            self._basis = self._model_now()
            strategy.forget()
        if strategy.day_ended and strategy.table.end_day():
            self.unsaved = True
            self._fit_due.set()
        sun_high = tracker.supervisor.mode == modes.TRACKING and strategy.ephemeris.elevation > 10
        if self._sensor.watts > 3 or not sun_high:
            self._lit_at = now
        if self._sensor.watts > 3 or now - self._lit_at > 600:
            alarms.set("light_sensor", self._sensor.watts <= 3, "the sun sensor reads nothing")
        alarms.set("sun_lost", strategy.lost)
        if strategy.moved and tracker.settings.model.fitted and "refit" not in notes:
            notes["refit"] = notes["foundation"] = True
        alarms.set("foundation", "foundation" in notes)

    def hurry(self) -> None:
        if self.strategy.exploring() and self._still():
            self._tracker.replan = True

    async def run(self, expect: "Expect") -> None:
        tracker = self._tracker
        settings, notes = tracker.settings, tracker.keeper.notes
        while True:
            expect(None)
            await self._fit_due.wait()
            self._fit_due.clear()
            # A fitted model is left alone, or it would follow a sinking foundation and hide it.
            wanted = settings.hybrid.learn and ("refit" in notes or not settings.model.fitted)
            if wanted and len(self.strategy.sightings) >= _FEWEST_SIGHTINGS:
                expect(600_000)
                await self._fit()

    async def _fit(self) -> None:
        from sunhelm.commands.pointing import learn

        await learn(self._tracker, self.strategy.sightings)

    def save(self) -> None:
        rows = self.strategy.table.rows()
        self._record.save({"version": VERSION, "basis": self._basis, "rows": rows})

    def report(self, status: "Status") -> None:
        status["correction"] = [round(value, 3) for value in self.strategy.correction()]


def attach_hybrid(tracker: "Controller") -> None:
    part = tracker.learning = Learning(tracker)
    tracker.strategy = part.strategy
    tracker.every_plan.append(part.poll)
    tracker.reporters.append(part.report)
    tracker.every_tick.append(part.hurry)
    tracker.keeper.records.append(part)
    tracker.add_task("learning", part.run)
