"""The setup command: questions about the site and the hardware, saved together at the end."""

import asyncio

from sunhelm.control import modes
from sunhelm.lazy import Scope
from sunhelm.setup.interview import Back, Cancelled, Interview

if False:  # types only
    from sunhelm.commands.session import Session
    from sunhelm.interfaces import Controller

_COMMISSION = "Next, type `commission` to check the wiring and learn the travel."


async def do_setup(tracker: "Controller", session: "Session", _words: list[str]) -> None:
    session.say("Enter takes the value in brackets. `?` explains a question, `back` returns to")
    session.say("the one before, and `cancel` leaves without saving.")
    interview = Interview(tracker, session)
    while True:
        try:
            await _ask(interview)
            return await _save(interview, session)
        except Back:
            interview.go_back()
        except Cancelled:
            raise ValueError("setup cancelled; nothing was changed")


async def _ask(interview: Interview) -> None:
    await asyncio.sleep_ms(0)
    with Scope():
        from sunhelm.setup import questions

        kind, kit = await questions.ask_kit(interview)
        await questions.ask_site(interview)
        await questions.ask_mount(interview, kind, kit)
        from sunhelm.setup.axis_questions import ask_axes

        await ask_axes(interview, kit)
        await questions.ask_wind(interview)


async def _save(interview: "Interview", session: "Session") -> None:
    from sunhelm.commands.configure import change

    tracker, answers = interview.tracker, interview.answers
    while await interview.yes_or_no("Save these settings?", True, "Nothing is saved until now."):
        advice, request = _advice(interview), tracker.supervisor.request
        # Someone is beside it, and new angles or a new place would move it at once.
        stops = advice != [_COMMISSION] and _must_wait(interview)
        if stops:
            tracker.supervisor.ask(modes.STOPPED, (None, None), tracker.clock.uptime)
        try:
            await change(tracker, session, sorted(answers.items()), recalibrate=True)
        except (ValueError, OSError) as error:  # the answers are kept, and one can be put right
            tracker.supervisor.request = request
            session.say("Not saved: %s" % error)
            await _mend(interview)
            continue
        sources = map(interview.current, ("gps.enabled", "modem.gnss", "clock.ntp"))
        if tracker.clock.now() is None and not any(sources):
            session.say("Set the clock with today's date and time, as in `time 2026-06-21 14:30`.")
        for line in advice or ["Stand clear, and type `auto` to track."] * stops:
            session.say(line)
        return
    session.say("Nothing was changed.")


def _must_wait(interview: "Interview") -> bool:
    """Whether an answer changes where the mount should be."""
    for key, value in interview.answers.items():
        aims = key.startswith("axis") or key[:6] in ("mount.", "site.l", "wind.a")
        if aims and (value or 0) != (interview.before(key) or 0):
            return True
    return False


def _advice(interview: "Interview") -> list[str]:
    """What an axis that has no calibration needs next."""
    axes = ("axis1.", "axis2.")[: 1 if interview.current("mount.type") == "single_axis" else 2]
    new = [axis for axis in axes if not interview.current(axis + "speed")]
    lines = [
        "Choose its speed in degrees a second, as in `set %sspeed 1`." % axis
        for axis in new
        if interview.current(axis + "drive") in ("servo", "stepper")
    ]
    return lines + [_COMMISSION] if new else []


async def _mend(interview: "Interview") -> None:
    from sunhelm.settings.store import look_up

    explanation = "Type its name as the message has it, or `back` for the questions."
    while key := await interview.line(
        "Which setting do you want to change, or `back`", explanation
    ):
        try:
            key = (await look_up(key)).key
        except ValueError as error:
            interview.say(str(error))
        else:
            interview.answers[key] = await interview.value(key, key, "", interview.current(key))
            return
