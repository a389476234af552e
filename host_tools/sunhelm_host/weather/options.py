"""What a user can say about a weather file that the file does not say itself."""

import argparse
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

TURBIDITY = 3.0  # of a clear sky, where there is no file
STAMPS = {"start": 0.5, "middle": 0.0, "end": -0.5}  # steps from a row's stamp to its middle


@dataclass(frozen=True)
class Options:
    timezone: str | None = None
    date_order: str | None = None
    stamps: str | None = None
    decimal: str | None = None
    fill_gaps: float = 0  # hours
    column: tuple[str, ...] = ()  # each as NAME=HEADING

    @classmethod
    def given(cls, arguments: argparse.Namespace) -> "Options":
        said: dict[str, Any] = {
            field.name: getattr(arguments, field.name, None) for field in fields(cls)
        }
        said["column"] = tuple(said["column"] or ())
        return cls(**said)


def add_weather_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("weather").add_argument
    add("--weather", type=Path, metavar="FILE", help="EPW, TMY, CSV or a provider's download")
    add("--timezone", metavar="ZONE", help="of a plain CSV: UTC, UTC-5 or Europe/Madrid")
    add("--date-order", choices=("dmy", "mdy", "ymd"), help="of a plain CSV")
    add("--stamps", choices=tuple(STAMPS), help="where a plain CSV's times lie in their intervals")
    add("--decimal", choices=("point", "comma"), help="a plain CSV's decimal mark")
    add(
        "--column",
        action="append",
        metavar="NAME=HEADING",
        help="say what a plain CSV's column holds, by its heading or its number: time=Zeit,"
        " ghi=4, 'wind (km/h)=Wind'",
    )
    add("--fill-gaps", type=float, default=0, metavar="HOURS", help="fill gaps up to this long")
