"""Running the commands that come by SMS, as `PIN COMMAND`, and sending alarms and replies."""

import asyncio

from sunhelm.dates import format_time
from sunhelm.net.modem.at import Refused

if False:  # types only
    from sunhelm.interfaces import Document
    from sunhelm.links.sms import Phone, Sms
    from sunhelm.net.modem.at import At

_FRESH_S = 600
_BACKLOG_S = 120  # after registering, the time that the centre takes to hand over old messages
_WITHOUT_CLOCK = ("stow", "status", "alarms")
_FREE_TRIES, _LOCK_S = 3, 900
_RETRY_S = 10
_MOST_LOGGED = 5
_MOST_SLOTS = 255
_FIRST_RETRY_S, _LONGEST_RETRY_S = 30, 900
_GIVE_UP = 6  # failures in a row, after which a number misses what another has received
_BATCH = 5  # then commands get a turn
_REPLY_PARTS, _PART = 3, 160


async def sweep(sms: "Sms") -> None:
    modem, at = sms.modem, sms.modem.at
    try:
        await at.command("+CMGF=0")
        await at.command("+CNMI=2,1")
        counts = await at.command('+CPMS="SM","SM","SM"', "+CPMS:") or ""
        used, slots = [int(count) for count in counts.split(",")[:2]]
    except (Refused, ValueError):  # a SIM stays busy for a while after it has registered
        sms.sweep_at = sms.tracker.clock.uptime + _RETRY_S
        return
    owed = sms.tracker.keeper.notes.pop("sms_reply", None)
    if owed:
        await _reply(sms, *owed)
    for index in range(min(slots, _MOST_SLOTS) + 1):  # some modems count from 0, some from 1
        if not used or sms.tracker.ending:
            break
        await modem.pause(0)
        try:
            pdu = await _read(at, index)
            if pdu is None:
                continue
            used -= 1
            await at.command("+CMGD=%d" % index)  # first, so that nothing can ever run twice
        except Refused:
            continue
        await _take(sms, pdu)
        if sms.due():  # a flood of messages must not hold up an alarm
            await send_alarms(sms)


async def _reply(sms: "Sms", number: str, text: str) -> None:
    await reply(sms, number, text)


async def _read(at: "At", index: int) -> "str | None":
    """Return a slot's PDU: None if there is none, and empty if it will not come through whole."""
    for _ in range(3):  # a flash write can swallow part of a line
        header = await at.command("+CMGR=%d" % index, "+CMGR:")
        if header is None:
            return None
        length = len(at.hex) / 2 - int(at.hex[:2] or "0", 16) - 1  # without the centre's number
        if header.split(",")[-1] == "%g" % length:
            return at.hex
    return ""


def _listed(sms: "Sms", sender: str) -> "Phone | None":
    """Some networks give a sender in national form, without the country code."""
    national = sender.lstrip("0")
    for phone in sms.phones:
        if phone.number == sender or (len(national) >= 8 and phone.number.endswith(national)):
            return phone
    return None


def _ignore(sms: "Sms", sender: str, why: str) -> None:
    """The text is never logged: it may hold the PIN."""
    sms.ignored += 1
    if sms.ignored <= _MOST_LOGGED:
        sms.tracker.log.add("sms: ignored %s: %s" % (sender[:21] or "a message", why))


async def _take(sms: "Sms", pdu: str) -> None:
    from sunhelm.links.sms.pdu import decode

    try:
        sender, sent, text = decode(pdu)
    except ValueError:
        return _ignore(sms, "", "unreadable")
    await sms.modem.pause(0)
    phone = _listed(sms, sender)
    if not phone:
        return _ignore(sms, sender, "not in sms.numbers")
    if text is None:
        return _ignore(sms, sender, "not one plain message")
    if not sms.settings.pin:
        return _ignore(sms, sender, "sms.pin is not set")
    answer = await _obey(sms, phone, sent, text)
    if answer and sms.tracker.ending:  # a reboot or a restart: answer afterwards
        sms.tracker.keeper.notes["sms_reply"] = [phone.number, answer[:160]]
    elif answer:
        await _reply(sms, phone.number, answer)


async def _obey(sms: "Sms", phone: "Phone", sent: int, text: str) -> str:
    """Return the reply, if there is to be one."""
    clock, pin = sms.tracker.clock, sms.settings.pin
    if clock.uptime < phone.locked_until:
        _ignore(sms, phone.number, "too many wrong PINs")
        return ""
    given, line = (text.split(None, 1) + ["", ""])[:2]
    if given != pin:
        _ignore(sms, phone.number, "wrong PIN")
        phone.wrong_pins += 1
        if phone.wrong_pins < _FREE_TRIES:
            return "error: wrong PIN. Send the PIN, a space, then the command."
        phone.locked_until = clock.uptime + _LOCK_S
        first = phone.wrong_pins == _FREE_TRIES
        return "error: wrong PIN. Wait %d minutes." % (_LOCK_S // 60) if first else ""
    phone.wrong_pins, line = 0, line.strip() or "status"
    doubt = _staleness(sms, sent, line)
    if doubt:
        _ignore(sms, phone.number, doubt)
        return "error: not run: " + doubt
    sms.tracker.unconfirmed.discard("sms")
    answer = (await sms.remote.run(line))[1]
    return answer.replace(pin, "****") if pin in line else answer  # an error may quote the line


def _staleness(sms: "Sms", sent: int, line: str) -> str:
    clock = sms.tracker.clock
    now = clock.now()
    if now is not None:
        if abs(now - sent) <= _FRESH_S:
            return ""
        return "it was sent %d minutes ago by this clock; send it again" % ((now - sent) // 60)
    if line.split()[0].lower() not in _WITHOUT_CLOCK:
        return "with no clock, only %s are taken" % ", ".join(_WITHOUT_CLOCK)
    if clock.uptime - sms.modem.ready_at < _BACKLOG_S:
        return "it may be old; send it again in 2 minutes"
    return ""


async def _send(sms: "Sms", number: str, text: str) -> int:
    """Send as much of the text as one message holds, and return how much that was."""
    tracker, modem = sms.tracker, sms.modem
    from sunhelm.links.sms.pdu import encode

    pdu, used = encode(number, text)
    await modem.pause(0)
    # Counted first: a transmitter's current can reset the board, again and again.
    tally = sms.tally()
    tally[1] += 1
    tracker.keeper.save_if_due()
    command = "+CMGS=%d" % (len(pdu) // 2 - 1)
    try:
        if not await modem.at.command(command, "+CMGS:", 65, "OK", pdu.encode() + b"\x1a"):
            raise Refused("no confirmation")
    except Refused as error:
        tally[1] = max(0, tally[1] - 1)
        from sunhelm.net.modem.causes import explain

        _note_trouble(sms, number, explain(error))
        raise
    _note_trouble(sms, number, "")
    if tally[1] == sms.settings.daily_cap:
        tracker.log.add("sms: the daily cap is reached; alarms wait for tomorrow")
    return used


def _note_trouble(sms: "Sms", number: str, trouble: str) -> None:
    for phone in sms.phones:
        if phone.number == number:
            phone.trouble = trouble


async def _wording(sms: "Sms", message: "Document") -> str:
    """What matters most comes first, because the end may be cut off."""
    await asyncio.sleep_ms(0)
    from sunhelm.control import alarm_table

    name = message["alarm"]
    raised = message["event"] == "raised"
    site = sms.tracker.settings.site.name or sms.tracker.board.unique_id()
    head = alarm_table.SEVERITIES[message["severity"]] if raised else message["event"]
    parts = ["%s %s at %s" % (head.upper(), name, site)]
    if message["time"]:
        parts.append(format_time(message["time"])[:16].replace("T", " ") + " UTC")
    if message["detail"]:
        parts.append(message["detail"])
    if sms.tally()[1] + len(sms.phones) >= sms.settings.daily_cap:
        parts.insert(1, "Daily SMS cap reached")
    return ". ".join(parts + [alarm_table.explain(name)[4]] if raised else parts)


async def send_alarms(sms: "Sms") -> None:
    sms.modem.urgent = True
    for _ in range(_BATCH):
        phone = sms.due()
        message = phone and sms.outbox.next(phone.channel)
        if not (phone and message):
            break
        try:
            await _send(sms, phone.number, await _wording(sms, message))
            phone.failures = 0
            sms.outbox.delivered(phone.channel, message)
            sms.tracker.keeper.save_if_due()
        except OSError as error:
            refused = isinstance(error, Refused)
            if refused and not await sms.modem.registered():
                raise  # no fault of this number's
            _failed(sms, phone, message, phone.trouble if refused else str(error))
            if not refused:
                raise
    sms.modem.urgent = bool(sms.due())


def _failed(sms: "Sms", phone: "Phone", message: "Document | None", why: str) -> None:
    log = sms.tracker.log.add
    if not phone.failures:
        log("sms: cannot send to %s: %s" % (phone.number, why))
    wait_s = min(_LONGEST_RETRY_S, _FIRST_RETRY_S << min(phone.failures, _GIVE_UP))
    phone.failures, phone.retry_at = phone.failures + 1, sms.tracker.clock.uptime + wait_s
    # Or a dead number would fill the outbox, and push out what the others are waiting for.
    while message and phone.failures >= _GIVE_UP:
        if all(other.channel in message["waiting"] or other.failures for other in sms.phones):
            break
        log("sms: gave up telling %s of %s" % (phone.number, message["alarm"]))
        sms.outbox.delivered(phone.channel, message)
        message = sms.outbox.next(phone.channel)


async def reply(sms: "Sms", number: str, text: str) -> None:
    """Replies stop at half the cap, so that alarms always have the rest. None is tried twice."""
    try:
        for more in range(_REPLY_PARTS - 1, -1, -1):
            if text and 2 * sms.tally()[1] < sms.settings.daily_cap:
                part = text
                if len(text) > _PART:
                    line_end = text.rfind("\n", _PART // 2, _PART - 3)
                    part = text[: line_end if line_end > 0 else _PART - 3] + ("" if more else "...")
                text = text[await _send(sms, number, part) :].lstrip()
    except Refused as error:
        sms.tracker.log.add("sms: cannot reply to %s: %s" % (number, error))
