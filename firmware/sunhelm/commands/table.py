"""Every command, declared once, for all links. The handler is do_<name> in its file."""

from sunhelm.commands import LEVELS, LONGEST_LINE, STOW

if False:  # types only
    from sunhelm.commands.session import Session
    from sunhelm.interfaces import Controller, Order


# Name, file in commands/ or setup/, level, fewest and most arguments, usage, help.
# fmt: off
COMMANDS = (
    ("help", "explain", "read", 0, 1, "[COMMAND|SETTING|ALARM]", "List the commands, or explain."),
    ("status", "status", "read", 0, 1, "[json]", "Mode, angles, alarms, and what comes next."),
    ("alarms", "explain", "read", 0, 0, "", "The active alarms, with cause and cure."),
    ("log", "explain", "read", 0, 1, "[LINES]", "The latest events: 20, or up to 100."),
    ("get", "get", "read", 0, 1, "[KEY|GROUP|all]", "Show settings; alone, those set."),
    ("version", "explain", "read", 0, 0, "", "The firmware's version."),
    ("stow", "operate", "stow", 0, 1, "[CAUSE]", "Stow as for wind, or another cause, until auto."),
    ("ack", "operate", "stow", 0, 1, "[ALARM]", "Tell the others that you have seen an alarm."),
    ("goto", "operate", "move", 1, 4, "ANGLE1 [ANGLE2]", "Go to an angle and stay."),
    ("position", "operate", "move", 1, 1, "cleaning|service", "Go to a set position and stay."),
    ("stop", "operate", "move", 0, 0, "", "Hold still. Stow causes still move the mount."),
    ("auto", "operate", "move", 0, 0, "", "End goto, position, stop and stow."),
    ("home", "operate", "move", 0, 0, "", "Check the position against a limit switch."),
    ("clear", "operate", "move", 0, 0, "", "Clear faults; at the console, estop and unprotected."),
    ("reboot", "operate", "move", 0, 0, "", "Save the state and reset."),
    ("estop", "operate", "local", 0, 0, "", "Cut the motors until clear. Nothing stows."),
    ("lock", "operate", "local", 0, 0, "", "Service lock: nothing moves, even after a reset."),
    ("unlock", "operate", "local", 0, 0, "", "Lift the service lock."),
    ("set", "configure", "settings", 1, 40, "KEY VALUE | KEY=VALUE...", "Change and save."),
    ("unset", "configure", "settings", 1, 40, "KEY...", "Go back to the default."),
    ("time", "clock", "settings", 0, 3, "[2026-06-21 14:30]", "Show or set the time."),
    ("setup", "wizard", "local", 0, 0, "", "Answer questions about the site and the hardware."),
    ("commission", "commission", "local", 0, 0, "", "Check the wiring step by step, then scan."),
    ("scan", "commission", "local", 0, 1, "[AXIS]", "Learn the travel, speed, coast and backlash."),
    ("align", "pointing", "local", 0, 0, "", "With the mount pointed at the sun, set the offsets."),
    ("sight", "pointing", "local", 0, 1, "[clear]", "With it pointed at the sun, note a sighting."),
    ("model", "pointing", "settings", 0, 1, "[fit|clear]",
     "Say what is crooked; fit the sightings."),
    ("balance", "pointing", "local", 0, 0, "", "With it pointed at the sun, even out the LDRs."),
    ("address", "address", "local", 2, 3, "MODEL NEW [OLD]", "Change an RS485 sensor's address."),
    ("overcast", "operate", "move", 1, 1, "MINUTES", "A weather message: lie flat for this long."),
)
# fmt: on


def look_up(name: str, arguments: int) -> tuple[str, str, int]:
    """Return the command's name, file and level. Raise ValueError if it is not well formed."""
    for command, module, needed, fewest, most, usage, _help in COMMANDS:
        if command == name:
            if not fewest <= arguments <= most:
                raise ValueError("usage: %s %s" % (name, usage))
            return name, module, LEVELS.index(needed)
    if "." in name:
        raise ValueError("a setting is shown with `get KEY`, and changed with `set KEY VALUE`")
    from sunhelm.settings.words import unknown

    raise ValueError(unknown("command", name, (r[0] for r in COMMANDS)))


def ends_own_stow(tracker: "Controller", command: str, link: str, level: int) -> bool:
    """A link that may stow may also take that back, although `auto` otherwise needs more."""
    return command == "auto" and level >= STOW and bool(tracker.stow.commanded(link))


def admit(tracker: "Controller", session: "Session", line: "str | list[str]") -> "Order | None":
    """Return the command's module, function and words if this session may run it now, or None
    for a blank line."""
    if len(line) > LONGEST_LINE:
        raise ValueError("a line holds at most %d characters" % LONGEST_LINE)
    words = _split(line) if isinstance(line, str) else line
    if not words:
        return None
    name, module, level = look_up("help" if words[0] == "?" else words[0].lower(), len(words) - 1)
    if level > session.level and not ends_own_stow(tracker, name, session.name, session.level):
        raise ValueError("%s needs the '%s' permission" % (name, LEVELS[level]))
    if level > STOW and tracker.supervisor.urgent and name != "auto":  # which pauses no motor
        from sunhelm.commands import spare_a_stow

        spare_a_stow(tracker, session)
    return (
        ("setup." if module in ("wizard", "commission") else "commands.") + module,
        "do_" + name,
        words[1:],
    )


def _split(line: str) -> list[str]:
    """Split at spaces. Double quotes at the start of a word or after = keep a text together."""
    words: list[str] = []
    word, quoted = None, False
    for char in line:
        if char == '"' and (quoted or word is None or word[-1:] == "="):
            word, quoted = word or "", not quoted
        elif quoted or char > " ":
            word = (word or "") + char
        elif word is not None:
            words.append(word)
            word = None
    if quoted:
        raise ValueError("a quote is not closed")
    return words if word is None else words + [word]
