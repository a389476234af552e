"""sunhelm check"""

import argparse

from sunhelm.settings import rules
from sunhelm_host.building import memory
from sunhelm_host.errors import UserError
from sunhelm_host.sites.boards import board_notes, check_wiring, load_board
from sunhelm_host.sites.mqtt_site import ca_files
from sunhelm_host.sites.site import load_site
from sunhelm_host.sites.update_key import key_files


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("site", help="a TOML file or an example")
    parser.add_argument(
        "--board", metavar="NAME", help="also check the wiring and the memory on this board"
    )


def run(arguments: argparse.Namespace) -> int:
    site = load_site(arguments.site, strict=True)
    board = load_board(arguments.board) if arguments.board else None
    problems = check_wiring(site.settings, board) if board else []
    for read_files in (ca_files, key_files):
        try:
            read_files(site)
        except UserError as error:
            problems += error.args
    if problems:
        raise UserError(*problems)
    settings, place = site.settings, site.settings.site
    where = "from GPS" if settings.gps.enabled or settings.modem.gnss else "not set"
    if place.latitude is not None:
        where = f"{place.latitude:.4f}, {place.longitude:.4f}"
    print(f"ok: {len(site.values)} settings; mount {site.settings.mount.type}; place {where}")
    timeless = not (settings.gps.enabled or settings.clock.ds3231 or settings.modem.type != "none")
    if timeless and not settings.clock.ntp and settings.tracking.strategy != "ldr":
        print("note: with no GPS, DS3231 or clock.ntp, it needs `sunhelm clock` after every reset")
    for note in board_notes(board) if board else ():
        print(f"note: {note}")
    if board:
        print(memory.judge(site.values, board).line())
    if missing := ", ".join(rules.axis_needs(site.settings)):
        print(f"note: the board will wait in setup until it has {missing}")
    return 0
