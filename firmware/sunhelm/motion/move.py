"""One run of a motor: what it is told, what it has seen, the checks that end it, and its duty."""

from sunhelm.callbacks import never
from sunhelm.motion import outcomes

if False:  # types only
    from collections.abc import Callable

    from sunhelm.interfaces import Outcome, Running
    from sunhelm.motion.position import Position
    from sunhelm.settings.types import AxisSettings

STUCK_MS = 400  # with no progress for this long, a motor is not merely between two counts
_INRUSH_MS = 600
_LONGEST_STEP_MS = 2500  # for a slow axis to show on an analogue sensor
_BACKWARDS = 0.5  # degrees
_STOW_PATIENCE = 5  # a stow may take this many times longer again, as long as it turns
TICK_MS = 20
_LONGEST_STOP_MS = 300


class Leg:
    """All that the mover is told of one run. Nothing changes it once the run has begun."""

    end: "float | None" = None  # where it stops short of the goal. Commissioning sets none
    stowing = passing = False  # the switch ahead reads tripped, and is known to be wrong
    top_duty = 1.0  # while it makes progress
    most_duty, soft_start_ms = 1.0, 0  # for a weak supply
    drag = 0.0  # of its speed, that the wind probably takes

    def __init__(self, until: "Callable[[], bool]" = never) -> None:
        self.until = until  # true ramps the motor down


class Move:
    """Each check returns the outcome that ends the move, or "" to go on."""

    def __init__(
        self, mover: "Running", settings: "AxisSettings", position: "Position", patience: float
    ) -> None:
        self._mover, self._settings, self._position = mover, settings, position
        self._direction, self._timed, self._leg = (
            mover.direction,
            position.feedback.timed,
            mover.leg,
        )
        self._patience = patience * (_STOW_PATIENCE if self._leg.stowing else 1)
        self._start = self._mark = position.shaft  # the mark moves on with each step of progress
        self._reach = position.slack() - settings.coast
        self._usual_step_ms = 1000 * position.resolution() / (settings.speed or 1)
        self._left_switch = mover.tripped(-mover.direction)
        self._tripped = self._crossed = 0  # readings in a row, of the switch ahead and behind
        self._overload_ms = self._idle_ms = 0
        self._furthest = self._lost = 0.0  # and the most that it has fallen back since the mark
        self.ran_ms = self.still_ms = self._step_ms = 0
        self.duty = self.travelled = self.remaining = self.amp_ms = self.peak_amps = 0.0
        self.amps: float | None = None
        self.load_amps: float | None = None  # the same, once it is a measure of the load
        self.wasted_ms = 0  # at its end, in which the current was abnormal
        self.tripped_at = position.here  # where the switch ahead tripped
        self.turned_until = position.shaft  # the last place at which the current was plausible
        self.overloaded = False

    def measure(self, elapsed_ms: int) -> None:
        position, mover = self._position, self._mover
        shaft = position.update()
        self.travelled = (shaft - self._start) * self._direction
        self.remaining = (mover.goal - shaft) * self._direction + self._reach
        self.ran_ms += elapsed_ms
        self.still_ms += elapsed_ms
        self.amps = amps = mover.amps()
        if amps is not None:
            self._measure_current(amps, elapsed_ms)
        progress = (shaft - self._mark) * self._direction
        if progress >= position.resolution():
            under_way = self.duty == 1 and self.ran_ms - self.still_ms >= _INRUSH_MS
            if under_way and not self._timed and self._leg.end is not None:
                mover.pace.observe(self._direction, progress, self.still_ms, self.load_amps)
            self._mark, self._step_ms, self.still_ms, self._lost = shaft, self.still_ms, 0, 0
        self._furthest = max(self._furthest, self.travelled)
        self._lost = max(self._lost, self._furthest - self.travelled)

    def _measure_current(self, amps: float, elapsed_ms: int) -> None:
        mover, limit = self._mover, self._settings.current_limit
        self.peak_amps = max(self.peak_amps, amps)
        mover.heat.carry(amps / limit, elapsed_ms)
        self.amp_ms += amps * elapsed_ms
        self.load_amps = None if self.ran_ms < STUCK_MS or mover.is_idle(amps) else amps
        # With no count to show that it turns, only the current tells an overload from a jam.
        strained = self.jammed() if self._timed and self._leg.stowing else amps > limit
        self._overload_ms = self._overload_ms + elapsed_ms if strained else 0
        self._idle_ms = self._idle_ms + elapsed_ms if self._timed and mover.is_idle(amps) else 0
        self.overloaded |= amps > limit and self.ran_ms > _INRUSH_MS
        self.wasted_ms = self._overload_ms or self._idle_ms
        if not self.wasted_ms:
            self.turned_until = self._position.shaft

    def jammed(self) -> bool:
        """Whether the current is that of a motor which cannot be turning."""
        settings = self._settings
        amps = settings.current_limit  # of a motor with no ratings, no more is known
        if settings.stall_amps:
            amps = 0.75 * settings.stall_amps
        elif settings.running_amps:
            amps = max(amps, min(1.4 * amps, 3.5 * settings.running_amps))
        return (self.amps or 0) > amps * self._leg.most_duty * self._mover.pace.supply

    def stalled_ms(self) -> int:
        """How long the motor may have been pushing against a jam when the move ended."""
        if self._timed:
            return self._overload_ms and self._overload_ms + STUCK_MS // 2
        if self.still_ms < STUCK_MS or not self._straining():
            return 0
        return min(self.ran_ms, self.still_ms + self._step_ms + STUCK_MS)

    def _straining(self) -> bool:
        return self.amps is None or self.amps > self._settings.current_limit * self.duty

    def _had_its_chance(self) -> bool:
        return self.ran_ms >= self._leg.soft_start_ms + STUCK_MS

    def outcome(self) -> "Outcome":
        return (
            self._check_halt()
            or self._check_switches()
            or self._check_arrival()
            or self._check_direction()
            or self._check_current()
            or self._check_progress()
            or self._check_deadline()
        )

    def _check_halt(self) -> "Outcome":
        if self._mover.halted():
            return outcomes.INTERRUPTED
        return "" if self._position.readable else outcomes.SENSOR

    def _check_switches(self) -> "Outcome":
        """Two readings in a row outlast both bounce and a spike."""
        mover, direction = self._mover, self._direction
        if not mover.switches:
            return ""
        ahead = not self._leg.passing and mover.tripped(direction)
        behind = not self._left_switch and mover.tripped(-direction)
        self._tripped = self._tripped + 1 if ahead else 0
        self._crossed = self._crossed + 1 if behind else 0
        if self._tripped <= 1:
            self.tripped_at = self._position.here
        if self._tripped > 1:
            return outcomes.SWITCH
        return outcomes.CROSSED if self._crossed > 1 else ""

    def _check_arrival(self) -> "Outcome":
        leg_end = self._leg.end
        if not self.ran_ms or (self._timed and self.wasted_ms):
            return ""  # run time gets nowhere unless the current shows the motor turning
        if self.remaining <= 0:
            return outcomes.ARRIVED
        at_leg_end = leg_end is not None and (self._position.here - leg_end) * self._direction >= 0
        return outcomes.LEG if at_leg_end else ""

    def _check_direction(self) -> "Outcome":
        position = self._position
        allowed = _BACKWARDS + position.resolution() + 2 * position.scatter
        return outcomes.REVERSED if self.travelled < -allowed else ""

    def _check_current(self) -> "Outcome":
        """An overload ends a move, but a stow drives on while it turns and the heat allows."""
        mover = self._mover
        if self._idle_ms >= _INRUSH_MS:
            return outcomes.NO_MOTOR
        if self._overload_ms >= _INRUSH_MS and self._had_its_chance():
            stuck_ms = max(STUCK_MS, 4 * self._usual_step_ms) if self._leg.stowing else STUCK_MS
            if self._timed or self.still_ms >= stuck_ms:
                return outcomes.STALL
            if not self._leg.stowing:
                return outcomes.OVERCURRENT
        return outcomes.OVERCURRENT if self.overloaded and mover.heat.overheated() else ""

    def _check_progress(self) -> "Outcome":
        position = self._position
        stall_ms: float = self._settings.stall_ms
        if position.feedback.analog:  # its smoothing can show one more step, long after a jam
            stall_ms = min(stall_ms, stall_ms * 1.4 - self._step_ms)
            stall_ms = max(stall_ms, min(2 * self._usual_step_ms, _LONGEST_STEP_MS))
        if self.still_ms < stall_ms or not self._had_its_chance():
            return ""
        # If it has gone back, the counts are alive, and something pushes harder than the motor.
        lost = self._lost
        if self._straining():
            pushed = lost > 3 * position.resolution() + 2 * position.scatter and not self.jammed()
            return outcomes.REVERSED if pushed else outcomes.STALL
        if self._mover.is_idle(self.amps or 0):
            return outcomes.NO_MOTOR
        return outcomes.REVERSED if lost > position.resolution() else outcomes.ENCODER

    def _check_deadline(self) -> "Outcome":
        distance = abs(self._mover.goal - self._start) + self._settings.backlash
        allowed_ms = 5000 + self._patience * 1000 * distance / (self._settings.speed or 1)
        return outcomes.STALL if self.ran_ms > allowed_ms else ""  # it creeps, but far too slowly


class Ramp:
    def __init__(self, mover: "Running", settings: "AxisSettings", timed: bool) -> None:
        self._mover = mover
        ramp_ms = max(TICK_MS, settings.ramp_ms)
        self._rise_ms = max(ramp_ms, mover.leg.soft_start_ms)
        self._fall_ms = min(ramp_ms, _LONGEST_STOP_MS)
        self._creep = settings.creep_duty
        if timed and not mover.exact:  # run time is a measure of angle only at full speed
            self._creep, self._fall_ms = 1, TICK_MS
        self._slowing = (settings.speed or 1) * ramp_ms / 1000  # degrees before the end
        self._follower = None if timed else mover.follower
        self._stopping = False
        if self._follower:
            self._follower.start()

    def next(self, move: "Move", step_ms: int = TICK_MS) -> float:
        """Return the duty for the next tick, or 0 once an interrupted move has slowed enough."""
        mover = self._mover
        self._stopping = self._stopping or mover.interrupted()
        if self._stopping:
            duty = move.duty - step_ms / self._fall_ms
            return duty if duty > self._creep / 2 else 0
        wanted = 1.0  # a motor that is stuck gets all there is
        if move.still_ms < STUCK_MS:
            wanted = min(self._wanted(move, step_ms), mover.leg.top_duty)
        return min(wanted, mover.leg.most_duty, move.duty + step_ms / self._rise_ms)

    def _wanted(self, move: "Move", step_ms: int) -> float:
        if self._follower:
            return self._follower.duty(move.travelled, move.remaining, step_ms / 1000)
        return self._creep + (1 - self._creep) * max(0, move.remaining) / self._slowing
