"""sunhelm release"""

import argparse
import re
import sys
from pathlib import Path

from sunhelm import __version__
from sunhelm.links.update.release import numbers
from sunhelm_host.building import image
from sunhelm_host.compacting import PASSES
from sunhelm_host.errors import UserError
from sunhelm_host.updating import keys, releases
from sunhelm_host.updating.sources import keep_source
from sunhelm_host.writing.outputs import check_distinct


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--key", type=Path, required=True, metavar="KEYFILE", help="from `sunhelm keygen`")
    add("--out", type=Path, required=True, metavar="FILE", help="where the release goes")
    add("--replaces", metavar="VERSION", help="let it replace newer firmware, up to this version")


def run(arguments: argparse.Namespace) -> int:
    replaces = arguments.replaces or __version__
    if not re.fullmatch(r"[0-9]{1,4}(\.[0-9]{1,4}){2}", replaces):
        raise UserError(f"--replaces takes a version such as {__version__}")
    if numbers(replaces) < numbers(__version__):
        raise UserError(f"--replaces is for going back: this is {__version__}, which is newer")
    check_distinct({"--out": arguments.out}, arguments.key, keys.public_path(arguments.key))
    key, sources = keys.read_private(arguments.key), image.package_sources()
    bundles = {
        releases.PLAIN: image.bundled(sources),
        releases.COMPACTED: image.bundled(sources, PASSES),
    }
    arguments.out.parent.mkdir(parents=True, exist_ok=True)
    arguments.out.write_bytes(releases.encode(key, bundles, __version__, replaces))
    try:
        for bundle in bundles.values():
            keep_source(bundle, sources)
    except OSError as error:
        print(f"warning: simulated trackers will not be able to run it: {error}", file=sys.stderr)
    largest = max(map(len, bundles.values())) // 1024
    print(f"Wrote {arguments.out}: Sunhelm {__version__}, signed; at most {largest} kB a tracker.")
    return 0
