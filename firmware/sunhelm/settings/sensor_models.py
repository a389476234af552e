"""What is known of each model of sensor, and what its settings must allow.

docs/sensors.md gives the sources.
"""

if False:  # types only
    from collections.abc import Iterator

    from sunhelm.interfaces import Registers
    from sunhelm.settings.types import Settings, WindSettings


# As it is sold: the rate and the address. Then the holding register that keeps the address.
MODELS = {
    "renke": (4800, 1, 0x07D0),
    "dfrobot": (9600, 2, 0x1000),
    "sensecap": (9600, 1, 0x1000),
    "witmotion": (9600, 0x50, 0x1A),
}
# The function, the first register, their format, and what one count of the last value stands for.
# A SenseCAP's two replies differ in length, so that a late one cannot pass for the other.
_REGISTERS: "dict[tuple[str, str], Registers]" = {
    ("renke", "wind"): (3, 0, ">H", 0.1),
    ("renke", "vane"): (3, 0, ">HH", 1),
    ("dfrobot", "wind"): (3, 0, ">H", 0.1),
    ("dfrobot", "vane"): (3, 0, ">H", 0.1),
    ("sensecap", "wind"): (4, 0x10, ">i", 0.001),  # the highest speed in its averaging time
    ("sensecap", "vane"): (4, 0x08, ">iii", 0.001),  # the mean direction
    ("witmotion", "axis"): (3, 0x3D, ">h", 180 / 32768),  # roll
}
_TOP_SPEEDS = {"renke": 30, "dfrobot": 32.4, "sensecap": 60}


def registers(model: str, job: str) -> "Registers":
    return _REGISTERS[model, job[:4]]


def on_bus(settings: "Settings") -> "list[tuple[str, str, int]]":
    """Return each RS485 sensor's job (wind, vane, axis1 or axis2), model and address."""
    wind = settings.wind
    jobs: list[tuple[str, str]] = [("wind", wind.sensor)] if wind.anemometer else []
    jobs.append(("vane", wind.vane))
    jobs += [("axis%d" % number, axis.feedback) for number, axis in enumerate(settings.axes, 1)]
    found: list[tuple[str, str, int]] = []
    for job, model in jobs:
        if model in MODELS:
            usual = (
                found[0][2] if found and found[0][1] == model == "sensecap" else MODELS[model][1]
            )
            found.append((job, model, getattr(settings.rs485, job + "_address") or usual))
    return found


def baud(settings: "Settings") -> int:
    return settings.rs485.baud or MODELS[on_bus(settings)[0][1]][0]


def volts(wind: "WindSettings") -> tuple[float, float]:
    """What an analogue anemometer gives in a calm, and at its full speed."""
    zero, full = (0.48, 2.4) if wind.sensor == "current" else (0.4, 2.0)
    return zero if wind.zero_volts is None else wind.zero_volts, wind.full_volts or full


def problems(settings: "Settings") -> "Iterator[str]":
    wind = settings.wind
    if wind.anemometer and wind.sensor != "pulses":
        top = _TOP_SPEEDS.get(wind.sensor, wind.full_speed)
        if wind.stow_speed > 0.95 * top:
            yield (
                "wind.stow_speed must be 5%% below the most that this anemometer reads, %g m/s"
                % top
            )
        zero, full = volts(wind)
        if wind.sensor not in MODELS and full < zero + 0.5:
            yield "wind.full_volts (%g) must be 0.5 V above wind.zero_volts (%g)" % (full, zero)
    yield from _bus_problems(settings)


def _bus_problems(settings: "Settings") -> "Iterator[str]":
    sensors = on_bus(settings)
    if not sensors:
        return
    if settings.modbus.address and settings.modbus.port == settings.rs485.port:
        yield (
            "modbus.port and rs485.port are both %d, but one bus has one master: polling sensors"
            " and serving Modbus need two ports" % settings.rs485.port
        )
    rates = {model: MODELS[model][0] for _, model, _ in sensors}
    if not settings.rs485.baud and len(set(rates.values())) > 1:
        told = ", ".join("%s %d" % pair for pair in sorted(rates.items()))
        yield (
            "rs485.baud: these sensors are sold with different rates (%s). Give them one rate with"
            " the maker's tool, and set it here" % told
        )
    for index, (job, model, address) in enumerate(sensors):
        for other, its_model, its_address in sensors[:index]:
            if address == its_address and not model == its_model == "sensecap":
                yield (
                    "rs485.%s_address and rs485.%s_address are both %d. Connect one sensor alone,"
                    " type `address %s NEW`, and set its new address here"
                    % (other, job, address, model)
                )
