"""One row beside its file: reading it, changing it, and seeing that it came to no harm."""

import asyncio
import re
from dataclasses import dataclass, field

from sunhelm_host.matching import steps
from sunhelm_host.matching.calls import Caller, Refused, Silent
from sunhelm_host.matching.differences import Difference, differences
from sunhelm_host.matching.reading import Values, read_values

_WATCH_S = 3  # a status follows a new alarm within 2 s
_TRIES = 3
_RESTARTS = ("saved; restarting", "saved; rebooting")
_OUT_OF_WORK = ("setup", "safe")
_NO_FIELD_WIND = re.compile(r'"field_gust": ?null')  # not parsed, since a reply may be cut short


@dataclass
class Row:
    name: str
    in_file: Values
    caller: Caller
    ignored: tuple[str, ...] = ()
    on_row: Values | None = None  # None while it is not known
    differences: list[Difference] = field(default_factory=list)
    problem: str = ""  # why it was not read, or not changed
    harm: str = ""  # why no other row should be changed as it was
    remarks: list[str] = field(default_factory=list)  # the warnings in its replies

    def changes(self) -> list[Difference]:
        return [each for each in self.differences if not each.by_cable]

    def begins(self, role: str) -> bool:
        """Whether it is to take up that part in the field's wind, or take it to another field."""
        keys = {change.key for change in self.changes()}
        return bool(self.in_file.get(role) and keys & {role, "mqtt.field"})

    def matches(self) -> bool:
        return self.on_row is not None and not self.differences

    def on_trial(self) -> bool:
        """Our next command confirms a change to MQTT's settings, but not one to another link's."""
        return any(_awaits_another_link(remark) for remark in self.remarks)

    async def read(self) -> None:
        try:
            await self._read()
        except Silent as silence:
            self.problem = str(silence)
        except Refused as refusal:
            self.problem = f"would not show its settings: {refusal}"

    async def _read(self) -> Values:
        self.on_row, self.differences = None, []
        self.on_row = await read_values(self.caller, self.in_file)
        self.differences = differences(self.on_row, self.in_file, self.ignored)
        return self.on_row

    async def _read_back(self) -> Values:
        try:
            return await self._read()
        except Silent:  # a small board may reset itself once more, to free its memory
            await self.caller.until(lambda: self.caller.member.online)
        return await self._read()

    async def change(self, may_weaken: bool) -> None:
        """What is said of the row afterwards comes from reading it again, not from its replies."""
        member = self.caller.member
        alarms, mode, arrivals = member.alarms(), member.status.get("mode"), member.arrivals
        before, joins = self.on_row, self.begins("field.follow_wind")
        if not member.online:
            self.on_row, self.differences, self.problem = None, [], "off the air"
            return
        try:
            await self._bring_in_line(may_weaken)
            if self.on_row == before:  # then no alarm is of our making
                return
            await asyncio.sleep(_WATCH_S)
            if member.arrivals != arrivals:  # a link's trial heeds a command only once it is all up
                await self.caller.ask("version")
            # Its alarm would come only when the wind is stale, after every other stage.
            deaf = joins and not await self.caller.ask_until("status json", _hears_the_field)
        except (Silent, Refused) as error:
            self.problem = self.harm = f"cannot be read since it was sent the change ({error})"
            return

        def trouble() -> list[str]:
            new = member.alarms() - alarms - ({"unprotected"} if may_weaken else set())
            now = member.status.get("mode")
            signs = [f"has raised the alarm {name}" for name in sorted(new)]
            signs += [f"has gone into the mode {now}"] * (now != mode and now in _OUT_OF_WORK)
            signs += ["has heard no wind from its field within --wait"] * deaf
            return signs + ["has gone off the air"] * (not member.online)

        await self.caller.until(lambda: deaf or not trouble())  # some alarms only follow a restart
        self.harm = " and ".join(trouble()[:3])

    async def _bring_in_line(self, may_weaken: bool) -> None:
        on_row = self.on_row or {}
        for _ in range(_TRIES):
            try:
                steps.check(on_row, self.changes(), may_weaken)
                lines = steps.commands(on_row, self.changes())
            except steps.Held as reason:
                self.problem = f"not changed: {reason}"
                return
            await self._send(lines)
            on_row = await self._read_back()
            if self.problem or not self.changes():
                return
        self.problem = "does not keep what it is sent"

    async def _send(self, lines: list[str]) -> None:
        try:
            for line in lines:
                await self._run(line)
        except Refused as refusal:
            self.problem = f"refused: {refusal}"
        except Silent:
            pass  # a restart can cut the reply off, and reading back shows what was taken

    async def _run(self, line: str) -> None:
        member = self.caller.member
        arrivals = member.arrivals
        reply = await self.caller.ask(line)
        self.remarks += filter(_is_remark, reply.split("\n"))
        if any(words in reply for words in _RESTARTS):
            await self.caller.until(lambda: member.arrivals > arrivals)


def _hears_the_field(status: str) -> bool:
    return not _NO_FIELD_WIND.search(status)


def _awaits_another_link(text: str) -> bool:
    return text.startswith("On trial") and ("over sms" in text or "over modbus" in text)


def _is_remark(text: str) -> bool:
    return text.startswith("warning: ") or _awaits_another_link(text)
