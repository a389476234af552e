"""The MQTT task: keeping a connection up, what goes out first, and what comes in."""

import asyncio
import json
from time import ticks_diff, ticks_ms

from micropython import const

from sunhelm.commands.session import Remote
from sunhelm.lazy import Scope
from sunhelm.links.mqtt.wire import NO_MEMORY, NOT_MQTT, Starved, Wire
from sunhelm.links.snapshot import snapshot

if False:  # types only
    from collections.abc import Callable, Iterator
    from typing import Any

    from sunhelm.interfaces import Connection, Controller, Document, Expect, Status
    from sunhelm.links.mqtt.shared_wind import Sharing
    from sunhelm.links.update import Updater

_IDLE_MS = const(250)
_BUSY_MS = const(20)
_ANSWER_S = const(30)
_STATUS_GAP_S = const(2)
_SILENT_S = const(180)  # without delivering, before the other links are told
_PROBE_S = const(120)
_PROVED_S = const(600)  # of uptime, after which a reset for memory has helped
# lwIP blocks even a non-blocking write once its 8000 bytes of send memory are full.
_MOST_IN_FLIGHT = const(4000)
_PACKET_COST = const(200)
_BACKLOG, _BACKLOG_MS = const(400), const(3000)  # bytes: a run of acknowledgements is fewer
_DROPPED = "the broker drops our messages: check its access list"


class Link:
    """connect.py fills in the rest, and opens each connection."""

    client: "Any"  # umqtt.simple's MQTTClient
    id: str
    topic: str  # the start of this tracker's topics
    field_topic: str
    by_wifi: bool
    patience_ms: int  # the longest that the transport may take over one call

    def __init__(self, tracker: "Controller") -> None:
        if not tracker.outbox:
            raise ValueError("MQTT needs the outbox")
        self.tracker, self.settings, self.outbox = tracker, tracker.settings.mqtt, tracker.outbox
        self.wire, self.remote = Wire(), Remote(tracker, "mqtt")
        self.stream: Connection | None = None
        self.greeting: Iterator[None] | None = None  # each step queues one packet
        self._take_verdict: Callable[[Link, int, int], None] | None = None
        self.state = "connecting"
        self.subscribed: dict[bytes, str] = {}  # a topic: its last level. No other is heeded
        self.seen: list[str | int] = []  # the ids of recent commands
        self.owed: dict[int, Document | None] = {}  # an answer's first byte and id: its alarm
        self.shown: object = None  # what the last status told; None asks for a new one
        self.in_flight = self._sent_at = self._owed_since = self._status_at = self.wind_at = 0
        self.failures = 0  # in a row
        # A broker acknowledges what its access list drops, so the link listens to its own topics.
        self.unechoed: set[str] = set()  # the last levels of those on which it has yet to hear
        self.sent_id = 0  # of the newest alarm that the broker has acknowledged
        self.probed_at = self._delivered_at = tracker.clock.uptime
        self.updater: Updater | None = None
        self._gust = 0.0  # the highest since the last status
        self._backlog, self._drained_ms = 0, ticks_ms()  # bytes that have come with no pause
        self.sharing: Sharing | None = None
        self.peak = self.shared = 0.0  # the highest gust since the last was shared, and that one

    def report(self, status: "Status") -> None:
        status["mqtt"], status["mqtt_id"] = self.condition(), self.id
        status["mqtt_field"] = self.settings.field

    def note(self, state: str) -> None:
        if state != self.state:
            self.state = state
            self.tracker.log.add("mqtt: " + state)

    def alarm_changed(self, *_alarm: object) -> None:
        self.shown = None

    def watch_wind(self) -> None:
        gust = self.tracker.wind.gust
        self.peak, self._gust = max(self.peak, gust), max(self._gust, gust)

    def watch_backlog(self) -> None:
        """The gust that matters may be queued behind a flood."""
        field, behind = self.tracker.field, self.stream and self._backlog > _BACKLOG
        if field and behind and ticks_diff(ticks_ms(), self._drained_ms) > _BACKLOG_MS:
            field.lose("it is held up behind other messages")

    def delivers(self) -> bool:
        return bool(self.stream) and self.state.startswith("connected") and not self.unechoed

    def watch_delivery(self) -> None:
        """This runs outside the link's task, so it also tells of a task that cannot run."""
        now = self.tracker.clock.uptime
        if self.delivers():
            self._delivered_at = now
            if now > _PROVED_S:
                self.tracker.keeper.notes.pop("memory_reset", None)
        failing = now - self._delivered_at >= _SILENT_S
        self.tracker.alarms.set("mqtt", failing, self.condition())

    def condition(self) -> str:
        dropped = self.unechoed and self.tracker.clock.uptime - self._delivered_at > _ANSWER_S
        return _DROPPED if dropped and self.state.startswith("connected") else self.state

    def await_echo(self, kind: str) -> None:
        if self.settings.echo:
            self.unechoed.add(kind)

    def publish_online(self) -> None:
        self.probed_at = self.tracker.clock.uptime
        self.await_echo("online")
        self.publish(self.topic + "online", "online", True)

    async def run(self, expect: "Expect") -> None:
        clock, failure = self.tracker.clock, None
        while True:
            began = None
            try:
                await self._connect(expect, failure)
                began = clock.uptime
                await self._serve(expect)
            except OSError as error:
                failure = error
            except MemoryError:
                self.note(NO_MEMORY)
                raise  # for the alarm `task`
            lasted = began is not None and clock.uptime - began > 3 * _ANSWER_S
            self.failures = 1 if lasted else self.failures + 1

    async def _connect(self, expect: "Expect", failure: "OSError | None") -> None:
        self._take_verdict = None
        with Scope():
            from sunhelm.links.mqtt import connect

            if failure:
                await connect.back_off(self, expect, failure)
            await connect.dial(self, expect)
            self._take_verdict = connect.take_verdict

    def _connection(self) -> "Connection":
        if not self.stream:
            raise OSError("the connection is closed")
        return self.stream

    async def _serve(self, expect: "Expect") -> None:
        clock = self.tracker.clock
        while True:
            expect(self.patience_ms)
            with Scope():
                arrived = await self._receive()
                if not self.owed:
                    self.in_flight = 0
                    self._queue_next(clock.uptime)
            if self.in_flight and clock.uptime - self._owed_since > _ANSWER_S:
                raise OSError("the broker does not answer")
            if self.wire.unsent:
                await self.flush()
            await asyncio.sleep_ms(_BUSY_MS if arrived or self.owed else _IDLE_MS)

    async def flush(self) -> None:
        data, self.wire.unsent = self.wire.unsent, b""
        await self._connection().send(data)
        self._sent_at = self.tracker.clock.uptime
        if not self.in_flight:
            self._owed_since = self._sent_at
        self.in_flight += len(data) + _PACKET_COST

    def ask(
        self,
        answer: int,
        call: "Callable[..., object]",
        *arguments: object,
        alarm: "Document | None" = None,
    ) -> None:
        """Have the library encode a packet, and note the first byte of the answer that is due."""
        client = self.client
        client.pid %= 65535  # the library counts past what a packet id can hold
        try:
            call(*arguments)
        except Starved:
            pass
        numbered = answer in (0x40, 0x90)
        self.owed[answer << 16 | (client.pid if numbered else 0)] = alarm

    def publish(
        self, topic: str, value: object, retain: bool = False, alarm: "Document | None" = None
    ) -> None:
        """Always at QoS 1, so that a dead connection shows at the next message."""
        if self.in_flight < _MOST_IN_FLIGHT:  # only a flood of commands gets this far
            data = (value if isinstance(value, str) else json.dumps(value)).encode()
            self.ask(0x40, self.client.publish, topic.encode(), data, retain, 1, alarm=alarm)

    def publish_status(self) -> None:
        self.shown, self._status_at = self._news(), self.tracker.clock.uptime
        status = snapshot(self.tracker)
        if status["gust"] is not None:
            status["gust"] = max(status["gust"], round(self._gust, 1))
        self._gust = 0
        status["signal"] = status.get("modem_dbm")
        if self.by_wifi:
            from sunhelm.net.wifi import signal

            status["signal"] = signal()
        self.publish(self.topic + "status", status, True)

    def _news(self) -> "tuple[str, str, bool, str | None]":
        """What is worth a status of its own when it changes. A tracking step is not."""
        supervisor = self.tracker.supervisor
        travelling = not supervisor.automatic and self.tracker.moving()
        return supervisor.mode, supervisor.reason, travelling, self.tracker.stow_watch.state

    def _queue_next(self, now: int) -> None:
        """Queue one packet, the most urgent first."""
        settings = self.settings
        alarm, age_s = self.outbox.next("mqtt", self.sent_id), now - self._status_at
        if self.sharing and self.sharing.queue(now):
            return
        if alarm and self.subscribed:  # the first subscription is for its echo
            from sunhelm.links.mqtt.notices import publish_alarm

            publish_alarm(self, alarm)
        elif self.greeting:
            try:
                next(self.greeting)
            except StopIteration:
                self.greeting = self._take_verdict = None
        elif age_s >= (settings.status_seconds if self._news() == self.shown else _STATUS_GAP_S):
            self.publish_status()
        elif self.updater and self.updater.unsent:
            self.publish(self.topic + "progress", self.updater.take_report(), True)
        elif self.unechoed and now - self.probed_at >= _PROBE_S:
            self.publish_online()
        elif settings.status_seconds > self.client.keepalive <= (now - self._sent_at) * 4 // 3:
            self.ask(0xD0, self.client.ping)  # before it runs out, unless the status will do

    async def _receive(self) -> bool:
        """Deal with at most one packet. Return whether more may be waiting."""
        wire = self.wire
        packet = wire.packet()
        if not packet:
            data = await self._connection().receive(512)
            if not (data and self._backlog):
                self._backlog, self._drained_ms = 0, ticks_ms()
            self._backlog += len(data)
            wire.feed(data)
            packet = wire.packet()
            if not packet:
                return bool(data)
        if packet[0] >> 4 == 3:
            await self._take_message(packet)
        else:
            self._take_answer(packet)
        return True

    def _take_answer(self, packet: bytes) -> None:
        kind = packet[0]
        number = int.from_bytes(packet[2:4], "big") if kind != 0x20 else 0
        if kind << 16 | number not in self.owed or (kind == 0x20 and len(packet) != 4):
            raise OSError(NOT_MQTT)
        alarm = self.owed.pop(kind << 16 | number)
        self._owed_since = self.tracker.clock.uptime
        if alarm and self.settings.echo:
            self.sent_id = alarm["id"]
        elif alarm:
            self.outbox.delivered("mqtt", alarm)
        elif kind in (0x20, 0x90) and self._take_verdict:
            self._take_verdict(self, kind, packet[-1])

    async def _take_message(self, packet: bytes) -> None:
        decoded: list[bytes] = []
        self.client.set_callback(lambda *message: decoded.extend(message))
        self.wire.readable = packet
        try:
            self.client.wait_msg()
        except (Starved, AssertionError):
            raise OSError(NOT_MQTT)
        topic, payload = decoded
        kind = self.subscribed.get(topic)
        if packet[0] & 1 and kind != "command":  # it is retained, which the library does not say
            return
        if kind in ("wind", "leader") and self.tracker.field:
            from sunhelm.links.mqtt import shared_wind

            shared_wind.take(self.tracker.field, kind, payload)
            self.watch_backlog()
        elif kind == "update" and self.updater:
            if self.updater.pieces is not None:  # these were asked for, a few at a time
                self._backlog = 0
            self.updater.take(payload)
        elif kind == "heartbeat" and self.tracker.heartbeat:
            self.tracker.heartbeat.heard()
        elif kind == "command":
            from sunhelm.links.mqtt.orders import obey

            await obey(self, payload, bool(packet[0] & 1))
        elif kind:
            from sunhelm.links.mqtt.notices import take

            take(self, kind, payload)


def attach(tracker: "Controller") -> None:
    with Scope():
        from sunhelm.links.mqtt.connect import prepare

    link = tracker.mqtt = Link(tracker)
    tracker.reporters.append(link.report)
    tracker.every_plan.append(link.watch_delivery)
    prepare(link)
