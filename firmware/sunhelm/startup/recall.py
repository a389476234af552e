"""Bringing back at boot what the last run saved, and judging how that run ended."""

from sunhelm import __version__
from sunhelm.control.stow import CAUSES, UNKNOWN
from sunhelm.drivers import guard
from sunhelm.motion.brownouts import LONGEST_LEG, Brownouts
from sunhelm.motion.position import LOST, ROUTINE_DOUBT, fingerprint
from sunhelm.startup.saved_state import SavedAxis, SavedState
from sunhelm.storage.record import RUNNING, exists, make_folder

if False:  # types only
    from sunhelm.control.supervisor import Supervisor
    from sunhelm.interfaces import Controller, DeviceParts
    from sunhelm.motion.axis import Axis
    from sunhelm.motion.position import Position

SAFE_AFTER = 3  # failed boots
_USABLE_DOUBT = 30  # degrees


def position(tracker: "DeviceParts", axis: "Position", number: int) -> None:
    settings, saved = tracker.settings.axes[number - 1], SavedAxis(tracker.keeper.saved, number)
    here, lead, doubt = (settings.switch_min + settings.switch_max) / 2, 0, float(LOST)
    if saved.fingerprint is not None and saved.doubt < LOST:
        here, lead, doubt = settings.switch_min + saved.offset, saved.lead, saved.doubt
        if saved.fingerprint != fingerprint(settings):
            doubt += _rescaling(saved.scale, axis.scale())
            if doubt > _USABLE_DOUBT:  # it must home, but not out of a stow
                doubt = _USABLE_DOUBT if tracker.stow.held else LOST
    elif saved.fingerprint == fingerprint(settings):  # a guess, by which to choose a switch
        here = max(
            settings.switch_min, min(settings.switch_max, settings.switch_min + saved.offset)
        )
    # The damaged copy may have been newer, and have begun a further leg.
    if tracker.keeper.damaged and doubt < LOST:
        here += saved.to_leg_end
        stowed = tracker.stow.held and not saved.to_leg_end
        doubt += 0.5 if stowed else max(0, LONGEST_LEG - abs(saved.to_leg_end))
    axis.restore(here, lead, doubt)


def _rescaling(old: "list[float] | None", new: list[float]) -> float:
    """By how many degrees a position may be out that was counted with other settings."""
    if not old or old[2] != new[2] or bool(old[0]) != bool(new[0]):
        return LOST
    return ROUTINE_DOUBT + abs(new[1] - old[1]) + (old[0] and new[1] * abs(new[0] / old[0] - 1))


def fault(tracker: "DeviceParts", axis: "Axis") -> None:
    saved = SavedAxis(tracker.keeper.saved, axis.number)
    if saved.fault:
        axis.faults.fail(saved.fault, tracker.clock.uptime, "from before the reset")
    axis.mover.heat.restore(saved.heat)


def brownouts(tracker: "DeviceParts") -> Brownouts:
    supply = SavedState(tracker.keeper.saved).supply
    return Brownouts(supply, guard.lost_power(), tracker.clock.uptime)


def decisions(tracker: "Controller", supervisor: "Supervisor") -> None:
    saved, now = SavedState(tracker.keeper.saved), tracker.clock.uptime
    for cause, commanded in saved.stow:
        askers, sensed = saved.askers.get(cause, ([UNKNOWN] if commanded else [], True))
        if cause in CAUSES:
            for source in askers:
                tracker.stow.report(cause, source, True, now)
            if sensed:
                tracker.stow.held[cause] = now  # in full: nobody knows how long the power was off
                tracker.stow.sensed.append(cause)
    supervisor.restore(saved.estop, saved.locked, saved.request, saved.side, saved.local_request)
    notes, stowed = tracker.keeper.notes, "wind" in tracker.stow.sensed
    if tracker.settings.wind.anemometer:
        tracker.wind.recall(
            notes.get("wind", "windy" if stowed else "calm"), saved.wind_mean, stowed
        )
    elif tracker.settings.field.follow_wind:
        tracker.wind.recall("calm", saved.wind_mean, stowed)
    if tracker.settings.wind.anemometer or tracker.settings.field.follow_wind:
        tracker.wind.silent_ms = 60_000 * notes.get("silent_minutes", 0)
    if tracker.stow.held and (tracker.brownouts.cuts > 1 or "not_stowed" in tracker.keeper.notes):
        tracker.stow_watch.expect_at_once()
    tracker.alarms.set("estop", supervisor.estop)
    corrupt = tracker.keeper.notes.get("corrupt", "")
    tracker.alarms.set("corrupt", bool(corrupt), corrupt)


def failed_boots(tracker: "Controller") -> None:
    from sunhelm.storage import bundles

    bundles.review(tracker)
    notes = tracker.keeper.notes
    cause = notes.pop("crash", "")
    unclean = _mark_running()
    if not cause and unclean and guard.reset_by_watchdog():
        cause = "the watchdog fired: a task held the loop"
    elif not cause and unclean and guard.reset_by_panic():
        cause = "a panic in MicroPython or ESP-IDF"
    tracker.log.add("started %s on %s" % (__version__, tracker.board.name))
    failed = notes.get("failed_boots", 0)
    if cause:
        failed = notes["failed_boots"] = min(SAFE_AFTER + 1, failed + 1)
    if failed:
        tracker.alarms.set("crash", True, cause)
    # A clean stop earns one more try; a single failure after it comes straight back here.
    if failed >= SAFE_AFTER and (cause or unclean):
        tracker.supervisor.safe_mode = True
        tracker.alarms.set("safe_mode", True, cause)


def _mark_running() -> bool:
    """Return whether the last run's mark was still there."""
    if exists(RUNNING):
        return True
    try:
        make_folder()
        open(RUNNING, "w").close()
    except OSError:
        pass  # the next save raises the storage alarm
    return False
