"""Drawing the registers that seldom change. Loaded when one of them has."""

import asyncio
from struct import pack

from sunhelm.links.modbus import layout

if False:  # types only
    from sunhelm.interfaces import Controller, Reading, Status, Values

_FORMS = {"int32": ">i", "uint32": ">I", "bitfield32": ">I", "sunssf": ">h"}  # else ">H"
_HORIZONTAL, _TILTED, _DUAL, _OTHER = 2, 3, 5, 99  # model 601's types
_STILL_ON_TARGET = ("moved", "drift", "current_sensor")


async def draw(tracker: "Controller", status: "Status") -> "tuple[bytearray, list[Reading]]":
    """Return every register, and the offset, format, status key and factor of each reading."""
    values = _values(tracker, status)
    image, readings = bytearray(), []
    for _address, point in layout.points():
        await asyncio.sleep_ms(0)
        kind, size, source = point[1:4]
        form, value = _FORMS.get(kind, ">H"), values.get(source, source)
        if len(point) > 4:
            if source[-2:] in ("El", "Az"):
                source = source[:-2] + str(layout.axis_of(source[-2:], len(tracker.axes)))
            readings.append((len(image), form, source, point[4]))
            value = 0
        if kind == "string":
            image.extend(_text(value or "", 2 * size))
        else:
            missing = 0x8000 if kind == "pad" else 0xFFFF
            image.extend(pack(form, missing if value is None else value))
    return image, readings


def _text(text: str, size: int) -> bytes:
    while len(text.encode()) > size:  # never half a character
        text = text[:-1]
    return text.encode() + bytes(size - len(text.encode()))


def _values(tracker: "Controller", status: "Status") -> "Values":
    settings = tracker.settings
    commanded = [cause for cause, by_command in status["stow"] if by_command]
    commanded.sort(key=lambda cause: -getattr(settings, cause).priority)
    homed = status["homed1"] and status.get("homed2", True)
    values = _alarms(status["alarms"], len(tracker.axes))
    values.update(
        maker="Sunhelm",
        product="Tracker controller",
        board=tracker.board.name,
        version=status["version"],
        serial=tracker.board.unique_id(),
        address=settings.modbus.address,
        name=status["name"],
        type=_type(settings.mount.type, status["tilt"]),
        control=1 if status["manual"] else 0 if homed else 2,
        commanded=layout.CAUSES.index(commanded[0]) + 1 if commanded else 0,
        held=sum(1 << layout.CAUSES.index(cause) for cause, _ in status["stow"]),
        mode=_number(status["mode"], layout.MODES),
        stow_state=_number(status["stow_state"], layout.STOW_STATES),
    )
    return values


def _number(name: str, names: "tuple[str, ...]") -> int:
    return names.index(name) if name in names else 0  # "other"


def _type(mount: str, tilt: float) -> int:
    if mount == "single_axis" and abs(tilt) < 90:
        return _TILTED if tilt else _HORIZONTAL
    return _DUAL if mount == "azimuth_elevation" else _OTHER


def _alarms(names: list[str], axes: int) -> "Values":
    words = {"alarms": 0, "more": 0, "axis1": 0, "axis2": 0, "faults": 0}
    for name in names:
        stem, axis = name[:-1], name[-1]
        if axis in "12" and stem in layout.AXIS_ALARMS:
            words["axis" + axis] |= 1 << layout.AXIS_ALARMS.index(stem)
            if stem not in _STILL_ON_TARGET:
                words["faults"] |= 1  # model 601's SetPoint
            if stem in ("stall", "overcurrent"):  # and its ObsEl or ObsAz
                words["faults"] |= 2 if int(axis) == layout.axis_of("El", axes) else 4
        else:
            more, bit = divmod(_number(name, layout.ALARMS), layout.BITS)
            words["more" if more else "alarms"] |= 1 << bit
    return words
