"""Bringing a modem from any state (off, hung, half way through a command) onto its network."""

from binascii import crc32

from sunhelm.lazy import load
from sunhelm.net.modem.at import Refused

if False:  # types only
    from sunhelm.interfaces import Dialect
    from sunhelm.net.modem import Modem

_ALARM_S = 180
_RESTART_S = 600  # of answers that do not last
_DENIED = "3"  # a state of registration
_FIRST_PRESS_S = 5
_LONGEST_PRESS_GAP_S = 240
_FULL = 3
_SPENT = 2
_SETTLE_S = 20  # a SIM reads as busy or missing while the modem starts


class _Starter:
    def __init__(self, modem: "Modem") -> None:
        self._modem, self._at, self._clock = modem, modem.at, modem.tracker.clock
        self._dialect: Dialect = load(modem.dialect)
        self._began = self._restarted_at = self._clock.uptime
        self._press_at = self._began + _FIRST_PRESS_S
        self._presses = 0
        self._time_switched_on = self._denied = False
        modem.registration = self._dialect.REGISTRATION

    async def run(self) -> None:
        while True:
            await self._wake()
            try:
                if await self._join():
                    return
            except OSError:
                await self._wait("does not answer", 2000)
                if self._clock.uptime - self._restarted_at >= _RESTART_S:
                    self._restarted_at = self._clock.uptime  # it answers, but not for long
                    await self._press(self._dialect.STOP_MS)

    async def _wait(self, why: str, duration_ms: int) -> None:
        modem = self._modem
        modem.state = why
        alarms = modem.tracker.alarms
        if self._clock.uptime - self._began >= _ALARM_S and "sim" not in alarms.active:
            denied = self._denied and why == "no network"
            alarms.set("modem", True, "the network refuses the SIM or modem.apn" if denied else why)
        await modem.pause(duration_ms)

    async def _wake(self) -> None:
        """Return once the modem answers. The key toggles, so it takes two presses to revive a
        hung modem, and one for a modem that is off: they come in pairs, ever further apart."""
        at, dialect, tries = self._at, self._dialect, 0
        while True:
            await self._modem.pause(200)
            async with at.lock:  # a command of TCP's may still be under way
                at.lost, at.echoing = False, True
            try:
                if await at.command("+CMEE?", "+CMEE:", 0.4):  # a late OK cannot pass for this
                    return
            except OSError:
                pass
            tries += 1
            if tries % 4 == 2:  # not at first: a SIM800 learns the baud rate from an "A"
                at.escape()
            if self._clock.uptime >= self._press_at:
                await self._press(dialect.STOP_MS if self._presses else dialect.START_MS)
            await self._wait("does not answer", 1000 if tries < 60 else 5000)

    async def _press(self, duration_ms: int) -> None:
        modem = self._modem
        try:
            modem.hold_key(True)
            await modem.pause(duration_ms)
        finally:
            modem.hold_key(False)
        self._presses += 1
        rest_s = 0 if self._presses % 2 else min(_LONGEST_PRESS_GAP_S, 15 * (self._presses - 2))
        self._press_at = self._clock.uptime + self._dialect.BOOT_S + rest_s

    async def _join(self) -> bool:
        """Return True once registered, or False having restarted the modem."""
        modem, at = self._modem, self._at
        if await self._switch_time_on() and self._clock.now() is None:
            return await self._restart()  # networks tell the time only as a modem registers
        await at.command("E0")
        at.echoing = False
        await at.command("+CMEE=1")
        sim = Sim(modem)
        logged_in = False
        while self._clock.uptime - self._restarted_at < self._dialect.SEARCH_S:
            # A modem may refuse this until its SIM is ready.
            logged_in = logged_in or await self._dialect.log_in(at, modem.settings)
            unlocked = await sim.unlock()
            if unlocked and await self._registered():
                return True
            if modem.locate:
                await modem.locate()  # the satellites need neither a network nor a SIM
            slow = self._clock.uptime - self._began > _ALARM_S
            await self._wait("no network" if unlocked else "no SIM", 10_000 if slow else 2000)
        return await self._restart()

    async def _registered(self) -> bool:
        try:
            self._denied = False
            for query in self._dialect.REGISTRATION:
                await self._at.command(query + "=0")
                self._denied |= await self._at.command(query + "?", query + ": 0,") == _DENIED
            return await self._modem.registered()
        except Refused:
            return False

    async def _switch_time_on(self) -> bool:
        """The modem remembers this, so it is done once in its life."""
        name = self._dialect.NETWORK_TIME
        try:
            if self._time_switched_on or await self._at.command(name + "?", name + ":") != "0":
                return False
            self._time_switched_on = True
            await self._at.command(name + "=1")
            await self._at.command("&W")
        except Refused:
            pass  # it can still carry alarms
        return self._time_switched_on

    async def _restart(self) -> bool:
        # Noted first: the OK may be lost, and the key must not stop a modem that is starting.
        before = self._restarted_at, self._press_at
        self._restarted_at = self._clock.uptime
        self._press_at = self._restarted_at + 2 * self._dialect.BOOT_S
        try:
            await self._at.command("+CFUN=1,1")
        except Refused:
            self._restarted_at, self._press_at = before  # it is left to the key
            raise
        await self._modem.pause(3000)
        return False


async def bring_up(modem: "Modem") -> None:
    modem.online, modem.stream = False, None
    await _Starter(modem).run()
    modem.state, modem.ready_at = "ready", modem.tracker.clock.uptime
    modem.tracker.alarms.set("modem", False)


class Sim:
    """Three wrong PINs block a SIM, and only a visit to the site undoes that.

    So the last attempt is never used, and each attempt is noted in flash before it is made:
    notes["sim_pin"] is [the PIN's CRC, the attempts made with it], until the SIM is seen unlocked.
    """

    def __init__(self, modem: "Modem") -> None:
        self._at, self._tracker, self._pin = modem.at, modem.tracker, modem.settings.pin
        self._since = modem.tracker.clock.uptime
        self._unsaved = False

    async def unlock(self) -> bool:
        """Return whether the SIM is ready. If it needs a person, raise the alarm."""
        tracker = self._tracker
        try:
            state = await self._at.command("+CPIN?", "+CPIN:")
        except Refused:
            state = None
        if state == "READY":
            self._forget()
            tracker.alarms.set("sim", False)
            return True
        problem = ""
        if state == "SIM PIN":
            problem = await self._enter()
        elif tracker.clock.uptime - self._since >= _SETTLE_S:
            problem = "blocked: it needs its PUK" if state == "SIM PUK" else "missing or unusable"
        if problem:
            tracker.alarms.set("sim", True, problem)
        return False

    def _forget(self) -> None:
        if self._tracker.keeper.notes.pop("sim_pin", None):
            self._tracker.keeper.save_if_due()

    async def _attempts_left(self) -> "int | None":
        try:
            return int((await self._at.command("+SPIC", "+SPIC:") or "").split(",")[0])
        except (Refused, ValueError):
            return None

    async def _enter(self) -> str:
        """Enter the PIN if that is safe. Return what stands in the way, if it will not pass."""
        tracker, keeper = self._tracker, self._tracker.keeper
        if not self._pin:
            self._forget()
            return "it needs modem.pin"
        left = await self._attempts_left()
        mark, note = crc32(self._pin.encode()) & 0xFFFFFF, keeper.notes.get("sim_pin")
        tries = note[1] if note and note[0] == mark else 0
        # An attempt that a reset cut short gets one more, if the SIM holds nothing against it.
        if tries >= _SPENT or (tries and left != _FULL) or (note and left is None):
            return "it refused modem.pin"
        if left is not None and left < 2:
            return "one PIN attempt is left: unlock it in a phone"
        if self._unsaved and "storage" in tracker.alarms.active:
            return "the PIN attempt cannot be noted in flash"
        if any(axis.busy or axis.commissioning for axis in tracker.axes):
            return ""  # flash is written only at rest, and no move is held up for a modem
        keeper.notes["sim_pin"] = [mark, tries + 1]
        keeper.save_if_due()
        self._unsaved = "storage" in tracker.alarms.active
        if self._unsaved:
            keeper.notes["sim_pin"] = note
            return ""
        try:
            await self._at.command('+CPIN="%s"' % self._pin, "", 10)
        except Refused as error:
            if error.args[0] == "+CME ERROR: 16":  # incorrect password
                keeper.notes["sim_pin"] = [mark, _SPENT]
            return ""
        self._forget()
        self._since = tracker.clock.uptime
        return ""
