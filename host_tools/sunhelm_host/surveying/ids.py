"""Each row's mqtt.id: its name, as nearly as a topic allows."""

import hashlib
import re
import unicodedata
from collections import Counter

from sunhelm_host.errors import UserError
from sunhelm_host.sites.site import declared
from sunhelm_host.surveying.layout import listed

_RESERVED = ("all", "field")  # in commands and topics, these stand for the whole field
_MOST_PREFIX = 16
_DIGEST = 8  # hexadecimal digits


def row_ids(names: list[str], prefix: str = "") -> dict[str, str]:
    """By row name. The order of the rows has no say, and a name that fits a topic is kept."""
    if not re.fullmatch(rf"[\w-]{{0,{_MOST_PREFIX}}}", prefix, re.ASCII):
        raise UserError(f"--id-prefix takes up to {_MOST_PREFIX} of A to Z, digits, - and _")
    room = declared()["mqtt.id"].limits
    ids = {name: prefix + _spelt_plainly(name) for name in names}
    uses = Counter(each.lower() for each in ids.values())
    for name, plain in ids.items():
        shared = uses[plain.lower()] > 1 and plain != prefix + name
        if shared or plain == prefix or plain.lower() in _RESERVED or len(plain) > room:
            digest = hashlib.sha256(name.encode()).hexdigest()[:_DIGEST]
            ids[name] = f"{plain[: room - _DIGEST - 1]}-{digest}".lstrip("-")
    uses = Counter(each.lower() for each in ids.values())
    if same := [name for name in names if uses[ids[name].lower()] > 1]:
        raise UserError(f"rows {listed(same, ', ')} would have the same mqtt.id: rename one")
    return ids


def id_notes(ids: dict[str, str], prefix: str = "") -> list[str]:
    changed = [f"{name} is {own}" for name, own in ids.items() if own != prefix + name]
    return [f"some names cannot be an mqtt.id, so over MQTT {listed(changed)}"] * bool(changed)


def _spelt_plainly(name: str) -> str:
    """Without accents. It never begins with a dash, which a command would take for an option."""
    bare = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    return re.sub(r"[^\w-]+", "-", bare, flags=re.ASCII).strip("-")
