"""Starting the parts that a site has switched on. One that fails to start costs only itself."""

import sys

from sunhelm import crash
from sunhelm.drivers import guard
from sunhelm.drivers.board import UnusablePin
from sunhelm.lazy import Scope, borrow, load
from sunhelm.startup.recall import SAFE_AFTER
from sunhelm.tracking import ephemeris

if False:  # types only
    from collections.abc import Callable
    from typing import Any

    from sunhelm.interfaces import Controller, Steps

    Row = tuple[object, str]  # whether the part is on, and where _start() finds it


def start_parts(tracker: "Controller") -> None:
    """They start in `setup` too, so that someone is told of a mount that cannot stow."""
    settings, safe_mode = tracker.settings, tracker.supervisor.safe_mode
    if settings.axes:
        _start_protection(tracker)
    if settings.axes and not safe_mode:
        for wanted, module in _optional_parts(tracker):
            _start(tracker, wanted, module)
        if tracker.axes:
            tracker.chores.append(ephemeris.renewing(tracker))
    # Safe mode should tell someone, but gives up the links too if it then fails again.
    if not safe_mode or tracker.keeper.notes["failed_boots"] == SAFE_AFTER:
        _start_links(tracker)
    _run_chores(tracker.chores)  # so that the first plan, and whoever asks, has the time


def _start_protection(tracker: "Controller") -> None:
    """These run in safe mode too. Without one, the mount does what its cut cable would make it."""
    settings, wind = tracker.settings, tracker.settings.wind
    if not _start(tracker, settings.estop.enabled, "protection.contacts estop"):
        tracker.emergency_stop("its input cannot be read")
    for wanted, module, cause in (
        (wind.anemometer and wind.sensor == "pulses", "startup.parts cups", "wind"),
        (hasattr(settings, "rs485"), "startup.sensors", "wind"),  # declared only if it has any
        (settings.contact.enabled, "protection.contacts contact", settings.contact.cause),
        (settings.battery.scale, "protection.battery", ""),
        (settings.charger.enabled, "protection.battery charger", ""),
        (settings.link.silence_minutes, "protection.heartbeat", "link"),
        (settings.field.follow_wind, "protection.field", "wind"),
    ):
        if not _start(tracker, wanted, module) and cause:
            tracker.stow.report(cause, "start", True, tracker.clock.uptime)


def attach_cups(tracker: "Controller") -> None:
    from sunhelm.drivers.edges import cup_counter

    tracker.anemometer = cup_counter(tracker.board, tracker.settings.wind.speed_per_hz)


def _optional_parts(tracker: "Controller") -> "tuple[Row, ...]":
    settings, axes = tracker.settings, tracker.axes
    return (
        (settings.clock.ds3231, "timekeeping.schedule rtc"),
        (settings.gps.enabled, "timekeeping.schedule gps"),
        (settings.clock.ntp, "timekeeping.schedule ntp"),
        (settings.night.low_power, "low_power"),
        (axes and settings.diffuse.pyranometer, "tracking.diffuse"),
        (axes and settings.tracking.strategy == "ldr", "tracking.ldr"),
        (axes and settings.tracking.strategy == "hybrid", "tracking.learning hybrid"),
        (axes and settings.panel.buttons, "panel buttons"),
        (settings.panel.led, "panel led"),
    )


def _start_links(tracker: "Controller") -> None:
    settings = tracker.settings
    has_modem = settings.modem.type != "none"
    has_sms = has_modem and settings.sms.numbers
    _start(tracker, has_sms or settings.mqtt.host, "links.outbox")
    _start(tracker, has_modem, "net.modem")
    _start(tracker, has_sms and tracker.modem, "links.sms")
    has_mqtt = settings.mqtt.host and not attempt(tracker, "mqtt", _check_room_for_mqtt)
    _start(tracker, has_mqtt, "links.mqtt.link")
    _start(tracker, settings.modbus.address, "links.modbus.server")


def _check_room_for_mqtt(tracker: "Controller") -> None:
    """Before its code is loaded, since some of that RAM never comes back."""
    if sys.platform == "esp32" and tracker.board.wifi and tracker.settings.mqtt.via != "modem":
        if borrow("net.wifi_heap").is_cramped():
            raise MemoryError


def _start(tracker: "Controller", wanted: object, where: str) -> bool:
    """`where` is a module with attach(), or a module and the NAME of its attach_NAME().

    Return False if the part was wanted, and failed.
    """
    module, _, part = where.partition(" ")

    def attach(tracker: "Controller") -> None:
        chores = len(tracker.chores)
        getattr(load(module), "attach_" + part if part else "attach")(tracker)
        _run_chores(tracker.chores[chores:])  # a device may first be touched there

    return not (wanted and attempt(tracker, part or module.split(".")[:2][-1], attach))


def _run_chores(chores: "list[Callable[[], Steps | None]]") -> None:
    with Scope():
        for chore in chores:
            list(chore() or ())


def attempt(tracker: "Controller", name: str, attach: "Callable[[Controller], None]") -> str:
    """Return why it failed, if it did. Whatever it had joined to the controller is taken back."""
    guard.feed()
    hooks: tuple[list[Any], ...] = (
        tracker.tasks, tracker.every_tick, tracker.every_plan, tracker.chores, tracker.reporters,
        tracker.at_stop, tracker.alarms.listeners, tracker.keeper.records,
    )  # fmt: skip
    lengths, parts = [len(hook) for hook in hooks], list(tracker.__dict__)
    try:
        attach(tracker)
        return ""
    except Exception as error:
        for hook, length in zip(hooks, lengths):
            del hook[length:]
        for part in list(tracker.__dict__):
            if part not in parts:
                delattr(tracker, part)
        return report(tracker, name, error)


def report(tracker: "Controller", name: str, error: Exception) -> str:
    if isinstance(error, UnusablePin):
        alarm, why = "settings", str(error)
    elif isinstance(error, MemoryError):
        alarm, why = "start_failed", name + ": not enough memory"
    else:
        alarm, why = "start_failed", crash.describe(name, error, tracker.log.add)
    tracker.alarms.set(alarm, True, why)
    return why
