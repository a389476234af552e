"""The address command, against the plant's sensors."""

import pytest

from installer import converse
from support import bench, site

BARE = {"gps.enabled": False}


def address(board, words):
    return converse(board, "address " + words, None, 30)


def wired(settings, **options):
    """The sensors are connected, and the board has not been told of them."""
    return bench(BARE | settings, 3, stored=site("single-axis", BARE).values, **options)


@pytest.mark.parametrize(
    ("model", "at_once"), [("renke", True), ("dfrobot", False), ("sensecap", False)]
)
def test_a_vane_gets_a_new_address_and_is_then_read_there(model, at_once):
    board = wired({"wind.vane": model})
    said = address(board, model + " 17")
    assert ("now answers at address 17" if at_once else "Switch it off and on") in said
    board.event("unplug vane")
    board.event("plug vane")
    board.console(f"set wind.vane={model} rs485.vane_address=17", 15)
    assert '"wind_direction": 2' in board.console("status json") and "vane" not in board.alarms
    assert not board.plant.totals()["sensor_bus_faults"]


def test_an_inclinometer_in_use_is_unlocked_changed_and_saved():
    board = bench(BARE | {"axis1.feedback": "witmotion"}, 3)
    assert "now answers at address 81" in address(board, "WitMotion 0x51")
    assert board.plant.devices["encoder1"].kept_address == 81


def test_it_works_on_a_blank_board_and_from_a_given_address():
    board = bench({"wind.sensor": "renke", "rs485.wind_address": 5}, 3, stored={})
    assert "now answers at address 6" in address(board, "renke 6 5")


def test_two_sensors_at_one_address_are_both_left_alone():
    board = wired({"wind.sensor": "renke", "wind.vane": "renke", "rs485.vane_address": 2})
    assert "address 2 is in use" in address(board, "renke 2")
    board.plant.devices["vane"].address = 1
    assert "shares its address" in address(board, "renke 3")
    assert [sensor.address for sensor in board.plant.devices["sensor_bus"].sensors] == [1, 1]


@pytest.mark.parametrize(
    ("words", "told"),
    [
        ("davis 3", "one of dfrobot, renke, sensecap, witmotion"),
        ("renke 0", "from 1 to 247"),
        ("renke two", "'two' is not an address"),
        ("renke 1", "both 1"),
        ("renke 3 9", "address 9, on port 2 at 4800 baud, does not answer"),
        ("dfrobot 3 1", "9600 baud, does not answer"),
    ],
)
def test_a_mistake_is_named(words, told):
    board = wired({"wind.sensor": "renke"})
    assert told in address(board, words) and board.plant.devices["anemometer"].address == 1


def test_another_model_is_not_written_to():
    board = wired({"wind.sensor": "dfrobot"})
    assert "another model" in address(board, "witmotion 3 2")


def test_a_port_that_serves_modbus_is_not_taken():
    board = bench({"modbus.address": 1})
    assert "which modbus.port uses" in address(board, "renke 3")
