"""Joining vanes, RS485 sensors and analogue anemometers to the controller. Safe mode has them."""

from sunhelm.callbacks import ignore
from sunhelm.drivers.board import UnusablePin
from sunhelm.drivers.sensors import Sensor
from sunhelm.lazy import Scope

if False:  # types only
    from collections.abc import Callable

    from sunhelm.drivers.feedback.witmotion import WitMotion
    from sunhelm.interfaces import Controller

with Scope():
    from sunhelm.settings import sensor_models, wiring


def attach(tracker: "Controller") -> None:
    wind, sensors = tracker.settings.wind, {}
    if wind.anemometer and wind.sensor != "pulses":
        from sunhelm.protection.anemometer import MeasuredAnemometer

        sensors["wind"] = Sensor("the anemometer", 0, 130)
        cups = tracker.anemometer = MeasuredAnemometer(sensors["wind"], tracker.wind)
        if wind.sensor not in sensor_models.MODELS:
            cups.measure = _analog(tracker, sensors["wind"], "wind_speed")
    if wind.vane != "none":
        sensors["vane"] = Sensor("the vane", 0, 360.1)
        if wind.vane not in sensor_models.MODELS:
            tracker.every_tick.append(_analog(tracker, sensors["vane"], "vane"))
    if sensor_models.on_bus(tracker.settings):
        _attach_bus(tracker, sensors)
    if wind.vane != "none":
        _attach_vane(tracker, sensors["vane"])


def _analog(tracker: "Controller", sensor: Sensor, role: str) -> "Callable[[], None]":
    """Return the function that reads it."""
    from sunhelm.drivers.sensors import analog_wind

    wind = tracker.settings.wind
    try:
        read = tracker.board.analog(role)
    except UnusablePin as error:  # it is then a broken sensor, and the mount stows
        sensor.missed("cannot be read: %s" % error)
        return ignore
    if role == "vane":
        return analog_wind.vane(sensor, read, wind.vane).poll
    zero, full = sensor_models.volts(wind)
    return analog_wind.anemometer(sensor, read, zero, full, wind.full_speed).poll


def _attach_bus(tracker: "Controller", sensors: dict[str, Sensor]) -> None:
    from sunhelm.links.modbus.reader import Poll, Reader, attach_search

    settings = tracker.settings
    bus, steered = settings.rs485, not wiring.serves_modbus(settings)
    try:
        reader = Reader(
            tracker.board, bus.port, sensor_models.baud(settings), bus.timeout_ms, steered
        )
    except UnusablePin as error:
        tracker.alarms.set("settings", True, str(error))
        return
    tracker.reader, tracker.keeper.before_write = reader, reader.bus.finish
    tracker.add_task("sensors", reader.run)
    for job, model, address in sensor_models.on_bus(settings):
        registers = sensor_models.registers(model, job)
        if job in sensors:  # some cheap ones want 500 ms between requests
            poll = Poll(sensors[job], address, registers, 500 if job == "wind" else 1000)
        elif not tracker.axes:
            continue
        else:
            from sunhelm.drivers.feedback.witmotion import TiltWatch

            axis = tracker.axes[int(job[4]) - 1]
            feedback: WitMotion = axis.position.sensor  # type: ignore[assignment]
            poll = Poll(feedback.roll, address, registers, 250)
            poll.hurried = feedback.hurried
            reader.ask_at_boot(poll)
            axis.settled_here()
            tracker.every_tick.append(TiltWatch(tracker, feedback.roll, axis.number).poll)
        reader.polls.append(poll)
    if "sensecap" in (settings.wind.sensor, settings.wind.vane):
        attach_search(reader, sensor_models.on_bus(settings))


def _attach_vane(tracker: "Controller", sensor: Sensor) -> None:
    from sunhelm.protection.vane import Vane

    vane = Vane(tracker, sensor)
    if tracker.settings.wind.face != "any" and tracker.axes:
        from sunhelm.protection.vane import Facing

        vane.facing = Facing(tracker.settings, "wind" in tracker.stow.held)
    tracker.every_tick.append(vane.poll)
    tracker.reporters.append(vane.report)
