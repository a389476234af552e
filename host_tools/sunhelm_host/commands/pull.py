"""sunhelm pull"""

import argparse
import sys
from pathlib import Path

from sunhelm.settings.setting import is_secret
from sunhelm_host.errors import UserError
from sunhelm_host.flashing.link import connect
from sunhelm_host.flashing.ports import add_port_argument
from sunhelm_host.flashing.visit import visiting
from sunhelm_host.sites.site import to_toml
from sunhelm_host.writing.outputs import output_file


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", type=Path, help="a new TOML file (default: print it)")
    parser.add_argument("--force", action="store_true", help="replace the file if it exists")
    add_port_argument(parser)


def run(arguments: argparse.Namespace) -> int:
    path = arguments.file
    if path and path.is_file() and not arguments.force:
        raise UserError(f"{path} exists: name another file, or add --force to replace it")
    with output_file(path) as file:
        with connect(arguments.port) as link, visiting(link) as visit:
            visit.require_sunhelm()
            values = visit.settings()
        public = {key: value for key, value in values.items() if not is_secret(key)}
        (file or sys.stdout).write(to_toml(public))
    if path:
        print(f"Wrote {len(public)} settings to {path}.")
    if secrets := sorted(values.keys() - public.keys()):
        print(f"Secrets stay on the board: {', '.join(secrets)}.", file=sys.stderr)
    return 0
