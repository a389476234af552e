"""Setting the link up, and the start and end of each connection."""

import asyncio
import errno
import os
import sys

from sunhelm.callbacks import ignore
from sunhelm.links.mqtt.wire import NO_MEMORY
from sunhelm.storage.record import KEY, exists

if False:  # types only
    from collections.abc import Iterator
    from typing import Any

    from sunhelm.interfaces import Connection, Expect
    from sunhelm.links.mqtt.link import Link

_LONGEST_PAUSE_S = 60
_REJOIN_EVERY = 10  # failures: a radio can stay "connected" after its access point drops it
_WIFI_MS = 60_000  # to join, look up a name and connect
_MODEM_MS = 330_000
# lwIP gives the first two for a port that is shut, too.
_HUNG_UP = (
    errno.ECONNRESET,
    errno.ECONNABORTED,
    errno.ENOTCONN,
    "the broker closed the connection",
)
_REFUSALS = {
    2: "the broker refused mqtt.id",
    3: "the broker is not taking clients",
    4: "the broker refused mqtt.user and mqtt.password",
    5: "the broker refused mqtt.user and mqtt.password",
}


def prepare(link: "Link") -> None:
    """Runs before the motors can, so the slow work is done here."""
    tracker, settings = link.tracker, link.settings
    link.id = settings.id or tracker.board.unique_id()
    link.topic, link.field_topic = "sunhelm/%s/" % link.id, "sunhelm/field/%s/" % settings.field
    link.by_wifi = settings.via == "wifi" if settings.via else tracker.board.wifi
    link.patience_ms = _WIFI_MS if link.by_wifi else _MODEM_MS
    link.outbox.open("mqtt")
    try:
        link.client = _client(link)
    except ImportError:
        link.note("umqtt.simple is missing: mpremote mip install umqtt.simple")
        return
    if link.by_wifi and tracker.board.wifi:
        from sunhelm.net.wifi import switch_on

        switch_on()
    tracker.alarms.listeners.append(link.alarm_changed)
    shares = tracker.settings.field.share_wind and tracker.anemometer
    if shares or tracker.field:
        from sunhelm.links.mqtt.shared_wind import Sharing

        link.sharing = Sharing(link) if shares else None
        tracker.every_tick.append(link.watch_backlog)
    if tracker.anemometer:
        tracker.every_tick.append(link.watch_wind)
    tracker.add_task("mqtt", link.run)
    if exists(KEY):
        from sunhelm.links import update

        update.attach(link)


def _client(link: "Link") -> "Any":
    """Import a private copy of the library whose `socket` is the wire. A Pico has no other."""
    modules: dict[str, Any] = sys.modules
    kept = {
        name: modules.pop(name, None) for name in ("socket", "usocket", "umqtt.simple", "umqtt")
    }
    modules["socket"] = modules["usocket"] = link.wire
    try:
        from umqtt.simple import MQTTClient
    finally:
        for name, module in kept.items():
            modules.pop(name, None)
            if module:
                modules[name] = module
    settings = link.settings
    # Bytes throughout: the library takes a text's length in characters.
    client = MQTTClient(
        ("sunhelm-" + link.id).encode(),
        settings.host,
        settings.port or (8883 if settings.tls else 1883),
        settings.user.encode() or None,
        settings.password.encode(),
        settings.keepalive_seconds,
    )
    client.set_last_will((link.topic + "online").encode(), b"offline", True, 1)
    client.set_callback(ignore)  # subscribe() wants one; the link sets its own for each message
    return client


async def dial(link: "Link", expect: "Expect") -> None:
    """Open the stream and queue CONNECT. Raise OSError if it cannot be done."""
    tracker, client = link.tracker, link.client
    await hang_up(link, expect)  # a crash may have left a stream open
    if link.state == NO_MEMORY:
        _reset_for_memory(link)
    if not link.by_wifi:
        if not tracker.modem:
            raise OSError("no Wi-Fi and no modem: set modem.type")
        stream: Connection = await tracker.modem.open_tcp(client.server, client.port)
    elif tracker.board.wifi:
        wifi, afresh = tracker.settings.wifi, link.failures % _REJOIN_EVERY == _REJOIN_EVERY - 1
        from sunhelm.net.wifi import open_tcp

        stream = await open_tcp(wifi, client.server, client.port, afresh)
    else:
        raise OSError("mqtt.via is wifi, but this board has none")
    link.stream = stream
    if link.settings.tls:
        try:
            from sunhelm.net.tls import Secure

            link.stream = Secure(stream, client.server, tracker, expect)
        except ImportError:
            raise OSError("mqtt.tls is set, but this board has no TLS")
    link.ask(0x20, client.connect)  # a clean session: the broker keeps no command for later
    link.greeting = _greet(link)
    await link.flush()


def _reset_for_memory(link: "Link") -> None:
    """A heap can have room enough, but not in one piece, and only a reset mends that.

    It is done at rest and in calm, and only if the time will come back. If the link has not
    worked for long since the last one, the next waits an hour.
    """
    tracker = link.tracker
    settings, notes = tracker.settings, tracker.keeper.notes
    idle = tracker.supervisor.automatic and not tracker.moving()
    time_returns = settings.clock.ds3231 or tracker.clock.source in ("gps", "ntp")
    allowed = "memory_reset" not in notes or tracker.clock.uptime > 3600
    if idle and allowed and (time_returns or settings.gps.enabled):
        notes["memory_reset"] = True
        tracker.log.add("mqtt: resetting, to free the memory")
        tracker.end("reboot")


def _greet(link: "Link") -> "Iterator[None]":
    """Subscribe first, so that a command sent on seeing `online` arrives."""
    settings, own, field = link.settings, link.topic, link.field_topic
    for wanted, topic in (
        (settings.echo, own + "alarm"),
        (True, own + "command"),
        (True, field + "command"),
        (link.tracker.field, field + "wind"),
        (link.tracker.field, field + "leader"),
        (link.tracker.heartbeat, field + "heartbeat"),
        (link.updater, own + "update"),
        (settings.discovery, "homeassistant/status"),
        (settings.echo, own + "online"),
    ):
        if wanted:  # at QoS 0, which a broker never sends twice
            link.subscribed[topic.encode()] = topic.rpartition("/")[2]
            link.ask(0x90, link.client.subscribe, topic.encode())
            yield
    from sunhelm.links.mqtt.notices import appear

    yield from appear(link)


def take_verdict(link: "Link", kind: int, code: int) -> None:
    """Read the return code of a CONNACK or a SUBACK."""
    if kind == 0x90:
        if code == 0x80:  # stay connected: alarms can still go out
            link.note("connected, but the broker refused a subscription")
    elif code:
        raise OSError(_REFUSALS.get(code, "the broker refused MQTT 3.1.1"))
    else:
        link.note("connected")
        link.await_echo("online")


def explain(error: OSError, was_connected: bool = False) -> str:
    cause = error.args[0] if error.args else errno.EIO
    if cause == errno.ENOMEM:
        return NO_MEMORY
    if cause in _HUNG_UP:
        if was_connected:
            return "the connection to the broker was lost"
        return "the broker is down, or mqtt.port and mqtt.tls do not fit it"
    if isinstance(cause, str):
        return cause
    if cause == errno.ECONNREFUSED:
        return "no broker listens there: check mqtt.host and mqtt.port"
    if cause < 0 and len(error.args) > 1:  # mbedTLS's numbers are negative
        return "TLS failed: check that mqtt.port is the broker's for TLS"
    return "no connection to the broker (%s)" % errno.errorcode.get(cause, error)


async def back_off(link: "Link", expect: "Expect", failure: OSError) -> None:
    link.note(explain(failure, link.state.startswith("connected")))
    pause_ms = await hang_up(link, expect)
    expect(pause_ms)
    await asyncio.sleep_ms(pause_ms)


async def hang_up(link: "Link", expect: "Expect") -> int:
    """Return the milliseconds to wait. They vary, so that a field does not return all at once."""
    expect(link.patience_ms)
    stream, link.stream, link.greeting, link.owed = link.stream, None, None, {}
    link.wire.reset()
    link.subscribed.clear()
    link.in_flight, link.wind_at = 0, -3600
    link.peak, link.shared = max(link.peak, link.shared), 0  # it may not have arrived
    if stream:
        try:
            await stream.close()
        except OSError:
            pass  # it was closed already
    longest_s = min(_LONGEST_PAUSE_S, 2 << min(link.failures, 6))
    return longest_s * (500 + os.urandom(1)[0] * 500 // 255)
