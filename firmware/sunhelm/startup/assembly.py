"""Building the controller from the board and the settings.

What a stow needs is imported at the top, and so stays in RAM. Any other part is imported only if it
is switched on.
"""

import gc

from sunhelm.control.stow import Stow
from sunhelm.control.supervisor import Supervisor
from sunhelm.control.wind import Wind
from sunhelm.drivers import guard
from sunhelm.drivers.board import Board
from sunhelm.drivers.feedback import Feedback, Missing
from sunhelm.drivers.feedback.timed import Timed
from sunhelm.drivers.switch import Switch
from sunhelm.lazy import Scope, load
from sunhelm.links import console
from sunhelm.motion.axis import Axis
from sunhelm.motion.mover import Mover
from sunhelm.motion.position import Position
from sunhelm.startup import parts, recall
from sunhelm.storage.keeper import Keeper

if False:  # types only
    from collections.abc import Callable

    from sunhelm.interfaces import Controller, DriveModule, FeedbackModule, GeometryModule, Work

    OneJob = Callable[[Controller], Work]

# Bytes allocated between collections. The first keeps the heap's free space in large pieces. The
# second is slow, but what stays then fills the gaps, and does not land in the middle of that space.
_USUAL_BYTES, _PACKING_BYTES = 36_000, 5000
_ROOM_BYTES, _ROOM_FOR_TLS_BYTES = 40_000, 150_000


def assemble(
    tracker: "Controller", job: "OneJob | None" = None, errand: "OneJob | None" = None
) -> None:
    """`job` takes the console's place. `errand` is that argument's name in 0.2.0."""
    gc.threshold(2 * _PACKING_BYTES)
    tracker.board = Board()
    keeper = tracker.keeper = Keeper(tracker)
    with Scope():
        mistake, needs, blind = _load_settings(tracker)
    tracker.brownouts = recall.brownouts(tracker)
    settings = tracker.settings
    _pack_a_tight_heap(tracker)
    tracker.stow, tracker.wind = Stow(settings), Wind(settings.wind)
    supervisor = Supervisor(settings, tracker.stow, tracker.log.add, tracker.clock.uptime)
    supervisor.needs = mistake or needs
    recall.decisions(tracker, supervisor)
    tracker.supervisor = supervisor

    if settings.axes and not mistake:
        supervisor.needs = parts.attempt(tracker, "mount", _build_mount) or needs
    if blind:
        tracker.stow.report("wind", "settings", True, tracker.clock.uptime)
    keeper.restored()
    with Scope():
        recall.failed_boots(tracker)
    keeper.save_if_due()  # before anything that might hang, so that the next boot knows of this one

    tracker.chores.append(keeper.write_log)
    tracker.add_task("control", tracker.control, True)
    for axis in tracker.axes:
        tracker.add_task("axis%d" % axis.number, axis.run, True)
    parts.start_parts(tracker)
    tracker.board.known_pins = None
    keeper.saved = {} if tracker.axes else keeper.saved
    _attach_operator(tracker, job or errand)


def _pack_a_tight_heap(tracker: "Controller") -> None:
    """TLS, or an ESP32's radio, leaves little RAM, and some of it is needed in one piece."""
    tls = getattr(tracker.settings.mqtt, "tls", False)
    tight = gc.mem_free() < (_ROOM_FOR_TLS_BYTES if tls else _ROOM_BYTES)
    gc.threshold(_PACKING_BYTES if tight else _USUAL_BYTES)


def _load_settings(tracker: "Controller") -> tuple[str, str, bool]:
    """Return the mistake that forbids movement, what the settings still lack, and whether a
    mistake has taken the wind protection away."""
    from sunhelm.settings import store
    from sunhelm.settings.mistakes import Sound

    record, values, remote = store.read_all()
    sound = Sound(values, store.gps_latitude(tracker), tracker.board.pins)
    settings, problems = sound.settings, sound.problems
    tracker.settings = settings
    from sunhelm.settings import rules

    for _key, caution in rules.cautions(settings):
        tracker.alarms.set("stow_angle", True, caution)  # the first is kept
    if record.damaged or tracker.keeper.damaged:
        tracker.keeper.notes["corrupt"] = "settings" if record.damaged else "state"
    if record.damaged and values:
        try:
            record.save(store.document(values, remote))
        except OSError:
            pass  # the good copy still stands
    if remote or "undone" in tracker.keeper.notes:
        from sunhelm.settings import trial

        trial.resume(tracker, remote)
    missing = ", ".join(rules.axis_needs(settings))
    if len(settings.axes) == 1:
        settings.axis2 = None  # type: ignore[assignment]  # `del` alone would leave it in RAM
        del settings.axis2
    if problems:
        tracker.alarms.set("settings", True, sound.forbids_movement or problems[0])
    advice = "`commission`" if settings.axes else "`setup`"
    needs = missing and "needs %s: type %s" % (missing, advice)
    return sound.forbids_movement, needs, sound.blinds


def _build_mount(tracker: "Controller") -> None:
    settings = tracker.settings
    geometry: GeometryModule = load("sky." + settings.mount.type)
    tracker.supervisor.flat = geometry.FLAT
    tracker.axes = [_build_axis(tracker, number) for number in range(1, len(settings.axes) + 1)]


def _build_axis(tracker: "Controller", number: int) -> Axis:
    board, settings = tracker.board, tracker.settings.axes[number - 1]
    drive: DriveModule = load("drivers.motors." + settings.drive)
    motor = drive.build(board, number, settings)
    feedback: Feedback
    if isinstance(motor, Feedback):  # a servo
        feedback = motor
    else:
        try:
            sensor: FeedbackModule = load("drivers.feedback." + settings.feedback)
            feedback = sensor.build(board, number, settings)
        except Exception as error:  # the axis then parks and stows by run time
            parts.report(tracker, "axis%d's %s" % (number, settings.feedback), error)
            feedback = Missing(settings)
    position = Position(settings, feedback)
    recall.position(tracker, position, number)
    if feedback.restless:
        tracker.every_tick.append(position.update)

    switches = None
    if settings.limits.startswith("normally"):
        pins = [board.input("limit%d_%s" % (number, end)) for end in ("min", "max")]
        switches = [Switch(pin, settings.limits == "normally_closed") for pin in pins]
    mover = Mover(settings, motor, position, switches, guard.Deadman(number))
    mover.halted = tracker.halted
    if settings.controller == "sliding_mode":
        from sunhelm.motion.sliding_mode import Follower

        mover.follower = Follower(settings)
    if settings.current_scale:
        try:
            mover.current = board.analog("current%d" % number)
        except Exception as error:
            parts.report(tracker, "axis%d's current sensor" % number, error)
    axis = Axis(number, settings, position, mover, tracker)
    recall.fault(tracker, axis)
    if isinstance(feedback, Timed) and not motor.exact:
        from sunhelm.motion.speeds import Speeds

        axis.speeds = Speeds(axis, feedback, tracker.keeper.notes)
    return axis


def _attach_operator(tracker: "Controller", job: "OneJob | None") -> None:
    if job:
        tracker.hold = True
        tracker.add_task("job", lambda _expect: job(tracker), True)
    else:
        console.attach(tracker)
