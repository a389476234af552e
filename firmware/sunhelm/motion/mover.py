"""One run of one motor: the pause before reversing, the loop that drives it, and the coasting."""

import asyncio
from time import ticks_diff, ticks_ms

from micropython import const

from sunhelm.callbacks import ignore, never
from sunhelm.drivers.adc_floor import ADC_FLOOR
from sunhelm.motion import outcomes
from sunhelm.motion.heat import Heat
from sunhelm.motion.move import TICK_MS, Leg, Move, Ramp
from sunhelm.motion.pace import Pace

if False:  # types only
    from collections.abc import Callable

    from sunhelm.drivers.guard import Deadman
    from sunhelm.drivers.switch import Switch
    from sunhelm.interfaces import Drive, Expect, Outcome
    from sunhelm.motion.position import Position
    from sunhelm.motion.sliding_mode import Follower
    from sunhelm.settings.types import AxisSettings

_COAST_MS = const(360)
_QUIET_IN_A_LEG_MS = const(100)  # it will go on the same way, so a late count is not lost
_LONGEST_COAST_MS = const(1980)
_JITTER_MS, _LONGEST_STEP_MS = const(2), const(50)


def _step_ms(elapsed_ms: int) -> int:
    """What a tick counts for. An ESP32's takes 30 ms, since its loop wakes only every 10. One that
    was held up must not make the duty jump."""
    return TICK_MS if elapsed_ms <= TICK_MS + _JITTER_MS else min(elapsed_ms, _LONGEST_STEP_MS)


class Mover:
    def __init__(
        self,
        settings: "AxisSettings",
        motor: "Drive",
        position: "Position",
        switches: "list[Switch] | None",
        guard: "Deadman",
    ) -> None:
        self._settings, self._motor, self._position = settings, motor, position
        self.switches = switches  # (low, high), or None
        self._deadman = guard
        self.exact: bool = motor.exact
        self.heat, self.pace = Heat(settings), Pace(settings)
        self.current: Callable[[], float] | None = None  # the sensor, as a share of full scale
        self.halted: Callable[[], bool] = never  # true cuts the motor at once
        self.expect: Expect = ignore
        self.starting: Callable[[], None] = ignore  # told before each move
        self.follower: Follower | None = None  # picks the duty, if not bang-bang
        self.leg, self.goal, self.direction, self.moving = Leg(), 0.0, 0, False
        self.move = Move(self, settings, position, 1)  # these three are the latest
        self._stopped_at = self._ticked_at = ticks_ms()

    def interrupted(self) -> bool:
        return self.leg.until()

    def tripped(self, direction: int) -> bool:
        return bool(self.switches and self.switches[direction > 0].active())

    def drive(self, duty: float) -> None:
        position, pace = self._position, abs(duty)
        # Commissioning sets no leg. It is measuring the speed, so none is estimated.
        if duty and position.feedback.timed and not self.exact and self.leg.end is not None:
            pace = self.pace.share(self.direction, pace, self.move.load_amps, self.leg.stowing)
        position.driven(pace if duty > 0 else -pace)
        self._motor.drive(-duty if self._settings.motor_reversed else duty)

    def cut(self) -> None:
        self.drive(0)

    def release(self) -> None:
        """Stop the timer of a move that will never be resumed."""
        self._deadman.disarm()

    async def travel(self, goal: float, patience: float = 2, leg: "Leg | None" = None) -> "Outcome":
        """Drive to `goal`, taking at most `patience` times as long as it should."""
        position = self._position
        position.update()
        direction = 1 if goal > position.here else -1
        self.goal, self.leg, self.moving = goal, leg or Leg(), True
        self.pace.drag = self.leg.drag
        try:
            await self.pause_before(direction)
            if self.halted() or self.interrupted():
                return outcomes.INTERRUPTED
            self.direction = direction
            if self.tripped(direction) and not self.leg.passing:
                return outcomes.BLOCKED
            self.starting()
            self._deadman.arm(self.cut)
            try:
                outcome = await self._run(patience)
            finally:
                self.cut()
                self._deadman.disarm()
                self._stopped_at = ticks_ms()
            stalled = outcome not in (outcomes.ARRIVED, outcomes.LEG)
            self.heat.ran(self.move.ran_ms, self.move.stalled_ms() if stalled else 0)
            await self._settle(_QUIET_IN_A_LEG_MS if outcome == outcomes.LEG else _COAST_MS)
            if position.feedback.timed and not position.feedback.absolute and self.move.ran_ms:
                position.shift(direction * self._settings.coast)
            return outcome
        finally:
            self.moving = False

    async def pause_before(self, direction: int) -> None:
        rested_ms, pause_ms = ticks_diff(ticks_ms(), self._stopped_at), self._settings.reverse_ms
        if direction != self.direction and 0 <= rested_ms < pause_ms:
            self.expect(pause_ms)
            await asyncio.sleep_ms(pause_ms - rested_ms)

    async def _run(self, patience: float) -> "Outcome":
        elapsed_ms, self._ticked_at = 0, ticks_ms()
        self._position.update()
        move = self.move = Move(self, self._settings, self._position, patience)
        ramp = Ramp(self, self._settings, self._position.feedback.timed)
        while True:
            move.measure(elapsed_ms)
            if outcome := move.outcome():
                return outcome
            move.duty = ramp.next(move, _step_ms(elapsed_ms))
            if not move.duty:
                return outcomes.INTERRUPTED
            self.drive(self.direction * move.duty)
            elapsed_ms = await self._tick()

    async def _tick(self) -> int:
        """Let the motor run for a tick, and return the time since the last."""
        self._deadman.kick()
        self.expect(TICK_MS)
        await asyncio.sleep_ms(TICK_MS)
        then, self._ticked_at = self._ticked_at, ticks_ms()
        if self._deadman.driving:
            return ticks_diff(self._ticked_at, then)
        self.move.duty = 0  # the loop was held up, and the motor was cut meanwhile
        return TICK_MS

    def amps(self) -> "float | None":
        settings = self._settings
        try:
            if self.current:
                share = self.current() or self._unseen_share()
                return abs(share - settings.current_zero) * settings.current_scale
        except OSError:
            pass  # the encoder still guards the move, and the axis reports the sensor
        return None

    def _unseen_share(self) -> float:
        """What a reading of nothing stands for. It is no current only if the running motor's would
        have shown above the converter's floor."""
        settings = self._settings
        running = settings.running_amps or settings.current_limit / 3
        return 0 if running > 1.5 * ADC_FLOOR * settings.current_scale else ADC_FLOOR

    def is_idle(self, amps: float) -> bool:
        return amps < 0.05 * self._settings.current_limit

    def drew_current(self) -> bool:
        return not self.is_idle(self.move.peak_amps)

    async def _settle(self, quiet_ms: int) -> None:
        """Wait out the coasting, so that its counts go to the right direction."""
        position = self._position
        mark, waited_ms, moved_ms = position.shaft, 0, 0
        while waited_ms < _LONGEST_COAST_MS:
            self.expect(TICK_MS)
            then = ticks_ms()
            await asyncio.sleep_ms(TICK_MS)
            waited_ms += _step_ms(ticks_diff(ticks_ms(), then))
            if abs(position.update() - mark) >= position.resolution() + position.scatter:
                mark, moved_ms = position.shaft, waited_ms
            elif waited_ms - moved_ms >= quiet_ms and waited_ms >= _COAST_MS:
                return
