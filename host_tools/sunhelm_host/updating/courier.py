"""Offering a release to trackers, and answering their requests for its bytes."""

import time
from dataclasses import dataclass, field
from typing import Any

from paho.mqtt import client as paho

from sunhelm.links.update import PIECE
from sunhelm.storage.record import BLOCK
from sunhelm_host.building.memory import passes_for
from sunhelm_host.monitoring.field import Broker, Field, json_object
from sunhelm_host.updating.releases import COMPACTED, PLAIN, Build

ENDED = ("installed", "wrong_version", "rolled_back", "failed", "refused")
_OFFER_AGAIN_S = 30


@dataclass
class Delivery:
    """One tracker's update."""

    id: str
    build: Build
    state: str = "offered"  # then as the tracker reports it, or "refused" or "wrong_version"
    why: str = ""
    have: int = 0
    offered_at: float = field(default_factory=time.monotonic)


class Courier(Field):
    heard = (*Field.heard, "progress")

    def __init__(self, broker: Broker, name: str, builds: dict[str, Build]) -> None:
        super().__init__(broker, name)
        self._builds = builds
        self._reports: dict[str, dict[str, Any]] = {}
        self.deliveries: dict[str, Delivery] = {}

    def takes_updates(self, name: str) -> bool:
        return name in self._reports and "update" in self._members[name].status

    def offer(self, name: str) -> Delivery:
        report = self._reports[name]
        small = passes_for({"chip": report.get("chip"), "wifi": report.get("wifi")})
        delivery = self.deliveries[name] = Delivery(
            name, self._builds[COMPACTED if small else PLAIN]
        )
        self._send(name, delivery.build.offer)
        return delivery

    def repeat_offers(self) -> None:
        """The broker keeps no offer for a tracker that is away."""
        for delivery in self.deliveries.values():
            overdue = time.monotonic() - delivery.offered_at > _OFFER_AGAIN_S
            if overdue and delivery.state == "offered":
                delivery.offered_at = time.monotonic()
                self._send(delivery.id, delivery.build.offer)

    def cancel(self, delivery: Delivery) -> None:
        """Ask a tracker that has not switched yet to drop the release."""
        del self.deliveries[delivery.id]
        self._send(delivery.id, b"sunhelm-cancel " + delivery.build.manifest.name.encode())

    def _send(self, name: str, payload: bytes) -> None:
        self._client.publish(f"sunhelm/{name}/update", payload)

    def _take(self, client: Any, data: Any, message: paho.MQTTMessage) -> None:
        super()._take(client, data, message)
        name, _, kind = message.topic.removeprefix("sunhelm/").partition("/")
        if kind == "progress" and name in self._members:
            report = self._reports[name] = json_object(message.payload)
            delivery = self.deliveries.get(name)
            # A retained report may be from an earlier try, until the tracker has answered this one.
            if delivery and not (message.retain and delivery.state == "offered"):
                self._follow(delivery, report)

    def _follow(self, delivery: Delivery, report: dict[str, Any]) -> None:
        release, bundle = delivery.build.manifest.name, delivery.build.bundle
        refused, have = report.get("refused"), report.get("have")
        if isinstance(refused, list) and refused[:1] == [release]:
            delivery.why, delivery.state = str(refused[-1]), "refused"
        elif report.get("release") == release and isinstance(have, int) and have >= 0:
            delivery.have = have
            delivery.why, delivery.state = self._standing(delivery, report)
            end = min(have + BLOCK, len(bundle)) if delivery.state == "receiving" else 0
            for start in range(have, end, PIECE):
                head = f"{release} {start}\n".encode()
                self._send(delivery.id, head + bundle[start : start + PIECE])

    def _standing(self, delivery: Delivery, report: dict[str, Any]) -> tuple[str, str]:
        """Return the reason and the state. "installed" tells only of the file in the flash; the
        status, which a tracker sends first after its reset, tells of the code that runs."""
        state, sent = str(report.get("state")), delivery.build.manifest.version
        running = self._members[delivery.id].status.get("version")
        if state == "installed" and running != sent:
            return f"it reports version {running}, not {sent}", "wrong_version"
        return str(report.get("why")), state
