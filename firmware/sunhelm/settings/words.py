"""Names as people say them: the choices of hardware in plain words, and \"did you mean\"."""

if False:  # types only
    from collections.abc import Iterable

# A choice as it is stored, what it is, and its other names.
# fmt: off
_CHOICES = (
    ("single_axis", "One axis, turning from east to west", "single one_axis"),
    ("azimuth_elevation", "Two axes: it turns on a post, and tilts up and down",
     "azel az_el alt_az pedestal"),
    ("tilt_roll", "Two axes: it tilts east and west, and north and south", "tip_tilt roll_tilt"),
    ("pwm_dir", "A motor driver with PWM and DIR inputs", "cytron"),
    ("two_pwm", "A motor driver with two PWM inputs, such as a BTS7960", "bts7960 ibt_2"),
    ("relays", "A relay board, with two relays for each motor", "relay relay_board"),
    ("servo", "A hobby servo", ""),
    ("stepper", "A stepper motor driver", "stepper_motor"),
    ("pulse", "A reed or Hall sensor with one signal wire",
     "reed reed_switch reed_sensor hall hall_sensor pulses"),
    ("quadrature", "An encoder with two signal wires, A and B", "encoder"),
    ("potentiometer", "A potentiometer", "pot"),
    ("inclinometer", "A tilt sensor on I2C", "tilt_sensor accelerometer"),
    ("timed", "No sensor: it goes by the motor's running time", "none no_sensor sensorless time"),
    ("witmotion", "A WitMotion tilt sensor on RS485", ""),
    ("normally_closed", "Switches wired to the board, which open at the end", "nc"),
    ("normally_open", "Switches wired to the board, which close at the end", "n/o"),
    ("internal", "Built into the actuator, which stops by itself", "built_in builtin inbuilt"),
    ("pulses", "Cups that close a contact as they turn", "pulse reed cups"),
    ("voltage", "One that gives a voltage", "volts"),
    ("current", "One that gives 4 to 20 mA", "4_20ma 4_20_ma"),
    ("renke", "Renke, on RS485", ""),
    ("dfrobot", "DFRobot, on RS485", ""),
    ("sensecap", "SenseCAP, on RS485", ""),
    ("davis", "Davis", ""),
    ("sparkfun", "SparkFun", ""),
    ("sim800", "SIM800, SIM808 or SIM868 (2G)", "sim800l sim800c sim808 sim868"),
    ("sim7600", "SIM7600 (LTE)", "sim7600e sim7600g"),
    ("a7670", "A7670 (LTE)", "a7670e a7670g a7670sa"),
    ("sim7000", "SIM7000 (LTE-M and NB-IoT)", "sim7000a sim7000e sim7000g"),
    ("sim7080", "SIM7080 or SIM7070 (LTE-M and NB-IoT)", "sim7080g sim7070 sim7070g"),
    ("any", "Either way", ""),
    ("into", "Into the wind", ""),
    ("away", "Away from the wind", ""),
    ("none", "None", "off"),
)
# fmt: on


def in_words(choice: str) -> str:
    for name, words, _ in _CHOICES:
        if name == choice:
            return words
    return choice


def meant_by(word: str, choices: "tuple[str, ...]") -> str:
    """Return the one of `choices` that has this other name. Raise ValueError if none has."""
    for name, _, others in _CHOICES:
        if name in choices and word in others.split():
            return name
    raise ValueError


class Nearest:
    """Of the words that it is offered, keeps the one that shares most letter pairs with `word`."""

    def __init__(self, word: str) -> None:
        self._word = word = word[:40]
        self._ends = word[:1], word[-1:]  # each counts as a pair
        self._pairs = [word[at : at + 2] for at in range(len(word) - 1)]
        self._letters = sorted(word.encode())
        self._best, self._score = "", 0.39

    def offer(self, candidate: str) -> None:
        """It makes no string: each would cost a board a search of all its names."""
        shared = candidate.startswith(self._ends[0]) + candidate.endswith(self._ends[1])
        for pair in self._pairs:
            shared += pair in candidate
        score = 2 * min(shared, len(candidate) + 1) / (len(self._word) + len(candidate) + 2)
        if len(candidate) == len(self._word) < 12 and sorted(candidate.encode()) == self._letters:
            score = 1  # swapped letters break most pairs of a short word
        if score > self._score:
            self._best, self._score = candidate, score

    def message(self, noun: str) -> str:
        guess = "; did you mean %s?" % self._best if self._best else ""
        return "unknown %s '%s'%s" % (noun, self._word, guess)


def unknown(noun: str, word: str, known: "Iterable[str]") -> str:
    """Return a message for `word`, naming the nearest known word."""
    nearest = Nearest(word)
    for candidate in known:
        nearest.offer(candidate)
    return nearest.message(noun)
