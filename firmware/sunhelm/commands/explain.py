"""Commands that put things into words: help, alarms, log and version."""

import asyncio

from sunhelm.commands import LOCAL
from sunhelm.tasks import gradually

if False:  # types only
    from sunhelm.commands.session import Session
    from sunhelm.interfaces import Controller

_MOST_LINES = 100


async def do_version(_tracker: "Controller", session: "Session", _words: list[str]) -> None:
    from sunhelm import __version__

    session.say("Sunhelm " + __version__)


async def do_help(tracker: "Controller", session: "Session", words: list[str]) -> None:
    topic = words[0].lower() if words else ""
    from sunhelm.commands import table

    rows = [row for row in table.COMMANDS if topic in ("", row[0])]
    await gradually(session.say("%-32s %s" % (row[0] + " " + row[5], row[6])) for row in rows)
    if "." in topic:
        from sunhelm.settings.store import look_up

        setting = await look_up(topic)
        session.say("%s: %s" % (setting.key, setting.help))
        default = "unset" if setting.default is None else setting.default
        session.say("It is %s. Default: %s." % (setting.expected(), default))
    elif not rows:
        from sunhelm.control.alarm_table import explain

        try:
            _tell_alarm(explain(topic), topic, "", session)
        except ValueError:
            if topic not in tracker.settings.__dict__:
                table.look_up(topic, 0)  # raises, with the nearest command
            session.say("`get %s` lists them; `help %s.NAME` explains one." % (topic, topic))


def _tell_alarm(row: "tuple[object, ...]", name: str, detail: str, session: "Session") -> None:
    _, _, recovery, cause, cure = row
    session.say("%s (%s) %s\n  %s\n  %s" % (name, recovery, detail, cause, cure))


async def do_alarms(tracker: "Controller", session: "Session", _words: list[str]) -> None:
    from sunhelm.control.alarm_table import explain

    for name, detail in sorted(tracker.alarms.active.items()):
        _tell_alarm(explain(name), name, detail, session)
    if not tracker.alarms.active:
        session.say("no alarms")


async def do_log(tracker: "Controller", session: "Session", words: list[str]) -> None:
    if words and not (words[0].isdigit() and len(words[0]) < 4 and int(words[0]) <= _MOST_LINES):
        raise ValueError("usage: log [LINES], up to %d" % _MOST_LINES)
    from sunhelm.storage import log_files

    wanted = int(words[0]) if words else 20
    for _ in range(3):
        pending = tracker.log.pending
        latest: list[str] = []
        for line in log_files.lines(tracker.log):
            latest.append(line)
            if len(latest) > wanted:
                latest.pop(0)
            await asyncio.sleep_ms(0)
        if tracker.log.pending is pending:  # or else the files were written meanwhile
            break
    while session.room and sum(map(len, latest)) + len(latest) > session.room:
        latest.pop(0)  # or the link would cut off the newest
    hours = tracker.settings.site.utc_offset if session.level == LOCAL else None
    if hours is not None:
        from sunhelm.timekeeping.local_time import local_line
    await gradually(
        session.say(line if hours is None else local_line(line, hours)) for line in latest
    )
