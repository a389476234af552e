"""The figures for accuracy, faults and the campaign."""

from collections import Counter
from functools import partial
from typing import Any

from sunhelm_figures.blocks import Block, grid, judged, listing
from sunhelm_figures.sources import Command, Recorded
from sunhelm_host.manual.reference import markdown

_days = partial(Recorded, "scenarios/test_days.py")
_hybrid = partial(Recorded, "scenarios/test_hybrid.py")
_sensorless = partial(Recorded, "scenarios/test_sensorless.py")
_wind = partial(Recorded, "scenarios/test_wind.py")
_drive = partial(Recorded, "scenarios/test_storm_drive.py")
_power = partial(Recorded, "scenarios/test_storm_power.py")
_jam = partial(
    Recorded, "scenarios/test_faults.py", "test_a_jam_cuts_the_motor_and_its_retries_are_bounded"
)
_CALIBRATED = _hybrid("test_one_clear_day_calibrates_it_for_good")
_HARD_WEATHER = {
    "at -10°C": "temperature -10",
    "in a wind of 12 m/s": "wind 12",
    "on 11.5 V": "battery 11.5",
}

ACCURACY = [
    listing(
        "accuracy",
        (
            "The sun against NREL's SPA, at 10,000 places and times to 2100, in 32-bit floats",
            Recorded(
                "firmware/sky/test_sun.py", "test_within_half_a_millidegree_of_spa_in_float32"
            ),
            "{worst:.5f}° at worst",
        ),
        (
            "Rotation against pvlib, in 10,000 geometries",
            Recorded("firmware/sky/test_geometry.py", "test_rotation_agrees_with_pvlib"),
            "{worst:.0e}° at worst; {worst32:.4f}° in 32-bit floats",
        ),
        (
            "The pointing model, forward after inverse",
            Recorded(
                "firmware/sky/test_pointing.py",
                "test_forward_after_inverse_and_the_plants_own_kinematics_agree",
            ),
            "{worst:.5f}° at worst",
        ),
        (
            "One axis through a day, at four sites",
            _days("test_a_single_axis_day"),
            "within {error.most:.2f}°, with {share:.2%} of the ideal beam energy",
        ),
        (
            "Its worst shade and its motor starts at the three level sites",
            _days("test_a_single_axis_day", "?[eoq]*"),
            "{shade.most:.1%}; {starts:.0f} starts",
        ),
        (
            "Two gusty days at 9 m/s, with a reed, an inclinometer or a potentiometer",
            _days("test_gusty_days_below_the_threshold", "[pi]*"),
            "no stow or alarm; {share:.1%} of the ideal beam energy",
        ),
        (
            "Two axes, on five days from 34°S to 40°N",
            _days("test_a_dual_axis_day"),
            "within {p95.most:.2f}° for 95% of the time",
        ),
        (
            "The gear ratio that `scan` learns, given exact end angles",
            Recorded(
                "scenarios/test_commissioning.py", "test_the_scan_learns_an_unknown_gear_ratio"
            ),
            lambda found: f"within {max(map(abs, found['ratio_error'])):.2%}",
        ),
        (
            "A reversal with 0.6° of backlash",
            Recorded(
                "firmware/motion/test_position_control.py",
                "test_backlash_compensation_cuts_the_reversal_error",
            ),
            "{plain:.2f}° out, or {compensated:.3f}° with `axisN.backlash` set",
        ),
    ),
    listing(
        "concentrator",
        ("With no correction", _CALIBRATED, "{open_loop:.1f}°"),
        (
            "A crooked concentrator, after one clear day",
            _CALIBRATED,
            "within {second:.3f}°, or {next_day:.3f}° with its sun sensor unplugged",
        ),
        ("Six months later, still unplugged", _CALIBRATED, "{winter:.3f}°"),
        (
            "With the table and no model, through two hours of cloud",
            _hybrid("test_after_two_hours_of_cloud_the_table_brings_it_back_with_no_spiral"),
            "no search; {worst:.2f}° at worst",
        ),
    ),
    listing(
        "sensorless",
        (
            "A kit with no sensor, on its thirtieth day of mild weather",
            _sensorless("test_a_kit_is_timed_by_hand_and_tracks_within_3_degrees", "*-30"),
            lambda found: f"within {max(found['error1'].most, found['error2'].most):.1f}°",
        ),
        (
            "A motor that is 15% slower one way, with limit switches, on its third day",
            _sensorless(
                "test_a_motor_that_is_15_percent_slower_one_way_is_learnt_and_reported", "*-3"
            ),
            "within {error:.1f}°",
        ),
        *(
            (
                f"{title} {weather}",
                _sensorless(
                    "test_the_nightly_run_keeps_the_error_from_growing_in_hard_weather",
                    f"{mount}-{event}",
                ),
                "{worst:.1f}° on its worst day, and {fifth_day:.1f}° on its fifth",
            )
            for mount, title in (("kit", "The kit"), ("switches", "One axis with limit switches"))
            for weather, event in _HARD_WEATHER.items()
        ),
    ),
]

FAULTS = [
    listing(
        "faults",
        (
            "From a gust to the motor starting",
            _wind("test_the_motor_starts_for_stow_within_four_seconds"),
            "{seconds:.1f} s",
        ),
        (
            "The same, if the motor must turn round",
            _wind("test_a_motor_running_the_other_way_turns_round_within_four_seconds"),
            "{seconds:.1f} s",
        ),
        (
            "A stow from full tilt, with friction alone 5% over the current limit",
            _drive("test_it_drives_on_just_over_the_current_limit"),
            "{seconds:.0f} s",
        ),
        (
            "The same, in gusts that reach that limit",
            _drive("test_gusts_near_the_current_limit_cost_little_time"),
            "{seconds:.0f} s",
        ),
        (
            "A strong motor at -15°C, stalled by gusts, where an ideal controller takes 195 s",
            _drive("test_a_cold_strong_motor_that_gusts_stall_is_not_held_back"),
            lambda found: (
                "{seconds:.0f} s in the median of five storms; ".format_map(found)
                + judged(
                    "{worst:.0f} s at worst".format_map(found),
                    found["worst"].most > found["limit"].most,
                )
            ),
        ),
        (
            "The states of an axis that are proved, on three mounts",
            Recorded(
                "firmware/motion/test_proof.py",
                "test_a_stow_ends_stowed_or_waits_for_a_deadline_or_says_so",
            ),
            "{states:,.0f}",
        ),
        (
            "Those of the wind, on two kinds of anemometer",
            Recorded(
                "firmware/control/test_wind_proof.py",
                "test_a_stow_ends_on_evidence_and_only_on_evidence",
            ),
            "{states:,.0f}",
        ),
        ("From a jam to the motor being cut", _jam("shunt-2"), "{cut_after:.1f} s"),
        ("The same, with no current sensing", _jam("no shunt-2"), "{cut_after:.1f} s"),
        (
            "Stalled drive, in an hour of tries at a jammed stow",
            _drive("test_a_jam_in_a_stow_is_cut_and_tried_again_within_its_budget"),
            "{stalled:.0f} s",
        ),
        (
            "A supply that drops out at each ordinary start",
            _power("test_a_softer_start_gets_past_a_supply_that_drops_out_at_each_start"),
            "stowed after {boots:.0f} boots",
        ),
        (
            "One that never carries the motor, for 30 minutes",
            _power("test_a_hopeless_supply_backs_off_raises_alarms_and_spares_the_flash"),
            "{boots:.0f} boots and {writes:.0f} flash writes",
        ),
        (
            "From a power cut in mid-move to accurate tracking",
            Recorded(
                "scenarios/test_resets.py",
                "test_a_cut_in_mid_move_is_tracking_again_within_half_an_hour",
            ),
            "{minutes:.0f} minutes",
        ),
    ),
    grid(
        "anemometers",
        "`wind.sensor`",
        {
            f"`{kind}`": Recorded(
                "scenarios/test_wind_sensors.py", "test_a_gust_starts_the_motor", kind
            )
            for kind in ("pulses", "voltage", "current", "renke", "dfrobot", "sensecap")
        },
        {"The motor starts after": "{least_s:.1f} to {most_s:.1f} s"},
    ),
]


def _kept_up(on_time: int, late: int) -> str:
    return f"{on_time / (on_time + late):.1%} of {on_time + late:,}"


def _campaign(totals: dict[str, Any]) -> str:
    if totals["altered"]:
        raise ValueError("that campaign was run with --disable or --firmware")
    late, impossible = Counter[str](totals["late"]), Counter[str](totals["impossible"])
    known, first, count = Counter[str](totals["known_limits"]), totals["seed"], totals["scenarios"]
    unknown = totals["broken"] - known.total()
    storms = totals["on_time"] + late.total() + impossible.total()
    rows = [
        ("Seeds", f"{first:,} to {first + count - 1:,}, with {storms:,} storms"),
        (
            "Storms stowed in time, of those in which an ideal controller stows",
            f"{_kept_up(totals['on_time'], late.total())}, or"
            f" {_kept_up(totals['sighted_on_time'], totals['sighted_late'])}"
            " with a known position and working feedback",
        ),
        (
            "Late stows that the firmware did not report",
            f"{totals['late_unsaid']} of {late.total()}",
        ),
        ('Those that it called "stowed, unconfirmed"', totals["late_unconfirmed"]),
        (
            "Random scenarios of faults that break an invariant",
            f"{totals['broken']} of {count:,}: {known.total()} at known limits, "
            + judged(f"{unknown} elsewhere", unknown),
        ),
        *((f"Of those, {why}", number) for why, number in known.most_common()),
    ]
    tables = [markdown(("What", "Figure"), rows)]
    for title, reasons in (("The firmware was late", late), ("Neither could stow", impossible)):
        shares = [(why.capitalize(), f"{n / storms:.2%}") for why, n in reasons.most_common()]
        tables += [markdown((title, "Share of storms"), shares)] if shares else []
    return "\n".join(tables)


SOAK = Command("campaign", "-m sunhelm_host soak --count {count} --json {out}")
CAMPAIGN = [Block("campaign", [SOAK], _campaign)]
