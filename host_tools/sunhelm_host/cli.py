"""The `sunhelm` command. Only the subcommand that is asked for is imported."""

import argparse
import importlib
import io
import os
import sys

from sunhelm import __version__
from sunhelm_host.errors import UserError

# Name: (file in commands, help).
COMMANDS = {
    "simulate": ("simulate", "run the firmware against a simulated mount"),
    "check": ("check", "list every mistake in a site file"),
    "compare": ("compare", "run several tracking strategies on the same days"),
    "soak": ("soak", "run the seeded fault campaign"),
    "yield": ("yields", "compare a year's light on fixed and tracking mounts"),
    "survey": ("survey", "write a site file for each row of a field on uneven ground"),
    "monitor": ("monitor", "watch a field of trackers over MQTT, and command them"),
    "diff": ("diff", "show over MQTT where each row differs from its site file"),
    "apply": ("apply", "give rows the settings of their site files over MQTT, in stages"),
    "wiring": ("wiring", "draw how to wire a site to a board, and list the parts"),
    "build": ("build", "write a board's file system to a folder, or one file to drag onto a Pico"),
    "flash": ("flash", "install or upgrade the firmware on a board"),
    "console": ("console", "type at a board's console"),
    "pull": ("pull", "save a board's settings as a site file"),
    "push": ("push", "give a board the settings of a site file"),
    "clock": ("clock", "set a board's time from this PC's"),
    "keygen": ("keygen", "make the pair of keys that signs and checks updates"),
    "release": ("release", "sign this firmware, for an update"),
    "update": ("update", "send a release to trackers over MQTT, in stages"),
    "nmea": ("nmea", "read a GPS log with the firmware's parser"),
}


def main(argv: list[str] | None = None) -> int:
    argv = sys.argv[1:] if argv is None else argv
    parser = argparse.ArgumentParser(prog="sunhelm", description="Solar-tracker firmware tools.")
    parser.add_argument("--version", action="version", version=f"sunhelm {__version__}")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, (file, text) in COMMANDS.items():
        subparser = subparsers.add_parser(
            name, help=text, description=text[0].upper() + text[1:] + "."
        )
        if argv[:1] == [name]:
            command = importlib.import_module(f"sunhelm_host.commands.{file}")
            command.add_arguments(subparser)
            subparser.set_defaults(run=command.run)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a degree sign must not crash an ASCII terminal
    arguments = parser.parse_args(argv)
    try:
        return arguments.run(arguments) or 0
    except UserError as error:
        for line in error.args:
            print(f"error: {line}", file=sys.stderr)
    except BrokenPipeError:  # as when piped into `head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        print(f"error: {where}{error.strerror or error}", file=sys.stderr)
    except KeyboardInterrupt:
        return 130
    return 1
