"""A field as a folder, with a site file for each row."""

from pathlib import Path

from sunhelm_host.errors import UserError
from sunhelm_host.sites.site import Site, load_site

_MOST_LINES = 10


def read_rows(folder: Path, overrides: tuple[str, ...] = ()) -> dict[str, Site]:
    """Return each site by its mqtt.id, or by its file's name if it sets none."""
    if not folder.is_dir():
        raise UserError(f"{folder} is not a folder: name the one that holds the rows' site files")
    rows: dict[str, Site] = {}
    mistakes: list[str] = []
    # A name that begins with a dot is an editor's lock, or what macOS leaves on a memory stick.
    paths = [p for p in folder.iterdir() if p.suffix.lower() == ".toml" and p.name[0] != "."]
    for path in sorted(paths):
        try:
            site = load_site(str(path), overrides)
        except UserError as error:
            mistakes += [line if path.name in line else f"{path}: {line}" for line in error.args]
            continue
        name = site.settings.mqtt.id or site.name
        if name in rows:
            mistakes.append(f"{path}: {rows[name].name}.toml has the same mqtt.id, {name}")
        rows[name] = site
    if mistakes[_MOST_LINES:]:
        mistakes[_MOST_LINES:] = [f"and {len(mistakes) - _MOST_LINES} more mistakes"]
    if mistakes or not rows:
        raise UserError(*mistakes or [f"{folder} holds no site files"])
    return rows
