"""sunhelm update"""

import argparse
from pathlib import Path

from sunhelm_host.errors import UserError
from sunhelm_host.monitoring.arguments import add_broker_arguments, broker_and_field
from sunhelm_host.monitoring.field import EVERYONE, Member, listed_ids
from sunhelm_host.monitoring.field_view import plain
from sunhelm_host.updating import releases, stages
from sunhelm_host.updating.courier import Courier, Delivery

_WORDS = {
    "offered": "offered",
    "checking": "checking what arrived",
    "waiting": "waiting for",
    "trial": "running it on trial, for ten minutes",
    "rolled_back": "rolled back:",
    "wrong_version": "does not run it:",
    "failed": "failed:",
    "refused": "refused it:",
}
_LASTING_CLOCKS = (None, "", "gps", "ds3231", "network", "ntp")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("release", type=Path, help="a file from `sunhelm release`")
    add_broker_arguments(parser)
    add("--to", required=True, metavar="IDS", help=f"ids with commas between, or {EVERYONE}")
    add("--first", type=int, default=1, metavar="N", help="how many go first; default 1")
    add("--wait", type=float, default=180, metavar="MINUTES", help="for a stage; default 180")


def run(arguments: argparse.Namespace) -> int:
    if not 1 <= arguments.first <= stages.LARGEST_STAGE:
        raise UserError(f"--first must be from 1 to {stages.LARGEST_STAGE}")
    if not 0 < arguments.wait <= 10_080:
        raise UserError("--wait must be above 0 and at most 10080 minutes, which is a week")
    builds = releases.read(arguments.release)
    with Courier(*broker_and_field(arguments), builds) as courier:
        courier.settle()
        names, skipped = _choose(courier, arguments.to)
        version = builds[releases.PLAIN].manifest.version
        print(f"Sending Sunhelm {version} to {len(names)} of the field '{courier.name}'.")
        show = _Changes()
        last = _wind_sources(courier.members())
        outcome = stages.roll_out(courier, names, arguments.first, 60 * arguments.wait, show, last)
        show(outcome.deliveries)
    print(f"{outcome.installed()} of {len(names) + skipped} run it.")
    if outcome.stopped:
        print(f"Stopped, since {outcome.stopped}. {len(outcome.untouched)} were not offered it.")
    return 0 if outcome.installed() == len(names) + skipped else 1


def _choose(courier: Courier, to: str) -> tuple[list[str], int]:
    """Return the trackers that can be updated, in order, and how many cannot."""
    members = {member.id: member for member in courier.members()}
    wanted, names = sorted(members) if to == EVERYONE else listed_ids(to), []
    for name in wanted:
        if name not in members:
            raise UserError(f"the field '{courier.name}' has no tracker '{plain(name[:40])}'")
        if not members[name].online:
            print(f"{name}: left out, since it is offline")
        elif not courier.takes_updates(name):
            print(f"{name}: left out, since updates are off: give it mqtt.update_key by cable")
        else:
            names.append(name)
            if members[name].status.get("time_source") not in _LASTING_CLOCKS:
                print(f"{name}: its time was typed in, and without a DS3231 the reset will lose it")
    if not names:
        hint = "" if members else ": none is seen. Check --field, and that --user may read them"
        raise UserError(f"no tracker of the field '{courier.name}' can be updated now{hint}")
    return names, len(wanted) - len(names)


def _wind_sources(members: list[Member]) -> set[str]:
    """Those on whose anemometer the others may depend. A status does not say who shares, but a
    tracker that follows nobody is the likelier to."""
    measuring = [
        member
        for member in members
        if member.status.get("gust") is not None or "anemometer" in member.alarms()
    ]
    leading = [member for member in measuring if "field_gust" not in member.status]
    return {member.id for member in leading or measuring}


class _Changes:
    """Prints a line when a tracker's state changes, and for each tenth of its download."""

    def __init__(self) -> None:
        self._shown: dict[str, str] = {}

    def __call__(self, stage: list[Delivery]) -> None:
        for delivery in stage:
            text = f"{_WORDS.get(delivery.state, delivery.state)} {delivery.why}"
            if delivery.state == "receiving":
                text = f"received {10 * delivery.have // len(delivery.build.bundle) * 10}%"
            elif delivery.state == "installed":
                text = f"installed, and reports version {delivery.build.manifest.version}"
            if self._shown.get(delivery.id) != text:
                self._shown[delivery.id] = text
                print(f"{delivery.id}: {plain(text.strip()[:200])}", flush=True)
