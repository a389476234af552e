"""What the provider of a table means by it, for those that pvlib has no reader for."""

import re
from dataclasses import dataclass, field

from sunhelm_host.errors import UserError
from sunhelm_host.weather.headings import RAYS, choose, letters, meaning
from sunhelm_host.weather.rows import checked_place
from sunhelm_host.weather.series import Place
from sunhelm_host.weather.table import DELIMITERS, Table, cells_of

_NUMBER = r"[-+]?\d+(?:[.,]\d+)?"
_STATION = r"solar(rad(iation)?)?(wm2|k?lux|k?fc)|lightk?(lux|fc)"


@dataclass
class Provider:
    name: str = "plain CSV"
    stamps: str | None = None
    place: Place | None = None
    zone: str | None = None
    units: dict[str, str] = field(default_factory=dict)  # by heading
    notes: list[str] = field(default_factory=list)


def _number(text: str, what: str) -> float:
    text = text.replace("−", "-")
    if not re.fullmatch(_NUMBER, text):
        raise UserError(f"its header gives '{text[:40]}' for the {what}, which is not a number")
    return float(text.replace(",", "."))


def _place(latitude: str, longitude: str) -> Place:
    return checked_place(_number(latitude, "latitude"), _number(longitude, "longitude"))


def _zone(hours: float) -> str:
    if abs(hours) > 14 or hours * 4 % 1:
        raise UserError(f"its header puts its times {hours:g} h from UTC, which no zone is")
    return "UTC{}{}:{:02}".format("-" if hours < 0 else "+", *divmod(round(abs(hours) * 60), 60))


def _facts(table: Table) -> dict[str, str]:
    """SAM and Open-Meteo begin with a row of names, and a row of their values."""
    for names, values in zip(table.title, table.title[1:], strict=False):
        if {"lat", "latitude"} & set(map(letters, names)):
            return dict(zip(map(letters, names), values, strict=False))
    return {}


def _fact(facts: dict[str, str], *names: str) -> str:
    return next((facts[name] for name in names if name in facts), "")


def _open_meteo(table: Table, used: dict[str, str]) -> Provider | None:
    """Means of the interval before each time. One offset holds all year, whatever the zone."""
    facts, light = _facts(table), " ".join(used.get(name, "") for name in RAYS)
    if "utcoffsetseconds" not in facts and "shortwaveradiation" not in light:
        return None
    provider = Provider("Open-Meteo", "middle" if "instant" in light else "end")
    if "locationid" in facts and len({row[0] for row in table.rows}) > 1:
        raise UserError("it holds several places; ask Open-Meteo for one")
    if "utcoffsetseconds" in facts:
        seconds = re.sub(r"\W(?=\d{3}$)(?<=\d.)", "", facts["utcoffsetseconds"])  # 3,600
        provider.zone = _zone(_number(seconds, "offset from UTC") / 3600)
        provider.place = _place(_fact(facts, "latitude"), _fact(facts, "longitude"))
    if used.get("wind") in ("windspeed10m", "windspeed"):
        provider.notes.append("its wind has no unit, so it is read as m/s; Open-Meteo's is km/h")
    return provider


def _nasa_power(table: Table, used: dict[str, str]) -> Provider | None:
    """Means of the hour after each time. LST is the whole hours of the longitude."""
    if not any(heading.startswith("allskysfc") for heading in used.values()):
        return None
    if not used.keys() & {"hour", "time", "stamp"}:
        raise UserError("it has no HR column; ask NASA POWER for hourly data")
    title = "\n".join(" ".join(row).strip() for row in table.title).replace("−", "-")
    provider = Provider("NASA POWER", "start")
    provider.units = dict(re.findall(r"^(\w+) .*\((.*)\)$", title, re.MULTILINE))
    if re.search(r"\bUTC\b", title):
        provider.zone = "UTC"
    if place := re.search(rf"Latitude:? +({_NUMBER}),? +Longitude:? +({_NUMBER})", title, re.I):
        provider.place = _place(place[1], place[2])
        if re.search(r"\bLST\b", title):
            provider.zone = _zone(round(provider.place[1] / 15))
    return provider


def _sam(table: Table, used: dict[str, str]) -> Provider | None:
    """Standard time. With a minute, a row is an instant; without, it is the hour that begins."""
    facts = _facts(table)
    hours = _fact(facts, "timezone", "tz")
    longitude = _fact(facts, "longitude", "lon", "long", "lng")
    if not (longitude and re.fullmatch(_NUMBER, hours.replace("−", "-")) and "hour" in used):
        return None
    if "dni" not in used:  # elsewhere, Beam might be on level ground
        table.header = ["dni" if letters(text) == "beam" else text for text in table.header]
    at = choose(table.header, table.named)["hour"]
    ending = any(row[at] == "24" for row in table.rows[:100])
    stamps = "middle" if "minute" in used else "end" if ending else "start"
    place = _place(_fact(facts, "latitude", "lat"), longitude)
    return Provider("SAM CSV", stamps, place, _zone(_number(hours, "time zone")))


def _solcast(table: Table, used: dict[str, str]) -> Provider | None:
    """Means of a period, whose times carry their own zone."""
    if end := re.match(r"period(start|end)", used.get("stamp", "")):
        return Provider(
            "Solcast" if "period" in map(letters, table.header) else "plain CSV", end[1]
        )
    return None


def _home_station(table: Table, used: dict[str, str]) -> Provider | None:
    """Readings at the time on the console's clock, whose zone the file does not name."""
    if re.fullmatch(_STATION, used.get("ghi", "")):
        return Provider("home station", "middle")
    return None


def provider_of(table: Table) -> Provider:
    chosen = choose(table.header, table.named)
    used = {name: letters(table.header[at]) for name, at in chosen.items()}
    tests = (_open_meteo, _nasa_power, _sam, _solcast, _home_station)
    provider = next(filter(None, (test(table, used) for test in tests)), Provider())
    if re.match("(ws|windspeed)2m", used.get("wind", "")):
        provider.notes.append("its wind is at 2 m, and is weaker than the usual wind at 10 m")
    return provider


def one_table(text: str) -> tuple[str, list[str]]:
    """Open-Meteo puts current, hourly and daily tables in one file: blank all but one."""
    if "utc_offset_seconds" not in text[:2000]:
        return text, []
    lines = text.split("\n")
    tables: dict[str, list[int]] = {}
    current: list[int] = []
    for number, line in enumerate(lines):
        if re.match(rf"\W*(location_id\W+)?\w*time\W*[{DELIMITERS}]", line):
            current = tables.setdefault(line, [])
        current.append(number)
    if len(tables) < 2:
        return text, []
    kept = max(tables, key=lambda header: (_has_light(header), len(tables[header])))
    for number in (number for header in tables if header != kept for number in tables[header]):
        lines[number] = ""
    return "\n".join(lines), [f"only its table from line {tables[kept][0] + 1} is read"]


def _has_light(header: str) -> bool:
    cells = (cell for delimiter in DELIMITERS for cell in cells_of(header[:20_000], delimiter))
    return any(found.name in RAYS for cell in cells if (found := meaning(cell)))
