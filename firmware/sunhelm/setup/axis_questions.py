"""The wizard's questions about each axis."""

from sunhelm.lazy import load
from sunhelm.settings.store import gps_latitude
from sunhelm.setup import ways

if False:  # types only
    from sunhelm.interfaces import GeometryModule, Values
    from sunhelm.setup.interview import Interview

_COARSE = 2  # degrees of tracking.step
_HARDWARE = ("drive", "feedback", "limits", "arm_fixed", "arm_moving", "arm_angle")


async def ask_axes(interview: "Interview", kit: "Values") -> None:
    kind = interview.current("mount.type")
    latitude = interview.current("site.latitude") or gps_latitude(interview.tracker)
    geometry: GeometryModule = load("sky." + kind)
    coarse = False
    for number, limits in enumerate(geometry.default_limits(latitude), 1):
        axis, label = "axis%d." % number, "Axis %d: " % number
        if kind != interview.before("mount.type"):  # another mount's angles mean nothing here
            for key in (axis + "min", axis + "max", "wind.angle%d" % number):
                interview.answers[key] = None
        falling, rising = ways(kind, interview.current("mount.axis_azimuth"), number)
        interview.say("Axis %d %s." % (number, _motion(kind, number, falling)))
        await _ask_drive(interview, axis, label, kit)
        coarse = coarse or _minds_starts(interview, axis)
        await _ask_linkage(interview, axis, label, kit, rising)
        await _ask_travel(interview, axis, label, limits)
    if kit.get("feedback") == "timed" and interview.before("axis1.feedback") != "timed":
        interview.answers["tracking.step"] = max(_COARSE, interview.before("tracking.step") or 0)
    step = interview.current("tracking.step") or geometry.STEP
    interview.say("It will track in steps of %g deg." % step)
    # A hybrid mount is a concentrator, which needs its small steps.
    if coarse and step < _COARSE and interview.current("tracking.strategy") != "hybrid":
        interview.say("Fewer starts suit this drive: after setup, type `set tracking.step 2`.")
        interview.say("That costs about 0.1% of the light.")


def _minds_starts(interview: "Interview", axis: str) -> bool:
    """Each start wears a relay, and adds a little error to a motor that has no sensor."""
    drive, feedback = interview.current(axis + "drive"), interview.current(axis + "feedback")
    return drive == "relays" or (feedback == "timed" and drive not in ("servo", "stepper"))


def _motion(kind: str, number: int, falling: str) -> str:
    if kind == "azimuth_elevation":
        if number == 1:
            return "turns on the post, clockwise from north: -135 to 135 faces north"
        return "tilts the panels: 0 is upright, and 90 is flat"
    verb = "turns" if number == 1 else "tilts"
    return "%s the panels: 0 is level, and a negative angle turns them %s" % (verb, falling)


async def _ask_drive(interview: "Interview", axis: str, label: str, kit: "Values") -> None:
    answers = interview.answers

    async def choose(name: str, question: str, explanation: str) -> str:
        answers[axis + name] = kit.get(name) or await interview.ask(
            axis + name, label + question, explanation
        )
        return answers[axis + name]

    drive = await choose("drive", "motor driver", "What switches the motor's power.")
    if drive == "servo":
        answers.update({axis + "feedback": "timed", axis + "limits": "none"})
        await interview.ask(axis + "servo_low_us", label + "pulse at -90 degrees")
        await interview.ask(axis + "servo_high_us", label + "pulse at 90 degrees")
        return
    if drive == "stepper":
        answers[axis + "feedback"] = "timed"
        await interview.ask(axis + "steps_per_degree", label + "microsteps a degree, roughly")
    else:
        await choose("feedback", "position sensor (feedback)", "What tells how far it has moved.")
        await _ask_current(interview, axis, label, kit.get("feedback") == "timed")
    await choose("limits", "limit switches", "What stops the motor at each end of the travel.")


async def _ask_current(interview: "Interview", axis: str, label: str, is_bare: bool) -> None:
    if not is_bare and await interview.confirm(
        label + "is the motor current measured?",
        bool(interview.current(axis + "current_scale")),
        "Say yes only if a current sensor, or the driver's own current output, goes to the board.",
    ):
        if not interview.current(axis + "current_scale"):  # Enter would take 0: no sensor
            interview.answers[axis + "current_scale"] = None
        await interview.ask(
            axis + "current_scale",
            label + "amps for 3.3 V from the sensor",
            "The shunt and the INA240A1 in the wiring drawing give 16.5.",
            16.5,
        )
        await interview.ask(axis + "current_limit", label + "amps that mean overload")
    else:
        interview.answers[axis + "current_scale"] = 0


async def _ask_linkage(
    interview: "Interview", axis: str, label: str, kit: "Values", rising: str
) -> None:
    linear = False if interview.current(axis + "drive") == "servo" else kit.get("linear")
    if linear is None:
        linear = await interview.confirm(
            label + "is it a linear actuator?",
            interview.current(axis + "arm_fixed") is not None,
            "That is a rod that pushes and pulls, and not a gear that turns.",
        )
    if not linear:
        interview.answers.update({axis + "arm_fixed": None, axis + "arm_moving": None})
        return
    for end, place in (("fixed", "post"), ("moving", "panels' frame")):
        await interview.ask(
            axis + "arm_" + end,
            label + "from the pivot to the actuator's %s end, as 40 cm" % end,
            "Measure straight from the middle of the pivot to the actuator's bolt on the %s."
            % place,
        )
    angle = await interview.ask(
        axis + "arm_angle",
        label + "angle between those two lines, with the axis at 0",
        "Measure it at the pivot, between the lines to the actuator's two bolts.",
    )
    # A protractor gives no sign, and nothing later can notice a wrong one.
    opens = angle % 360 < 180
    if opens != await interview.confirm(
        label + "does the rod push out to turn the panels %s?" % rising,
        opens,
        "Say no if it pulls in. Look at which side of the pivot it is bolted to.",
    ):
        interview.answers[axis + "arm_angle"] = -angle


async def _ask_travel(
    interview: "Interview", axis: str, label: str, limits: tuple[float, float]
) -> None:
    explanation = "Tracking stops here. Keep it 2 degrees short of where the mount itself stops."
    await interview.ask(axis + "min", label + "lowest angle", explanation, limits[0])
    await interview.ask(axis + "max", label + "highest angle", explanation, limits[1])
    keys = ["mount.type"] + [axis + name for name in _HARDWARE]
    same = all(interview.current(key) == interview.before(key) for key in keys)
    for key in (axis + "switch_min", axis + "switch_max"):
        # Once commissioned, the switches stay where they are, whatever the soft limits do.
        if same and interview.before(axis + "speed"):
            interview.answers[key] = interview.before(key)
        elif not same:
            interview.answers[key] = None
    if not same:  # saving drops the rest of the calibration
        interview.answers[axis + "speed"] = None
