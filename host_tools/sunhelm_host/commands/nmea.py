"""sunhelm nmea"""

import argparse
import json
import sys
from pathlib import Path

from sunhelm.dates import parse_time
from sunhelm.drivers.sensors.nmea import GPS_EPOCH, NmeaParser
from sunhelm_host.errors import UserError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="the bytes that a receiver sent")
    parser.add_argument(
        "--not-before", metavar="DATE", help="correct earlier dates for GPS week rollover"
    )


def run(arguments: argparse.Namespace) -> int:
    try:
        not_before = parse_time(arguments.not_before) if arguments.not_before else GPS_EPOCH
    except ValueError as error:
        raise UserError(f"--not-before: {error}") from None
    parser, found = NmeaParser(not_before), False
    with arguments.file.open("rb") as file:
        while chunk := file.read(65536):
            # A log that went through PowerShell or Notepad may be UTF-16; NMEA never holds a NUL.
            for time, latitude, longitude in parser.feed(chunk.replace(b"\0", b"")):
                place = {"latitude": round(latitude, 8), "longitude": round(longitude, 8)}
                print(json.dumps({"time": time, **place}))
                found = True
    if not found:
        print(f"{arguments.file}: no RMC sentence with a fix and a good checksum", file=sys.stderr)
    return 0
