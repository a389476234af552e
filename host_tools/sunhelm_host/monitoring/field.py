"""A field of trackers as an MQTT client sees it, and commands to them."""

import json
import secrets
import ssl
import threading
import time
import weakref
from dataclasses import dataclass, field
from typing import Any, Self

from paho.mqtt import client as paho
from paho.mqtt.enums import CallbackAPIVersion

from sunhelm.commands import LEVELS
from sunhelm.commands.table import look_up
from sunhelm.links.mqtt.orders import LONGEST_PAYLOAD
from sunhelm.settings.rules import is_name
from sunhelm_host.errors import UserError

EVERYONE = "all"
SIMULATED_PORT = 18830
SIMULATED_CLOCK = "sunhelm-simulator/time"  # Unix seconds, which there need not be this PC's
_CONNECT_S = 10
_MOST_BYTES = 8192
_MOST_TRACKERS = 50_000


@dataclass
class Broker:
    host: str
    port: int
    user: str = ""
    password: str = field(default="", repr=False)
    tls: bool = False
    authorities: str | None = None  # as PEM; None trusts those of this PC
    simulated: bool = False  # it is that of `sunhelm simulate --field`


@dataclass
class Member:
    id: str
    online: bool = False
    status: dict[str, Any] = field(default_factory=dict)
    heard_at: float | None = None  # None while all that is known was retained
    arrivals: int = 0  # how often it has been heard to connect

    def alarms(self) -> set[str]:
        alarms = self.status.get("alarms")
        return set(map(str, alarms)) if isinstance(alarms, list) else set()


@dataclass
class Order:
    id: str
    command: str  # its first word only: the rest may be a password
    to: str
    replies: dict[str, tuple[bool, str]] = field(default_factory=dict)


class Field:
    """Listens on paho's thread from the moment it is entered, and reconnects by itself."""

    heard: tuple[str, ...] = ("status", "online", "reply")  # each tracker's topics

    def __init__(self, broker: Broker, name: str) -> None:
        self.broker, self.name = broker, name
        self.problem = "the broker does not answer"  # empty while connected
        self.order: Order | None = None
        self._orders: weakref.WeakValueDictionary[str, Order] = weakref.WeakValueDictionary()
        self._members: dict[str, Member] = {}
        self._simulated_unix = 0
        self._clock_heard = threading.Event()
        self._retained_at = 0.0
        self._answered = threading.Event()
        client = self._client = paho.Client(CallbackAPIVersion.VERSION2)
        client.on_connect, client.on_subscribe = self._connected, self._subscribed
        client.on_disconnect, client.on_message = self._disconnected, self._take
        client.message_callback_add(SIMULATED_CLOCK, self._take_clock)
        client.reconnect_delay_set(1, 10)
        if broker.user:
            client.username_pw_set(broker.user, broker.password)
        if broker.tls:
            client.tls_set_context(ssl.create_default_context(cadata=broker.authorities))

    def __enter__(self) -> Self:
        where = f"{self.broker.host}:{self.broker.port}"
        try:
            self._client.connect(self.broker.host, self.broker.port, 30)
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", None) or error
            hint = "; is `sunhelm simulate --field` running?" * self.broker.simulated
            raise UserError(f"{where}: {cause}{hint}") from None
        self._client.loop_start()
        self._answered.wait(_CONNECT_S)
        if self.broker.simulated and not (self.problem or self._clock_heard.wait(_CONNECT_S)):
            self.problem = "this broker has no simulated field"
        if problem := self.problem:
            self.__exit__()
            raise UserError(f"{where}: {problem}")
        return self

    def __exit__(self, *_error: object) -> None:
        self._client.disconnect()
        self._client.loop_stop()

    def _connected(self, _client: Any, _data: Any, _flags: Any, reason: Any, _more: Any) -> None:
        if reason.is_failure:
            self._become(f"the broker refused: {reason}")
        else:  # at QoS 0: brokers queue only so many retained messages at QoS 1
            topics = [f"sunhelm/+/{end}" for end in self.heard]
            topics += [SIMULATED_CLOCK] * self.broker.simulated
            self._client.subscribe([(topic, 0) for topic in topics])

    def _subscribed(self, _client: Any, _data: Any, _id: int, reasons: Any, _more: Any) -> None:
        self._retained_at = time.monotonic()
        refused = any(reason.is_failure for reason in reasons)
        self._become("the broker does not let this user read sunhelm/#" if refused else "")

    def _disconnected(self, *_details: Any) -> None:
        self._become(self.problem or "the connection to the broker is lost")

    def _become(self, problem: str) -> None:
        self.problem = problem
        self._answered.set()

    def _take_clock(self, _client: Any, _data: Any, message: paho.MQTTMessage) -> None:
        if self.broker.simulated and message.payload.isdigit():
            self._simulated_unix = int(message.payload[:12])
            self._clock_heard.set()

    def _take(self, _client: Any, _data: Any, message: paho.MQTTMessage) -> None:
        name, _, kind = message.topic.removeprefix("sunhelm/").partition("/")
        full = name not in self._members and len(self._members) >= _MOST_TRACKERS
        if full or not is_name(name) or kind not in self.heard:  # amqtt sends other retained topics
            return
        if not message.payload and kind in ("status", "online"):  # it has taken another id
            self._members.pop(name, None)
            return
        member = self._members.setdefault(name, Member(name))
        if message.retain:
            self._retained_at = time.monotonic()
        if kind == "online":
            member.online = message.payload == b"online"
            member.arrivals += member.online and not message.retain
        elif kind == "status":
            member.status = json_object(message.payload)
            member.heard_at = member.heard_at if message.retain else time.monotonic()
        elif kind == "reply":
            reply = json_object(message.payload)
            if order := self._orders.get(str(reply.get("id"))):
                order.replies.setdefault(name, (reply.get("ok") is True, str(reply.get("reply"))))

    def settle(self, quiet_s: float = 0.5, most_s: float = 30) -> None:
        """Wait until the retained messages have stopped coming."""
        end = time.monotonic() + most_s
        while time.monotonic() < min(end, self._retained_at + quiet_s):
            time.sleep(0.02)

    def members(self) -> list[Member]:
        known = list(self._members.values())
        return [member for member in known if member.status.get("mqtt_field") == self.name]

    def member(self, name: str) -> Member:
        """Whatever its field. One that the broker has never heard of is offline."""
        return self._members.get(name) or Member(name)

    def other_fields(self) -> list[str]:
        names = {str(member.status.get("mqtt_field")) for member in list(self._members.values())}
        return sorted(name for name in names - {self.name, "None"} if is_name(name))

    def send(self, to: str, line: str) -> Order:
        """Publish a command, to EVERYONE or to ids with commas between."""
        words = line.split() or [""]
        try:
            command, _, level = look_up(words[0].lower(), len(words) - 1)
        except ValueError as error:
            raise UserError(str(error)) from None
        names = [EVERYONE] if to == EVERYONE else listed_ids(to)
        order = Order(secrets.token_hex(6), command, ",".join(names))
        body: dict[str, Any] = {"id": order.id, "command": line}
        if level > LEVELS.index("stow"):  # a wrong clock, here or there, must not stop a stow
            body["time"] = self._simulated_unix or int(time.time())
        payload = json.dumps(body, ensure_ascii=False).encode(errors="replace")
        if len(payload) > LONGEST_PAYLOAD:
            raise UserError(f"a command holds at most {LONGEST_PAYLOAD} bytes")
        if self.problem:
            raise UserError(f"not sent: {self.problem}")
        self.order = self._orders[order.id] = order
        # At QoS 0: paho would send any other again after an outage, when nobody expects it.
        for target in [f"field/{self.name}"] if to == EVERYONE else names:
            self._client.publish(f"sunhelm/{target}/command", payload)
        return order

    def unanswered(self, order: Order) -> list[str]:
        names = [m.id for m in self.members()] if order.to == EVERYONE else order.to.split(",")
        return sorted(name for name in names if name not in order.replies)

    def beat(self) -> None:
        self._client.publish(f"sunhelm/field/{self.name}/heartbeat", "1")


def listed_ids(text: str) -> list[str]:
    """Read ids with commas between, and return each once."""
    names = list(dict.fromkeys(name.strip() for name in text.strip(", ").split(",")))
    for name in names:
        if name == EVERYONE or not is_name(name):
            raise UserError(f"{name[:40]!r} is not a tracker's id")
    return names


def json_object(payload: bytes | bytearray) -> dict[str, Any]:
    """Anyone on the broker can publish anything."""
    try:
        value = json.loads(payload) if len(payload) <= _MOST_BYTES else None
    except (ValueError, RecursionError):
        value = None
    return value if isinstance(value, dict) else {}
