"""The wizard's questions about the place, the mount and the wind."""

from sunhelm.lazy import Scope

if False:  # types only
    from sunhelm.interfaces import Values
    from sunhelm.setup.interview import Interview

_FROM_A_MAP = (
    "A phone's map shows both numbers when you hold a finger on the spot; latitude is first."
)
_SENSORLESS = {"drive": "relays", "feedback": "timed", "limits": "internal", "linear": True}
# What people have, and the answers that follow from it.
_KITS: "tuple[tuple[str, str, Values], ...]" = (
    ("Two linear actuators on a relay board, with no sensor", "tilt_roll", _SENSORLESS),
    ("One linear actuator on a relay board, with no sensor", "single_axis", _SENSORLESS),
    (
        "One linear actuator with a reed sensor",
        "single_axis",
        {"feedback": "pulse", "limits": "internal", "linear": True},
    ),
    ("A slew drive with an encoder", "single_axis", {"feedback": "quadrature", "linear": False}),
    ("Something else, or go through what is set now", "", {}),
)
_RS485 = ("renke", "dfrobot", "sensecap", "witmotion")


async def ask_site(interview: "Interview") -> None:
    await interview.ask("site.name", "A name for this tracker", "Alarms begin with it.")
    gps = interview.current("modem.gnss") or await interview.ask(
        "gps.enabled", "Is a GPS receiver wired?", "It gives the tracker the time and the place."
    )
    if gps and await interview.confirm(
        "Take the place from the GPS?",
        interview.current("site.latitude") is None,
        "If not, you type the latitude and the longitude.",
    ):
        interview.answers.update({"site.latitude": None, "site.longitude": None})
    else:
        await interview.ask("site.latitude", "Latitude, as 40.15 N or 33.9 S", _FROM_A_MAP)
        await interview.ask("site.longitude", "Longitude, as 3.7 W or 18.4 E", _FROM_A_MAP)
    await interview.ask(
        "site.utc_offset",
        "Hours that your watch is ahead of UTC, as 2 or -5",
        "Madrid is 2 in summer, and New York is -5 in winter. Without it, times are in UTC.",
        "",
    )
    await _tell_sun(interview)
    clock = await interview.ask(
        "clock.ds3231",
        "Is a DS3231 clock wired?",
        "It is a small board with a coin cell, which keeps the time while the power is off.",
    )
    if not (clock or gps or interview.current("clock.ntp")):
        interview.say("With neither, the time must be typed in after every reset.")
        if interview.tracker.board.wifi:
            interview.say("Or it can come over Wi-Fi: set wifi.ssid, wifi.password and clock.ntp.")


async def _tell_sun(interview: "Interview") -> None:
    place = interview.current("site.latitude"), interview.current("site.longitude")
    unix = interview.tracker.clock.now()
    if unix and None not in place and interview.is_live():
        with Scope():
            from sunhelm.commands.outlook import describe_sun

            hours = interview.current("site.utc_offset")
            interview.say("  " + (await describe_sun(place, unix, hours))[0])


async def ask_kit(interview: "Interview") -> "tuple[str, Values]":
    """Return the kit's mount, and what is known of its axes."""
    index = await interview.pick(
        "What do you have?",
        [kit[0] for kit in _KITS],
        "A linear actuator is a rod that pushes and pulls. With only two wires it has no sensor."
        " A slew drive is a geared ring that turns.",
    )
    return _KITS[index][1], _KITS[index][2]


async def ask_mount(interview: "Interview", kind: str, kit: "Values") -> None:
    kind = kind or await interview.ask("mount.type", "Mount", "How it moves.", "single_axis")
    interview.answers["mount.type"] = kind
    if kind != interview.before("mount.type") and kit.get("linear"):
        interview.answers["mount.backtrack"] = False  # such a mount mostly stands alone
    if kind != "azimuth_elevation":
        await interview.ask(
            "mount.axis_azimuth",
            "Which way does the axis point, as south or 175?",
            "The line that the panels turn about from east to west. Give the end that is lower,"
            " or nearer the equator, by true north and not by a compass needle.",
        )
    if kind == "single_axis":
        await _ask_row(interview)


async def _ask_row(interview: "Interview") -> None:
    await interview.ask("mount.axis_tilt", "Tilt of the axis", "Its slope. 0 is level.")
    if await interview.ask(
        "mount.backtrack",
        "Are there rows beside it to backtrack for?",
        "To backtrack is to turn away from a low sun, so that one row does not shade the next.",
    ):
        await interview.ask(
            "mount.gcr", "Row width divided by row spacing", "Panels 2 m wide, 5 m apart, give 0.4."
        )


async def ask_wind(interview: "Interview") -> None:
    if await interview.ask(
        "wind.anemometer",
        "Is an anemometer wired?",
        "It measures the wind, mostly with three cups.",
    ):
        await _ask_anemometer(interview)
        await _ask_speeds(interview)
    else:
        interview.say("Without one, this tracker cannot protect itself from wind.")
    await _ask_vane(interview, await _ask_stow(interview))
    await _ask_bus(interview)
    await interview.ask(
        "estop.enabled",
        "Is an emergency stop wired to a pin of the board?",
        "Say no if the button only cuts the motors' supply, and yes if a second contact tells"
        " the board.",
    )


async def _ask_anemometer(interview: "Interview") -> None:
    sensor = await interview.ask(
        "wind.sensor", "Which kind of anemometer?", "Its label says. Cups with two wires are 1."
    )
    if sensor == "pulses":
        question = "Wind for one pulse a second (SparkFun 0.667, Davis 1.006)"
        await interview.ask("wind.speed_per_hz", question)
    elif sensor not in _RS485:
        await interview.ask("wind.full_speed", "The top of its range")
        for name, when in (("zero", "in a calm"), ("full", "at that speed")):
            question = "Volts at the board %s, or Enter for the usual" % when
            await interview.ask("wind.%s_volts" % name, question, "", "")


async def _ask_speeds(interview: "Interview") -> None:
    gust = await interview.ask(
        "wind.stow_speed",
        "Stow at a gust of, as 15 m/s, 54 km/h or 34 mph",
        "To stow is to go to a safe angle and wait. The mount's maker gives this speed.",
    )
    if interview.current("wind.release_speed") > gust:
        interview.answers["wind.release_speed"] = None  # it follows the stow speed again
    if await interview.confirm(
        "Does the maker also give a limit for the mean wind?",
        interview.current("wind.mean_speed") is not None,
        "Some give a second, lower speed for the average over ten minutes.",
    ):
        # Over open country, a 3-second gust is about one and a half times the mean.
        usual = max(1, round(gust / 1.5))
        await interview.ask("wind.mean_speed", "Stow at a 10-minute mean of", "", usual)
    else:
        interview.answers["wind.mean_speed"] = None


async def _ask_stow(interview: "Interview") -> bool:
    """Return whether the stow is tilted."""
    interview.say("Stow is where the mount waits out a wind. Flat is not safe for every structure.")
    kind = interview.current("mount.type")
    if kind == "azimuth_elevation":
        return await _ask_angle(interview, "2", "The maker's stow elevation (90 is flat)", 90) < 90
    angle = await _ask_angle(interview, "1", "The maker's stow angle (0 is flat)", 0)
    if kind == "tilt_roll":
        await _ask_angle(interview, "2", "The maker's stow tilt of axis 2", 0)
    if angle and interview.current("axis1.min") <= -angle <= interview.current("axis1.max"):
        question = "May it stow on whichever side is nearer, not passing through flat?"
        await interview.ask("wind.nearest_side", question)
        return True
    interview.answers["wind.nearest_side"] = None
    return False


async def _ask_angle(interview: "Interview", axis: str, question: str, flat: float) -> float:
    low, high = (interview.current("axis%s.%s" % (axis, end)) for end in ("min", "max"))
    return await interview.ask(
        "wind.angle" + axis,
        question,
        "The mount's manual gives it. If it gives none, ask its maker.",
        max(low, min(high, flat)),
        (low, high) if low < high else None,  # a travel like that is mended on saving
    )


async def _ask_vane(interview: "Interview", is_tilted: bool) -> None:
    """Only a tilted stow has a use for the wind's direction."""
    hears = interview.current("wind.anemometer") or interview.current("field.follow_wind")
    useful, vane = is_tilted and hears, interview.current("wind.vane")
    if useful or vane != "none":
        vane = await interview.ask("wind.vane", "Which wind vane is wired?")
    if vane != "none":
        await interview.ask("wind.vane_offset", "Which way does its north mark point?")
    if useful and vane != "none":
        await interview.ask("wind.face", "Which way should the stowed panels face?")
    else:
        interview.answers["wind.face"] = None


async def _ask_bus(interview: "Interview") -> None:
    keys = [("wind.sensor", "wind")] if interview.current("wind.anemometer") else []
    keys += [("wind.vane", "vane"), ("axis1.feedback", "axis1")]
    if interview.current("mount.type") != "single_axis":
        keys.append(("axis2.feedback", "axis2"))
    jobs = [job for key, job in keys if interview.current(key) in _RS485]
    if jobs:
        await interview.ask("rs485.port", "Which serial port is the RS485 adapter on?")
    for job in jobs if len(jobs) > 1 else ():
        question = "RS485 address of the %s sensor, or Enter if it is as sold" % job
        await interview.ask("rs485.%s_address" % job, question, "", "")
