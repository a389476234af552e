"""The stow causes: what triggers each, where it goes, and how long it holds."""

from sunhelm.settings.setting import Setting

if False:  # types only
    from collections.abc import Iterator

# Name, priority, minutes of hold, and whether it goes to the nearest full tilt.
_CAUSES = (
    ("wind", 80, 15, False),
    ("contact", 70, 1, False),
    ("hail", 60, 30, True),
    ("flood", 50, 60, False),
    ("snow", 40, 30, True),
    ("battery", 30, 10, False),
    ("link", 20, 1, False),
    ("cold", 10, 30, False),
)
_RS485 = ("renke", "dfrobot", "sensecap")


# fmt: off
def declare() -> "Iterator[Setting]":
    yield Setting("wind.anemometer", "flag", True, None, "", "An anemometer is wired.", True)
    yield Setting("wind.sensor", "choice", "pulses", ("pulses", "voltage", "current") + _RS485, "",
                  "What the anemometer gives, or its make if it is on RS485.", True)
    yield Setting("wind.vane", "choice", "none", ("none", "davis", "sparkfun") + _RS485, "",
                  "The wind vane's make. The last three are on RS485.", True)
    yield Setting("wind.face", "choice", "any", ("any", "into", "away"), "",
                  "Turn the front of a tilted stow into the wind or away from it. Needs a vane.",
                  True)
    yield Setting("wind.speed_per_hz", "number", 0.667, (0.01, 5), "m/s",
                  "Wind for one closure a second: SparkFun 0.667, Davis 6410 1.006.", True)
    yield Setting("wind.stow_speed", "number", 18, (1, 60), "m/s", "Stow at this 3-second gust.")
    yield Setting("wind.release_speed", "number", None, (0.5, 60), "m/s",
                  "Gusts must stay below this for the hold. Unset: two thirds of stow_speed.")
    yield Setting("wind.mean_speed", "number", None, (1, 60), "m/s",
                  "Also stow at this 10-minute mean.")
    yield Setting("wind.silent_hours", "number", 12, (0.5, 240), "h",
                  "No pulse for this long raises no_wind: a long calm, or a broken anemometer.")
    yield Setting("wind.stow_when_silent", "flag", None, None, "",
                  "Then take it for broken, and stow. Unset: only if silent_hours is set.")
    yield Setting("contact.enabled", "flag", False, None, "", "A dry contact asks for stow.", True)
    yield Setting("contact.normally_closed", "flag", True, None, "",
                  "Stow when it opens, so that a cut cable stows too.", True)
    yield Setting("contact.cause", "choice", "contact", tuple(row[0] for row in _CAUSES), "",
                  "The cause that the contact raises.", True)
    yield Setting("battery.scale", "number", 0, (0, 200), "V",
                  "Battery voltage that gives 3.3 V at the input. 0: not measured.", True)
    yield Setting("battery.volts", "number", None, (6, 150), "V",
                  "Its nominal voltage. Unset: 12, 24, 36 or 48, by what is measured.")
    yield Setting("battery.stow_volts", "number", 11.9, (1, 200), "V",
                  "Stow below this, while there is still charge to get there.")
    yield Setting("battery.release_volts", "number", 12.4, (1, 200), "V",
                  "Track again above this. Unset, both are for each 12 V of the battery.")
    yield Setting("link.silence_minutes", "number", 0, (0, 1440), "min",
                  "Stow when the field's master has been silent this long. 0: never.", True)
    yield Setting("field.follow_wind", "flag", False, None, "",
                  "Stow on the wind that another controller shares, and when it goes stale.", True)
    yield Setting("field.share_wind", "flag", False, None, "",
                  "Share this anemometer with the field.", True)
    yield Setting("field.stale_seconds", "whole", 120, (10, 3600), "s",
                  "Shared wind older than this means stow.")
    yield Setting("cold.stow_below", "number", None, (-40, 30), "C",
                  "Stow below this, by the DS3231's thermometer; release 2 C higher.", True)
    for name, priority, minutes, steep in _CAUSES:
        first = "Unset: full tilt." if steep else "Unset: as for wind."
        first = "Unset: flat; an azimuth stays." if name in ("wind", "flood") else first
        yield Setting(name + ".angle1", "number", None, (-360, 720), "degrees",
                      "Stow angle. " + first)
        yield Setting(name + ".angle2", "number", None, (-360, 720), "degrees",
                      "Stow angle. " + first)
        yield Setting(name + ".nearest_side", "flag", steep, None, "",
                      "Take angle1 on the side that the panel is on, not passing through flat.")
        yield Setting(name + ".hold_still", "flag", False, None, "", "Stop where it is instead.")
        yield Setting(name + ".release_minutes", "number", minutes, (0, 1440), "min",
                      "Stay stowed this long after the cause has gone.")
        yield Setting(name + ".priority", "whole", priority, (1, 99), "", "The highest wins.")
