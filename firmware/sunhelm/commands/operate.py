"""Commands that move or hold the mount. They ask the supervisor; none touches a motor."""

from sunhelm.commands import LOCAL, MOVE
from sunhelm.control import modes
from sunhelm.control.stow import CAUSES, COMMAND, LINKS, UNKNOWN
from sunhelm.motion import outcomes

if False:  # types only
    from sunhelm.commands.session import Session
    from sunhelm.interfaces import Controller, Mode, Targets
    from sunhelm.motion.axis import Axis

_LATCHED = (
    "estop", "clock_jump", "corrupt", "rollback", "foundation", "drift1", "drift2", "undone",
)  # fmt: skip
_KEEP = "-"  # in place of an angle: what the last `goto` asked of that axis, or else hold still


async def do_goto(tracker: "Controller", session: "Session", words: list[str]) -> None:
    refuse_if_outranked(tracker, session)
    ask(tracker, session, modes.MANUAL, read_angles(tracker, words))
    await settle(tracker, session, "goto " + " ".join(words))


async def do_position(tracker: "Controller", session: "Session", words: list[str]) -> None:
    name = words[0].lower()
    mode = modes.CLEANING if name == modes.CLEANING else modes.SERVICE
    if name != mode:
        raise ValueError("usage: position cleaning|service")
    refuse_if_outranked(tracker, session)
    wanted, supervisor = getattr(tracker.settings, name), tracker.supervisor
    angles = zip((wanted.angle1, wanted.angle2), supervisor.flat)
    targets = [flat if angle is None else angle for angle, flat in angles]
    ask(tracker, session, mode, targets)
    await settle(tracker, session, "position " + name)


async def do_stop(tracker: "Controller", session: "Session", _words: list[str]) -> None:
    if session.name == "modbus":  # a person on another link may always stop the mount
        refuse_if_local(tracker, session)
    ask(tracker, session, modes.STOPPED, (None, None))
    await settle(tracker, session, "stop")
    if tracker.supervisor.urgent:
        session.say("A stow outranks stop. To stop that too, use `estop` or `lock`.")


async def do_stow(tracker: "Controller", session: "Session", words: list[str]) -> None:
    cause = words[0].lower() if words else "wind"
    if cause not in CAUSES:
        raise ValueError("the cause is one of " + ", ".join(CAUSES))
    stow, source = tracker.stow, session.name if session.name in LINKS else COMMAND
    stow.report(cause, source, True, tracker.clock.uptime)
    await settle(tracker, session, "stow " + cause, False)  # the move's own record saves it
    if stow.sensed and stow.gives_way(cause):
        session.say("It waits: overriding a sensor's stow needs the 'move' permission.")


async def do_ack(tracker: "Controller", session: "Session", words: list[str]) -> None:
    outbox = tracker.outbox
    names = [words[0].lower()] if words else sorted(tracker.alarms.active)
    seen = [name for name in names if outbox and outbox.acknowledge(name, session.name)]
    if not seen:
        raise ValueError("no such alarm is waiting to be acknowledged")
    session.say("acknowledged " + ", ".join(seen))


async def do_auto(tracker: "Controller", session: "Session", _words: list[str]) -> None:
    stow = tracker.stow
    if not stow.commanded():
        refuse_if_local(tracker, session)
    if session.level < MOVE:
        stow.withdraw_commands((session.name,))
    elif session.name == "modbus" or local_request_stands(tracker, session):
        stow.withdraw_commands(LINKS + (UNKNOWN,))
    else:
        stow.withdraw_commands()
    if session.level >= MOVE and not local_request_stands(tracker, session):
        ask(tracker, session, None, ())
    await settle(tracker, session, "auto", False)
    for cause in sorted(stow.held):
        if stow.askers(cause):
            session.say("The %s stow was asked for by someone else, and stands." % cause)
        else:
            minutes = getattr(tracker.settings, cause).release_minutes
            session.say("The %s stow ends %g minutes after its cause has gone." % (cause, minutes))


async def do_home(tracker: "Controller", session: "Session", _words: list[str]) -> None:
    refuse_if_outranked(tracker, session)
    for axis in tracker.axes:
        axis.check_count()
    await settle(tracker, session, "home", False)
    if tracker.supervisor.mode == modes.STOPPED:
        session.say("It homes at its next move: after `goto` or `auto`.")


async def do_estop(tracker: "Controller", session: "Session", _words: list[str]) -> None:
    tracker.emergency_stop(session.name)
    await settle(tracker, session, "estop")


async def do_lock(tracker: "Controller", session: "Session", _words: list[str]) -> None:
    tracker.supervisor.set_lock(True)
    await settle(tracker, session, "lock")
    session.say("The mount will not stow while it is locked.")


async def do_unlock(tracker: "Controller", session: "Session", _words: list[str]) -> None:
    tracker.supervisor.set_lock(False)
    for axis in tracker.axes:
        axis.learn(outcomes.UNLOCKED)
    await settle(tracker, session, "unlock")


async def do_clear(tracker: "Controller", session: "Session", _words: list[str]) -> None:
    if tracker.supervisor.estop:
        if session.level < LOCAL:
            raise ValueError("an emergency stop is cleared at the console only")
        if tracker.estop and tracker.estop.pressed():
            raise ValueError("the emergency stop is still pressed, or its cable is cut")
        tracker.supervisor.set_estop(False)
    notes = tracker.keeper.notes
    notes.pop("corrupt", None)
    notes.pop("rollback", None)
    notes.pop("foundation", None)
    notes.pop("battery_size", None)
    for name in _LATCHED:
        tracker.alarms.set(name, False)
    for axis in tracker.axes:
        axis.clear(session.level == LOCAL)
    tracker.brownouts.forget()
    if session.level == LOCAL and "unprotected" in tracker.alarms.active:
        from sunhelm.settings.trial import accept

        session.say("Accepted: " + tracker.alarms.active["unprotected"])
        await accept(tracker)
    await settle(tracker, session, "clear")


async def do_overcast(tracker: "Controller", session: "Session", words: list[str]) -> None:
    if not (words[0].isdigit() and len(words[0]) < 4 and int(words[0]) <= 720):
        raise ValueError("usage: overcast MINUTES, from 0 to 720")
    if not tracker.axes or tracker.supervisor.safe_mode:
        raise ValueError("refused in mode " + tracker.supervisor.mode)
    sky = tracker.diffuse
    if not sky:
        from sunhelm.tracking import diffuse

        sky = diffuse.attach(tracker)
        tracker.ephemeris = None  # to be made anew, with this part
    sky.forecast_until = tracker.clock.uptime + 60 * int(words[0])
    session.say("ok")


async def do_reboot(tracker: "Controller", session: "Session", _words: list[str]) -> None:
    from sunhelm.commands import spare_a_stow

    spare_a_stow(tracker, session)  # one may have just begun
    tracker.log.add(session.name + ": reboot")
    session.say("rebooting")
    async with tracker.keeper.at_rest():
        tracker.end("reboot")


def local_request_stands(tracker: "Controller", session: "Session") -> bool:
    """Someone may be working on a mount that was put in position there, so no link may move it.
    A Modbus master repeats its writes unasked, so it may not end any request that was made there.
    """
    request = tracker.supervisor.request
    if not (request and tracker.supervisor.local) or session.level == LOCAL:
        return False
    return session.name == "modbus" or request[0] in (modes.SERVICE, modes.CLEANING)


def refuse_if_local(tracker: "Controller", session: "Session") -> None:
    if local_request_stands(tracker, session):
        raise ValueError("someone at the tracker has put it where it is, and must type `auto`")


def refuse_if_outranked(tracker: "Controller", session: "Session") -> None:
    supervisor = tracker.supervisor
    if supervisor.mode in (modes.ESTOP, modes.LOCKED, modes.SETUP) or tracker.stow.held:
        raise ValueError("refused in mode %s (%s)" % (supervisor.mode, supervisor.reason))
    refuse_if_local(tracker, session)


def ask(tracker: "Controller", session: "Session", mode: "Mode | None", targets: "Targets") -> None:
    tracker.supervisor.ask(mode, targets, tracker.clock.uptime, session.level == LOCAL)


async def settle(tracker: "Controller", session: "Session", what: str, save: bool = True) -> None:
    """Log the order, act on it, and say what the mount now does."""
    tracker.log.add("%s: %s" % (session.name, what))
    await tracker.planned(what in ("stop", "lock", "estop"))
    if save:  # before the reply, so that an order that was confirmed outlasts a power cut
        from sunhelm.commands import would_pause_a_stow

        if would_pause_a_stow(tracker, session):
            session.say("warning: this is saved only when the stow has arrived")
        else:
            async with tracker.keeper.at_rest():
                tracker.keeper.commit()
        if "storage" in tracker.alarms.active:
            session.say("warning: this could not be saved, and will not outlast a reset")
    session.say("ok, mode: %s (%s)" % (tracker.supervisor.mode, tracker.supervisor.reason))


def read_angles(tracker: "Controller", words: list[str]) -> "list[float | None]":
    """Return a target for each of two axes."""
    words = [word for word in words if word.lower() not in ("°", "deg", "degrees")] or [""]
    if len(words) > len(tracker.axes):
        raise ValueError("this mount has " + ("two axes" if tracker.axes[1:] else "one axis"))
    # A compass word names an angle only for an axis that turns on a post.
    turns = tracker.settings.mount.type == "azimuth_elevation"
    request = tracker.supervisor.request
    targets: list[float | None] = [None, None]
    for index, (word, axis) in enumerate(zip(words, tracker.axes)):
        if word != _KEEP:
            targets[index] = _angle(word, axis, turns and not index)
        elif request and request[0] == modes.MANUAL:
            targets[index] = request[1][index]
    return targets


def _degrees(word: str, axis: "Axis", is_bearing: bool) -> float:
    try:
        return float(word.replace(",", "."))
    except ValueError:
        from sunhelm.settings import units
    if not (is_bearing and word[:1].isalpha()):
        return units.convert(word.lower(), "degrees")
    bearing = units.bearing(word.lower())
    return bearing + 360 * ((bearing < axis.settings.min) - (bearing > axis.settings.max))


def _angle(word: str, axis: "Axis", is_bearing: bool) -> float:
    limits = axis.settings
    try:
        angle = _degrees(word, axis, is_bearing)
        if limits.min <= angle <= limits.max:
            return angle
    except ValueError:
        pass
    raise ValueError("axis%d takes an angle from %g to %g" % (axis.number, limits.min, limits.max))
