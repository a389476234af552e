"""What every kind of position feedback offers."""

if False:  # types only
    from sunhelm.settings.types import AxisSettings


class Feedback:
    absolute = False  # knows its place without homing
    signed = False  # knows which way it turns
    timed = False  # measures nothing: it adds up the commands
    on_panel = False  # sits beyond the backlash and the linkage
    analog = False  # its readings scatter, and must be smoothed
    restless = False  # it must be read often at rest too
    stray = 0  # counts that came at rest, in an unknown direction
    noise = 0.9  # counts: less than this is not movement

    def __init__(self, settings: "AxisSettings") -> None:
        self.per_degree: float = settings.counts_per_degree or 1
        self.sign = -1 if settings.feedback_reversed else 1

    def read(self) -> float:
        """Return the counts, rising with the angle. Raise OSError if the sensor is dead."""
        raise NotImplementedError

    def driven(self, duty: float) -> None:
        """Hear of each command to the motor."""

    def assume(self, angle: float) -> None:
        """Hear where the axis was before a reset. Only a servo has a use for that."""


class Missing(Feedback):
    """Stands in for a sensor that could not be started."""

    def read(self) -> float:
        raise OSError("it did not start")
