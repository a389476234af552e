"""The battery: measuring it, stowing while it has the charge to get there, and charging it."""

if False:  # types only
    from sunhelm.interfaces import Controller, MountParts, Status

_SIZES = ((17, 24), (32, 36), (45, 48))  # a reading above the first shows a battery of the second
_FOR_12_V = (11.9, 12.4)  # the thresholds' defaults. Any others are the owner's own
_PANEL_OFF_FOR_12_V = 12.95  # the default of charger.panel_off


class Battery:
    def __init__(self, tracker: "MountParts") -> None:
        self._tracker = tracker
        self._read = tracker.board.analog("battery")
        self.volts: float | None = None

    def _size(self) -> int:
        """The nominal voltage. A size that was seen charged is remembered, or a battery that ran
        down would pass for a smaller, full one."""
        notes, scale = self._tracker.keeper.notes, round(self._tracker.settings.battery.scale)
        seen_scale, size = notes.get("battery_size", (scale, 12))
        size, volts = size if seen_scale == scale else 12, self.volts or 0
        for above, nominal in _SIZES:
            if volts > above and nominal > size:
                size = nominal
                if volts >= nominal:
                    notes["battery_size"] = [scale, nominal]
        return size

    def poll(self) -> None:
        tracker = self._tracker
        settings = tracker.settings.battery
        if tracker.keeper.moving():
            return  # a motor pulls the voltage down
        volts = self._measure()
        by_default = (settings.stow_volts, settings.release_volts) == _FOR_12_V
        factor = (settings.volts or self._size()) / 12 if by_default else 1
        held = "battery" in tracker.stow.held
        limit = factor * (settings.release_volts if held else settings.stow_volts)
        low = self.volts is not None and self.volts < limit
        tracker.stow.report("battery", "voltage", low, tracker.clock.uptime)
        tracker.alarms.set("battery_low", low, "%.1f V" % volts if low else "")
        for axis in tracker.axes:
            usual = charged = factor * settings.release_volts
            if axis.speeds and volts:
                usual = axis.speeds.usual_volts(max(charged, volts))
            axis.mover.pace.supply = min(1.3 if axis.speeds else 1, volts / usual) or 1

    def _measure(self) -> float:
        """Update the smoothed voltage, and return the reading, or 0 if there is none."""
        tracker = self._tracker
        try:
            share = self._read()
        except OSError:
            share = 0
        dead = not 0.05 < share < 0.99
        tracker.alarms.set("battery_sensor", dead)
        if dead:
            self.volts = None
            return 0
        volts = share * tracker.settings.battery.scale
        self.volts = volts if self.volts is None else (3 * self.volts + volts) / 4
        return volts

    def report(self, status: "Status") -> None:
        status["battery"] = self.volts and round(self.volts, 2)


def attach(tracker: "Controller") -> None:
    part = tracker.battery = Battery(tracker)
    tracker.every_plan.append(part.poll)
    tracker.reporters.append(part.report)


class Charger:
    """Chin's: one switch between panel and battery, and one between battery and load.

    An output that is on closes a switch, so a reset or a dead battery sensor leaves both open: the
    battery cannot be overcharged or drained while the controller is not watching it.
    """

    def __init__(self, tracker: "Controller") -> None:
        self._settings, self._battery = tracker.settings.charger, tracker.battery
        self._nominal = tracker.settings.battery
        self._notes, self._log = tracker.keeper.notes, tracker.log.add
        self._panel = tracker.board.output("charger_panel")
        self._load = tracker.board.output("charger_load")
        self.charging, self.supplying = True, not self._notes.get("load_cut")

    def poll(self) -> None:
        settings, volts = self._settings, self._battery.volts if self._battery else None
        if volts is not None:
            level = volts * 12 / self._size()
            self.charging = level < (settings.panel_off if self.charging else settings.panel_on)
            supplying = level > (settings.load_off if self.supplying else settings.load_on)
            if supplying != self.supplying:
                self.supplying, self._notes["load_cut"] = supplying, not supplying
                self._log("load %s at %.2f V" % ("on" if supplying else "off", volts))
        self._panel.value(volts is not None and self.charging)
        self._load.value(volts is not None and self.supplying)

    def _size(self) -> float:
        """Only the owner can raise the default cut-off: a wrong guess would overcharge it."""
        return self._settings.panel_off == _PANEL_OFF_FOR_12_V and self._nominal.volts or 12

    def report(self, status: "Status") -> None:
        status["charging"], status["load_on"] = bool(self._panel.value()), bool(self._load.value())


def attach_charger(tracker: "Controller") -> None:
    part = tracker.charger = Charger(tracker)
    tracker.every_plan.append(part.poll)
    tracker.reporters.append(part.report)
