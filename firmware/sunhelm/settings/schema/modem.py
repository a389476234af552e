"""The cellular modem, and alarms and commands by SMS."""

from sunhelm.settings.setting import Setting

if False:  # types only
    from collections.abc import Callable, Iterator

_MOST_NUMBERS = 5


class _Text(Setting):
    """Text of a set form, because it ends up inside an AT command. It may be empty."""

    def __init__(
        self, key: str, most: int, tidy: "Callable[[str], str]", form: str, help: str
    ) -> None:
        super().__init__(key, "text", "", most, "", help, True)
        self._tidy, self._form = tidy, form

    def expected(self) -> str:
        return self._form

    def _convert(self, given: object) -> str:
        if isinstance(given, list) and self._tidy is _numbers:
            given = ",".join(str(number) for number in given)
        text = super()._convert(given)
        return text and self._tidy(text)


def _digits(text: str, fewest: int, most: int) -> str:
    if text.strip("0123456789") or not fewest <= len(text) <= most:
        raise ValueError
    return text


def _sim_pin(text: str) -> str:
    return _digits(text.strip(), 4, 8)


def _plain(text: str) -> str:
    if any(char in '"\\' or not " " <= char <= "~" for char in text):
        raise ValueError
    return text


def _word(text: str) -> str:
    if len(text) < 4 or " " in text:
        raise ValueError
    return _plain(text)


def _numbers(text: str) -> str:
    numbers: list[str] = []
    for given in text.replace("(0)", "").replace(";", ",").split(","):
        number = "".join(char for char in given if char not in " -.()\t\u00a0")
        if number and number not in numbers:
            if number[0] != "+" or number[1:2] == "0":
                raise ValueError("national", "begin each with + and the country code")
            numbers.append("+" + _digits(number[1:], 7, 15))
    if len(numbers) > _MOST_NUMBERS:
        raise ValueError
    return ",".join(numbers)


# fmt: off
def declare() -> "Iterator[Setting]":
    yield Setting("modem.port", "whole", 2, (1, 3), "", "Which of the board's serial ports.", True)
    yield Setting("modem.baud", "whole", 115200, (9600, 115200), "", "The modem's rate.", True)
    yield Setting("modem.power_key", "choice", "high", ("high", "low", "none"), "",
                  "The level on modem_power that presses the modem's power key.", True)
    yield Setting("modem.gnss", "flag", False, None, "",
                  "Take the time and the place from the modem's own satellite receiver.", True)
    yield _Text("modem.pin", 16, _sim_pin, "4 to 8 digits", "The SIM's PIN, if it has one.")
    form = "ASCII text of up to %d characters, without quotes or backslashes"
    yield _Text("modem.apn", 63, _plain, form % 63,
                "The operator's access point. MQTT needs it, and on LTE so may SMS.")
    yield _Text("modem.user", 32, _plain, form % 32, "The access point's user name, if any.")
    yield _Text("modem.password", 32, _plain, form % 32, "The access point's password, if any.")
    yield _Text("sms.numbers", 160, _numbers,
                "up to %d numbers such as +12025550101, with commas between" % _MOST_NUMBERS,
                "Who gets alarms, and may send commands.")
    yield _Text("sms.pin", 16, _word, "4 to 16 ASCII characters, without spaces or quotes",
                "The first word of every command. Unset: no commands by SMS.")
    yield Setting("sms.daily_cap", "whole", 40, (1, 1000), "",
                  "The most messages sent in a UTC day, to all numbers together.")
    yield Setting("sms.least_severity", "choice", "fault", ("warning", "fault", "critical"), "",
                  "Milder alarms are not sent.", True)
    yield Setting("sms.permission", "choice", "stow", ("read", "stow", "move", "settings"), "",
                  "What a command by SMS may do.")
