"""Running on stored settings that have mistakes in them, each of which costs only its own feature.

docs/safety.md lists what a stow needs. Only a mistake in that list keeps the mount from moving.
"""

from sunhelm.settings import store
from sunhelm.settings.schema import declarations

if False:  # types only
    from sunhelm.interfaces import Pins, Values
    from sunhelm.settings.types import Settings

_NEEDED = ("mount.type", "estop.enabled")
_NEEDED_OF_AN_AXIS = (
    "drive feedback limits min max switch_min switch_max speed counts_per_degree steps_per_degree"
    " motor_reversed feedback_reversed sensor_zero arm_fixed arm_moving arm_angle servo_low_us"
    " servo_high_us"
)
# Without one of these the mount cannot tell that it is safe to track, so it stows.
_PROTECTIVE = "wind. rs485. contact. field.follow_wind field.stale_seconds"
# A mistake in a key that begins so switches a feature off. Any other key goes back to its default.
_SWITCHES = (
    ("wind.anemometer wind.sensor rs485.", "wind.anemometer wind.sensor"),
    ("wind.vane rs485.", "wind.vane"),
    ("axis1.current_", "axis1.current_scale"),
    ("axis2.current_", "axis2.current_scale"),
    ("contact.enabled contact.normally_closed", "contact.enabled"),
    ("battery.scale battery.volts battery.stow_volts battery.release_volts", "battery.scale"),
    ("charger.", "charger.enabled"),
    ("terrain.", "terrain.enabled"),
    ("gps.", "gps.enabled"),
    ("clock.ntp", "clock.ntp"),
    ("modem.", "modem.type"),
    ("sms.", "sms.numbers"),
    ("mqtt. wifi.", "mqtt.host"),
    ("modbus.", "modbus.address"),
)


class Sound:
    """The settings that are left once every feature with a mistake is off."""

    settings: "Settings"

    def __init__(self, stored: "Values", latitude: float, pins: "Pins") -> None:
        values, tried = dict(stored), None
        self.problems: list[str] = []
        while values != tried:  # each round takes a key away, so this ends
            tried = dict(values)
            self.settings, left = store.resolve(values, latitude, True)
            left.extend(store.pin_problems(self.settings, pins))
            for problem in left:
                if problem not in self.problems:
                    self.problems.append(problem)
                _switch_off(_culprit(problem), values)
        self.problems.extend(_from_a_later_release(stored, self.settings))
        fatal = [text for text in left if _is_needed(_culprit(text)) or _is_about_a_pin(text)]
        self.forbids_movement = fatal[0] if fatal else ""
        self.blinds = any(_begins(_culprit(text), _PROTECTIVE) for text in self.problems)


def _begins(key: str, beginnings: str) -> bool:
    return any(key.startswith(beginning) for beginning in beginnings.split())


def _is_needed(key: str) -> bool:
    return key in _NEEDED or (key[:4] == "axis" and key[6:] in _NEEDED_OF_AN_AXIS.split())


def _is_about_a_pin(problem: str) -> bool:
    return _begins(problem, "pin the")


def _worth(key: str) -> int:
    return 3 if _is_needed(key) else 2 if _begins(key, _PROTECTIVE) else bool(store.link_of(key))


def _culprit(problem: str) -> str:
    """The first key that it names. Of two that want one pin, the one that matters less."""
    words = [word.strip("():,;") for word in problem.split()]
    keys = [word for word in words if "." in word and word[0].isalpha()] or [""]
    return min(keys[::-1], key=_worth) if _is_about_a_pin(problem) else keys[0]


def _switch_off(key: str, values: "Values") -> None:
    if _is_needed(key):
        return
    switches = " ".join(switch for keys, switch in _SWITCHES if _begins(key, keys))
    for switch in switches.split() if switches and key != "modem.gnss" else [key]:
        values.pop(switch, None)
        if switch == "wind.anemometer":  # the one feature that is on unless it is set
            values[switch] = False


def _from_a_later_release(stored: "Values", settings: "Settings") -> list[str]:
    """After a rollback, a protective setting may be one that this release has never heard of."""
    problems = []
    for key in stored:
        group, _, name = key.partition(".")
        if _begins(key, _PROTECTIVE) and not hasattr(getattr(settings, group, None), name):
            if not any(setting.key == key for setting in declarations()):
                problems.append(key + " is not known to this release: upgrade, or unset it")
    return problems
