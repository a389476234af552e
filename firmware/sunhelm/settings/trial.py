"""What follows a change of settings from afar: its alarm, and the trial of a link's new settings.

All of it is stored in the settings' own record, so no power cut can part a change from its way
back. protection.py judges what else a change has weakened.
"""

import asyncio
import sys

from sunhelm.settings.store import link_of

if False:  # types only
    from collections.abc import Callable

    from sunhelm.interfaces import Controller, Expect, RemoteChanges, Values

TRIAL_MINUTES = 15  # a modem can take five to come back
# These cannot cut a link off.
_HARMLESS = (
    "mqtt.status_seconds", "mqtt.keepalive_seconds", "mqtt.discovery", "mqtt.ca_file",
    "mqtt.update_key", "sms.least_severity", "sms.daily_cap",
)  # fmt: skip
# Each secret, and the settings that say where it is sent.
_SECRETS = (
    ("mqtt.password", ("mqtt.host", "mqtt.port", "mqtt.tls")),
    ("wifi.password", ("wifi.ssid",)),
    ("modem.password", ("modem.apn",)),
)


def resume(tracker: "Controller", remote: "RemoteChanges") -> None:
    """Call at each start. A trial that a reset cut short begins again."""
    tracker.alarms.set("unprotected", "unprotected" in remote, remote.get("unprotected", ""))
    undone = tracker.keeper.notes.pop("undone", "")
    tracker.alarms.set("undone", bool(undone), undone)
    if "on_trial" in remote:
        tracker.unconfirmed.update(remote["on_trial"])
        tracker.add_task("link trial", lambda expect: _hold_trial(tracker, expect))


async def accept(tracker: "Controller") -> None:
    """Someone at the console takes the wind protection as it now is."""

    def forget(_values: "Values", remote: "RemoteChanges") -> None:
        remote.pop("trusted", None)
        remote.pop("unprotected", None)

    await _rewrite(tracker, forget)
    tracker.alarms.set("unprotected", False)


async def _hold_trial(tracker: "Controller", expect: "Expect") -> None:
    expect(None)
    ends_at, waiting = tracker.clock.uptime + 60 * TRIAL_MINUTES, tracker.unconfirmed
    while waiting and tracker.clock.uptime < ends_at and not tracker.supervisor.safe_mode:
        await asyncio.sleep_ms(200)
    while tracker.supervisor.urgent and tracker.moving():  # saving would pause the stow
        await asyncio.sleep_ms(1000)

    reboot = False

    def end(values: "Values", remote: "RemoteChanges") -> None:
        nonlocal reboot
        if waiting:
            tried = dict(values)
            _go_back(values, remote)
            if sys.platform == "esp32":
                from sunhelm.net.wifi_heap import needs_reset

                reboot = needs_reset(tried, values)
        end_trial(remote)

    await _rewrite(tracker, end)
    if waiting:
        tracker.keeper.notes["undone"] = "no command came over " + " or ".join(sorted(waiting))
        tracker.end("reboot" if reboot else "restart")
    else:
        tracker.log.add("the links' new settings are confirmed")


def end_trial(remote: "RemoteChanges") -> None:
    remote.pop("on_trial", None)
    remote.pop("before", None)
    remote.pop("protection", None)


def _go_back(values: "Values", remote: "RemoteChanges") -> None:
    for key, value in remote.get("before", {}).items():
        values.pop(key, None)
        if value is not None:
            values[key] = value
    if "protection" in remote:
        remote["trusted"], weakened = remote["protection"]
        remote.pop("unprotected", None)
        if weakened:
            remote["unprotected"] = weakened


async def _rewrite(tracker: "Controller", edit: "Callable[[Values, RemoteChanges], None]") -> None:
    from sunhelm.settings.store import Transaction

    async with Transaction(tracker) as change, tracker.keeper.at_rest():
        if not tracker.ending:  # or the record is already that of the next run
            edit(change.values, change.remote)
            await change.save()


def put_on_trial(
    tracker: "Controller", link: str, values: "Values", before: "Values", remote: "RemoteChanges"
) -> list[str]:
    """Put a change from `link` on trial, and return what its sender must be told."""
    told = _withhold_secrets(values, before, remote)
    keys = [key for key in set(before) | set(values) if values.get(key) != before.get(key)]
    links = {_link_at_risk(tracker, key, link) for key in keys} - {""}
    if not (links or tracker.unconfirmed):
        return told
    # All that is changed from afar during a trial goes back with it: half a change may not work.
    earlier = remote.get("before", {}) if tracker.unconfirmed else {}
    if not earlier:
        remote["protection"] = dict(remote.get("trusted", {})), remote.get("unprotected", "")
    remote["before"] = {key: before.get(key) for key in keys}
    remote["before"].update(earlier)
    remote["on_trial"] = sorted(links | tracker.unconfirmed)
    told.append(
        "On trial: send any command over %s within %d minutes, or this is undone."
        % (" and over ".join(remote["on_trial"]), TRIAL_MINUTES)
    )
    return told


def take_local(
    tracker: "Controller", keys: list[str], values: "Values", remote: "RemoteChanges"
) -> None:
    """Whoever sets a link at the console ends a trial, and may send a password anywhere."""
    if any(link_of(key) for key in keys):
        end_trial(remote)
        tracker.unconfirmed.clear()
    for key in keys:
        remote.get("before", {}).pop(key, None)
        remote.get("withheld", {}).pop(key, None)
    _withhold_secrets(values, values, remote)


def _link_at_risk(tracker: "Controller", key: str, sender: str) -> str:
    """The link that this setting could cut off, if that link is in use or is on trial."""
    group = key.split(".")[0]
    by_modem = tracker.mqtt and not tracker.mqtt.by_wifi
    if group == "modem":
        group = "mqtt" if by_modem and sender != "sms" else "sms"
    elif group == "wifi":
        group = "mqtt"
    in_use = {"mqtt": tracker.mqtt, "sms": tracker.sms, "modbus": tracker.settings.modbus.address}
    at_risk = in_use.get(group) or group in tracker.unconfirmed
    return group if at_risk and key not in _HARMLESS else ""


def _withhold_secrets(values: "Values", before: "Values", remote: "RemoteChanges") -> list[str]:
    """Take a secret out of `values` while they would send it elsewhere, and put it back after.
    Its copy then stays, since the change that put it back may yet be undone."""
    withheld, told = remote.pop("withheld", {}), []
    for secret, destination in _SECRETS:
        stored = withheld.get(secret)
        if before.get(secret):
            stored = {key: before.get(key) for key in destination + (secret,)}
        if not stored:
            continue
        if _is_same_destination(stored, values, destination):
            values[secret] = stored[secret]
        else:
            withheld[secret] = stored
            if values.pop(secret, None):
                told.append("%s is kept back: it is sent only where it was stored for." % secret)
    if withheld:
        remote["withheld"] = withheld
    return told


def _is_same_destination(stored: "Values", values: "Values", keys: "tuple[str, ...]") -> bool:
    if keys[1:] and values.get("mqtt.tls"):  # the certificate proves the host, on any port
        keys = keys[:1]
    return all((stored[key] or None) == (values.get(key) or None) for key in keys)
