"""The commands. table.py declares each, session.py runs one, and the other files carry them out."""

if False:  # types only
    from sunhelm.commands.session import Session
    from sunhelm.interfaces import Controller

# Each level includes those before it. No remote link can be given LOCAL.
LEVELS = ("read", "stow", "move", "settings", "local")
STOW, MOVE, LOCAL = 1, 2, 4
LONGEST_LINE = 240


def would_pause_a_stow(tracker: "Controller", session: "Session") -> bool:
    """Saving what a command does pauses the motors, which only the console may do to a stow."""
    stowing = tracker.supervisor.urgent and any(axis.busy for axis in tracker.axes)
    return stowing and session.level < LOCAL


def spare_a_stow(tracker: "Controller", session: "Session") -> None:
    if would_pause_a_stow(tracker, session):
        raise ValueError("the mount is on its way to stow; try again when it has arrived")
