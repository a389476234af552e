"""The controller's part in an upgrade: ending a new bundle's trial, and reporting a rollback.

rollback.py, outside the bundle, counts the failed boots and explains these files.
"""

import asyncio

from sunhelm.storage.record import STARTED, Record, exists, remove

if False:  # types only
    from sunhelm.interfaces import Controller, Expect

CURRENT, NEW, OLD = "/sunhelm.mpy", "/sunhelm.new", "/sunhelm.old"
TRIAL = "/sunhelm.trial"
_FAILED = "/sunhelm.failed"
_TRIAL_S = 600
_LAST_CHANCE_S = 1800  # for an update to prove itself
_LOOK_S = 5
# Alarms that a bundle which runs well does not bring.
_ILL = ("safe_mode", "settings", "task", "start_failed")


def review(tracker: "Controller") -> None:
    """Call at each start, before the last run is judged."""
    notes = tracker.keeper.notes
    why = _read(_FAILED)
    if why is not None:
        notes["rollback"] = why
        notes.pop("failed_boots", None)  # they were the other bundle's, and would bring safe mode
        tracker.keeper.commit()
        remove(_FAILED)
    if exists(TRIAL):
        notes.pop("rollback", None)  # that was about an earlier upgrade
        _mark_start()
        tracker.add_task("trial", lambda expect: _pass_trial(tracker, expect))
    tracker.alarms.set("rollback", "rollback" in notes, notes.get("rollback", ""))


async def _pass_trial(tracker: "Controller", expect: "Expect") -> None:
    expect(None)
    update = Record("update").load()
    failing = ""
    if "alarms" in update and "outcome" not in update:
        failing = await _judge_update(tracker, update["alarms"])
    else:
        await asyncio.sleep_ms(1000 * _TRIAL_S)
    if failing:
        async with tracker.keeper.at_rest():
            with open(_FAILED, "w") as file:  # the next boot goes back
                file.write(failing)
            tracker.end("reboot")
    elif not tracker.supervisor.safe_mode:
        await tracker.keeper.until_still()
        remove(STARTED)
        remove(TRIAL)
        tracker.log.add("the new firmware has passed its trial")


async def _judge_update(tracker: "Controller", alarms_before: list[str]) -> str:
    """A bundle that came over MQTT must also reach the broker, or no later one could mend it.
    Return why it has failed, or nothing once it has passed."""
    reached, waited_s = False, 0
    while True:
        await asyncio.sleep_ms(1000 * _LOOK_S)
        waited_s += _LOOK_S
        reached |= bool(tracker.mqtt and tracker.mqtt.delivers())
        ill = [name for name in _ILL if name in tracker.alarms.active and name not in alarms_before]
        if reached and not ill and waited_s >= _TRIAL_S:
            return ""
        grace_s = _TRIAL_S if tracker.moving() else 0  # a reset would hold up a stow
        if waited_s >= _LAST_CHANCE_S + grace_s:
            return "it raised the alarm " + ill[0] if reached else "it did not reach the broker"


def _mark_start() -> None:
    """main.py has done so, unless this is a restart or a start from the REPL."""
    if not exists(STARTED):
        try:
            open(STARTED, "w").close()
        except OSError:
            pass  # the next save raises the storage alarm


def _read(path: str) -> "str | None":
    try:
        with open(path) as file:
            return file.read()
    except OSError:
        return None
