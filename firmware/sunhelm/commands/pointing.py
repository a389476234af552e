"""The commands that correct the pointing: align, balance, sight and model."""

from math import atan2, degrees, sqrt

from sunhelm.callbacks import ignore
from sunhelm.commands import LOCAL
from sunhelm.commands.session import Session
from sunhelm.control import modes
from sunhelm.storage.record import Record
from sunhelm.tasks import gradually

if False:  # types only
    from collections.abc import Generator

    from sunhelm.commands.session import Session
    from sunhelm.interfaces import Angles, Changes, Controller, Sighting, Value
    from sunhelm.settings.types import Settings
    from sunhelm.tracking.ephemeris import Ephemeris

_LOWEST_SUN, _HIGHEST_SUN = 10, 75
_MOST_OFFSET = 15
VERSION = 1
_MOST_SIGHTINGS = 20
_TERMS = ("lean_east", "lean_north", "skew", "sag", "tilt", "bearing")
_BY_EYE, _BY_SENSOR = (0.1, 0.6), (0.005, 0.06)  # a sighting's noise, and the doubt allowed


def sighting(tracker: "Controller") -> "tuple[Ephemeris, tuple[float, float]]":
    """Return the ephemeris and the sun's place, if the mount can be taken to be pointing at it."""
    supervisor, unix = tracker.supervisor, tracker.clock.now()
    held = supervisor.mode in (modes.MANUAL, modes.STOPPED)
    if not held or any(axis.busy for axis in tracker.axes):
        raise ValueError("first point the mount at the sun with `goto`, and let it stop")
    ephemeris = tracker.ephemeris
    if unix is None or not (ephemeris and ephemeris.sun):
        raise ValueError("the time or the place is not known")
    sun = ephemeris.sun.position(unix)
    if sun[1] < _LOWEST_SUN:
        raise ValueError("the sun is below %d degrees" % _LOWEST_SUN)
    return ephemeris, sun


async def do_align(tracker: "Controller", session: "Session", _words: list[str]) -> None:
    ephemeris, sun = sighting(tracker)
    if sun[1] > _HIGHEST_SUN and tracker.settings.mount.type == "azimuth_elevation":
        raise ValueError("with the sun above %d degrees, azimuth says little" % _HIGHEST_SUN)
    measured, changes = tracker.angles(), []
    expected = ephemeris.expect(tracker.clock.now() or 0, measured)[1]
    for axis, reading, angle in zip(tracker.axes, expected, measured):
        true = reading + axis.settings.offset
        if not axis.settings.min + 0.01 < reading < axis.settings.max - 0.01:
            raise ValueError("the sun is beyond the reach of axis %d" % axis.number)
        if abs(true - angle) > _MOST_OFFSET:
            raise ValueError(
                "axis %d is %.0f degrees from the sun: check the time, the place and the switches"
                % (axis.number, abs(true - angle))
            )
        changes.append(("axis%d.offset" % axis.number, round(true - angle, 3)))
    from sunhelm.commands.configure import change

    await change(tracker, session, changes)
    session.say("Type `auto` to track.")


async def do_balance(tracker: "Controller", session: "Session", _words: list[str]) -> None:
    if tracker.settings.tracking.strategy != "ldr" or not tracker.axes:
        raise ValueError("this needs tracking.strategy ldr")
    if tracker.supervisor.automatic or any(axis.busy for axis in tracker.axes):
        raise ValueError("first point the mount at the sun with `goto`, and let it stop")
    from sunhelm.tracking.ldr import light

    changes = []
    for axis in tracker.axes:
        low, high = (tracker.board.analog("ldr%d" % (2 * axis.number - n))() for n in (1, 0))
        if min(low, high) < 0.4:
            raise ValueError("both LDRs of axis %d must be in full sun" % axis.number)
        changes.append(("ldr.gain%d" % axis.number, round(light(low) / light(high), 3)))
    from sunhelm.commands.configure import change

    await change(tracker, session, changes)


async def do_sight(tracker: "Controller", session: Session, words: list[str]) -> None:
    record = Record("sightings")
    sightings = record.load().get("sightings", [])
    if words == ["clear"]:
        sightings = []
    elif words:
        raise ValueError("usage: sight [clear]")
    elif len(sightings) >= _MOST_SIGHTINGS:
        raise ValueError("%d sightings are kept: `model fit`, or `sight clear`" % _MOST_SIGHTINGS)
    else:
        sun = sighting(tracker)[1]
        sightings.append([round(angle, 3) for angle in list(sun) + tracker.angles()])
    async with tracker.keeper.at_rest():
        record.save({"version": VERSION, "sightings": sightings}, True)
    session.say("Sightings: %d. Spread them over the day, then type `model fit`." % len(sightings))


async def do_model(tracker: "Controller", session: Session, words: list[str]) -> None:
    if not tracker.axes or words not in ([], ["fit"], ["clear"]):
        raise ValueError("usage: model [fit|clear], on a mount that is set up")
    if words == ["fit"]:
        await _fit(tracker, session, Record("sightings").load().get("sightings", []), _BY_EYE)
    elif words:
        keys = ["model." + name for name in _TERMS + ("fitted",)] + ["axis1.offset", "axis2.offset"]
        await _store(tracker, [(key, None) for key in keys])
    for line in describe(tracker.settings):
        session.say(line)


async def learn(tracker: "Controller", sightings: "list[Sighting]") -> None:
    """Fit the model to a sensor's sightings, and log how that went."""
    try:
        limits = _BY_SENSOR if tracker.settings.hybrid.sensor == "quadrant" else (0.02, 0.2)
        await _fit(tracker, Session("model", LOCAL, tracker.log.add), sightings, limits)
        tracker.keeper.notes.pop("refit", None)
        for line in describe(tracker.settings):
            tracker.log.add(line)
    except (ValueError, OSError) as error:
        tracker.log.add("%s" % error)


def _sky(tracker: "Controller") -> "Generator[None, None, list[Angles]]":
    """Return directions that the sun takes over a year."""
    from sunhelm.sky.sun import Sun
    from sunhelm.tracking import ephemeris

    place, places = ephemeris.place(tracker), []
    if not place:
        raise ValueError("the place is not known")
    sun = Sun(place[0], place[1])  # tracking goes on meanwhile, with its own
    for solstice in (1_782_000_000, 1_797_811_200):  # June and December 2026
        noon = sun.events(solstice)[1]
        for hours in (-5, -3, -1, 1, 3, 5):
            yield None
            places.append(sun.position(noon + hours * 3600))
    return [place for place in places if 10 < place[1] < 80]


async def _fit(
    tracker: "Controller",
    session: Session,
    sightings: "list[Sighting]",
    limits: tuple[float, float],
) -> None:
    from sunhelm.sky.fitting import Fit

    fit = Fit(tracker.settings.mount, limits[0], limits[1])
    try:
        await gradually(fit.run(sightings, await gradually(_sky(tracker))))
    except ValueError as error:
        raise ValueError("the fit is refused: %s" % error)
    changes: list[tuple[str, Value]] = [("model.fitted", True)]
    changes += [("model." + name, round(getattr(fit.model, name), 4)) for name in _TERMS]
    for axis in tracker.axes:
        offset = getattr(fit.model, "offset%d" % axis.number)
        changes.append(("axis%d.offset" % axis.number, round(offset, 4)))
    await _store(tracker, changes)
    session.say(
        "fitted %d sightings (%d thrown out): residual %.3f degrees, doubt %.3f"
        % (len(sightings), fit.rejected, fit.residual, fit.doubt)
    )


async def _store(tracker: "Controller", changes: "Changes") -> None:
    from sunhelm.commands.configure import change

    await change(tracker, Session("model", LOCAL, ignore), changes, True)


def describe(settings: "Settings") -> list[str]:
    model = settings.model
    lean = sqrt(model.lean_east**2 + model.lean_north**2)
    bearing = round(degrees(atan2(model.lean_east, model.lean_north))) % 360
    tilt = "The axis is tilted %+.2f degrees from its setting."
    if settings.mount.type == "tilt_roll":
        tilt = "The base leans %+.2f degrees towards positive roll."
    findings = [
        ("The column leans %%.2f degrees towards bearing %d." % bearing, lean),
        ("The beam is %+.2f degrees out of square with the column.", model.skew),
        ("The panel sags %+.2f degrees when it faces the horizon.", model.sag),
        (tilt, model.tilt),
        ("The axis points %+.2f degrees clockwise of its setting.", model.bearing),
    ]
    for number, axis in enumerate(settings.axes, 1):
        findings.append(("Axis %d is %%+.2f degrees from what it reads." % number, axis.offset))
    lines = [text % size for text, size in findings if abs(size) >= 0.05]
    return lines or ["Nothing is crooked." if model.fitted else "No model has been fitted."]
