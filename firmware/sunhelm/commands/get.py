"""The get command."""

from sunhelm.settings.setting import shown
from sunhelm.tasks import gradually

if False:  # types only
    from sunhelm.commands.session import Session
    from sunhelm.interfaces import Controller
    from sunhelm.settings.setting import Setting


async def do_get(tracker: "Controller", session: "Session", words: list[str]) -> None:
    wanted = words[0].lower().rstrip(".") if words else ""
    group, _, name = wanted.partition(".")
    section = tracker.settings.__dict__.get(group) if group != "axes" else None
    # The usual case needs no declaration. A person is also told the unit, which is in that.
    plain = not (session.by_hand or "settings" in tracker.alarms.active)
    if section and name in section.__dict__ and plain:
        session.say("%s = %s" % (wanted, shown(wanted, getattr(section, name))))
    else:
        await _get_declared(tracker, session, wanted)


async def _get_declared(tracker: "Controller", session: "Session", wanted: str) -> None:
    from sunhelm.settings import store
    from sunhelm.settings.schema import declarations

    values, found = store.read()[1], False

    def show(setting: "Setting") -> None:
        nonlocal found
        key = setting.key
        if wanted in (key, key.split(".")[0], "all") or (not wanted and key in values):
            value = store.value_in_force(setting, tracker.settings, values)
            if "settings" in tracker.alarms.active:  # a mistake is not in force, but must be seen
                value = values.get(key, value)
            unit = setting.unit if session.by_hand and value is not None else ""
            session.say("%s = %s%s" % (key, shown(key, value), unit and " " + unit))
            found = True

    groups = {key.split(".")[0] for key in ([wanted] if wanted else values)}
    await gradually(map(show, declarations(None, None if wanted == "all" else groups)))
    if wanted and not found:
        setting = await store.look_up(wanted)  # it may be spelt loosely
        wanted = setting.key
        show(setting)
    if not found:
        session.say("nothing is set; try `get all`")
