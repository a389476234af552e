"""Asking the wizard's questions, with numbered choices, help and a way back.

`back` raises Back. The questions are then run again from the first, silently, with all but the
last of the replies so far, so no question needs to know how to undo itself.
"""

from sunhelm.commands import doubts
from sunhelm.lazy import Scope
from sunhelm.settings import store
from sunhelm.settings.setting import shown

if False:  # types only
    from collections.abc import Awaitable, Callable, Sequence

    from sunhelm.commands.session import Session
    from sunhelm.interfaces import Controller, Value, Values
    from sunhelm.settings.setting import Setting


class Back(Exception):
    pass


class Cancelled(Exception):
    pass


class Interview:
    def __init__(self, tracker: "Controller", session: "Session") -> None:
        self.tracker, self._session = tracker, session
        self._by_hand = session.by_hand
        self.answers: Values = {}
        self.replies: list[Value] = []
        self._at = 0  # how many of the replies have been used in this run
        self._undone: list[Value] = []  # the reply that `back` took away, to be offered again

    def go_back(self) -> None:
        self._undone, self.replies = self.replies[-1:], self.replies[:-1]
        self.answers, self._at = {}, 0

    def before(self, key: str) -> "Value":
        """The value in force. A group that is not in use has none."""
        group, name = key.split(".")
        return getattr(getattr(self.tracker.settings, group, None), name, None)

    def current(self, key: str) -> "Value":
        return self.answers.get(key, self.before(key))

    def is_live(self) -> bool:
        return self._at >= len(self.replies)

    def say(self, text: str) -> None:
        if self.is_live():
            self._session.say(text)

    async def line(self, question: str, explanation: str) -> str:
        while True:
            text = (await self._session.ask(question + ": ")).strip()
            word = text.lower()
            if word in ("cancel", "quit"):
                raise Cancelled
            if word == "back":
                raise Back
            if word not in ("?", "help"):
                return text
            self._session.say(explanation)

    async def _reply(self, ask: "Callable[[Value], Awaitable[Value]]", default: "Value") -> "Value":
        if self.is_live():
            with Scope():
                self.replies.append(await ask(self._undone.pop() if self._undone else default))
        self._at += 1
        return self.replies[self._at - 1]

    async def yes_or_no(self, question: str, default: bool, explanation: str) -> bool:
        question += " [yes]" if default else " [no]"
        while True:
            word = (await self.line(question, explanation)).lower()
            if word in ("", "y", "yes", "n", "no"):
                return word[0] == "y" if word else bool(default)
            self._session.say("Type yes or no.")

    async def confirm(self, question: str, default: bool, explanation: str) -> bool:
        return await self._reply(lambda d: self.yes_or_no(question, d, explanation), default)

    async def pick(self, question: str, options: "Sequence[str]", explanation: str) -> int:
        """Return the index of an option. Enter takes the last."""

        async def ask(default: int) -> int:
            numbers = self._list(options)
            while True:
                text = await self.line("%s [%d]" % (question, default + 1), explanation)
                if text in numbers or not text:
                    return numbers.index(text) if text else default
                self._session.say("Type a number from 1 to %d." % len(options))

        return await self._reply(ask, len(options) - 1)

    def _list(self, options: "Sequence[str]") -> list[str]:
        numbers = [str(index + 1) for index in range(len(options))]
        for number, option in zip(numbers, options):
            self._session.say("  %s  %s" % (number, option))
        return numbers

    async def ask(
        self,
        key: str,
        question: str,
        explanation: str = "",
        default: "Value" = None,
        within: "tuple[float, float] | None" = None,
    ) -> "Value":
        """`default` serves if the setting has no value; "" lets it stay unset."""

        async def ask(offer: "Value") -> "Value":
            return await self.value(key, question, explanation, offer, within)

        now = self.current(key)
        if within and now is not None and not within[0] <= now <= within[1]:
            now = None
        self.answers[key] = await self._reply(ask, default if now is None else now)
        return self.answers[key]

    async def value(
        self,
        key: str,
        question: str,
        explanation: str,
        offer: "Value",
        within: "tuple[float, float] | None" = None,
    ) -> "Value":
        """Ask for one setting until the reply will do."""
        setting = await store.look_up(key)
        offer = setting.default if offer is None else offer
        explanation = explanation or setting.help
        if setting.kind == "flag":
            return await self.yes_or_no(question, offer, explanation)
        numbers = self._list_choices(setting)
        question += _brackets(setting, offer)
        while True:
            text = await self.line(question, "%s (%s)" % (explanation, key))
            if not text and offer == "":
                return offer if setting.kind == "text" else None
            try:
                chosen = setting.limits[numbers.index(text)] if text in numbers else text
                value = setting.parse(chosen or offer)
            except ValueError as error:
                self._session.say(str(error) if text else "This needs " + setting.expected())
                continue
            if within and not within[0] <= value <= within[1]:
                self._session.say("That is outside the travel, which is %g to %g." % within)
            elif not (text and setting.unit) or await self._is_meant(setting, value, text):
                return value

    def _list_choices(self, setting: "Setting") -> list[str]:
        if setting.kind != "choice":
            return []
        from sunhelm.settings.words import in_words

        return self._list([in_words(choice) for choice in setting.limits])

    async def _is_meant(self, setting: "Setting", value: "Value", text: str) -> bool:
        def other(key: str) -> "Value":
            if key == setting.key:
                return value
            return self.answers.get(key)  # not an old value that is about to be asked for

        doubt = doubts.doubt(setting, value, text, other)
        if doubt and (self._by_hand or self._session.by_hand):
            self._session.say(doubt + ".")
            return await self.yes_or_no("Is that what you mean?", False, doubt)
        if doubt:
            self._session.say("warning: " + doubt)
        elif setting.kind != "number" or setting.unit in ("m/s", "mm") or not doubts.is_bare(text):
            self._session.say("  That is %s." % doubts.meaning(setting, value))
        return True


def _brackets(setting: "Setting", offer: "Value") -> str:
    if offer is None or offer == "":
        return ""
    if setting.kind == "choice":
        return " [%d]" % (setting.limits.index(offer) + 1)
    return " [%s]" % (shown(setting.key, offer) + " " + setting.unit).strip()
