"""What a user can say about a survey that the file does not say itself."""

import argparse
from dataclasses import dataclass, fields


@dataclass(frozen=True)
class Options:
    columns: str | None = None
    unit: str | None = None
    crs: str | None = None
    only: str | None = None

    @classmethod
    def given(cls, arguments: argparse.Namespace) -> "Options":
        return cls(*(getattr(arguments, field.name, None) for field in fields(cls)))


def add_survey_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the survey's file").add_argument
    add(
        "--columns",
        metavar="ORDER",
        help="in place of its headings: PNEZD, PENZD and the like, or a list such as"
        " row,skip,latitude,longitude,z",
    )
    add("--unit", help="of the lengths that name none: m, ft, usft, cm or mm")
    add("--crs", metavar="EPSG:N", help="the map's grid, to correct for its north and its scale")
    add("--only", metavar="NAMES", help="the points that are rows, as in 'R*' or 'A*,B*'")
