"""Changing the settings, in five steps: parse, authorise, check, save and apply."""

import asyncio
import sys

from sunhelm.commands import LOCAL, spare_a_stow
from sunhelm.lazy import Scope
from sunhelm.settings import store
from sunhelm.settings.schema import declarations, switches
from sunhelm.settings.setting import is_secret, shown

if False:  # types only
    from collections.abc import Sequence

    from sunhelm.commands.session import Session
    from sunhelm.interfaces import Changes, Controller, Value, Values
    from sunhelm.settings.setting import Setting
    from sunhelm.settings.types import Settings

    Parsed = tuple[Setting, Value, Value]  # with its value, or None to unset it, and what was typed

# What follows mount. or axisN. in the keys that describe the hardware.
_HARDWARE = "type drive feedback limits arm_fixed arm_moving arm_angle"


async def do_set(tracker: "Controller", session: "Session", words: list[str]) -> None:
    await _Change(tracker, session, None).make(_pairs(words))


async def do_unset(tracker: "Controller", session: "Session", words: list[str]) -> None:
    await change(tracker, session, [(word, None) for word in words])


async def change(
    tracker: "Controller",
    session: "Session",
    changes: "Changes",
    patient: bool = False,
    notes: "Sequence[str]" = (),
    recalibrate: bool = False,
) -> None:
    """Make all of these changes, or none. Each is a key and a value, and None unsets the key.

    Saving pauses the motors. If `patient`, it waits for a stow to end instead.
    `notes` are said after the new values. With `recalibrate`, an axis that has other hardware
    loses its calibration.
    """
    await _Change(tracker, session, notes).make(changes, patient, recalibrate)


class _Change:
    _fresh: "Settings"  # the settings as they will be
    _cautions: list[str]

    def __init__(
        self, tracker: "Controller", session: "Session", notes: "Sequence[str] | None"
    ) -> None:
        """With no `notes`, the values were typed, and get remarks of their own."""
        self._tracker, self._session = tracker, session
        self._typed, self._notes = notes is None, list(notes or ())
        self._parsed: list[Parsed] = []
        self._lines: list[str] = []  # of the reply, one for each change
        self._restart = self._reboot = False

    async def make(
        self, changes: "Changes", patient: bool = False, recalibrate: bool = False
    ) -> None:
        await self._parse(changes)
        self._authorise()
        if self._typed and not await self._is_meant():
            return
        async with store.Transaction(self._tracker) as stored:
            await self._check(stored, recalibrate)
            await self._save(stored, patient)
        self._apply(stored)

    async def _parse(self, changes: "Changes") -> None:
        known = await store.find_all({key for key, _ in changes})
        for key, typed in changes:
            setting = known.get(key) or await _unlisted(key, typed)
            self._parsed.append((setting, None if typed is None else setting.parse(typed), typed))

    def _authorise(self) -> None:
        """An emergency stop that is switched on, and not wired, could be ended only on the spot."""
        for setting, _, _ in self._parsed if self._session.level < LOCAL else ():
            key = setting.key
            if key.endswith("permission") or key.startswith("estop.") or is_secret(key):
                raise ValueError(key + " can be changed at the console only")

    async def _is_meant(self) -> bool:
        with Scope():
            from sunhelm.commands.doubts import remarks

            numbers = [row for row in self._parsed if row[0].unit]
            notes = await remarks(self._tracker, self._session, numbers)
        self._notes += notes or ()
        return notes is not None

    async def _check(self, stored: store.Transaction, recalibrate: bool) -> None:
        """Raise ValueError to refuse the change."""
        tracker, values, before = self._tracker, stored.values, dict(stored.values)
        refitted = self._put_into(values)
        if refitted and "mount.type" in before:
            from sunhelm.commands.doubts import review_calibration

            self._notes += review_calibration(values, before, refitted, self._lines, recalibrate)
        self._fresh, problems, cautions = await _resolve(tracker, values)
        broken = "settings" in tracker.alarms.active  # then a partial cure is accepted
        if broken and problems and tracker.axes:  # but no new mistake that could cost the stow
            old = (await _resolve(tracker, before))[1]
            problems = [text for text in problems if not (text in old or store.link_of(text))]
        problems += [text for key, text in cautions if values.get(key) != before.get(key)]
        if problems and (tracker.axes or not broken):
            raise ValueError("; ".join(problems[:3]))
        self._cautions = [text for _key, text in cautions]
        if stored.remote or self._session.level < LOCAL:
            await asyncio.sleep_ms(0)
            self._check_from_afar(stored, before)
        if sys.platform == "esp32" and (self._restart or "clock.ntp" in values):
            from sunhelm.net.wifi_heap import needs_reset

            self._reboot = needs_reset(before, values)

    def _put_into(self, values: "Values") -> list[str]:
        """Return the groups whose hardware is now another."""
        new_mount = any(setting.key == "mount.type" for setting, _, _ in self._parsed)
        refitted = []
        for setting, value, _ in self._parsed:
            key = setting.key
            if not new_mount:
                _pin_switch(self._tracker, key, values)
            old = values.pop(key, setting.default)
            if value is not None:
                values[key] = value
            if key[6:] in _HARDWARE.split() and values.get(key, setting.default) != old:
                refitted.append(key[:5])
            self._restart |= setting.wiring
            self._lines.append("%s = %s" % (key, shown(key, value)))
        return refitted

    def _check_from_afar(self, stored: store.Transaction, before: "Values") -> None:
        """Note what a link has weakened or put at risk, or what the console now vouches for."""
        from sunhelm.settings import protection

        tracker, session, remote = self._tracker, self._session, stored.remote
        keys, local = [setting.key for setting, _, _ in self._parsed], session.level == LOCAL
        if "on_trial" in remote or any(store.link_of(key) for key in keys):
            from sunhelm.settings.trial import put_on_trial, take_local

            if local:
                take_local(tracker, keys, stored.values, remote)
            else:
                self._notes += put_on_trial(tracker, session.name, stored.values, before, remote)
        protection.review(tracker.settings, self._fresh, remote, keys if local else None)

    async def _save(self, stored: store.Transaction, patient: bool) -> None:
        tracker = self._tracker
        while patient and tracker.supervisor.urgent and tracker.moving():
            await asyncio.sleep_ms(1000)
        spare_a_stow(tracker, self._session)  # one may have begun since
        if not await stored.save():
            self._notes.append("warning: this is saved, but its spare copy could not be written")

    def _apply(self, stored: store.Transaction) -> None:
        tracker, say, cautions = self._tracker, self._session.say, self._cautions
        weakened = stored.remote.get("unprotected", "")
        self._log(stored.values)
        for line in self._lines + self._notes + ["warning: " + text for text in cautions]:
            say(line)
        if weakened:
            say("warning: wind protection is weakened: " + weakened)
        tracker.alarms.restate("unprotected", weakened)
        tracker.alarms.set("stow_angle", bool(cautions), cautions[0] if cautions else "")
        old, new = tracker.settings.axis1, self._fresh.axis1
        switches_moved = (old.switch_min, old.switch_max) != (new.switch_min, new.switch_max)
        if self._reboot:
            say("saved; rebooting, since Wi-Fi's share of the memory is set at boot")
            tracker.end("reboot")
        elif self._restart or switches_moved or "settings" in tracker.alarms.active:
            say("saved; restarting")
            tracker.end("restart")
        else:
            store.copy_into(tracker.settings, self._fresh)
            tracker.supervisor.forget_plans()
            tracker.ephemeris, tracker.replan = None, True

    def _log(self, values: "Values") -> None:
        log, name = self._tracker.log.add, self._session.name
        if len(self._lines) >= 6:
            return log("%s: %d settings saved" % (name, len(self._lines)))
        for line in self._lines:
            key = line.split()[0]
            # A password may have been typed into any text, and every link may read the log.
            is_text = store.link_of(key) and isinstance(values.get(key), str)
            log("%s: %s" % (name, key + " changed" if is_text else line))


def _pairs(words: list[str]) -> list[list[str]]:
    """Read `KEY VALUE`, or `KEY=VALUE KEY=VALUE`."""
    if "=" not in words[0]:
        rest = words[2:] if words[1:2] == ["="] else words[1:]
        if any(_begins_a_setting(word) for word in rest[1:]):
            raise ValueError("for two settings, use set KEY=VALUE KEY=VALUE; or quote the text")
        words = [words[0] + "=" + " ".join(rest)] if rest else [""]
    pairs: list[list[str]] = []
    for word in words:
        if "=" in word:
            pairs.append(word.split("=", 1))
        elif pairs and "." not in word and _is_number(pairs[-1][1]) and not is_secret(pairs[-1][0]):
            pairs[-1][1] += " " + word  # its unit
        else:
            raise ValueError("usage: set KEY VALUE, or set KEY=VALUE KEY=VALUE")
    return pairs


def _begins_a_setting(word: str) -> bool:
    """Whether a word within a value looks like a second key, after which a secret may follow."""
    word = word.lower()
    group, _, name = word.partition(".")
    is_links = name and group in ("wifi", "mqtt", "modem", "sms")
    return bool(is_links) or word.split(".")[-1].startswith("passw")


def _is_number(text: str) -> bool:
    return text.lstrip("+-").replace(".", "").replace(",", "").isdigit()


async def _unlisted(key: str, typed: "Value") -> "Setting":
    """A key may be spelt loosely. One that a later release stored can still be unset."""
    if typed is None and key in store.read()[1]:
        from sunhelm.settings.setting import Setting

        return Setting(key, "text", None, 0, "", "")
    return await store.look_up(key)


def _pin_switch(tracker: "Controller", key: str, values: "Values") -> None:
    """A switch's default angle follows the soft limit. The real switch stays, so store it."""
    for axis in tracker.axes if not tracker.supervisor.needs else ():
        for end in ("min", "max"):
            if key == "axis%d.%s" % (axis.number, end) and axis.settings.limits != "none":
                switch = "switch_" + end
                values.setdefault(key[:6] + switch, getattr(axis.settings, switch))


async def _resolve(
    tracker: "Controller", values: "Values"
) -> "tuple[Settings, list[str], list[tuple[str, str]]]":
    """Return the settings, their mistakes and their cautions. Any feature with a value counts."""
    reading = store.Reading(values, True)
    await reading.take_all(declarations(list(values) + switches(values)))
    settings, problems = reading.finish(store.gps_latitude(tracker))
    await asyncio.sleep_ms(0)
    return settings, problems + store.pin_problems(settings, tracker.board.pins), reading.cautions
