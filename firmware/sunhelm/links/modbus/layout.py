"""The register map, declared once. Masters rely on every address in this file:
add at the ends, and never reorder or remove. sunhelm_host.manual.registers describes each point.
"""

if False:  # types only
    from collections.abc import Iterator

    from sunhelm.interfaces import Point

BASE = 40000
VENDOR_MODEL = 64601

# A point is its name, its SunSpec type, its registers, and its source: a constant, None for "not
# implemented", or a key of the values in image.py. A reading, which changes from one moment to
# the next, also has the factor that makes it whole. An axis's key ends in El or Az.
# fmt: off
_COMMON = (
    ("Mn", "string", 16, "maker"),
    ("Md", "string", 16, "product"),
    ("Opt", "string", 8, "board"),
    ("Vr", "string", 8, "version"),
    ("SN", "string", 16, "serial"),
    ("DA", "uint16", 1, "address"),
    ("Pad", "pad", 1, None),
)
_TRACKER = (
    ("Nam", "string", 8, "name"),
    ("Typ", "enum16", 1, "type"),
    ("DtLoc", "string", 5, None),
    ("TmLoc", "string", 3, None),
    ("Day", "uint16", 1, None),
    ("GlblElCtl", "int32", 2, "manualEl", 100),
    ("GlblAzCtl", "int32", 2, "manualAz", 100),
    ("GlblCtl", "enum16", 1, "control"),
    ("GlblAlm", "bitfield16", 1, "faults"),
    ("Dgr_SF", "sunssf", 1, -2),
    ("N", "uint16", 1, 1),
    ("Id", "string", 8, "name"),
    ("ElTrgt", "int32", 2, "targetEl", 100),
    ("AzTrgt", "int32", 2, "targetAz", 100),
    ("ElPos", "int32", 2, "angleEl", 100),
    ("AzPos", "int32", 2, "angleAz", 100),
    ("ElCtl", "int32", 2, "manualEl", 100),
    ("AzCtl", "int32", 2, "manualAz", 100),
    ("Ctl", "enum16", 1, "control"),
    ("Alm", "bitfield16", 1, "faults"),
)
# Read-only points keep the writable ones apart, so that one write is one command.
_VENDOR = (
    ("Stow", "enum16", 1, "commanded"),
    ("Held", "bitfield16", 1, "held"),
    ("Cmd", "enum16", 1, 0),
    ("Mode", "enum16", 1, "mode"),
    ("FieldGust", "uint16", 1, "field_gust", 10),
    ("Gust", "uint16", 1, "gust", 10),
    ("MeanSpd", "uint16", 1, "wind_mean", 10),
    ("StowSpd", "uint16", 1, "stow_speed", 10),
    ("RelSpd", "uint16", 1, "release_speed", 10),
    ("BatV", "uint16", 1, "battery", 100),
    ("Alm", "bitfield32", 2, "alarms"),
    ("AlmMore", "bitfield32", 2, "more"),
    ("AlmAxis1", "bitfield32", 2, "axis1"),
    ("AlmAxis2", "bitfield32", 2, "axis2"),
    ("Tm", "uint32", 2, "time", 1),
    ("Uptime", "uint32", 2, "uptime", 1),
    ("Moving", "uint16", 1, "moving", 1),
    ("Spd_SF", "sunssf", 1, -1),
    ("V_SF", "sunssf", 1, -2),
    ("StowSt", "enum16", 1, "stow_state"),
)
MODELS: "tuple[tuple[int, tuple[Point, ...]], ...]" = (
    (1, _COMMON), (601, _TRACKER), (VENDOR_MODEL, _VENDOR), (0xFFFF, ()),
)
WRITABLE = (
    "DA", "GlblElCtl", "GlblAzCtl", "GlblCtl", "ElCtl", "AzCtl", "Ctl", "Stow", "Cmd", "FieldGust",
    "StowSpd", "RelSpd",
)
# fmt: on
# A name's place in these is its number, or its bit, in the registers. Masters rely on every one:
# add at the ends, and never reorder or remove.
# fmt: off
MODES = (
    "other", "starting", "setup", "waiting", "tracking", "night", "stow", "manual", "stopped",
    "cleaning", "service", "home", "fault", "safe", "locked", "estop",
)
CAUSES = ("wind", "contact", "hail", "flood", "snow", "battery", "link", "cold")
COMMANDS = ("none", "stop", "clear", "ack", "position cleaning", "position service")
AXIS_ALARMS = (
    "stall", "overcurrent", "no_motor", "encoder", "sensor", "reversed", "both_limits", "limit",
    "homing", "duty", "moved", "drift", "current_sensor", "speed",
)
ALARMS = (
    "other", "estop", "anemometer", "battery_low", "battery_sensor", "link_lost", "field_wind",
    "modem", "sim", "no_time", "clock_jump", "gps", "site", "rtc", "storage", "corrupt",
    "settings", "task", "crash", "safe_mode", "light_sensor", "foundation", "sun_lost",
    "pyranometer", "not_stowed", "brownout", "no_wind", "stow_angle", "rollback", "vane",
    "unprotected", "undone", "mqtt", "sms", "start_failed",
)
STOW_STATES = ("none", "stowing", "stowed", "blocked")
BITS = 31  # SunSpec keeps a bitfield's top bit. ALARMS runs on from Alm into AlmMore.
# fmt: on


def points() -> "Iterator[tuple[int, Point]]":
    """Yield the address and the declaration of every point, with the models' headers."""
    yield BASE, ("SunS", "uint32", 2, 0x53756E53)
    address = BASE + 2
    for model, body in MODELS:
        length = sum(point[2] for point in body)
        for point in (("ID", "uint16", 1, model), ("L", "uint16", 1, length)) + body:
            yield address, point
            address += point[2]


def address_of(name: str) -> int:
    return next(address for address, point in points() if point[0] == name)


def axis_of(name: str, axes: int) -> int:
    """Which axis El or Az is. A single axis is El; its Az is axis 2, which it lacks."""
    return axes if name == "El" else 3 - axes
