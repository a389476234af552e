"""The owner's public key, which a site file names and a cable takes to the board."""

from pathlib import Path

from sunhelm.storage.record import KEY
from sunhelm_host.errors import UserError
from sunhelm_host.sites.site import Site
from sunhelm_host.updating.keys import read_public


def key_path(site: Site) -> Path:
    given = Path(site.settings.mqtt.update_key).expanduser()
    beside = site.folder / given
    return beside if beside.exists() else given


def key_files(site: Site) -> dict[str, str]:
    """Return the board's key file by its path, or nothing if the site takes no updates."""
    if not site.settings.mqtt.update_key:
        return {}
    try:
        return {KEY: read_public(key_path(site))}
    except UserError as error:
        raise UserError(f"mqtt.update_key: {error}") from None
