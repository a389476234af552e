"""Alarms as they go out, what the broker keeps of a tracker, and the messages that seldom come."""

import json

if False:  # types only
    from collections.abc import Iterator

    from sunhelm.interfaces import Document
    from sunhelm.links.mqtt.link import Link


def take(link: "Link", kind: str, payload: bytes) -> None:
    """`kind` is the last level of the topic, or the whole of a former id's."""
    if kind == "alarm":
        _take_alarm(link, payload)
    elif "/" in kind:
        if payload == b"offline":  # the last will of a connection that a reset cut short
            link.subscribed.pop(kind.encode())
            link.publish(kind, "", True)
    elif payload != b"online":
        if kind == "online" and not link.greeting:  # a tracker that had this id has taken it away
            link.greeting = appear(link)
    elif kind == "online":
        link.unechoed.discard(kind)
        link.sent_id = 0  # an alarm that has not come back by now was dropped, and goes again
        if not link.outbox.next("mqtt"):
            link.unechoed.clear()
    elif not link.greeting:
        link.greeting = announce(link)


def _take_alarm(link: "Link", payload: bytes) -> None:
    try:
        number = json.loads(payload)["id"]
        message = link.outbox.next("mqtt", number - 1)
    except (ValueError, KeyError, TypeError):
        return  # someone else's
    if message and message["id"] == number:
        link.outbox.delivered("mqtt", message)
    if not link.outbox.next("mqtt"):
        link.unechoed.discard("alarm")


def appear(link: "Link") -> "Iterator[None]":
    """Queue one of the messages that the broker keeps at each step."""
    link.publish_online()
    yield
    link.publish_status()
    if link.updater:
        link.updater.unsent = True
    yield
    notes = link.tracker.keeper.notes
    # It is tried once: a broker may hang up on a topic that is not ours, and would do so each time.
    former, notes["mqtt_id"] = notes.get("mqtt_id", link.id), link.id
    if former != link.id:
        yield from _withdraw(link, former)
    if link.settings.discovery:
        yield from announce(link)


def _withdraw(link: "Link", former: str) -> "Iterator[None]":
    """Clear what the broker keeps under an id that this tracker no longer has."""
    from sunhelm.links.mqtt.discovery import entities

    for topic, _config in entities(link):
        link.publish(topic.replace("/sunhelm_" + link.id, "/sunhelm_" + former, 1), "", True)
        yield
    start = "sunhelm/%s/" % former
    link.subscribed[(start + "online").encode()] = start + "online"
    link.ask(0x90, link.client.subscribe, (start + "online").encode())
    for kind in ("status", "progress", "online"):
        yield
        link.publish(start + kind, "", True)
    yield


def announce(link: "Link") -> "Iterator[None]":
    """Queue one of Home Assistant's entities at each step."""
    from sunhelm.links.mqtt.discovery import entities

    for topic, config in entities(link):
        link.publish(topic, config, True)
        yield


def publish_alarm(link: "Link", message: "Document") -> None:
    from sunhelm.control import alarm_table

    tracker = link.tracker
    told = {key: message[key] for key in ("id", "event", "alarm", "time", "detail")}
    told["severity"] = alarm_table.SEVERITIES[message["severity"]]
    told["name"], told["dropped"] = tracker.settings.site.name, link.outbox.dropped
    if message["event"] == "raised":
        told["cause"], told["cure"] = alarm_table.explain(message["alarm"])[3:]
    link.await_echo("alarm")
    link.publish(link.topic + "alarm", told, alarm=message)
