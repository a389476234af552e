"""Turning a write into a console command. Loaded for the one write.

Masters write the same values over and over, so a write that asks for what is already so runs
nothing: it spends neither the rate limit, nor the log, nor the flash.
"""

from struct import unpack_from

from sunhelm.commands import LEVELS
from sunhelm.commands.session import Remote
from sunhelm.control import modes
from sunhelm.control.stow import COMMAND
from sunhelm.links.modbus import layout

if False:  # types only
    from sunhelm.links.modbus.server import Server
    from sunhelm.settings.types import AxisSettings

_NOT_ALLOWED, _ILLEGAL_ADDRESS, _ILLEGAL_VALUE, _FAILED, _BUSY = 1, 2, 3, 4, 6
_AUTOMATIC, _MANUAL, _CALIBRATE = 0, 1, 2
_NO_ANGLE = -0x80000000


class _Refused(Exception):
    """Holds an exception code."""


async def write(server: "Server", address: int, data: bytes, broadcast: bool) -> int:
    """Return a Modbus exception code, or 0."""
    try:
        values = _decode(address, data)
        if "Stow" in values:
            cause = _choice(("",) + layout.CAUSES, values["Stow"])
            await _stow(server, cause)
            server.last_stow = (address, data), cause
        elif "Cmd" in values:
            await _command(server, _choice(layout.COMMANDS, values["Cmd"]))
        elif "DA" in values:
            if not broadcast:  # every unit would get the same address
                await _set(server, "modbus", {"address": values["DA"]})
        elif "StowSpd" in values or "RelSpd" in values:
            names = {"StowSpd": "stow_speed", "RelSpd": "release_speed"}
            await _set(server, "wind", {names[name]: values[name] / 10 for name in values})
        else:
            await _control(server, values)
    except _Refused as refusal:
        return refusal.args[0]
    return 0


def _decode(start: int, data: bytes) -> dict[str, int]:
    """The write must cover whole, writable points. With one tracker, GlblCtl is Ctl."""
    values, end, covered = {}, start + len(data) // 2, 0
    for address, point in layout.points():
        name, size = point[0], point[2]
        if start <= address <= end - size and name in layout.WRITABLE:
            form = ">i" if size == 2 else ">H"
            values[name.replace("Glbl", "")] = unpack_from(form, data, 2 * (address - start))[0]
            covered += size
    if start + covered != end:
        raise _Refused(_ILLEGAL_ADDRESS)
    return values


def _choice(choices: "tuple[str, ...]", number: int) -> str:
    if number >= len(choices):
        raise _Refused(_ILLEGAL_VALUE)
    return choices[number]


def _permit(server: "Server", line: str) -> None:
    """Refuse what the command table would, even when there turns out to be nothing to run."""
    words = line.split()
    from sunhelm.commands.table import look_up

    needed = look_up(words[0], len(words) - 1)[2]
    if needed > LEVELS.index(server.tracker.settings.modbus.permission):
        raise _Refused(_NOT_ALLOWED)


async def _run(server: "Server", line: str, remote: "Remote | None" = None) -> None:
    server.remote = server.remote or Remote(server.tracker, "modbus")
    taken, reply = await (remote or server.remote).run(line)
    if taken:
        return
    if "too many commands" in reply or "try again" in reply:
        raise _Refused(_BUSY)
    raise _Refused(_ILLEGAL_VALUE if line[:4] == "set " and "flash" not in reply else _FAILED)


async def _stow(server: "Server", cause: str) -> None:
    stow = server.tracker.stow
    _permit(server, "stow" if cause or stow.commanded("modbus") else "auto")
    if not cause:
        if any(stow.askers(held) != [COMMAND] for held in stow.commanded()):
            await _run(server, "auto")
    elif cause not in stow.commanded("modbus"):
        # A broadcast cannot be told to try again, so other writes must not use up a stow's turn.
        await _run(server, "stow " + cause, Remote(server.tracker, "modbus"))


async def _command(server: "Server", line: str) -> None:
    if line != "none":
        _permit(server, line)
        request = server.tracker.supervisor.request
        if not request or request[0] != (modes.STOPPED if line == "stop" else line.split()[-1]):
            await _run(server, line)


async def _set(server: "Server", group: str, values: dict[str, float]) -> None:
    line = "set " + " ".join("%s.%s=%g" % (group, name, values[name]) for name in values)
    _permit(server, line)
    section = getattr(server.tracker.settings, group)
    if any(abs(getattr(section, name) - values[name]) > 0.051 for name in values):  # as it reads
        await _run(server, line)


async def _control(server: "Server", values: dict[str, int]) -> None:
    """Model 601: the manual angles are kept until Ctl asks for them, and then followed."""
    _permit(server, "goto 0")
    tracker, angles = server.tracker, list(server.manual)
    request, axes = tracker.supervisor.request, tracker.axes
    if tracker.supervisor.local:  # the command would refuse too, but at the cost of a turn
        raise _Refused(_FAILED)
    for name in ("El", "Az"):
        number = layout.axis_of(name, len(axes))
        if name + "Ctl" in values and number <= len(axes):
            turns = name == "Az" and tracker.settings.mount.type == "azimuth_elevation"
            angles[number - 1] = _angle(values[name + "Ctl"], axes[number - 1].settings, turns)
    control = values.get("Ctl", _MANUAL if request and angles != server.manual else None)
    if control == _MANUAL:
        await _go(server, angles)
    elif control is not None:
        if control not in (_AUTOMATIC, _CALIBRATE):
            raise _Refused(_ILLEGAL_VALUE)
        if control == _CALIBRATE and not any(axis.position.doubt for axis in axes):
            await _run(server, "home")
        if request:
            if server.tracker.stow.commanded():  # `auto` would end that too, which only Stow may do
                raise _Refused(_FAILED)
            await _run(server, "auto")
    server.manual = angles


def _angle(hundredths: int, limits: "AxisSettings", turns: bool) -> "float | None":
    if hundredths == _NO_ANGLE:
        return None
    for turn in (0, -36000, 36000) if turns else (0,):  # limits may run from -135 to 135
        if limits.min <= (hundredths + turn) / 100 <= limits.max:
            return (hundredths + turn) / 100
    raise _Refused(_ILLEGAL_VALUE)


async def _go(server: "Server", angles: "list[float | None]") -> None:
    tracker = server.tracker
    request = tracker.supervisor.request
    if angles == [None, None]:
        if not request:
            await _run(server, "stop")
        return
    if request and request[0] == modes.MANUAL:
        pairs = zip(angles, request[1])
        if all(new is None or (old is not None and abs(new - old) < 0.005) for new, old in pairs):
            return
    first, limits = angles[0], tracker.settings.axis1
    if first is None:  # `goto` cannot leave out axis 1
        first = max(limits.min + 0.01, min(limits.max - 0.01, tracker.angles()[0]))
    words = ["%.2f" % angle for angle in (first, angles[1]) if angle is not None]
    await _run(server, "goto " + " ".join(words))
