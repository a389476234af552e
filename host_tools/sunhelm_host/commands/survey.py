"""sunhelm survey"""

import argparse
import json
import sys
from pathlib import Path
from typing import Any

from sunhelm_host.errors import UserError
from sunhelm_host.sites.site import Site, examples, load_site
from sunhelm_host.surveying import row_files
from sunhelm_host.surveying.ids import id_notes, row_ids
from sunhelm_host.surveying.layout import Layout, check
from sunhelm_host.surveying.neighbours import terrain_values
from sunhelm_host.surveying.options import Options, add_survey_arguments
from sunhelm_host.surveying.reading import read_survey
from sunhelm_host.weather.options import add_weather_arguments
from sunhelm_host.weather.text import weather_text
from sunhelm_host.writing.outputs import check_distinct, output_file

_REPORT = "survey.html"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("site", help=f"what the rows share: a TOML file, or {', '.join(examples())}")
    add("rows", type=Path, metavar="ROWS.csv", help="each axis's name, place and height")
    add("--out", type=Path, required=True, metavar="DIR", help="gets a site file for each row")
    add("--set", action="append", default=[], metavar="KEY=VALUE", help="change a setting")
    add("--id-prefix", default="", metavar="TEXT", help="goes before each row's name in mqtt.id")
    add("--report", type=Path, metavar="FILE.html", help=f"in place of DIR/{_REPORT}")
    add("--json", action="store_true", help="print JSON in place of the sentences")
    add_survey_arguments(parser)
    add_weather_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    folder, page = arguments.out, arguments.report or arguments.out / _REPORT
    check_distinct({"--report": page}, arguments.site, arguments.rows, arguments.weather)
    if page.suffix.lower() == ".toml":
        raise UserError("--report takes an HTML file, and not a site file")
    site, notes = row_files.shared_site(load_site(arguments.site, arguments.set, strict=True))
    layout = read_survey(arguments.rows, site, Options.given(arguments))
    notes += [*layout.notes, *_checked(layout, site, arguments.rows)]
    notes += row_files.check_folder(folder, layout.names)
    prefix = getattr(arguments, "id_prefix", "")
    ids = row_ids(layout.names, prefix)
    notes += id_notes(ids, prefix)
    rows = terrain_values(layout)
    if arguments.weather:
        weather_text(arguments.weather)

    # pvlib and matplotlib take two seconds to import, which a refusal need not wait for.
    from sunhelm_host.surveying import outlook, report, summary

    result: dict[str, Any] = {"format": summary.FORMAT, "rows": len(rows), "notes": notes}
    year = outlook.add_gain(result, arguments, site, layout, rows)
    title = f"Survey of {site.settings.site.name or site.name}"
    with output_file(page) as file:
        assert file
        file.write(report.render(title, layout, site.settings, rows, year, result))
        row_files.write(folder, site, dict(zip(layout.names, rows, strict=True)), ids)
    for note in notes:
        print(f"note: {note}", file=sys.stderr)
    if arguments.json:
        print(json.dumps(result))
        return 0
    print(summary.layout_sentence(layout, site.settings.mount))
    for sentence in summary.gain_sentences(result) if year else ():
        print(sentence)
    print(f"Wrote a site file for each row to {folder}, and the report to {page}.")
    return 0


def _checked(layout: Layout, site: Site, path: Path) -> list[str]:
    try:
        return check(layout, site.settings.mount)
    except UserError as error:
        raise UserError(*(f"{path}: {line}" for line in error.args)) from None
