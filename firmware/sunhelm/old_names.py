"""The names of earlier releases, which scripts may still use. No other file knows of them.

This runs on the PC only. It writes a small module at each old path, and a few lines at the end of
each module that has lost a name. The build, the shims and CPython all take those from here.
"""

import sys
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType

# Each module, and the old ones whose names it now holds.
MOVED = {
    "commands": "links.manners links.stow_priority",
    "commands.address": "links.commands.address",
    "commands.clock": "links.commands.clock",
    "commands.configure": "links.commands.configure links.commands.saving",
    "commands.doubts": (
        "links.commands.doubts links.commands.query links.commands.review store.calibration"
    ),
    "commands.explain": "links.commands.explain",
    "commands.get": "links.commands.get",
    "commands.operate": "links.commands.angles links.commands.operate links.commands.requests",
    "commands.outlook": "links.commands.daylight links.commands.outlook",
    "commands.pointing": "links.commands.align links.commands.light links.commands.model",
    "commands.session": "links.remote links.session",
    "commands.status": "links.commands.status",
    "commands.table": "links.table",
    "drivers.edges": "drivers.dips",
    "drivers.feedback.inclinometer": "drivers.inclinometer",
    "drivers.feedback.potentiometer": "drivers.potentiometer",
    "drivers.feedback.pulse": "drivers.pulse",
    "drivers.feedback.quadrature": "drivers.quadrature",
    "drivers.feedback.timed": "drivers.timed",
    "drivers.feedback.witmotion": "drivers.witmotion",
    "drivers.motors.pwm_dir": "drivers.pwm_dir",
    "drivers.motors.relays": "drivers.relays",
    "drivers.motors.servo": "drivers.servo",
    "drivers.motors.stepper": "drivers.stepper",
    "drivers.motors.two_pwm": "drivers.two_pwm",
    "drivers.sensors": "drivers.sensor",
    "drivers.sensors.analog_wind": "drivers.analog_wind",
    "drivers.sensors.ds3231": "drivers.ds3231",
    "drivers.sensors.faint_light": "drivers.faint_light",
    "drivers.sensors.nmea": "drivers.nmea",
    "drivers.sensors.sun_sensor": "drivers.sun_sensor",
    "links.modbus.layout": "links.modbus.codes",
    "links.modbus.reader": "links.modbus.search",
    "links.mqtt.notices": "links.mqtt.alarm",
    "links.sms.messages": "links.sms.inbox links.sms.sender",
    "links.update.release": "links.update.manifest links.update.signature",
    "low_power": "services.low_power",
    "motion.axis": "motion.at_rest",
    "motion.facts": "motion.view",
    "motion.journey": "motion.legs",
    "motion.learning": "motion.timing",
    "motion.move": "motion.ramp",
    "net.dns": "drivers.dns",
    "net.modem": "services.modem",
    "net.modem.at": "drivers.at",
    "net.modem.causes": "services.modem.causes",
    "net.modem.clock": "services.modem.clock",
    "net.modem.dial": "services.modem.dial",
    "net.modem.gnss": "services.modem.gnss services.modem.gnss_search",
    "net.modem.sim7000": "drivers.sim7000",
    "net.modem.sim7080": "drivers.sim7080",
    "net.modem.sim7080_stream": "drivers.sim7080_uart services.modem.stream7080",
    "net.modem.sim7600": "drivers.sim7600",
    "net.modem.sim800": "drivers.sim800",
    "net.modem.start": "services.modem.sim services.modem.start",
    "net.modem.stream": "services.modem.stream",
    "net.ntp": "drivers.ntp",
    "net.tls": "drivers.tls drivers.tls_trust",
    "net.wifi": "drivers.wifi drivers.wifi_join",
    "net.wifi_heap": "drivers.wifi_heap",
    "old_code": (
        "links.commands.visit links.modbus.master optional_parts parts_by_name services.tilt"
        " store.schema.features store.schema.model"
    ),
    "panel": "services.buttons services.led",
    "protection.anemometer": "services.anemometer",
    "protection.battery": "services.battery services.charger",
    "protection.contacts": "services.contact services.estop",
    "protection.field": "services.field",
    "protection.heartbeat": "services.heartbeat",
    "protection.vane": "control.facing services.vane",
    "settings.mistakes": "store.mistakes",
    "settings.protection": "links.changes.protection",
    "settings.rules": "store.rules",
    "settings.schema": "store.schema",
    "settings.schema.axes": "store.schema.axes",
    "settings.schema.devices": "store.schema.devices",
    "settings.schema.light": "store.schema.light",
    "settings.schema.modbus": "store.schema.modbus",
    "settings.schema.modem": "store.schema.modem",
    "settings.schema.mqtt": "store.schema.mqtt",
    "settings.schema.power": "store.schema.power",
    "settings.schema.sensors": "store.schema.sensors",
    "settings.schema.site": "store.schema.site",
    "settings.schema.stow": "store.schema.stow",
    "settings.schema.terrain": "store.schema.terrain",
    "settings.schema.wifi": "store.schema.wifi",
    "settings.sensor_models": "store.sensor_models",
    "settings.setting": "store.setting",
    "settings.store": "store.section store.settings store.transaction",
    "settings.trial": "links.changes.link_settings links.changes.trial",
    "settings.units": "store.units",
    "settings.wiring": "store.drives store.wiring",
    "settings.words": "store.choices store.spelling",
    "setup": "links.commands.ways",
    "setup.axis_questions": "links.commands.ask_axes",
    "setup.commission": "links.commands.commission links.commands.guide",
    "setup.interview": "links.commands.interview",
    "setup.questions": "links.commands.ask_mount links.commands.ask_site links.commands.ask_wind",
    "setup.wizard": "links.commands.wizard",
    "sky.fitting": "sky.least_squares",
    "startup.assembly": "assembly",
    "startup.parts": "services.cups starting",
    "startup.recall": "recall",
    "startup.sensors": "services.sensors",
    "storage.bundles": "store.bundles",
    "storage.events": "store.events",
    "storage.keeper": "store.keeper",
    "storage.log_files": "store.log_files",
    "storage.record": "store.reading store.record",
    "startup.saved_state": "store.saved_state",
    "storage.state": "store.full_flash store.state",
    "timekeeping.clock": "control.clock",
    "timekeeping.gps": "services.gps_fix",
    "timekeeping.local_time": "store.local_time",
    "timekeeping.ntp": "services.ntp_check",
    "timekeeping.rtc": "services.rtc_check",
    "timekeeping.schedule": "services.gps services.ntp services.rtc",
    "tracking.diffuse": "control.diffuse services.diffuse",
    "tracking.ephemeris": "control.almanac control.ephemeris services.strategy",
    "tracking.hybrid": "control.corrections control.hybrid",
    "tracking.ldr": "control.ldr services.ldr",
    "tracking.learning": "services.hybrid",
    "tracking.search": "control.search",
}
# The names that went elsewhere, or are now called otherwise.
RENAMED = {
    "control.almanac.catch_up": "old_code.catch_up",
    "lazy.loading": "old_code.loading",
    "lazy.spare": "old_code.spare",
    "links.changes.link_settings.review": "settings.trial.put_on_trial",
    "links.commands.angles.read": "commands.operate.read_angles",
    "links.commands.configure.do_get": "commands.get.do_get",
    "links.commands.configure.do_time": "commands.clock.do_time",
    "links.commands.explain.describe_status": "commands.status.describe_status",
    "links.commands.explain.tell_status": "old_code.tell_status",
    "links.commands.light.do_overcast": "commands.operate.do_overcast",
    "links.commands.review.review": "old_code.review",
    "links.commands.saving.save_changes": "old_code.save_changes",
    "links.modbus.master.WindSender": "links.modbus.server.WindSender",
    "links.modbus.master.attach": "links.modbus.server.attach_master",
    "links.modbus.search.attach": "links.modbus.reader.attach_search",
    "links.mqtt.alarm.publish": "links.mqtt.notices.publish_alarm",
    "links.session.LOCAL": "commands.LOCAL",
    "links.session.LONGEST_LINE": "commands.LONGEST_LINE",
    "links.session.MOVE": "commands.MOVE",
    "links.session.STOW": "commands.STOW",
    "links.table.prepare": "old_code.prepare",
    "links.update.signature.verifying": "old_code.verifying",
    "motion.axis.STOW_DOUBT": "motion.decision.STOW_DOUBT",
    "motion.blind.job": "old_code.job",
    "motion.faults.LATCHING": "motion.facts.LATCHING",
    "motion.faults.RETRYING": "motion.facts.RETRYING",
    "motion.legs.Leg": "motion.move.Leg",
    "services.buttons.attach": "panel.attach_buttons",
    "services.charger.attach": "protection.battery.attach_charger",
    "services.contact.attach": "protection.contacts.attach_contact",
    "services.cups.attach": "startup.parts.attach_cups",
    "services.estop.attach": "protection.contacts.attach_estop",
    "services.gps.attach": "timekeeping.schedule.attach_gps",
    "services.hybrid.attach": "tracking.learning.attach_hybrid",
    "services.led.attach": "panel.attach_led",
    "services.ntp.attach": "timekeeping.schedule.attach_ntp",
    "services.rtc.attach": "timekeeping.schedule.attach_rtc",
    "services.strategy.attaching": "old_code.attaching",
    "services.tilt.TiltWatch": "drivers.feedback.witmotion.TiltWatch",
    "sky.solar_series.fill_knots": "old_code.fill_knots",
    "store.bundles.KEY": "storage.record.KEY",
    "store.bundles.note_clean_stop": "old_code.note_clean_stop",
    "store.calibration.review": "commands.doubts.review_calibration",
    "store.full_flash.find": "storage.state.find_in_name",
    "store.full_flash.keep": "storage.state.keep_in_name",
    "store.schema.visiting": "old_code.visiting",
    "store.schema.features.declare": "old_code.declare_features",
    "store.schema.model.declare": "old_code.declare_model",
    "store.schema.mqtt.is_host": "settings.rules.is_host",
    "store.schema.mqtt.is_name": "settings.rules.is_name",
    "store.schema.mqtt.problems": "settings.rules.mqtt_problems",
    "store.setting.parse_number": "settings.units.parse_number",
    "store.settings.declarations": "settings.schema.declarations",
    "store.settings.find": "old_code.find",
    "store.settings.finding": "old_code.finding",
    "store.settings.release": "lazy.unload",
    "store.settings.resolving": "old_code.resolving",
    "store.settings.switches": "settings.schema.switches",
    "store.settings.visiting": "old_code.visiting",
    "store.state.SavedAxis": "startup.saved_state.SavedAxis",
    "store.state.SavedState": "startup.saved_state.SavedState",
    "tasks.collect_garbage": "old_code.collect_garbage",
    "tasks.fetch": "old_code.fetch",
    "tasks.own_turn": "old_code.own_turn",
    "tasks.tidy_up": "old_code.collect_garbage",
}
# The methods that classes have lost, and the constants that packages have. `_old` is old_code.py.
METHODS = {
    "app": {
        "Tracker.parts": "property(lambda self: _old.parts(self))",
        "Tracker.ready_strategy": "lambda self: _old.attaching(self, None)",
    },
    "links.update": {"PART": "'/sunhelm.part'", "BLOCK": "4096"},
    "motion.axis": {"Axis.errand": "Axis.detour"},
    "motion.faults": {
        "Faults.condition_ended": "lambda self: self.note(self.facts.but(condition=''))",
        "Faults.drive_works": "lambda self: self.note(self.facts.but(drive='', tries=0))",
        "Faults.recover": "lambda self: self.condition_ended() or _old.unlatch(self)",
        "Faults.retry_due": "lambda self, now, urgent: _old.retry_due(self, now, urgent)",
        "Faults.stow_began": "lambda self, now: self.note(self.facts.but(failing_since=now))",
    },
    "sky.sun": {
        "Sun.loading_series": "lambda self: iter(())",
        "Sun.preparing": "lambda self, unix_seconds: iter(self.position(unix_seconds)[:0])",
    },
    "storage.keeper": {
        "Keeper.keep_log": "lambda self: iter(self.write_log() or ())",
        "Keeper.loading_log_code": "lambda self: iter(())",
        "Keeper.rest": "lambda self: _old.rest(self)",
        "Keeper.tend": "Keeper.save_if_due",
    },
}

STAND_IN = "# An old name."  # begins the text of a module at an old path
_NEW_NAME = {old: new for new, olds in MOVED.items() for old in olds.split()}
_FOLDERS = {name[:at] for name in _NEW_NAME for at, char in enumerate(name) if char == "."}
_LOOK_UP = """
def __getattr__(name):
    if name == "__all__":  # from MicroPython 1.26, `import *` takes no refusal
        return [each for each in globals() if each[0] != "_"]
    if not (place := %r.get(name)):
        raise AttributeError(name)
    module, _, name = ("sunhelm." + place).rpartition(".")
    return getattr(__import__(module, None, None, (name,)), name)
"""


def ending(module: str) -> str:
    """The lines that follow a module's own. It is named as within the package: "motion.axis"."""
    lines = [f"{name} = {value}\n" for name, value in METHODS.get(module, {}).items()]
    text = "".join(lines).replace("_old.", "__import__('sunhelm.old_code').old_code.")
    splits = ((*old.rpartition("."), new) for old, new in RENAMED.items())
    renamed = {name: new for old, _, name, new in splits if old == module}
    return text + (_LOOK_UP % renamed if renamed else "")


def stand_in(module: str) -> str | None:
    """The text for an old path that has no file, or None if no release had that path."""
    if module in _NEW_NAME:
        return f"{STAND_IN}\nfrom sunhelm.{_NEW_NAME[module]} import *\n{ending(module)}"
    return STAND_IN + "\n" if module in _FOLDERS else None


def added_to(sources: dict[str, str]) -> dict[str, str]:
    """Take and return the text of each module, by its path within the package."""
    texts = {
        path: text + ending(path[:-3].removesuffix("/__init__").replace("/", "."))
        for path, text in sources.items()
        if path != "old_names.py"
    }
    for module in sorted({*_NEW_NAME, *_FOLDERS}):
        path = module.replace(".", "/") + ("/__init__.py" if module in _FOLDERS else ".py")
        texts.setdefault(path, stand_in(module) or "")
    return texts


class _WithEnding(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        exec(ending(module.__name__.removeprefix("sunhelm.")), vars(module))


class _Finder(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: list[str], *_target: object) -> ModuleSpec | None:  # type: ignore[override]
        package, _, module = name.partition(".")
        if package != "sunhelm" or not (ending(module) or stand_in(module)):
            return None
        spec = PathFinder.find_spec(name, path)
        if not (spec and spec.origin):  # an old folder may be left, with only a cache in it
            return ModuleSpec(name, self, is_package=module in _FOLDERS)
        spec.loader = _WithEnding(name, spec.origin)
        return spec

    def exec_module(self, module: ModuleType) -> None:
        exec(stand_in(module.__name__.removeprefix("sunhelm.")) or "", vars(module))


def install() -> None:
    sys.meta_path.insert(0, _Finder())
