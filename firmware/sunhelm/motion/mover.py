"""One move of one axis: ramps, the pause before reversing, and every check made while driving."""

import asyncio
from time import ticks_diff, ticks_ms

from micropython import const

if False:  # types only
    from collections.abc import Callable
    from typing import Any

    from sunhelm.motion.position import Position

_TICK_MS = const(20)
_BOOST_MS = const(400)  # no progress for this long: stop creeping and push
_OVERCURRENT_MS = const(600)  # longer than a motor's inrush
_SETTLE_TICKS = const(16)


class Mover:
    """travel() returns "arrived", "interrupted", "switch" (one tripped on the way), "blocked"
    (it was tripped already), or the name of a fault."""

    def __init__(
        self, settings: "Any", motor: "Any", position: "Position", switches: "Any", guard: "Any"
    ) -> None:
        self._settings, self._motor, self._position = settings, motor, position
        self.switches = switches  # (low, high), or None
        self._deadman = guard
        self.current: Callable[[], float] | None = None  # the sensor, as a share of full scale
        self.halted: Callable[[], bool] = bool  # true cuts the motor at once
        self.interrupted: Callable[[], bool] = bool  # true ramps it down
        self.expect: Callable[[int | None], object] = bool
        self.starting: Callable[[], object] = bool  # told before each move
        self.follower: Any = None  # picks the duty, if not bang-bang
        self.top_duty = 1.0
        self.goal = 0.0  # may be changed during a move
        self.direction = 0
        self.moving = False
        self.run_ms = 0  # motor time, summed until someone takes it
        self.tripped_at = 0.0  # where the last switch tripped
        self.peak_amps = 0.0
        self.wasted_ms = 0  # the end of the last move, in which the current was abnormal
        self._stopped_at = ticks_ms()

    def tripped(self, direction: int) -> bool:
        return bool(self.switches and self.switches[direction > 0].active())

    def drive(self, duty: float) -> None:
        self._position.feedback.driven(duty)
        self._motor.drive(-duty if self._settings.motor_reversed else duty)

    def cut(self) -> None:
        self.drive(0)

    def release(self) -> None:
        """Stop the timer of a move that will never be resumed."""
        self._deadman.disarm()

    async def travel(self, goal: float, patience: float = 2) -> str:
        """Drive to `goal`, taking at most `patience` times as long as it should."""
        position = self._position
        position.update()
        direction = 1 if goal > position.here else -1
        self.goal, self.moving = goal, True
        try:
            rested_ms = ticks_diff(ticks_ms(), self._stopped_at)
            if direction != self.direction and 0 <= rested_ms < self._settings.reverse_ms:
                self.expect(self._settings.reverse_ms)
                await asyncio.sleep_ms(self._settings.reverse_ms - rested_ms)
            if self.halted() or self.interrupted():
                return "interrupted"
            if self.tripped(direction):
                self.direction = direction
                return "blocked"
            self.direction = direction
            self.starting()
            self._deadman.arm(self.cut)
            try:
                outcome = await self._run(direction, patience)
            finally:
                self.cut()
                self._deadman.disarm()
                self._stopped_at = ticks_ms()
            await self._settle()
            if position.feedback.timed and not position.feedback.absolute:
                position.shift(direction * self._settings.coast)
            return outcome
        finally:
            self.moving = False

    async def _run(self, direction: int, patience: float) -> str:
        settings, position = self._settings, self._position
        feedback = position.feedback
        speed = settings.speed or 1
        ramp_ms = max(_TICK_MS, settings.ramp_ms)
        # Run time is only a measure of angle at full speed, unless the drive itself sets the rate.
        creep = 1 if feedback.timed and not self._motor.exact else settings.creep_duty
        slowing = speed * ramp_ms / 1000
        reach = position.slack() - settings.coast
        step = feedback.noise / feedback.per_degree
        start = mark = position.shaft
        from_switch = self.tripped(-direction)
        duty = self.peak_amps = 0.0
        ran_ms = still_ms = self.wasted_ms = tripped = crossed = 0
        stopping = False
        follower = None if feedback.timed else self.follower
        if follower:
            follower.start()
        then = ticks_ms()
        while True:
            shaft = position.update()
            if self.halted():
                return "interrupted"
            if not position.readable:
                return "sensor"
            if self.switches:  # two readings in a row outlast both bounce and a spike
                tripped = tripped + 1 if self.tripped(direction) else 0
                crossed = crossed + 1 if self.tripped(-direction) and not from_switch else 0
                if tripped == 1:
                    self.tripped_at = position.here
                elif tripped:
                    return "switch"
                if crossed > 1:
                    return "crossed"
            remaining = (self.goal - shaft) * direction + reach
            if remaining <= 0 and ran_ms:
                return "arrived"
            if (start - shaft) * direction > 0.5 + step:
                return "reversed"
            if (shaft - mark) * direction >= step:
                mark, still_ms = shaft, 0
            amps = self.amps()
            if amps is not None:
                self.peak_amps = max(self.peak_amps, amps)
                if self.wasted_ms >= _OVERCURRENT_MS:
                    if amps > settings.current_limit:
                        jammed = still_ms >= _BOOST_MS or feedback.timed
                        return "stall" if jammed else "overcurrent"
                    if feedback.timed and self._idle(amps):
                        return "no_motor"
            if still_ms >= settings.stall_ms:
                if amps is None or amps > settings.current_limit:
                    return "stall"
                return "no_motor" if self._idle(amps) else "encoder"
            if (
                ran_ms
                > 5000 + patience * 1000 * (abs(self.goal - start) + settings.backlash) / speed
            ):
                return "stall"  # it creeps, but far too slowly

            stopping = stopping or self.interrupted()
            if stopping:
                duty -= _TICK_MS / min(ramp_ms, 300)
                if duty <= creep / 2:
                    return "interrupted"
            else:
                wanted = max(creep, creep + (1 - creep) * remaining / slowing)
                if follower:
                    wanted = follower.duty((shaft - start) * direction, remaining, _TICK_MS / 1000)
                wanted = min(wanted, self.top_duty)
                duty = min(1, 1 if still_ms >= _BOOST_MS else wanted, duty + _TICK_MS / ramp_ms)
            self.drive(direction * duty)
            self._deadman.kick()
            self.expect(_TICK_MS)
            await asyncio.sleep_ms(_TICK_MS)
            now = ticks_ms()
            elapsed, then = ticks_diff(now, then), now
            if not self._deadman.driving:  # the loop was held up, and the motor was cut meanwhile
                duty, elapsed = 0, _TICK_MS
            ran_ms += elapsed
            still_ms += elapsed
            self.run_ms += elapsed
            abnormal = amps is not None and (
                amps > settings.current_limit or (feedback.timed and self._idle(amps))
            )
            self.wasted_ms = self.wasted_ms + elapsed if abnormal else 0

    def amps(self) -> "float | None":
        settings = self._settings
        try:
            if self.current:
                return abs(self.current() - settings.current_zero) * settings.current_scale
        except OSError:
            pass  # the encoder still guards the move, and the axis reports the sensor
        return None

    def _idle(self, amps: float) -> bool:
        return amps < 0.05 * self._settings.current_limit

    def drew_current(self) -> bool:
        return not self._idle(self.peak_amps)

    async def _settle(self) -> None:
        """Wait out the coasting, so that its counts go to the right direction."""
        position = self._position
        step = position.feedback.noise / position.feedback.per_degree
        mark, quiet = position.shaft, 0
        for _ in range(100):
            self.expect(_TICK_MS)
            await asyncio.sleep_ms(_TICK_MS)
            quiet += 1
            if abs(position.update() - mark) >= step:
                mark, quiet = position.shaft, 0
            elif quiet >= _SETTLE_TICKS:
                return
