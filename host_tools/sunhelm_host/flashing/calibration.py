"""The settings that belong to one board, and that a site file need not hold."""

from typing import Any

from sunhelm.settings.setting import is_secret

# Of each axis: what `commission`, `scan` and `align` measure.
_MEASURED = (
    "motor_reversed feedback_reversed switch_min switch_max counts_per_degree steps_per_degree"
    " speed speed_down coast backlash sensor_zero offset running_amps"
).split()
IDENTITY = ("mqtt.id", "mqtt.user", "modbus.address", "modbus.master")  # each board's own
_SWITCH_CLEARANCE = 0.5  # degrees, that a soft limit must keep from its switch


def is_alignment(key: str) -> bool:
    """Whether it corrects how one mount stands, so that its twin's value would be no guide."""
    return key.startswith(("model.", "ldr.gain")) or key in ("axis1.offset", "axis2.offset")


def is_learnt(key: str) -> bool:
    group, _, name = key.partition(".")
    return is_alignment(key) or (group in ("axis1", "axis2") and name in _MEASURED)


def merged(
    on_board: dict[str, Any], in_file: dict[str, Any], file_wins: bool = False
) -> dict[str, Any]:
    """The file, with the board's secrets and calibration wherever the file is silent.

    A surveyed row's file is copied from one that the whole field shares. So, unless `file_wins`,
    the board keeps its identity too, and a board with any calibration takes none from the file.

    The scan pulls a soft limit in to fit the switch that it finds, so a limit stays with its
    switch. Another kind of mount gives all of these another meaning.
    """
    same_mount = on_board.get("mount.type") == in_file.get("mount.type")
    if is_surveyed(in_file) and not file_wins:
        in_file = {key: on_board[key] for key in IDENTITY if key in on_board} | in_file
        if on_board.get("mqtt.id"):  # the broker's access list may know it by no other
            in_file["mqtt.id"] = on_board["mqtt.id"]
        if same_mount and any(map(is_learnt, on_board)):
            in_file = _uncalibrated(in_file, on_board)

    def stays(key: str) -> bool:
        group, _, name = key.partition(".")
        switch = f"{group}.switch_{name}"
        fitted = switch in on_board and switch not in in_file
        return is_secret(key) or (same_mount and (is_learnt(key) or fitted))

    return in_file | {key: on_board[key] for key in on_board if key not in in_file and stays(key)}


def is_surveyed(values: dict[str, Any]) -> bool:
    return "terrain.enabled" in values


def _uncalibrated(in_file: dict[str, Any], on_board: dict[str, Any]) -> dict[str, Any]:
    """Without calibration, and without a soft limit that would pass the board's own switch."""
    values = {key: value for key, value in in_file.items() if not is_learnt(key)}
    for end, outwards in (("min", -1), ("max", 1)):
        limit, switch = values.get(f"axis1.{end}"), on_board.get(f"axis1.switch_{end}")
        if limit is not None and switch is not None:
            if (switch - limit) * outwards < _SWITCH_CLEARANCE:
                del values[f"axis1.{end}"]
    return values
