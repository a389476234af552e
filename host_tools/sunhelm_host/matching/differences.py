"""Where a row differs from its file, and which of that only a cable can mend."""

from dataclasses import dataclass
from typing import Any

from sunhelm.settings.setting import is_secret
from sunhelm.settings.store import resolve
from sunhelm_host.flashing import calibration
from sunhelm_host.matching.reading import Values, in_force, is_same
from sunhelm_host.sites.site import declared

# A row that is sent another of these is lost to this broker, and keeps its password back.
WAY_TO_BROKER = ("mqtt.host", "mqtt.port", "mqtt.tls", "mqtt.ca_file", "mqtt.user")
_PC_FILES = ("mqtt.ca_file", "mqtt.update_key")  # the board has a copy, so the path is no matter
_PASSWORD_OF = {"wifi.ssid": "wifi.password", "modem.apn": "modem.password"}


@dataclass(frozen=True)
class Difference:
    key: str
    on_row: Any  # None is unset
    in_file: Any
    by_cable: bool


def differences(on_row: Values, in_file: Values, ignored: tuple[str, ...] = ()) -> list[Difference]:
    """Secrets and calibration are the row's own, and never differ."""
    own = {key: on_row[key] for key in calibration.IDENTITY if key in on_row}
    wanted = own | calibration.merged(on_row, in_file)
    keys = [
        key
        for key in declared()
        if not (is_secret(key) or calibration.is_learnt(key) or key in ignored)
        and not is_same(key, on_row.get(key), wanted.get(key))
        and not (key in _PC_FILES and on_row.get(key) and wanted.get(key))
    ]
    found = [
        Difference(k, on_row.get(k), wanted.get(k), _by_cable(k, on_row, wanted)) for k in keys
    ]
    return [each for each in found if _matters(each, changed(on_row, found))]


def changed(values: Values, changes: list[Difference]) -> Values:
    after = values | {change.key: change.in_file for change in changes}
    return {key: value for key, value in after.items() if value is not None}


def _matters(difference: Difference, goal: Values) -> bool:
    """A key that is set to its default is as good as unset, unless another key heeds that."""
    key, default = difference.key, declared()[difference.key].default
    sides = (default if side is None else side for side in (difference.on_row, difference.in_file))
    if not is_same(key, *sides):
        return True
    with_it = resolve(goal | {key: default})[0]
    without = resolve({other: value for other, value in goal.items() if other != key})[0]
    group = [other for other in declared() if other.split(".")[0] == key.split(".")[0]]
    return any(in_force(with_it, other) != in_force(without, other) for other in group)


def _by_cable(key: str, on_row: Values, wanted: Values) -> bool:
    text = str(wanted.get(key, ""))
    return (
        key.endswith(".permission")
        or key.startswith("estop.")
        or key in WAY_TO_BROKER + _PC_FILES
        or _PASSWORD_OF.get(key) in on_row
        or '"' in text  # a command has no way to quote these
        or not text.isprintable()
    )
