"""Units, compass words and everyday names. The factors are those of NIST SP 811."""

import pytest
from sunhelm.store.settings import find

from sunhelm_host.sites.site import load_site


@pytest.mark.parametrize(
    ("key", "typed", "value"),
    [
        ("wind.stow_speed", "50 km/h", 13.889),
        ("wind.stow_speed", "40MPH", 17.882),
        ("wind.stow_speed", "30 knots", 15.433),
        ("wind.stow_speed", "12,5 m/s", 12.5),
        ("axis1.arm_fixed", "40 cm", 400),
        ("axis1.arm_fixed", "0.4 metres", 400),
        ("axis1.arm_fixed", '16"', 406.4),
        ("axis1.arm_fixed", "12 inches", 304.8),
        ("mount.row_width", "6 ft", 1.8288),
        ("mount.row_width", "1800 mm", 1.8),
        ("axis1.ramp_ms", "0.3 s", 300),
        ("wind.release_minutes", "2 hours", 120),
        ("wind.release_minutes", "5m", 5),
        ("cold.stow_below", "14 °F", -10),
        ("cold.stow_below", "-5°C", -5),
        ("axis1.max", "45 degrees", 45),
        ("axis1.speed", "30°/min", 0.5),
        ("battery.stow_volts", "11.5V", 11.5),
        ("mount.axis_azimuth", "south", 180),
        ("mount.axis_azimuth", "South-West", 225),
        ("wind.vane_offset", "NNE", 22.5),
        ("site.longitude", "3.7 west", -3.7),
        ("site.latitude", "33°54'S", -33.9),
        ("site.utc_offset", "+05:30", 5.5),
        ("site.utc_offset", "UTC-3:30", -3.5),
        ("axis1.feedback", "reed", "pulse"),
        ("axis1.feedback", "none", "timed"),
        ("axis1.drive", "Relay", "relays"),
        ("axis1.limits", "built-in", "internal"),
        ("axis1.limits", "none", "none"),
        ("wind.sensor", "4-20 mA", "current"),
    ],
)
def test_what_people_type_is_understood(key, typed, value):
    assert find(key).parse(typed) == pytest.approx(value)


@pytest.mark.parametrize(
    ("key", "typed", "message"),
    [
        ("wind.stow_speed", "50 cm", "its units are m/s, km/h, mph, knots"),
        ("wind.stow_speed", "300 km/h", "from 1 to 60 m/s"),
        ("wind.stow_speed", "km/h", "not a number"),
        ("axis1.arm_fixed", "1,000 mm", "without the comma"),
        ("axis1.arm_fixed", "1 ft 4 in", "not a number"),
        ("axis1.max", "south", "not a number"),
        ("mount.gcr", "0.4 m", "not a number"),
        ("site.longitude", "3.7 north", "not a number"),
        ("site.utc_offset", "2:75", "from -12 to 14"),
        ("site.utc_offset", "", "from -12 to 14"),
        ("axis1.drive", "reed", "one of pwm_dir"),
    ],
)
def test_what_cannot_be_meant_is_refused(key, typed, message):
    with pytest.raises(ValueError, match=message):
        find(key).parse(typed)


def test_a_site_file_takes_them_with_or_without_quotes(tmp_path):
    path = tmp_path / "site.toml"
    path.write_text(
        "[site]\nutc_offset = +02:00\n[mount]\ntype = single_axis\naxis_azimuth = north\n"
        '[axis1]\nfeedback = reed\narm_fixed = 40 cm\narm_moving = 10"\n'
        '[wind]\nstow_speed = "54 km/h"\n'
    )
    assert list(load_site(str(path)).values.values()) == [
        *(2, "single_axis", 0),
        *("pulse", 400, 254, 15),
    ]
