"""The controller: its parts, the control loop, and how a run begins and ends."""

import asyncio
from time import sleep_ms, ticks_diff, ticks_ms

from micropython import const

from sunhelm import crash
from sunhelm.control import modes
from sunhelm.control.alarms import Alarms
from sunhelm.control.stow_watch import StowWatch
from sunhelm.drivers import guard
from sunhelm.lazy import Scope, Starting
from sunhelm.storage.events import EventLog
from sunhelm.storage.record import RUNNING, STARTED, remove
from sunhelm.tasks import Task, gradually
from sunhelm.timekeeping.clock import Clock

if False:  # types only
    from collections.abc import Callable

    from sunhelm.control.stow import Stow
    from sunhelm.control.supervisor import Supervisor
    from sunhelm.control.wind import Wind
    from sunhelm.drivers.board import Board
    from sunhelm.interfaces import Controller, Counter, Ending, Expect, Status, Steps, Work
    from sunhelm.links.modbus.reader import Reader
    from sunhelm.links.mqtt.link import Link
    from sunhelm.links.outbox import Outbox
    from sunhelm.links.sms import Sms
    from sunhelm.low_power import LowPower
    from sunhelm.motion.axis import Axis
    from sunhelm.motion.brownouts import Brownouts
    from sunhelm.net.modem import Modem
    from sunhelm.protection.battery import Battery, Charger
    from sunhelm.protection.contacts import EmergencyStop
    from sunhelm.protection.field import FieldWind
    from sunhelm.protection.heartbeat import Heartbeat
    from sunhelm.settings.types import Settings
    from sunhelm.storage.keeper import Keeper
    from sunhelm.tracking.diffuse import Diffuse
    from sunhelm.tracking.ephemeris import Ephemeris
    from sunhelm.tracking.hybrid import Hybrid
    from sunhelm.tracking.ldr import Ldr
    from sunhelm.tracking.learning import Learning

    OneJob = Callable[[Controller], Work]

_TICK_MS = const(500)
_LATE_MS = const(1200)
_TICKS_A_PLAN = const(10)
_LISTEN_TICKS = const(6)  # after a reset, only a stow moves until a gust has been measured
_WARY_MS = const(60_000)
_WATCH_S = const(2)
_HEALTHY_S = const(600)  # a run this long was not a failed boot
_SAFE_MODE_S = const(3600)

_clock = Clock()  # outlasts a restart and a visit to the REPL
_ticked_at = ticks_ms()
current: "Tracker | None" = None  # for a person at the REPL; no part of the firmware reads it


class Tracker:
    """Holds the parts, which startup/ builds."""

    board: "Board"
    settings: "Settings"
    keeper: "Keeper"
    brownouts: "Brownouts"
    stow: "Stow"
    wind: "Wind"
    supervisor: "Supervisor"
    # A site may do without these. Each is None while its feature is off.
    anemometer: "Counter | None" = None
    reader: "Reader | None" = None  # of the sensors on RS485
    estop: "EmergencyStop | None" = None
    battery: "Battery | None" = None
    charger: "Charger | None" = None
    heartbeat: "Heartbeat | None" = None
    field: "FieldWind | None" = None
    low_power: "LowPower | None" = None
    diffuse: "Diffuse | None" = None
    ephemeris: "Ephemeris | None" = None  # set it to None to have it made anew
    strategy: "Ldr | Hybrid | None" = None  # one that has sensors of its own
    learning: "Learning | None" = None
    outbox: "Outbox | None" = None
    modem: "Modem | None" = None
    sms: "Sms | None" = None
    mqtt: "Link | None" = None

    def __init__(self) -> None:
        self.clock = _clock
        self.log = EventLog(_clock)
        self.alarms = Alarms(self.log.add)
        self.axes: list[Axis] = []
        self.stow_watch = StowWatch()
        self.tasks: list[Task] = []
        self.every_tick: list[Callable[[], object]] = []  # twice a second
        self.every_plan: list[Callable[[], object]] = []  # every 5 s, before the mode is picked
        self.chores: list[Callable[[], Steps | None]] = []  # as often, unless a stow is waiting
        self.reporters: list[Callable[[Status], None]] = []  # each adds to the status
        self.at_stop: list[Callable[[], None]] = []  # once the outputs are low
        self.unconfirmed: set[str] = set()  # links whose new settings are on trial
        self.replan = True  # pick the mode on the next tick
        self.hold = False  # no target at all: a REPL call that is not about moving
        self.ending: Ending = ""
        self._started_at = _clock.uptime
        self._listening = _LISTEN_TICKS
        self._woken = asyncio.Event()  # for a plan that cannot wait, or for the end
        self._hurried = False

    def add_task(
        self, name: str, start: "Callable[[Expect], Work]", critical: bool = False
    ) -> None:
        self.tasks.append(Task(name, start, critical, self.log.add))

    def end(self, how: "Ending", cause: str = "") -> None:
        """Stop the motors now and end the run. The first cause is the one that is kept."""
        if not self.ending:
            self.ending = how
            if how == "crash":
                self.log.add("crash: " + cause)
                self.keeper.notes["crash"] = cause[: crash.LONGEST]
        for axis in self.axes:
            axis.mover.cut()
        self._woken.set()

    def halted(self) -> bool:
        """Asked on every tick of a move."""
        if self.supervisor.estop or self.ending:
            return True
        return self.estop is not None and self.estop.poll()

    def emergency_stop(self, source: str) -> None:
        self.supervisor.set_estop(True)
        self.replan = True
        self.alarms.set("estop", True, source)

    def moving(self) -> bool:
        """True in the pauses between the legs of a move too."""
        return self.keeper.moving() or any(axis.busy for axis in self.axes)

    def angles(self) -> list[float]:
        return [axis.position.angle() for axis in self.axes]

    async def run(self) -> None:
        for task in self.tasks:
            task.launch(self._task_failed)
        watching = Task("watchdog", self._watch, True, self.log.add)
        watching.launch(self._task_failed)
        while True:
            await self._woken.wait()
            self._woken.clear()
            if self.ending:
                return
            await self.think()

    async def planned(self, hurry: bool = False) -> None:
        """Ask for a plan now, and wait for it. With `hurry`, no chore comes before it."""
        self.replan, self._hurried = True, hurry
        self._woken.set()
        while self.replan:
            await asyncio.sleep_ms(1)

    def _task_failed(self, task: Task) -> None:
        if task.critical:
            self.end("crash", task.failure)
        else:
            self.alarms.set("task", True, task.failure)

    async def _watch(self, _expect: "Expect") -> None:
        """Feed the watchdog only while every critical task meets its deadline."""
        failed = self._task_failed
        while not self.ending:
            guard.feed()
            await asyncio.sleep_ms(_WATCH_S * 1000)
            for task in self.tasks:
                task.check(_WATCH_S, failed)
            if self.alarms.active:
                self._review_failures()

    def _review_failures(self) -> None:
        age_s = self.clock.uptime - self._started_at
        if not any(task.failure for task in self.tasks):
            self.alarms.set("task", False)
        if self.supervisor.safe_mode:
            if age_s > _SAFE_MODE_S and not self.stow.held:
                self.end("reboot")
        elif age_s > _HEALTHY_S:
            self.keeper.notes.pop("failed_boots", None)
            self.alarms.set("crash", False)

    async def control(self, expect: "Expect") -> None:
        global _ticked_at
        clock, wind, stow, anemometer = self.clock, self.wind, self.stow, self.anemometer
        then, ticks, windy = ticks_ms(), 0, False
        clock.advance(ticks_diff(then, _ticked_at))
        _ticked_at = then
        if anemometer:
            anemometer.take()
        while True:
            if ticks >= _TICKS_A_PLAN or stow.changed or self.replan:
                ticks = 0
                expect(2 * _LATE_MS)
                await self.think()
            expect(_TICK_MS)
            await asyncio.sleep_ms(_TICK_MS)
            _ticked_at = ticks_ms()
            elapsed, then = ticks_diff(_ticked_at, then), _ticked_at
            clock.advance(elapsed)
            ticks += 1
            if anemometer:
                wind.sample(anemometer.take(), elapsed)
                if windy != wind.too_strong("wind" in stow.held):
                    windy = not windy
                    stow.report("wind", "gust", windy, clock.uptime)
            for poll in self.every_tick:
                poll()
            for axis in self.axes if stow.held else ():
                if axis.faults.drive:  # a lull may not last until the next plan
                    axis.wake_if_due()
            if self._listening:
                self._listening -= 1
                self.replan |= not self._listening

    async def think(self) -> None:
        """Plan, after whatever slow work is due."""
        with Scope():
            for chore in self.chores:
                if not self._chore_must_end():
                    await gradually(chore() or iter(()), self._chore_must_end)
            self.plan(False)
        await asyncio.sleep_ms(0)  # an axis that has a new target saves it, with all else
        self.keeper.save_if_due()

    def _chore_must_end(self) -> bool:
        """A chore gives way to a stow, a stop or an overdue wind sample, and comes again."""
        return self.stow.changed or self._hurried or ticks_diff(ticks_ms(), _ticked_at) > _LATE_MS

    def plan(self, save: bool = True) -> None:
        """Pick the mode, and give each axis its target."""
        self.replan = self._hurried = False
        clock, supervisor, axes = self.clock, self.supervisor, self.axes
        for poll in self.every_plan:
            poll()
        self._review_wind()
        trouble = self.brownouts.trouble(clock.uptime)
        self.alarms.set("brownout", bool(trouble), trouble)
        angles = self.angles()
        faults = [axis.faults.name + str(axis.number) for axis in axes if axis.faults.name]
        fault = " ".join(faults) if len(faults) == len(axes) else ""
        supervisor.decide(clock.uptime, clock.now(), angles, fault)
        waited_s = supervisor.waited_s(clock.uptime)
        self.alarms.set("no_time", waited_s > 300, supervisor.reason)
        for axis, target in zip(axes, supervisor.targets):
            if axis.limping() and supervisor.automatic:
                target = supervisor.parked(angles)[axis.number - 1]
            if supervisor.mode == modes.NIGHT:
                axis.night_check()
            waiting = self.hold or (self._listening and not supervisor.urgent)
            axis.aim(None if waiting else target, supervisor.urgent, supervisor.sheltering)
        self._review_stow()
        if save:
            self.keeper.save_if_due()

    def _review_wind(self) -> None:
        wind, alarms, notes = self.wind, self.alarms, self.keeper.notes
        self.stow.unproved = wind.owed_ms > 0 or bool(self.field and self.field.unproved)
        alarms.set("anemometer", wind.broken, wind.why_broken())
        # Cups that stop in a storm's wake may be iced, however gently they ran down.
        stormy = self.stow.unproved or bool(self.anemometer)
        wary = (stormy and "wind" in self.stow.sensed) or "no_wind" in alarms.active
        silent = wind.silent_too_long() or (wary and wind.silent_ms >= _WARY_MS and wind.gust < 2)
        alarms.set("no_wind", silent and not wind.broken)
        minutes = wind.silent_minutes()
        self.supervisor.cups_silent = bool(minutes)
        notes["wind"], notes["silent_minutes"] = wind.memory(), minutes

    def _review_stow(self) -> None:
        supervisor, watch = self.supervisor, self.stow_watch
        if self.stow.held:
            watch.watch(self.clock.uptime, self.axes, supervisor.stow_targets, supervisor.held())
        else:
            watch.rest()
        if "not_stowed" in self.alarms.active and watch.late == supervisor.held():
            self.alarms.restate("not_stowed", watch.late)  # it has stopped trying
        self.alarms.set("not_stowed", bool(watch.late), watch.late)
        if watch.late:
            self.keeper.notes["not_stowed"] = True
        else:
            self.keeper.notes.pop("not_stowed", None)


def run(job: "OneJob | None" = None, errand: "OneJob | None" = None) -> None:
    """Run the controller until Ctrl-C. However that ends, the outputs go low.

    With a `job(tracker)` coroutine, run that in place of the console and then return. `errand` is
    that argument's name in 0.2.0.
    """
    job = job or errand
    ending = _run_once(job)
    try:
        while ending == "restart" and not job:
            ending = _run_once(job)
    except MemoryError:  # the last run's RAM has not all come back, and nothing stows at the REPL
        guard.reset()


def _assemble(tracker: Tracker, job: "OneJob | None") -> None:
    with Starting():
        from sunhelm.startup.assembly import assemble

        assemble(tracker, job)


async def _assemble_and_run(tracker: Tracker, job: "OneJob | None") -> None:
    """In a task, since asyncio holds the last run's parts until another runs. It also leaves no
    stale pointer to the starting code in a frame that lasts."""
    _assemble(tracker, job)
    await tracker.run()


def _run_once(job: "OneJob | None") -> "Ending":
    global current
    tracker = current = Tracker()
    try:
        guard.stop_countdown()
        asyncio.new_event_loop()
        asyncio.run(_assemble_and_run(tracker, job))
    except KeyboardInterrupt:
        tracker.ending = tracker.ending or "repl"
    except Exception as error:
        if not hasattr(tracker, "supervisor"):
            raise  # nothing could be built: leave the traceback at the REPL
        tracker.end("crash", crash.describe("start", error, tracker.log.add))
    finally:
        for axis in tracker.axes:
            axis.mover.cut()
            axis.mover.release()
        if hasattr(tracker, "board"):
            tracker.board.outputs_low()
        settings = getattr(tracker, "settings", None)
        guard.start_countdown(settings.console.repl_minutes if settings else 10)
    try:
        _shut_down(tracker)
    finally:
        if tracker.ending in ("crash", "reboot"):
            guard.reset()
    return tracker.ending


def _shut_down(tracker: Tracker) -> None:
    if not hasattr(tracker, "supervisor"):
        return
    if any(axis.busy or axis.mover.direction for axis in tracker.axes):
        try:
            sleep_ms(500)  # count the coasting before the position is saved
        except KeyboardInterrupt:
            pass  # mpremote sends a second one, and the pins must still be closed
    for axis in tracker.axes:
        axis.position.update()
    tracker.board.close()
    if tracker.ending != "crash":
        remove(RUNNING)
        tracker.log.add("stopped: " + tracker.ending)
    for close in tracker.at_stop:
        close()
    tracker.keeper.commit()
    if tracker.ending != "crash":
        remove(STARTED)  # the reset that may follow is no failed boot
