"""Signed updates over MQTT. This part gathers the messages, and the other files act on them.

docs/updates.md describes the messages. The record `update` holds the release that was accepted,
and the size of /sunhelm.part says how much of it has arrived.
"""

import asyncio

from sunhelm.lazy import Scope

if False:  # types only
    from sunhelm.interfaces import Controller, Document, Expect, Status, UpdateState
    from sunhelm.links.mqtt.link import Link

PIECE = 1024  # bytes in one message


class Updater:
    def __init__(self, tracker: "Controller") -> None:
        self.tracker = tracker
        self.state: UpdateState = "idle"
        self.release = self.why = ""
        self.have = 0  # bytes in flash
        # Those that follow, during a download. A full heap has no room for them in one piece.
        self.pieces: list[bytes] | None = None
        self.wanted = 0  # how many of them were asked for
        self.request = b""  # an offer or a cancellation that is waiting for its turn
        self.refused: tuple[str, str] | None = None  # the last offer's release, and why
        self.starts: list[int] = []  # the uptimes at which the latest downloads began
        self.unsent = False
        self._chip = tracker.board.chip()  # by which the sender picks a build

    def become(self, state: "UpdateState", why: str = "") -> None:
        if state != self.state:
            self.tracker.log.add(" ".join(("update", self.release, state, why)))
        self.state, self.why, self.unsent = state, why, True

    def take(self, payload: bytes) -> None:
        if payload.startswith(b"sunhelm-"):
            self.request = payload
        elif self.pieces is not None:
            arrived = self.arrived()
            head = ("%s %d\n" % (self.release, self.have + arrived)).encode()
            due = min(PIECE, self.wanted - arrived)
            if due and payload.startswith(head) and len(payload) == len(head) + due:
                self.pieces.append(payload[len(head) :])

    def arrived(self) -> int:
        return sum(map(len, self.pieces or ()))

    def take_report(self) -> "Document":
        self.unsent = False
        return {
            "state": self.state,
            "release": self.release,
            "have": self.have,
            "why": self.why,
            "refused": self.refused,
            "chip": self._chip,
            "wifi": self.tracker.board.wifi,
        }

    def report(self, status: "Status") -> None:
        status["update"] = self.state

    async def run(self, expect: "Expect") -> None:
        expect(None)
        while True:
            await self._carry_on()
            while not self.request:
                await asyncio.sleep_ms(500)
            await self._take_request()

    async def _carry_on(self) -> None:
        with Scope():
            from sunhelm.links.update.steps import carry_on

            await carry_on(self)

    async def _take_request(self) -> None:
        from sunhelm.links.update.offers import take_request

        await take_request(self)


def attach(link: "Link") -> None:
    updater = link.updater = Updater(link.tracker)
    link.tracker.reporters.append(updater.report)
    link.tracker.add_task("update", updater.run)
