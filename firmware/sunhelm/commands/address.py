"""The address command: giving an RS485 sensor a new address."""

from struct import pack

if False:  # types only
    from sunhelm.commands.session import Session
    from sunhelm.interfaces import Controller
    from sunhelm.links.modbus.reader import Reader

_REST_MS = 550  # some cheap sensors want 500 ms between requests
_UNLOCK, _KEY, _SAVE = 0x69, 0xB588, 0  # a WitMotion's


async def do_address(tracker: "Controller", session: "Session", words: list[str]) -> None:
    from sunhelm.settings.sensor_models import MODELS

    model = words[0].lower()
    if model not in MODELS:
        raise ValueError("the model must be one of " + ", ".join(sorted(MODELS)))
    baud, old, register = MODELS[model]
    new, old = _address(words[1]), _address(words[2]) if words[2:] else old
    if new == old:
        raise ValueError("the new address and the old are both %d" % new)
    from sunhelm.links.modbus.reader import SILENT

    reader = tracker.reader or await _open(tracker, baud)

    # Nothing is written unless one sensor answers, and keeps its address where this model does.
    held = await _read(reader, old, register)
    if held != pack(">H", old):
        why = held if isinstance(held, str) else "is not a " + model
        where = old, reader.port, reader.baud, why
        raise ValueError(
            "the sensor at address %d, on port %d at %d baud, %s. Connect it alone, and check its"
            " supply and the wires A and B" % where
        )
    if await _read(reader, new, register) != SILENT:
        raise ValueError("address %d is in use: something answers there" % new)

    accepted = await _change(reader, model, register, old, new)
    if await _read(reader, new, register) == pack(">H", new):
        session.say("The sensor now answers at address %d." % new)
    elif accepted:
        session.say("The sensor has taken address %d. Switch it off and on to use it." % new)
    else:
        raise ValueError("the sensor did not take address %d" % new)
    tracker.log.add("%s: %s sensor from address %d to %d" % (session.name, model, old, new))
    jobs = ("axis1", "axis2") if model == "witmotion" else ("wind", "vane")
    session.say("Now set rs485.%s_address or rs485.%s_address to %d." % (jobs[0], jobs[1], new))


def _address(word: str) -> int:
    try:
        number = int(word, 16) if word.lower().startswith("0x") else int(word)
    except ValueError:
        number = 0
    if not 1 <= number <= 247:
        raise ValueError("'%s' is not an address: give a whole number from 1 to 247" % word[:20])
    return number


async def _open(tracker: "Controller", baud: int) -> "Reader":
    """No sensor is in use yet, since two that share an address cannot be switched on."""
    from sunhelm.links.modbus.reader import Reader
    from sunhelm.settings import store, wiring

    values, settings, pins = store.read()[1], tracker.settings, tracker.board.pins
    port = values.get("rs485.port", 2)
    wanted = ["port%d_tx" % port, "port%d_rx" % port]
    if not all(role in pins for role in wanted):
        raise ValueError("this board has no serial port %d: set rs485.port" % port)
    steered = "rs485_de" in pins and not (settings.axes and wiring.serves_modbus(settings))
    numbers = [pins[role] for role in wanted + ["rs485_de"] * steered]
    for role, _kind, why in wiring.roles(settings, pins):
        if pins.get(role) in numbers and not why.startswith("rs485."):
            raise ValueError("rs485.port %d needs pin %s, which %s uses" % (port, pins[role], why))
    return Reader(tracker.board, port, values.get("rs485.baud", baud), 600, steered)


async def _ask(reader: "Reader", message: bytes) -> "bytes | str":
    from sunhelm.links.modbus.frames import seal

    return await reader.ask(seal(message), _REST_MS)


async def _read(reader: "Reader", address: int, register: int) -> "bytes | str":
    return await _ask(reader, pack(">BBHH", address, 3, register, 1))


async def _write(reader: "Reader", address: int, register: int, value: int) -> "bytes | str":
    return await _ask(reader, pack(">BBHH", address, 6, register, value))


async def _change(reader: "Reader", model: str, register: int, old: int, new: int) -> bool:
    """Return whether the sensor said that it took the address."""
    if model == "dfrobot":  # it has no function 6
        reply = await _ask(reader, pack(">BBHHBH", old, 16, register, 1, 2, new))
    elif model == "witmotion":
        await _write(reader, old, _UNLOCK, _KEY)
        reply = await _write(reader, old, register, new)
        for address in new, old:  # whichever it listens to by now
            await _write(reader, address, _UNLOCK, _KEY)
            await _write(reader, address, _SAVE, 0)
    else:
        reply = await _write(reader, old, register, new)
    return isinstance(reply, bytes)
