"""Reading a number that comes with a unit, a compass word or a coordinate's marks."""

if False:  # types only
    from sunhelm.settings.setting import Setting

# Each family's units: the size in the family's base unit, and the ways to write it.
_FAMILIES = (
    (
        (1, "m/s mps"),
        (1 / 3.6, "km/h kmh kph km/hr kmph"),
        (0.44704, "mph mi/h"),
        (1852 / 3600, "knots knot kn kt kts"),
    ),
    (
        (1, "mm millimetre millimeter"),
        (10, "cm centimetre centimeter"),
        (1000, "m metre meter"),
        (25.4, 'in inch inches " \u2033 \u201d'),
        (304.8, "ft foot feet '"),
    ),
    (
        (0.001, "us \u00b5s"),
        (1, "ms"),
        (1000, "s sec second"),
        (60_000, "min m minute"),
        (3_600_000, "h hr hour"),
        (86_400_000, "days d day"),
    ),
    ((1, "degrees degree deg"),),
    ((1, "deg/s degrees/s /s"), (1 / 60, "deg/min degrees/min /min")),
    ((1, "v volt"), (0.001, "mv")),
    ((1, "a amp"), (0.001, "ma")),
    ((1, "hpa mbar mb"), (10, "kpa"), (33.8639, "inhg")),
    ((1, "c celsius"), (5 / 9, "f fahrenheit")),
    ((1, "% percent"),),
)
_POINTS = "n nne ne ene e ese se sse s ssw sw wsw w wnw nw nnw"
_WINDS = ("north", "south", "east", "west")
_BEARINGS = ("mount.axis_azimuth", "wind.vane_offset")


def parse_number(text: str, may_be_thousands: bool = False) -> float:
    """Read a number with a decimal point or a decimal comma."""
    text = text.strip().replace("\u2212", "-")
    whole, comma, fraction = text.partition(",")
    if comma and may_be_thousands and len(fraction) == 3 and whole.lstrip("+-0"):
        raise ValueError("ambiguous", "write it without the comma, which could mean thousands")
    number = float(text.replace(",", "."))
    if not -1e30 < number < 1e30:
        raise ValueError("not finite")
    return number


def read(setting: "Setting", text: str) -> float:
    """Return the number in the setting's own unit. `text` is in lower case."""
    try:
        return parse_number(text, setting.limits[1] >= 1000)
    except ValueError:
        pass
    if setting.kind in ("latitude", "longitude"):
        return _coordinate(_initials(text), "ns" if setting.kind == "latitude" else "ew")
    if setting.key == "site.utc_offset":
        from sunhelm.timekeeping.local_time import parse_offset

        return parse_offset(text)
    if setting.key in _BEARINGS and text[:1].isalpha():
        return bearing(text)
    return convert(text, setting.unit, setting.limits[1] >= 1000)


def convert(text: str, unit: str, may_be_thousands: bool = False) -> float:
    """Read 50 km/h, 40cm or 30°, and return it in `unit`."""
    text = text.replace("°", "").replace("º", "").strip()
    end = len(text)
    while end and not text[end - 1].isdigit():
        end -= 1
    typed = text[end:].strip(" .")
    number = parse_number(text[:end], may_be_thousands)
    if not typed:
        return number
    for family in _FAMILIES:
        # Only a unit's first spelling names its family, since m is a metre or a minute.
        own = [size for size, names in family if names.split()[0] == unit.lower()]
        if own:
            number -= 32 if unit == "C" and typed[0] == "f" else 0
            return float("%.5g" % (number * _size(family, typed) / own[0]))
    if typed != unit.lower():
        raise ValueError
    return number


def _size(family: "tuple[tuple[float, str], ...]", typed: str) -> float:
    for word in (typed, typed[:-1] if len(typed) > 2 and typed[-1] == "s" else typed):
        for size, names in family:
            if word in names.split():
                return size
    raise ValueError("unit", "its units are " + ", ".join(row[1].split()[0] for row in family))


def _initials(text: str) -> str:
    for word in _WINDS:
        text = text.replace(word, word[0])
    return text


def bearing(text: str) -> float:
    """Read south, south-west or SSW."""
    point = _initials(text).replace("-", "").replace(" ", "")
    return _POINTS.split().index(point) * 22.5


def _coordinate(text: str, compass: str) -> float:
    """Read 40.15 S, 40°09'N or N 40 09 00."""
    text = text.replace("\u2212", "-").replace("degrees", " ").strip()
    lettered = text[-1:] in compass or text[:1] in compass
    negative = text[-1:] == compass[1] or text[:1] == compass[1]
    if lettered:
        text = (text[:-1] if text[-1:] in compass else text[1:]).strip()
    if text[:1] == "-":
        if lettered:
            raise ValueError("ambiguous", "give a minus sign or a compass letter, not both")
        text, negative = text[1:], True
    return _sexagesimal(text) * (-1 if negative else 1)


def _sexagesimal(text: str) -> float:
    for mark in "°º'\"\u2032\u2033\u2019\u201d:":
        text = text.replace(mark, " ")
    parts = [parse_number(part) for part in text.split()]
    if not 0 < len(parts) < 4 or min(parts) < 0 or max(parts[1:] + [0]) >= 60:
        raise ValueError
    if any(part != int(part) for part in parts[:-1]):
        raise ValueError("two numbers", "give latitude and longitude separately")
    return sum(part / 60**place for place, part in enumerate(parts))
