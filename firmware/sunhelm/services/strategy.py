"""Giving the supervisor its tracking strategy. Run again when a setting or the place changes."""

from sunhelm.lazy import load, loading

if False:  # types only
    from collections.abc import Iterator
    from typing import Any

    from sunhelm.app import Tracker


def attaching(tracker: "Tracker", unix: "int | None") -> "Iterator[bool]":
    yield from loading("control.ephemeris")
    yield True
    attach(tracker)
    ephemeris = tracker.parts["ephemeris"]
    yield False
    yield from ephemeris.catch_up(unix)


def place(tracker: "Tracker") -> "Any":
    """The latitude and longitude that were typed, or else the GPS's, or else None."""
    site = tracker.settings.site
    if site.latitude is not None and site.longitude is not None:
        return site.latitude, site.longitude
    return tracker.keeper.notes.get("place")


def attach(tracker: "Tracker") -> None:
    ephemeris = load("control.ephemeris").Ephemeris(tracker.settings, place(tracker))
    ephemeris.diffuse = tracker.parts.get("diffuse")
    sensing = tracker.parts.get("strategy")  # it keeps what it has learnt
    if sensing:
        sensing.ephemeris = ephemeris
    tracker.parts["ephemeris"], tracker.supervisor.strategy = ephemeris, sensing or ephemeris
