"""The open-loop strategy: follow the computed sun in steps, and wait for it at night."""

from sunhelm.control import modes
from sunhelm.lazy import load
from sunhelm.sky.sun import Sun

if False:  # types only
    from collections.abc import Callable

    from sunhelm.interfaces import (
        Angles,
        Controller,
        DeviceParts,
        GeometryModule,
        Place,
        Plan,
    )
    from sunhelm.settings.types import Settings
    from sunhelm.tracking.diffuse import Diffuse

LEAD_S = 5  # a plan is made this often, and must hold until the next
_DAWN = -2  # elevation at which the night position is left
# While backtracking, a step lasts about this long, within these multiples of tracking.step.
_BACKTRACK_S, _BACKTRACK_LEAST, _BACKTRACK_MOST = 80, 0.6, 3


class Ephemeris:
    def __init__(self, settings: "Settings", place: "Place | None") -> None:
        site = settings.site
        self._settings = settings
        geometry: GeometryModule = load("sky." + settings.mount.type)
        self.mount = geometry.build(settings)
        self.sun: Sun | None = None
        if place:
            self.sun = Sun(place[0], place[1], site.pressure, site.temperature, site.delta_t)
        model = settings.model
        crooked = model.lean_east or model.lean_north or model.skew or model.sag or model.tilt
        self._as_seen = None
        if crooked and len(settings.axes) > 1:
            from sunhelm.sky.pointing import as_seen

            self._as_seen = as_seen
        self.correction: Angles = (0, 0)  # what a sensor has learnt, added to each axis
        self.diffuse: Diffuse | None = None
        self.elevation = 90.0
        # From when and until when this holds, the next sunrise's azimuth, and if there is one.
        self.sunrise = 0, 0, 0.0, False
        self.reset()

    def reset(self) -> None:
        self._goals: list[float] = []
        self._ideal: list[float] | None = None
        self._night: tuple[Angles, Angles] | None = None

    def catch_up(self, unix: "int | None") -> "tuple[()]":
        """Find the next sunrise, if the last one has passed. No slow step is left to return."""
        sun = self.sun
        if not (unix and sun) or self.sunrise[0] <= unix <= self.sunrise[1]:
            return ()
        for day in (unix, unix + 86400):
            sunrise, noon, _ = sun.events(day)
            if unix <= noon:
                break
        azimuth = sun.position(sunrise or noon)[0]
        self.sunrise = unix - 3600, max(unix, noon), azimuth, bool(sunrise)
        return ()

    def plan(self, now: int, unix: "int | None", angles: list[float]) -> "Plan":
        """Return the mode, the reason and a target for each axis."""
        if unix is None or not self.sun:
            return modes.WAITING, "no time" if self.sun else "no place", (None, None)
        self.catch_up(unix)
        azimuth, elevation = self.sun.position(unix + LEAD_S)
        rising, self.elevation = elevation >= self.elevation, elevation
        if elevation < 0:
            self._goals, self._ideal = [], None
            dawn = rising and elevation > _DAWN and self.sunrise[3]
            return modes.NIGHT, "dawn" if dawn else "sun down", self._first_light(angles)[dawn]
        self._night = None
        ideal = self._aim(azimuth, elevation, angles)
        side = self.mount.shade_free_side
        reason = "backtracking" if side else "sun"
        flatter = self.diffuse and self.diffuse.best_elevation(now, elevation)
        if flatter:
            open_sky = self._aim(azimuth, flatter, angles, False)
            if (open_sky[0] - ideal[0]) * side >= 0:  # unless backtracking is flatter still
                ideal, side = open_sky, 0
            reason = "overcast"
        self._step([angle + more for angle, more in zip(ideal, self.correction)], side)
        return modes.TRACKING, reason, self._goals

    def expect(self, unix: int, angles: list[float]) -> tuple[tuple[float, float], list[float]]:
        """Return the sun's place, and the measured angles at which the mount should face it."""
        if not self.sun:
            raise ValueError("the place is not known")
        azimuth, elevation = self.sun.position(unix)
        return (azimuth, elevation), self._aim(azimuth, elevation, angles, False)

    def _aim(
        self, azimuth: float, elevation: float, near: "Angles", shade: bool = True
    ) -> list[float]:
        settings = self._settings
        if self._as_seen:
            heading = settings.mount.axis_azimuth + settings.model.bearing
            azimuth, elevation = self._as_seen(
                settings.mount.type, heading, settings.model, azimuth, elevation
            )
        true_angles = self.mount.angles(azimuth, elevation, near, shade)
        return [angle - axis.offset for angle, axis in zip(true_angles, settings.axes)]

    def _first_light(self, angles: list[float]) -> "tuple[Angles, Angles]":
        """Return the night position, and the angles at which the next day's tracking starts."""
        if not self._night:
            azimuth = self.sunrise[2]
            wanted = self._settings.night.angle1, self._settings.night.angle2
            east = self._aim(azimuth, 0.01, angles, False)
            night = [auto if given is None else given for auto, given in zip(east, wanted)]
            self._night = night, self._aim(azimuth, 0.01, angles)
        return self._night

    def _step(self, ideal: list[float], side: int) -> None:
        """Leave each goal alone until the sun has passed it, then put it ahead of the sun."""
        before, self._ideal = self._ideal or ideal, ideal
        weights = self.mount.weights(ideal)
        goals = self._goals = self._goals or list(ideal)
        for index, axis in enumerate(self._settings.axes):
            aim, goal = ideal[index], goals[index]
            travel, step = aim - before[index], self._settings.tracking.step / weights[index]
            if side:
                goal = _shade_free_goal(goal, aim, travel, side, step)
            elif abs(aim - goal) > step / 2:
                lagging = (aim - goal) * travel > 0 and abs(aim - goal) < 3 * step
                goal = aim + (0.47 * step if travel > 0 else -0.47 * step) if lagging else aim
            goals[index] = max(axis.min, min(axis.max, goal))


def _shade_free_goal(goal: float, aim: float, travel: float, side: int, step: float) -> float:
    """Keep the goal between the steepest shade-free angle and one step flatter."""
    size = abs(travel) * _BACKTRACK_S / LEAD_S
    size = max(_BACKTRACK_LEAST * step, min(_BACKTRACK_MOST * step, size))
    flattening = travel * side > 0
    edge = aim if flattening else aim - travel  # shade-free now, and until the next plan
    slack = (goal - edge) * side
    if slack < 0 or (flattening and slack > _BACKTRACK_MOST * step):
        return edge + side * size if flattening else edge
    return edge if slack > size and not flattening else goal


def renewing(tracker: "Controller") -> "Callable[[], None]":
    """Return the chore that makes the ephemeris, at first and after a change of settings."""

    def renew() -> None:
        if not tracker.ephemeris and (tracker.strategy or tracker.clock.now() is not None):
            attach(tracker)

    return renew


def place(tracker: "DeviceParts") -> "Place | None":
    """The latitude and longitude that were typed, or else the GPS's, or else None."""
    site = tracker.settings.site
    if site.latitude is not None and site.longitude is not None:
        return site.latitude, site.longitude
    return tracker.keeper.notes.get("place")


def attach(tracker: "Controller") -> None:

    ephemeris = Ephemeris(tracker.settings, place(tracker))
    ephemeris.diffuse = tracker.diffuse
    sensing = tracker.strategy  # it keeps what it has learnt
    if sensing:
        sensing.ephemeris = ephemeris
    tracker.ephemeris, tracker.supervisor.strategy = ephemeris, sensing or ephemeris
