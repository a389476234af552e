"""The commission and scan commands: guided checks of the wiring, then learning the travel."""

import asyncio

from sunhelm.control import modes
from sunhelm.motion import learning, outcomes
from sunhelm.setup import ways

if False:  # types only
    from collections.abc import Callable

    from sunhelm.commands.session import Session
    from sunhelm.interfaces import Controller, Values
    from sunhelm.motion.axis import Axis
    from sunhelm.motion.learning import Run

_NUDGE_S = 1.5
_NUDGED = (outcomes.ARRIVED, "no_counts", outcomes.SWITCH, outcomes.CROSSED)
_LEAST_TRAVEL = 10  # degrees


async def _check_estop(
    tracker: "Controller", session: "Session", pressed: "Callable[[], bool]"
) -> None:

    await ask(session, "Press the emergency stop, then press Enter.")
    if not pressed():
        raise ValueError("the emergency stop did not open its contact: check its wiring")
    while pressed():
        await ask(session, "Release it, then press Enter.")
    tracker.supervisor.set_estop(False)
    tracker.alarms.set("estop", False)
    session.say("The emergency stop works.")


async def _guide(
    tracker: "Controller", session: "Session", axes: "list[Axis]", check: bool
) -> None:
    supervisor = tracker.supervisor
    if not axes:
        raise ValueError("type `setup` first")
    if tracker.estop and tracker.estop.pressed():
        raise ValueError(
            "the emergency stop is pressed or unplugged; mend that, then `clear`."
            " If it has no contact wired to the board, `set estop.enabled false`"
        )
    if supervisor.locked or supervisor.estop or tracker.stow.held:
        raise ValueError("refused in mode %s (%s)" % (supervisor.mode, supervisor.reason))
    for axis in axes:
        if axis.settings.drive in ("servo", "stepper") and not axis.settings.speed:
            raise ValueError("set axis%d.speed first" % axis.number)
    # It stays stopped if this is broken off, since someone may have a hand on a switch.
    supervisor.ask(modes.STOPPED, (None, None), tracker.clock.uptime)
    await tracker.planned()
    while any(axis.busy for axis in tracker.axes):
        await asyncio.sleep_ms(100)
    tracker.keeper.commit()
    session.say("`cancel` leaves at any question.")
    command = "commission" if check else "scan"
    try:
        if check and tracker.estop:
            await _check_estop(tracker, session, tracker.estop.pressed)
        changes = []
        for axis in axes:
            guide = Guide(tracker, session, axis)
            if check:
                await guide.check_switches()
                await guide.check_direction()
            await guide.scan()
            axis.clear(True)
            changes += [("axis%d.%s" % (axis.number, k), v) for k, v in guide.learnt.items()]
        from sunhelm.commands.configure import change

        await change(tracker, session, sorted(changes))
        session.say("Done. Stand clear, and type `auto` to start tracking.")
    except ValueError as error:
        raise ValueError("%s.\nNothing was saved. Type `%s` to start again." % (error, command))
    except OSError:
        raise ValueError("the position sensor gives no reading: check its cable")
    finally:
        tracker.end("restart")  # from the stored settings, whatever was tried out on the way


async def do_commission(tracker: "Controller", session: "Session", _words: list[str]) -> None:
    await _guide(tracker, session, tracker.axes, True)


async def do_scan(tracker: "Controller", session: "Session", words: list[str]) -> None:
    axes = [axis for axis in tracker.axes if words in ([], [str(axis.number)])]
    if words and not axes:
        raise ValueError("this mount has no axis " + words[0][:10])
    if any(axis.settings.speed is None for axis in axes):
        raise ValueError("its wiring has not been checked yet: type `commission`")
    await _guide(tracker, session, axes, False)


class Guide:
    """Leads the installer through one axis."""

    def __init__(self, tracker: "Controller", session: "Session", axis: "Axis") -> None:
        self._tracker, self._session, self._axis = tracker, session, axis
        self._learner = learning.Learner(axis, self._reason_to_stop)
        mount = tracker.settings.mount
        self._ways = ways(mount.type, mount.axis_azimuth, axis.number)
        self.learnt: Values = {}
        self._watched = False  # a key now says that it has reached an end
        self._watched_runs = 0

    def _reason_to_stop(self) -> str:
        if self._tracker.stow.held:
            return "stow for " + ", ".join(self._tracker.stow.held)
        if self._tracker.keeper.pausing:
            return "a link has saved a change"
        return "a key was pressed" if not self._watched and self._session.key_pressed() else ""

    def _say(self, text: str) -> None:
        self._session.say("Axis %d: %s" % (self._axis.number, text))

    async def _ask(self, text: str, answers: tuple[str, ...] = ()) -> str:
        return await ask(self._session, "Axis %d: %s" % (self._axis.number, text), answers)

    async def check_switches(self) -> None:
        mover = self._axis.mover
        for side, end in ((-1, "min"), (1, "max")) if mover.switches else ():
            name = "limit%d_%s" % (self._axis.number, end)
            if mover.tripped(side):
                question = name + " reads tripped. Is the mount resting on that switch?"
                if await self._ask(question, ("yes", "no")) == "yes":
                    continue
                raise ValueError(name + " is unplugged, or is not of the type in axisN.limits")
            other = mover.tripped(-side)
            await self._ask(
                "hold down the %s switch, which it meets turning %s, and press Enter."
                % (end, self._ways[side > 0])
            )
            if mover.tripped(-side) and not other:
                raise ValueError("the limit switches are swapped: exchange their wires")
            if not mover.tripped(side):
                raise ValueError(name + " did not change: it is unplugged or broken")
            while mover.tripped(side):
                await self._ask("let it go, and press Enter.")
            self._say(name + " works.")

    async def check_direction(self) -> None:
        axis, settings = self._axis, self._axis.settings
        sensor, side = axis.position.sensor, -1 if axis.mover.tripped(1) else 1
        await self._ask("stand clear and watch. Press Enter for a short nudge.")
        answer = "again"
        while answer == "again":
            before = sensor.read()
            outcome: str = outcomes.ARRIVED
            if settings.drive == "servo":
                await self._learner.nudge_servo(side * 5)
            else:
                outcome = (await self._learner.run(side, _NUDGE_S)).outcome
            at_end = outcome == outcomes.NO_MOTOR and side > 0 and settings.limits == "internal"
            if not at_end and outcome not in _NUDGED:
                raise ValueError(learning.explain(outcome))
            question = "did it turn %s?" % self._ways[side > 0]
            answer = await self._ask(question, ("yes", "no", "still", "again"))
            if answer == "still" and side > 0 and settings.limits == "internal":
                self._say("it may be at its end, so the next nudge goes the other way.")
                await self._ask("press Enter for that nudge.")
                answer, side = "again", -1
        if answer == "still":
            raise ValueError("no motor: nothing moved. Check the fuse, the supply and the cable")
        if answer == "no":
            self._say("the motor is reversed. That is now corrected in the settings.")
            self.learnt["motor_reversed"] = settings.motor_reversed = not settings.motor_reversed
            side = -side
        counts = (sensor.read() - before) * side
        if not sensor.timed and abs(counts) < sensor.noise:
            raise ValueError("it moved, but the encoder gave no counts: check its cable and supply")
        if sensor.signed and not sensor.timed and counts < 0:
            self._say("the encoder is reversed. That is now corrected in the settings.")
            sensor.sign = -sensor.sign
            self.learnt["feedback_reversed"] = sensor.sign < 0
        self._say("motor and feedback agree.")

    async def _angle(self, where: str, default: float) -> float:
        from sunhelm.settings.units import parse_number

        while True:
            text = await self._ask("%s. Measure its true angle [%.1f]:" % (where, default))
            try:
                return parse_number(text.replace("°", "")) if text else default
            except ValueError:
                self._say("type a number, or press Enter.")

    async def _end_angle(self, side: int, run: "Run", other_end: float) -> tuple[float, float]:
        """Return the angle given, and the counts by which it lies beyond the switch."""
        axis, end = self._axis, "max" if side > 0 else "min"
        sensor, default = axis.position.sensor, axis.switch_at(side)
        if sensor.on_panel:
            default = axis.settings.sensor_zero + run.ended()[0] / sensor.per_degree
        where = "it is at the %s end, as far as it turns %s" % (end, self._ways[side > 0])
        while True:
            angle = await self._angle(where, default)
            if (angle - other_end) * side >= _LEAST_TRAVEL:
                # An actuator that has stopped by itself goes no further, though its time runs on.
                exact = angle == default or (sensor.timed and axis.settings.limits == "internal")
                return angle, 0 if exact else run.rest[0] - run.ended()[0]
            self._say(
                "that must be at least %d degrees %s %g. Angles fall as it turns %s."
                % (_LEAST_TRAVEL, "above" if side > 0 else "below", other_end, self._ways[0])
            )

    async def _to_end(self, side: int) -> "Run":
        learner, way = self._learner, self._ways[side > 0]
        if not learner.needs_a_watcher():
            self._say("it is turning %s. Wait for it to stop." % way)
            return await learner.to_end(side)
        self._watched_runs += 1
        await self._ask("run %d of 4. Press Enter to turn it %s." % (self._watched_runs, way))
        self._say("watch it, and press Enter the moment that it stops by itself.")
        if self._watched_runs == 1:
            self._say("if it does not move, it is at that end already: press Enter now.")
        self._watched = True
        try:
            run = await learner.to_watched_end(side, self._session.key_pressed)
        finally:
            self._watched = False
        if self._watched_runs == 3:
            self._say("it now comes half way back in short hops. Wait; any key cancels.")
        return run

    async def scan(self) -> None:
        settings, learner = self._axis.settings, self._learner
        if settings.drive == "servo":
            return
        if settings.limits == "none":
            await self._scan_without_switches()
            return
        if learner.needs_a_watcher():
            self._say("it has no sensor, so you will time four runs with the Enter key.")
        else:
            await self._ask("it will now run to both ends; any key stops it. Press Enter.")
        down = await self._to_end(-1)
        low, below = await self._end_angle(-1, down, settings.max)
        up = await self._to_end(1)
        high, above = await self._end_angle(1, up, low)
        per_degree = max(1, up.ended()[0] - up.began()[0]) / (high - low)
        low, high = low - below / per_degree, high - above / per_degree
        learnt = learner.measure(down, up, low, high)
        await learner.refine_backlash(learnt)
        await learner.learn_coast(learnt, self._to_end)
        learnt.update({"min": max(settings.min, low + 1), "max": min(settings.max, high - 1)})
        self.learnt.update({name: round(value, 4) for name, value in learnt.items()})

    async def _scan_without_switches(self) -> None:
        """Two angles that the installer measures take the place of the two ends."""
        position = self._axis.position
        low = await self._angle("it has no switches, and will turn for 10 s", position.angle())
        run = await self._learner.run(1, 10)
        if run.outcome != outcomes.ARRIVED:
            raise ValueError(learning.explain(run.outcome))
        run.released, run.tripped = run.start, run.last_change
        high = await self._angle("it has stopped", position.angle())
        if high - low < 2:
            raise ValueError("it must turn at least 2 degrees towards its max end")
        down = learning.Run(run.start)
        down.tripped = run.start
        learnt = self._learner.measure(down, run, position.to_drive(low), position.to_drive(high))
        del learnt["switch_min"], learnt["switch_max"]
        self.learnt.update({name: round(value, 4) for name, value in learnt.items()})


async def ask(session: "Session", text: str, answers: tuple[str, ...] = ()) -> str:
    """With `answers`, insist on one of them; its first letters are enough."""
    while True:
        prompt = "%s (%s) " % (text, "/".join(answers)) if answers else text + " "
        typed = (await session.ask(prompt)).strip().lower()
        if typed in ("cancel", "quit"):
            raise ValueError("cancelled")
        if not answers:
            return typed
        for answer in answers:
            if typed and answer.startswith(typed):
                return answer
        session.say("Type one of " + ", ".join(answers))
