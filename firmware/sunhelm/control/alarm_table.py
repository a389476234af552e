"""Every alarm, declared once. Loaded only to explain one.

The table is a few texts: a board takes 0.2 ms to load each string, however short, and needs room
for each in one piece. A name that ends in # is raised with the axis number in its place.
"""

if False:  # types only
    from collections.abc import Iterator

WARNING, FAULT, CRITICAL = 1, 2, 3
SEVERITIES = ("", "warning", "fault", "critical")
CLEARS, RETRIES, LATCHES = "clears itself", "retries with back-off", "latches until `clear`"

_TABLES = (
    """

estop critical latches
Cause: The emergency stop was pressed, or its cable is cut.
Cure: Make the site safe, release the button, then `clear`.

not_stowed critical clears
Cause: A stow cause is active, and the mount is not known to be within 5.5 degrees of its stow
 angle in good time. It keeps trying, unless it is locked, stopped or not set up.
Cure: The detail and the other alarms say why. Secure the structure if it is safe to.

stall# critical retries
Cause: The motor was driven but nothing moved: ice, a jam, or (without current sensing) a dead
 encoder or motor.
Cure: Free the drive; check the encoder.

overcurrent# critical retries
Cause: The axis moves, but draws more than current_limit. A stow drives on while the heat allows.
Cure: Look for ice, snow load or a dry gearbox.

no_motor# critical retries
Cause: The motor was driven but drew no current.
Cure: Check the fuse, the motor cable and the driver's supply.

encoder# fault retries
Cause: The motor runs normally but no counts arrive. The axis parks and stows by time.
Cure: Check the encoder's cable and supply.

sensor# fault clears
Cause: The potentiometer or inclinometer gives no reading. The axis parks and stows by time.
Cure: Check its cable.""",
    """

reversed# critical latches
Cause: The axis went against its command time after time, or met the wrong switch.
Cure: Run `commission`; the motor, encoder or switches are crossed.

both_limits# critical clears
Cause: Both limit switches read tripped. The axis moves only to stow, by its count.
Cure: Check their common wire and connector.

limit# fault clears
Cause: A limit switch reads tripped away from its end. The axis parks if that leads away from the
 switch, and stows by its count.
Cure: Check the switch and its cable.

homing# fault latches
Cause: A limit switch did not trip where it should. The axis parks if it knows its angle.
Cure: Check the switch, its cam, and the encoder's coupling.

duty# warning clears
Cause: The motor has run too long and is cooling. Stow overrides this.
Cure: Use a larger tracking.step, or check run_minutes and duty_percent.""",
    """

moved# fault clears
Cause: The axis moved with no command, or against it: wind, a slipping brake or a welded relay.
Cure: Check the drive. It clears once the axis is back in place.

drift# warning latches
Cause: A switch tripped over 1 degree from where the count expected it. The count was corrected.
Cure: Check the encoder's cable and coupling; run `scan`.

speed# warning latches
Cause: An axis that goes by run time has changed its speed by over 10%. The new speed is now used.
Cure: Look for a weak supply, ice or a dry gearbox; run `scan`, or type `clear`.

current_sensor# warning clears
Cause: The axis moved while its current read zero.
Cure: Check the current sensor. Until then a jam is seen by the encoder alone.

anemometer critical clears
Cause: The anemometer cannot be believed, as the detail says. The mount stays stowed, until it has
 given two minutes of live readings.
Cure: Check the cable, the supply, the cups and for ice. On RS485, check the address and the rate.

vane fault clears
Cause: The wind vane does not answer or is out of range, and the mount stays stowed. Or it is stuck,
 and a stow goes to the nearer side.
Cure: Check its cable and supply. To track without it, set wind.vane none and wind.face any.""",
    """

no_wind warning clears
Cause: The cups have stood for wind.silent_hours, or stopped soon after a storm: a calm, or a dead
 anemometer. The mount spends the night at its stow angle.
Cure: Spin the cups and check `status`. Set wind.stow_when_silent to stow by day too.

stow_angle warning clears
Cause: A stored stow angle lies outside the travel. The mount goes as near to it as it can.
Cure: `alarms` names the setting; mend it with `set`.

brownout fault clears
Cause: The controller keeps losing power while a motor runs. It starts the motors more gently, and
 waits longer before each try.
Cure: Check the battery, the supply's rating and its cable. It clears after 6 good hours, or with
 `clear`.

battery_low fault clears
Cause: The battery is low, and the mount is stowed.
Cure: Check the panel, the charger and the battery's age. After fitting a smaller battery, type
 `clear`.""",
    """

battery_sensor warning clears
Cause: The battery input reads nothing, or full scale.
Cure: Check the divider and its fuse.

link_lost fault clears
Cause: The field's master is silent, and the mount is stowed.
Cure: Check the master and the link.

field_wind fault clears
Cause: The field's wind cannot be had, as the detail says, and the mount is stowed.
Cure: Check the controller that shares its anemometer, and the link.

modem warning retries
Cause: The modem does not answer, or finds no network.
Cure: Check its supply (2 A peaks), its antenna and the SIM's credit.

sim fault clears
Cause: The SIM is missing or locked, or refused modem.pin.
Cure: Check the SIM in a phone, then unset modem.pin and set it again.

no_time fault clears
Cause: No trusted time. The mount waits, and parks after 30 minutes.
Cure: Check the GPS, the DS3231's cell or `clock.ntp`, or use `time`.""",
    """

clock_jump warning latches
Cause: Two time sources disagreed by over a minute.
Cure: Check `time`; replace the DS3231 if it recurs.

gps warning clears
Cause: No GPS fix for 30 minutes.
Cure: Check the antenna and the cable.

site warning clears
Cause: The GPS is over 0.5 degrees from the set place, which wins.
Cure: Check the signs of site.latitude and site.longitude.

light_sensor warning clears
Cause: An LDR or the sun sensor is shorted, open or dirty. The computed sun or preset mode takes
 over.
Cure: Clean it, and check its cable.

pyranometer warning clears
Cause: The pyranometer reads nothing in daylight.
Cure: Check its cable.

sun_lost warning retries
Cause: A whole search found no sun, although the sky is bright.
Cure: Clean the sun sensor; check the time, the place and the couplings.""",
    """

foundation fault latches
Cause: The sun is no longer where the fitted model puts it: the foundation or a coupling has moved.
Cure: Inspect the mount. `model` shows the new fit.

rtc warning clears
Cause: The DS3231 does not answer.
Cure: Check the I2C cable.

storage fault clears
Cause: The state cannot be saved: the flash is full or worn, or the memory has run out. Only the
 position will outlast a reset.
Cure: Delete stray files, or replace the board.

corrupt warning latches
Cause: A stored record was damaged; its other copy was used.
Cure: Check `get`. Replace the board if it recurs.

settings critical clears
Cause: The stored settings do not fit together or do not fit the board. The feature with the
 mistake is off. If that is the wind protection the mount stows, and if it is a drive nothing moves.
Cure: `alarms` names the mistake; mend it with `set`.""",
    """

start_failed fault clears
Cause: The part that the detail names could not start, and is off. If the wind protection depends
 on it, the mount stays stowed.
Cure: If the detail names memory, switch a link off or use a larger board. Then `reboot`.

task warning retries
Cause: A link or sensor task crashed or hung, and is being restarted.
Cure: Report the line in `log`.

crash fault clears
Cause: The controller was reset by an error, by the watchdog or by an ESP32's panic.
Cure: Report the line in `log`. It clears after 10 good minutes.

rollback fault latches
Cause: A new firmware failed its trial, or the firmware was damaged. The last good one is running.
Cure: Report the detail and the lines in `log`, then flash a release that mends it.

safe_mode critical retries
Cause: Three failed boots in a row. Stow and the console run, and at first the links; a full start
 is tried each hour.
Cure: Read `log`, undo the last change, then `reboot`.""",
    """

unprotected critical clears
Cause: A change from afar has ended the wind protection or greatly weakened it. The detail names it.
Cure: Set it back, or accept it with `clear` at the console.

undone fault latches
Cause: A link's settings were changed from afar, and were put back since nobody confirmed them.
Cure: Check the values, and send any command over that link within 15 minutes of the change.

mqtt fault retries
Cause: For 3 minutes, nothing could be delivered over MQTT. The detail says why.
Cure: Mend what the detail names. `status` shows the latest cause.

sms fault retries
Cause: A text message could not be sent. The detail says why.
Cure: Mend what the detail names. It clears when that number is next reached.""",
)


def _row(entry: str) -> tuple[str, int, str, str, str]:
    """Return the name, severity, recovery, likely cause and cure."""
    heading, cause, cure = entry.replace("\n ", " ").split("\n")
    name, severity, recovery = heading.split()
    recovery = next(text for text in (CLEARS, RETRIES, LATCHES) if text.startswith(recovery))
    return name, SEVERITIES.index(severity), recovery, cause[7:], cure[6:]


def explain(name: str) -> tuple[str, int, str, str, str]:
    pattern = name[:-1] + "#" if name[-1:] in "12" else name
    for table in _TABLES if " " not in name else ():
        start = table.find("\n\n%s " % pattern) + 2
        if start >= 2:
            end = table.find("\n\n", start)
            return _row(table[start:end] if end > 0 else table[start:])
    raise ValueError("unknown alarm '%s'" % name[:40])


def _rows() -> "Iterator[tuple[str, int, str, str, str]]":
    for table in _TABLES:
        for entry in table.split("\n\n")[1:]:
            yield _row(entry)


def severities() -> str:
    """As " estop=3 stall=3 ...", which takes little RAM."""
    return "".join(" %s=%d" % (row[0].rstrip("#"), row[1]) for row in _rows())


def __getattr__(name: str) -> "tuple[tuple[str, int, str, str, str], ...]":
    """ALARMS is every row, made when it is asked for."""
    if name != "ALARMS":
        raise AttributeError(name)
    return tuple(_rows())
