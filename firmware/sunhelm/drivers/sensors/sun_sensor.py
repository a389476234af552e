"""The hybrid strategy's sensors: an irradiance sensor on the aperture, and one that finds the sun.

The quadrant sensor's cells sun1 to sun4 are lit most when the sun is towards lower axis 1, higher
axis 1, lower axis 2 and higher axis 2. The `power` input should near full scale in full sun.
"""

from sunhelm.drivers.sensors.faint_light import through_gloom

if False:  # types only
    from collections.abc import Callable

    from sunhelm.drivers.board import Board
    from sunhelm.settings.types import Settings

_IN_VIEW = 0.25  # of what the aperture's irradiance would give with the sun centred


class SunSensor:
    def __init__(self, board: "Board", settings: "Settings", still: "Callable[[], bool]") -> None:
        self._settings, self.still = settings, still
        self._aperture = through_gloom(board.analog("aperture"))
        roles = ["sun%d" % (number + 1) for number in range(2 * len(settings.axes))]
        self._is_quadrant = settings.hybrid.sensor == "quadrant"
        self._inputs = [board.analog(role) for role in (roles if self._is_quadrant else ["power"])]
        self.watts = 0.0
        self.dead = False

    def irradiance(self) -> float:
        """Return W/m2, or 0 while a sensor is dead: nothing is then measured or searched for."""
        try:
            self.watts = self._aperture() * self._settings.light.scale
            self._inputs[0]()
            self.dead = False
        except OSError:
            self.watts, self.dead = 0, True
        return self.watts

    def look(self) -> "list[float] | float | None":
        """Return the sun's offsets from a quadrant sensor, or else the power. None: no sun."""
        try:
            levels = [read() for read in self._inputs]
        except OSError:
            return None
        full = self.watts / self._settings.light.scale
        if not self._is_quadrant:
            return levels[0] / full if levels[0] > _IN_VIEW * full else None
        offsets = []
        for low, high in zip(levels[0::2], levels[1::2]):
            if low + high < _IN_VIEW * full:
                return None
            offsets.append((high - low) / (high + low) * self._settings.hybrid.acceptance)
        return offsets
