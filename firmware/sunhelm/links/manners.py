"""Saving what a command does pauses the motors, which only the console may do to a stow."""

from sunhelm.links.session import LOCAL

if False:  # types only
    from sunhelm.app import Tracker
    from sunhelm.links.session import Session


def would_pause_a_stow(tracker: "Tracker", session: "Session") -> bool:
    stowing = tracker.supervisor.urgent and any(axis.busy for axis in tracker.axes)
    return stowing and session.level < LOCAL


def spare_a_stow(tracker: "Tracker", session: "Session") -> None:
    if would_pause_a_stow(tracker, session):
        raise ValueError("the mount is on its way to stow; try again when it has arrived")
