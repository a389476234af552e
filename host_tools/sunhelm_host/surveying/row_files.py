"""The site file of each row: what the field shares, and the row's own neighbours."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

from sunhelm.settings.setting import is_secret
from sunhelm_host.errors import UserError
from sunhelm_host.flashing.calibration import IDENTITY, is_alignment
from sunhelm_host.sites.mqtt_site import CA_PATH, ca_files, read_authorities
from sunhelm_host.sites.site import Site, declared, make_site, to_toml
from sunhelm_host.sites.update_key import key_path
from sunhelm_host.surveying.ids import row_ids
from sunhelm_host.surveying.layout import listed
from sunhelm_host.writing.outputs import output_file

_HEAD = "# Written by `sunhelm survey`, which replaces this file when it is run again.\n"
_CA_FILE = CA_PATH.lstrip("/")


def shared_site(site: Site) -> tuple[Site, list[str]]:
    """Return the site as every row has it, and a note for each thing that is changed."""
    if site.settings.mount.type != "single_axis":
        raise UserError("a survey is for rows that turn on one axis: set mount.type to single_axis")
    values = {key: value for key, value in site.values.items() if not key.startswith("terrain.")}
    notes = []
    if values.pop("mqtt.id", None):
        notes.append("the site's mqtt.id is left out: each row gets its own, from its name")
    if own := [key for key in values if key in IDENTITY or is_secret(key) or is_alignment(key)]:
        notes.append(
            f"the rows' files leave out {', '.join(own)}: set these on each board,"
            " and `push` keeps them"
        )
    if "mount.row_width" not in values:
        width = site.settings.mount.row_width
        notes.append(f"mount.row_width is not set, so the rows are taken to be {width:g} m wide")
    if values.pop("mount.row_length", None):
        notes.append("mount.row_length is left out: surveyed rows are taken as endless")
    if not values.pop("mount.backtrack", True):
        notes.append(
            "mount.backtrack is switched on; unless night.position or night.angle1 is set,"
            " the rows will spend the night stowed"
        )
    if site.settings.terrain.enabled and "site.name" in values:  # it is an earlier survey's row
        values["site.name"] = values["site.name"].rpartition(": ")[0]
    shared = {key: value for key, value in values.items() if key not in own}
    place = {f"plant.{name}": site.plant[name] for name in ("latitude", "longitude")}
    made = make_site(site.name, shared | place | {"terrain.enabled": True})
    return replace(made, folder=site.folder, array=site.array), notes


def path_of(folder: Path, row: str) -> Path:
    return folder / f"{row}.toml"


def check_folder(folder: Path, names: list[str]) -> list[str]:
    """Refuse to replace a file that no survey wrote. Return a note of rows that have gone."""
    if folder.exists() and not folder.is_dir():
        raise UserError(f"{folder} is a file; --out takes a folder")
    encoding = sys.getfilesystemencoding()
    if unfit := [name for name in names if b"?" in name.encode(encoding, "replace")]:
        raise UserError(
            f"file names on this PC are {encoding}, which cannot hold {listed(unfit, ', ')}:"
            " rename the rows, or set PYTHONUTF8=1"
        )
    paths = (path_of(folder, name) for name in names)
    if foreign := [path.name for path in paths if path.exists() and not _is_ours(path)]:
        raise UserError(
            f"{folder} holds {listed(foreign, ', ')}, which no survey wrote: name another folder"
        )
    current = set(names)
    gone = sorted(p.name for p in folder.glob("*.toml") if p.stem not in current and _is_ours(p))
    return [f"left from an earlier survey, and not to be pushed: {listed(gone, ', ')}"] * bool(gone)


def _is_ours(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return _HEAD.strip().encode() in file.read(2 * len(_HEAD))


def write(
    folder: Path, site: Site, rows: dict[str, dict[str, float]], ids: dict[str, str] | None = None
) -> None:
    """`rows` holds each row's terrain settings, and `ids` its mqtt.id, by its name."""
    ids = ids or row_ids(list(rows))
    shared: dict[str, Any] = dict(site.values)
    for name in ("latitude", "longitude"):
        if site.plant[name] is not None:
            shared[f"plant.{name}"] = site.plant[name]
    for name, value in site.array.items():
        if value != declared()[f"array.{name}"].default:
            shared[f"array.{name}"] = value
    if site.settings.mqtt.update_key:
        shared["mqtt.update_key"] = str(key_path(site).resolve())
    if certificates := ca_files(site):  # the site may name it by a path from its own folder
        shared["mqtt.ca_file"] = _put_certificate(folder, certificates[CA_PATH])
    for row, terrain in rows.items():
        own = {"site.name": _row_title(site.settings.site.name, row), "mqtt.id": ids[row]}
        _put(path_of(folder, row), _HEAD + to_toml(shared | terrain | own))


def _put_certificate(folder: Path, text: str) -> str:
    path = folder / _CA_FILE
    if not path.exists() or _is_ours(path):
        _put(path, _HEAD + text)
    elif read_authorities(path) != text:
        raise UserError(f"{folder} holds another {_CA_FILE}: name another folder")
    return _CA_FILE


def _row_title(field: str, row: str) -> str:
    room = declared()["site.name"].limits - len(f": {row}".encode())
    field = field.encode()[:room].decode(errors="ignore").rstrip()
    return f"{field}: {row}" if field else row


def _put(path: Path, text: str) -> None:
    with output_file(path) as file:
        assert file
        file.write(text)
