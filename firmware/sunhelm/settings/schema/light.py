"""The strategies that use light sensors."""

from sunhelm.settings.setting import Setting

if False:  # types only
    from collections.abc import Iterator


# fmt: off
def declare() -> "Iterator[Setting]":
    yield Setting("ldr.balance", "number", 0.014, (0.001, 0.3), "",
                  "Move when a pair differs by this share of full scale (0.07 V of 5).")
    yield Setting("ldr.cloud_level", "number", 0.15, (0.01, 0.9), "",
                  "All below this share of full scale is cloud (0.75 V of 5).")
    yield Setting("ldr.dark_level", "number", 0.02, (0.001, 0.5), "", "All below this is night.")
    yield Setting("ldr.cloud_minutes", "number", 15, (0, 240), "min",
                  "Cloud for this long starts preset mode, and darkness the night return.")
    yield Setting("ldr.preset_step", "number", 2, (0.1, 30), "degrees",
                  "Preset mode turns this far west. 3.75 would keep up with the sun.")
    yield Setting("ldr.preset_minutes", "number", 15, (1, 240), "min", "It does so this often.")
    yield Setting("ldr.most_lead", "number", 10, (1, 90), "degrees",
                  "With time and place known, the LDRs may lead this far from the computed sun.")
    for axis in "12":
        yield Setting("ldr.gain" + axis, "number", 1, (0.2, 5), "",
                      "Evens out the pair of axis %s. Set by `balance`." % axis)
    yield Setting("hybrid.sensor", "choice", "quadrant", ("quadrant", "power"), "",
                  "A four-cell sun sensor, or the array's own power.", True)
    yield Setting("hybrid.acceptance", "number", 1, (0.2, 20), "degrees",
                  "How far off the sensor still sees the sun.")
    yield Setting("hybrid.threshold", "number", 400, (50, 1200), "W/m2",
                  "Measure only above this irradiance on the aperture.")
    yield Setting("hybrid.kp", "number", 0.3, (0.01, 0.45), "", "Proportional gain.")
    yield Setting("hybrid.ki", "number", 20, (1, 9999), "s", "Integral time.")
    yield Setting("hybrid.spiral", "choice", "archimedean", ("archimedean", "square"), "",
                  "The search's shape on two axes.")
    yield Setting("hybrid.search_radius", "number", 10, (1, 30), "degrees",
                  "The widest search, and the largest correction.")
    yield Setting("hybrid.learn", "flag", True, None, "",
                  "Fit the pointing model after a clear day.")
    yield Setting("hybrid.alarm_angle", "number", 0.3, (0.05, 10), "degrees",
                  "A lasting correction above this, after a fit, means that the mount has moved.")
