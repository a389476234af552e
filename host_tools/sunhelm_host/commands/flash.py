"""sunhelm flash"""

import argparse

from rich.console import Console
from rich.progress import BarColumn, DownloadColumn, Progress, TimeRemainingColumn

from sunhelm.settings.store import resolve
from sunhelm.storage.record import PART
from sunhelm_host.building import image
from sunhelm_host.commands.build import add_site_and_board, site_and_board
from sunhelm_host.errors import UserError
from sunhelm_host.flashing import fit, health, rewiring, upgrade
from sunhelm_host.flashing.link import connect
from sunhelm_host.flashing.ports import add_port_argument
from sunhelm_host.flashing.visit import Visit, describe_state, visiting
from sunhelm_host.sites import mqtt_site
from sunhelm_host.sites.boards import check_wiring

_UPDATE_FILES = ("/data/update.a", "/data/update.b", PART)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_site_and_board(parser)
    add_port_argument(parser)
    parser.add_argument(
        "--rewired",
        action="store_true",
        help="allow other pins, or another `invert`, on a board that is set up",
    )
    parser.add_argument(
        "--anyway",
        action="store_true",
        help="upgrade a board whose memory is too small for its site",
    )
    parser.add_argument(
        "--erase-first",
        action="store_true",
        help="remove the old firmware first, on a board with no room for both; settings are kept",
    )


def run(arguments: argparse.Namespace) -> int:
    values, board = site_and_board(arguments)
    files = image.firmware(board) | mqtt_site.board_files(arguments.site, board)
    with connect(arguments.port) as link:
        with visiting(link) as visit:
            fit.check_hardware(visit, board)
            upgrade.recover(visit)
            kept = visit.settings()
            if not arguments.rewired:
                rewiring.refuse_changes(visit, kept, board)
            unasked = bool(kept) and not getattr(arguments, "anyway", False)
            fit.check_memory(visit, kept or values, board, refuse=unasked)
            if kept:
                for problem in check_wiring(resolve(kept)[0], board):
                    print(f"warning: {problem}")
            elif values:
                files |= image.stored_settings(values)
            backups = {} if visit.installed else _backups(visit, files)
            libraries = fit.libraries(visit, kept or values, spare=True)
            if arguments.erase_first and visit.installed:
                upgrade.erase_firmware(visit)
            rewiring.rest_outputs(visit, board, files)
            on_trial = _install(visit, files | backups | libraries)
            visit.reset_for_wifi(board["chip"], kept, kept)
            if backups:
                print(f"The program that was on the board is kept as {' and '.join(backups)}.")
            if kept:
                print("Kept the board's settings and calibration.")
            if kept and not values.items() <= kept.items():
                print(f"The site file differs; `sunhelm push {arguments.site}` applies it.")
        status = health.watch(link)
        print(describe_state(link, status))
        if on_trial and "rollback" in status["alarms"]:
            raise UserError("the new firmware did not start, so the board has gone back")
        health.require_health(link, status)
    return 0


def _backups(visit: Visit, files: image.Files) -> image.Files:
    """Someone else's boot.py and main.py."""
    found = {path: visit.read(path) for path in ("/boot.py", "/main.py")}
    return {path + ".old": data for path, data in found.items() if data and data != files[path]}


def _install(visit: Visit, files: image.Files) -> bool:
    """Return whether the board has an earlier bundle to go back to, and a new one to try."""
    changed = upgrade.differing(visit, files) if visit.installed else dict(files)
    stale = upgrade.leftovers(visit, image.PACKAGE, files)
    if not changed and not stale:
        print(f"All {len(files)} files on {visit.link.port} are up to date, by SHA-256.")
        return False
    print(f"Copying {len(changed)} of {len(files)} files to {visit.link.port}.", flush=True)
    on_trial = image.BUNDLE in changed and visit.has(image.BUNDLE)
    if on_trial:
        changed[image.NEW_BUNDLE] = changed.pop(image.BUNDLE)
        # An update over MQTT that was under way is given up, and its room is needed.
        for path in filter(visit.has, _UPDATE_FILES):
            visit.link.execute(f"os.remove({path!r})")
    terminal = Console(stderr=True)
    columns = (BarColumn(), DownloadColumn(), TimeRemainingColumn())
    with Progress(*columns, console=terminal, disable=not terminal.is_terminal) as bar:
        task = bar.add_task("", total=None)
        upgrade.install(
            visit, changed, stale, lambda sent, total: bar.update(task, completed=sent, total=total)
        )
    print("Verified by SHA-256, and installed.", flush=True)
    if on_trial:
        print("If it fails three boots before it has run for ten minutes, the board goes back.")
    return on_trial
