"""Where the tracker stands, its shape, and how it follows the sun."""

from sunhelm.settings.setting import Setting

if False:  # types only
    from collections.abc import Iterator

# Each is a file in sunhelm/sky.
_MOUNTS = ("single_axis", "azimuth_elevation", "tilt_roll")


# fmt: off
def declare() -> "Iterator[Setting]":
    yield Setting("site.name", "text", "", 48, "", "Shown in status and alarms.")
    yield Setting("site.latitude", "latitude", None, (-90, 90), "degrees",
                  "North is positive. Unset: from GPS.")
    yield Setting("site.longitude", "longitude", None, (-180, 180), "degrees",
                  "East is positive. Unset: from GPS.")
    yield Setting("site.utc_offset", "number", None, (-12, 14), "h",
                  "How far local time is ahead of UTC, for the console and reports. Unset: UTC.")
    yield Setting("site.pressure", "number", 1010, (500, 1100), "hPa",
                  "Usual air pressure, for refraction.")
    yield Setting("site.temperature", "number", 10, (-50, 60), "C",
                  "Usual air temperature, for refraction.")
    yield Setting("site.delta_t", "number", 69, (0, 400), "s", "Terrestrial time less UT.")
    yield Setting("mount.type", "choice", None, _MOUNTS, "", "The mount's geometry.", True)
    yield Setting("mount.axis_tilt", "number", 0, (-90, 90), "degrees",
                  "Slope of a single axis, down towards its azimuth. 90 is vertical.")
    yield Setting("mount.axis_azimuth", "number", 180, (0, 360), "degrees",
                  "Where the axis points. With 180, positive rotation is west.")
    yield Setting("mount.backtrack", "flag", True, None, "",
                  "Turn back to keep rows from shading each other.")
    yield Setting("mount.gcr", "number", 0.35, (0.01, 1), "", "Row width over row spacing.")
    yield Setting("mount.cross_axis_tilt", "number", 0, (-60, 60), "degrees",
                  "Ground slope across the rows, signed like rotation.")
    yield Setting("mount.row_length", "number", None, (0.1, 999), "m",
                  "Unset: rows are taken as endless.")
    yield Setting("mount.row_width", "number", 2, (0.1, 20), "m", "For row_length and terrain.")
    yield Setting("tracking.step", "number", None, (0.02, 10), "degrees",
                  "Size of one move. Unset: 1 for one axis, 0.7 for two.")
    yield Setting("tracking.manual_minutes", "number", 0, (0, 1440), "min",
                  "A manual position ends after this long. 0: it stays until `auto`.")
    yield Setting("night.position", "choice", None, ("stow", "sunrise"), "",
                  "Wait at the wind's stow angle, or face the sunrise. Unset: stow for a row that"
                  " backtracks or a mount with no anemometer, unless night.angle1 or 2 is set.")
    for axis in "12":
        yield Setting("night.angle" + axis, "number", None, (-360, 720), "degrees",
                      "Takes the place of the sunrise in night.position.")
    for place in ("cleaning", "service"):
        for axis in "12":
            yield Setting(place + ".angle" + axis, "number", None, (-360, 720), "degrees",
                          "Where `position %s` goes. Unset: flat." % place)
