"""Slow commands let the other tasks in, and that must not let two of them spoil each other."""

from modbus_support import Master
from sunhelm.links.modbus.layout import address_of


def test_two_links_that_change_settings_at_once_lose_neither_change():
    master = Master({"modbus.permission": "settings"})
    board = master.board
    board.console("goto 50", 3)  # the console's change then waits for the motor to stop
    board.type(b"set wind.silent_hours 7\r")
    master.broadcast(address_of("StowSpd"), 210)
    board.run(5)
    said = board.console("get wind")
    assert "wind.silent_hours = 7" in said and "wind.stow_speed = 21" in said
