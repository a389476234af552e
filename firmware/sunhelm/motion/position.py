"""Where an axis is, and how sure of it we are.

Motion works in drive degrees, which are linear in the feedback's counts. They are the panel's
degrees, except behind a linear actuator, where they agree only at the two switches.
"""

if False:  # types only
    from sunhelm.drivers.feedback import Feedback
    from sunhelm.interfaces import Span
    from sunhelm.settings.types import AxisSettings

LOST = 999  # the doubt of an axis that could be anywhere
ROUTINE_DOUBT = 0.1  # no more than asks for a visit to a switch
_MOST_DOUBT = 180  # of one that has known its place, however long ago


def fingerprint(settings: "AxisSettings") -> int:
    """Changes with the settings that give a saved position another meaning."""
    travel = settings.switch_max - settings.switch_min
    mixed = int((settings.counts_per_degree or 0) * 10 + 0.37) + int(travel * 10 + 0.37) * 7
    return -mixed if settings.motor_reversed else mixed


class Position:
    def __init__(self, settings: "AxisSettings", feedback: "Feedback") -> None:
        self._settings = settings
        self.sensor = self.feedback = feedback  # they differ while running blind
        self.linkage = None
        if settings.arm_fixed and not feedback.on_panel:
            from sunhelm.motion.linkage import Linkage

            self.linkage = Linkage(settings)
        self.zero = settings.sensor_zero if feedback.absolute and not feedback.timed else 0
        self.shaft = 0.0  # what the feedback says
        self.here = 0.0  # the panel, which trails the shaft through the backlash
        self.doubt: float = 0 if feedback.absolute else LOST
        self.readable = False
        self.scatter = 0.0  # how far an analogue sensor's readings stray, by noise or sway
        self._smoother = None
        if feedback.analog:
            from sunhelm.motion.smoothing import Smoother

            self._smoother = Smoother()
        self.rested_at = self.update()

    def settle(self) -> None:
        """From here on, any movement with the motor off is the wind's."""
        self.rested_at = self.shaft

    def resolution(self) -> float:
        """The least change that is movement."""
        return self.feedback.noise / self.feedback.per_degree

    def deadband(self) -> float:
        return self.resolution() + self.scatter / 2

    def add_doubt(self, degrees: float) -> None:
        if self.doubt < LOST:
            self.doubt = min(_MOST_DOUBT, self.doubt + degrees)

    def doubt_at_least(self, degrees: float) -> None:
        self.doubt = max(self.doubt, degrees)

    def lose(self) -> None:
        """Give up the count. A sensor that knows its place needs none."""
        self.doubt = 0 if self.sensor.absolute else LOST

    def confirm(self, error: float) -> None:
        """A switch has shown the count to be out by this much."""
        self.shift(error)
        self.doubt = 0

    def driven(self, duty: float) -> None:
        """Hear of each command to the motor."""
        if self._smoother:
            self._smoother.speed = duty * (self._settings.speed or 0)
        self.feedback.driven(duty)
        if self.feedback is not self.sensor:
            self.sensor.driven(duty)

    def slack(self) -> float:
        """How far the shaft leads the panel while driving it."""
        return 0 if self.feedback.on_panel else self._settings.backlash / 2

    def update(self) -> float:
        feedback = self.feedback
        try:
            shaft = self.zero + feedback.read() / feedback.per_degree
        except OSError:
            self.readable = False
            return self.shaft
        if feedback.analog and not self.readable:  # it is back, and knows better than any estimate
            self.doubt = 0
        elif self._smoother and feedback.analog:
            shaft = self._smoother.follow(self.shaft, shaft)
            self.scatter = self._smoother.scatter
        self.shaft, self.readable = shaft, True
        slack = self.slack()
        if self.here < shaft - slack:
            self.here = shaft - slack
        elif self.here > shaft + slack:
            self.here = shaft + slack
        return shaft

    def shift(self, degrees: float) -> None:
        self.zero += degrees
        self.shaft += degrees
        self.here += degrees
        self.rested_at += degrees

    def use(self, feedback: "Feedback") -> None:
        """Carry on from the present angle with another source of counts."""
        self.feedback = feedback
        if feedback.absolute:
            self.zero, self.readable = self._settings.sensor_zero, False
        else:
            self.zero, self.scatter = self.shaft - feedback.read() / feedback.per_degree, 0
        self.update()

    def angle(self) -> float:
        return self.linkage.to_angle(self.here) if self.linkage else self.here

    def to_drive(self, angle: float) -> float:
        return self.linkage.to_drive(angle) if self.linkage else angle

    def restore(self, here: float, lead: float, doubt: float) -> None:
        """Take the place from before a reset, unless the sensor knows better."""
        sensor = self.sensor
        if sensor.absolute and sensor.timed:  # a servo: start its slew from there
            sensor.assume(here)
            self.update()
        elif not sensor.absolute or not self.readable:
            self.shift(here + lead - self.shaft)
            self.here, self.doubt = here, doubt
            if sensor.absolute:
                self.zero = self._settings.sensor_zero

    def scale(self) -> list[float]:
        """What goes into the fingerprint, so that a change of it can be weighed."""
        settings = self._settings
        travel = settings.switch_max - settings.switch_min
        return [settings.counts_per_degree or 0, travel, int(settings.motor_reversed)]

    def save(self, span: "Span | None") -> list[float]:
        """Relative to the low switch, so that it outlasts a change of hemisphere."""
        low, high = span or (self.here, self.here)
        doubt = min(LOST, self.doubt + (high - low) / 2)
        middle = (low + high) / 2 - self._settings.switch_min
        lead = round(self.shaft - self.here, 3)
        return [round(middle, 3), lead, round(doubt, 2), fingerprint(self._settings)]
