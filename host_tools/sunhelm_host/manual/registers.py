"""The firmware's Modbus register map, for people and for SunSpec tools.

The layout is the firmware's own. Only the words are here, where they take no RAM on a board.
"""

import json
from collections.abc import Iterable
from typing import Any

from sunhelm.links.modbus import layout
from sunhelm.links.modbus import layout as codes

_TITLES = {
    1: "Model 1: common",
    601: "Model 601: tracker controller (a SunSpec draft)",
    layout.VENDOR_MODEL: f"Model {layout.VENDOR_MODEL}: Sunhelm",
    0xFFFF: "End of the map",
}
_EVERY_MODEL = {"ID": "The model's number.", "L": "Registers that follow.", "Pad": "Padding."}
_NO_ZONE = "Not implemented: the controller knows no time zone."
_MEANINGS = {
    1: {
        "Mn": "`Sunhelm`.",
        "Md": "`Tracker controller`.",
        "Opt": "The board's name.",
        "Vr": "The firmware's version.",
        "SN": "The chip's unique id, in hex.",
        "DA": "`modbus.address`. A write is answered, then restarts the controller.",
    },
    601: {
        "Nam": "The first 16 bytes of `site.name`, in UTF-8.",
        "Typ": "2 horizontal axis, 3 tilted axis, 5 azimuth and elevation, 99 any other.",
        "DtLoc": _NO_ZONE,
        "TmLoc": _NO_ZONE,
        "Day": _NO_ZONE,
        "GlblElCtl": "The same as ElCtl.",
        "GlblAzCtl": "The same as AzCtl.",
        "GlblCtl": "The same as Ctl.",
        "GlblAlm": "The same as Alm.",
        "Dgr_SF": "-2: angles are in hundredths of a degree.",
        "N": "1: one tracker follows.",
        "Id": "The same as Nam.",
        "ElTrgt": "Where axis 2, or a single axis, is sent.",
        "AzTrgt": "Where axis 1 of a two-axis mount is sent.",
        "ElPos": "The angle of axis 2, or of a single axis.",
        "AzPos": "The angle of axis 1 of a two-axis mount.",
        "ElCtl": "ElTrgt for manual mode.",
        "AzCtl": "AzTrgt for manual mode.",
        "Ctl": "0 automatic, 1 manual, 2 calibrate (`home`).",
        "Alm": "Bit 0: an axis cannot follow its target. Bit 1: El is obstructed. Bit 2: Az is.",
    },
    layout.VENDOR_MODEL: {
        "Stow": "The stow cause that is commanded. Write a cause to stow, and 0 for `auto`.",
        "Held": "The stow causes that are held, by a command or by a sensor.",
        "Cmd": "Write a command's number to run it. Reads 0.",
        "Mode": "The mode.",
        "FieldGust": "The field's gust, below 150 m/s. Needs `field.follow_wind`.",
        "Gust": "This unit's 3-second gust, if it has a working anemometer.",
        "MeanSpd": "Its 10-minute mean wind, likewise.",
        "StowSpd": "`wind.stow_speed`.",
        "RelSpd": "`wind.release_speed`.",
        "BatV": "The battery's voltage, if it is measured.",
        "Alm": "The controller's alarms.",
        "AlmMore": "Room for the alarms of later releases.",
        "AlmAxis1": "The alarms of axis 1.",
        "AlmAxis2": "The alarms of axis 2.",
        "Tm": "Unix time, if it is known.",
        "Uptime": "Time since the last reset.",
        "Moving": "1 while a motor runs.",
        "Spd_SF": "-1: wind is in tenths.",
        "V_SF": "-2: voltage is in hundredths.",
        "StowSt": "Whether a stow is on its way, has arrived, or is forbidden.",
    },
    0xFFFF: {"ID": "65535.", "L": "0."},
}
# The vendor model's units with their scale factors, and the names of its numbers and bits.
_UNITS = {
    **dict.fromkeys(("FieldGust", "Gust", "MeanSpd", "StowSpd", "RelSpd"), ("m/s", "Spd_SF")),
    "BatV": ("V", "V_SF"),
    "Tm": ("s", ""),
    "Uptime": ("s", ""),
}
_SYMBOLS: dict[str, tuple[str, ...]] = {
    "Stow": ("none", *codes.CAUSES),
    "Held": codes.CAUSES,
    "Cmd": codes.COMMANDS,
    "Mode": codes.MODES,
    "StowSt": codes.STOW_STATES,
    "Alm": codes.ALARMS[: codes.BITS],
    "AlmMore": codes.ALARMS[codes.BITS :],
    "AlmAxis1": codes.AXIS_ALARMS,
    "AlmAxis2": codes.AXIS_ALARMS,
}


def _models() -> dict[int, list[tuple[int, Any]]]:
    models: dict[int, list[tuple[int, Any]]] = {}
    for address, point in list(layout.points())[1:]:
        if point[0] == "ID":
            points = models[point[3]] = []
        points.append((address, point))
    return models


def _meaning(model: int, name: str) -> str:
    return (_EVERY_MODEL | _MEANINGS[model])[name]


def _table(heads: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    lines = [list(heads), ["---" for _ in heads], *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def _row(model: int, address: int, point: Any) -> list[object]:
    name, kind, size = point[:3]
    unit = ""
    if len(point) > 4 and (model == 601 or name in _UNITS):
        unit = "degrees" if model == 601 else _UNITS[name][0]
        unit = unit if point[4] == 1 else f"{1 / point[4]:g} {unit}"
    access = "RW" if name in layout.WRITABLE else "R"
    kind += f", {size} registers" if kind == "string" else ""
    return [address, name, kind + f", in {unit}" * bool(unit), access, _meaning(model, name)]


def register_tables() -> str:
    """Return the whole map as Markdown, with a second-level heading over each table."""
    parts = []
    heads = ("Address", "Name", "Type", "Access", "Meaning")
    for model, points in _models().items():
        parts += [f"## {_TITLES[model]}", _table(heads, (_row(model, *pair) for pair in points))]
    for title, kind in (("Number", "enum"), ("Bit", "bitfield")):
        points = _models()[layout.VENDOR_MODEL]
        names = [point[0] for _, point in points if point[1].startswith(kind)]
        sharing: dict[str, list[str]] = {}
        for name in names:
            meanings = ", ".join(f"{index} `{word}`" for index, word in enumerate(_SYMBOLS[name]))
            sharing.setdefault(meanings, []).append(name)
        rows = [(", ".join(shared), meanings) for meanings, shared in sharing.items()]
        heading = f"## {title}s in model {layout.VENDOR_MODEL}"
        parts += [heading, _table(("Point", f"{title}s"), rows)]
    return "\n\n".join(parts) + "\n"


def _definition(point: Any) -> dict[str, Any]:
    name, kind, size, source = point[:4]
    units, factor = _UNITS.get(name, ("", ""))
    symbols = [word.upper().replace(" ", "_") for word in _SYMBOLS.get(name, ())]
    optional = {
        "value": source if name == "ID" else None,
        "mandatory": "M" if name in ("ID", "L") else None,
        "access": "RW" if name in layout.WRITABLE else None,
        "units": units,
        "sf": factor,
        "symbols": [{"name": word, "value": value} for value, word in enumerate(symbols)],
    }
    text = _meaning(layout.VENDOR_MODEL, name).replace("`", "")
    given = {key: value for key, value in optional.items() if value}
    return {"name": name, "type": kind, "size": size, "desc": text} | given


def vendor_model_json() -> str:
    """Return the vendor model's definition, in the SunSpec JSON that pysunspec2 reads."""
    points = [_definition(point) for _, point in _models()[layout.VENDOR_MODEL]]
    group = {"name": "sunhelm", "type": "group", "label": "Sunhelm", "points": points}
    return json.dumps({"id": layout.VENDOR_MODEL, "group": group}, indent=1) + "\n"
