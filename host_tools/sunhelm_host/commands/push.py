"""sunhelm push"""

import argparse
import sys
from typing import Any

from sunhelm import __version__
from sunhelm.settings.setting import is_secret
from sunhelm.storage.record import KEY
from sunhelm_host.building import image
from sunhelm_host.errors import UserError
from sunhelm_host.flashing import calibration, fit, health, upgrade
from sunhelm_host.flashing.link import connect
from sunhelm_host.flashing.ports import add_port_argument
from sunhelm_host.flashing.visit import Visit, describe_state, visiting
from sunhelm_host.sites import mqtt_site
from sunhelm_host.sites.boards import check_wiring
from sunhelm_host.sites.site import Site, load_site, make_site
from sunhelm_host.sites.update_key import key_files


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("site", help="a TOML file or an example")
    parser.add_argument(
        "--file-wins",
        action="store_true",
        help="treat a surveyed row's file as any other: take its calibration too",
    )
    add_port_argument(parser)


def run(arguments: argparse.Namespace) -> int:
    site = load_site(arguments.site)
    in_file = site.values
    with connect(arguments.port) as link:
        with visiting(link) as visit:
            board = visit.require_sunhelm()
            _check_release(visit)
            upgrade.recover(visit)
            old = visit.settings()
            file_wins = getattr(arguments, "file_wins", False)
            if calibration.is_surveyed(in_file) and not file_wins:
                _check_shared_wind(old, in_file)
            new = _checked(calibration.merged(old, in_file, file_wins), board)
            if visit.has(image.BUNDLE):  # a frozen image has room for any site
                fit.check_memory(visit, new, board)
            files = (image.stored_settings(new) if new != old else {}) | fit.libraries(visit, new)
            files |= _certificate(visit, site) | _update_key(visit, site)
            if files:
                upgrade.install(visit, files, [], lambda _sent, _total: None)
            visit.reset_for_wifi(board["chip"], old, new)
            _show_changes(old, new)
            if mqtt_site.CA_PATH in files:
                print(f"Copied {site.settings.mqtt.ca_file} to {mqtt_site.CA_PATH}.")
            if KEY in files:
                print(f"Copied {site.settings.mqtt.update_key} to {KEY}: updates are on.")
            if kept := sorted(new.keys() - in_file.keys()):
                print(f"Kept from the board: {', '.join(kept)}.")
            if passed := sorted(key for key in in_file if new.get(key) != in_file[key]):
                print(
                    f"The board's own calibration stays. Not taken from the file:"
                    f" {', '.join(passed)}. To take them, add --file-wins."
                )
        status = health.watch(link)
        print(describe_state(link, status))
        health.require_health(link, status)
    return 0


def _check_release(visit: Visit) -> None:
    """The file is checked against this release's settings, so the board must have the same."""
    version = visit.link.evaluate("__import__('sunhelm').__version__")
    if version != __version__:
        raise UserError(
            f"the board has Sunhelm {version} and this is {__version__}: run `sunhelm flash` first"
        )


def _check_shared_wind(on_board: dict[str, Any], in_file: dict[str, Any]) -> None:
    """One file for the whole field would silence the one row that has the anemometer."""
    if on_board.get("field.share_wind") and "field.share_wind" not in in_file:
        raise UserError(
            "this board shares its wind with the field, and the file would stop that:"
            " survey again with this board's own site file, or set field.share_wind in the file",
            "nothing was changed on the board",
        )


def _checked(values: dict[str, Any], board: dict[str, Any]) -> dict[str, Any]:
    try:
        site = make_site("", values)
        if problems := check_wiring(site.settings, board):
            raise UserError(*problems)
    except UserError as error:
        raise UserError(*error.args, "nothing was changed on the board") from None
    return site.values


def _certificate(visit: Visit, site: Site) -> image.Files:
    """The broker's authority, unless the board has it. A pulled file may name one on another PC."""
    try:
        texts = mqtt_site.ca_files(site)
    except UserError as error:
        kept = visit.has(mqtt_site.CA_PATH)
        outcome = "the board keeps its certificate" if kept else "MQTT cannot connect without it"
        print(f"warning: {error}; {outcome}", file=sys.stderr)
        return {}
    return upgrade.differing(visit, image.encoded(texts))


def _update_key(visit: Visit, site: Site) -> image.Files:
    """The owner's public key, unless the board has it."""
    try:
        return upgrade.differing(visit, image.encoded(key_files(site)))
    except UserError as error:
        outcome = "the board keeps its key" if visit.has(KEY) else "updates stay off"
        print(f"warning: {error}; {outcome}", file=sys.stderr)
        return {}


def _show_changes(old: dict[str, Any], new: dict[str, Any]) -> None:
    changed = sorted(key for key in old | new if old.get(key) != new.get(key))
    for key in changed:
        before, after = (repr(side[key]) if key in side else "(unset)" for side in (old, new))
        print(f"{key}: changed" if is_secret(key) else f"{key}: {before} -> {after}")
    if not changed:
        print("The board has these settings already.")
