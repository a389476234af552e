"""Commands from the broker, and which of them are fresh enough to run.

Plain text carries no time, so it may only read, stow and acknowledge. Anything more needs
{"id": "a7", "time": 1782032400, "command": "goto 30"}.
"""

import json

from sunhelm.commands import LEVELS, STOW
from sunhelm.lazy import Scope

if False:  # types only
    from sunhelm.interfaces import Document
    from sunhelm.links.mqtt.link import Link

LONGEST_PAYLOAD = 512
FRESH_S = 60
_FLOAT_STEP_S = 128  # of a Unix time with a fraction, which the chip reads as a 32-bit float
_LONGEST_ID = 40
_REMEMBERED = 16
_MOST_A_SECOND = 4


async def obey(link: "Link", payload: bytes, retained: bool) -> None:
    if link.tracker.heartbeat and not retained:
        link.tracker.heartbeat.heard()
    if not payload:  # an empty message only clears a retained one
        return
    name = None
    try:
        order = _read(payload)
        name = order.get("id")
        if retained:
            raise ValueError("a retained command is never run; publish it without retain")
        if link.delivers():
            link.tracker.unconfirmed.discard("mqtt")
        if name in link.seen:
            raise ValueError("this id has been used, so the command was not run again")
        taken, reply = await _run(link, order["command"], name, order.get("time"))
    except ValueError as error:
        taken, reply = False, "error: %s" % error
    if taken and name is not None:
        link.seen = link.seen[1 - _REMEMBERED :] + [name]
    # The command is not echoed: it may hold a password.
    link.publish(link.topic + "reply", {"id": name, "ok": taken, "reply": reply})


def _read(payload: bytes) -> "Document":
    if len(payload) > LONGEST_PAYLOAD:
        raise ValueError("a command holds at most %d bytes" % LONGEST_PAYLOAD)
    try:
        text = payload.decode().replace("\ufeff", "").strip()
    except UnicodeError:
        raise ValueError("a command must be UTF-8 text")
    if text[:1] != "{":
        return {"command": text}
    try:
        order = json.loads(text)
    except ValueError:
        raise ValueError("the command starts with { but is not JSON")
    for key in order:  # an expiry that is misspelt must not pass for none
        if key not in ("id", "time", "command"):
            raise ValueError("the JSON keys are id, time and command")
    if not isinstance(order.get("command"), str):
        raise ValueError('the JSON needs a text, as in "command": "stow"')
    name = order.get("id")
    plain = type(name) in (str, int) and all(" " <= char <= "~" for char in str(name))
    if name is not None and not (plain and len(str(name)) <= _LONGEST_ID):
        raise ValueError("id must be a whole number, or up to %d ASCII characters" % _LONGEST_ID)
    return order


def _needs_a_time(link: "Link", words: list[str]) -> bool:
    """Whether it does more than read or stow, and is not about to be refused anyway."""
    with Scope():
        from sunhelm.commands.table import ends_own_stow, look_up

    command, _, level = look_up(words[0].lower(), len(words) - 1)
    allowed = LEVELS.index(link.settings.permission)
    return STOW < level <= allowed or ends_own_stow(link.tracker, command, "mqtt", allowed)


async def _run(link: "Link", line: str, name: "str | int | None", sent: object) -> tuple[bool, str]:
    words, now = line.split() or [""], link.tracker.clock.now()
    command, needs_a_time = words[0].lower(), _needs_a_time(link, words)
    if sent is not None:
        _check_age(sent, now)
    if not needs_a_time:
        return await link.remote.run(line)
    if name is None or type(sent) is not int:
        raise ValueError(
            '%s needs an id and a time in whole Unix seconds: {"id": "a7", "time": %s, "command":'
            ' "%s"}' % (command, now or "...", command + " ..." * (len(words) > 1))
        )
    if now is None and command != "time":
        raise ValueError("the tracker has no time to check this by; send `time` first")

    # The mark is saved with what the command changes, so a reset does not forget it.
    notes = link.tracker.keeper.notes
    mark = before = notes.get("mqtt_order", [0])
    if mark[0] > sent + 2 * FRESH_S:  # left by a clock that was wrong
        mark = [0]
    if sent < mark[0] or (sent == mark[0] and name in mark[1:]):
        raise ValueError("this command, or a newer one, has been run already")
    if sent == mark[0] and len(mark) > _MOST_A_SECOND:
        raise ValueError("at most %d commands may carry the same time" % _MOST_A_SECOND)
    notes["mqtt_order"] = (mark if sent == mark[0] else [sent]) + [name]
    taken, reply = await link.remote.run(line)
    if not taken:
        notes["mqtt_order"] = before
    return taken, reply


def _check_age(sent: object, now: "int | None") -> None:
    if sent is True or not isinstance(sent, (int, float)) or not 0 < sent < 10_000_000_000:
        raise ValueError("time must be Unix seconds")
    late_s = 0 if now is None else now - int(sent)
    if abs(late_s) > FRESH_S + _FLOAT_STEP_S * (type(sent) is float):
        side = "behind" if late_s > 0 else "ahead of"
        raise ValueError(
            "stale: its time is %d s %s the tracker's; the limit is %d"
            % (abs(late_s), side, FRESH_S)
        )
