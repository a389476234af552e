"""Slow commands let the other tasks in, and that must spoil neither them nor a stow."""

import sys
from itertools import pairwise

import pytest

from modbus_support import Master
from sunhelm.links.modbus.layout import address_of
from sunhelm_host.building import image
from sunhelm_sim.cpython.bench import Bench
from support import bench, scenario, site


def test_two_links_that_change_settings_at_once_lose_neither_change():
    master = Master({"modbus.permission": "settings"})
    board = master.board
    board.console("goto 50", 3)  # the console's change then waits for the motor to stop
    board.type(b"set wind.silent_hours 7\r")
    master.broadcast(address_of("StowSpd"), 210)
    board.run(5)
    said = board.console("get wind")
    assert "wind.silent_hours = 7" in said and "wind.stow_speed = 21" in said


def at_turn(board, line, turn, action):
    """Run a remote command, and `action` that many turns of the loop after it began."""
    asyncio, tracker, said = board.rig.runtime.shims["asyncio"], board.tracker, []
    session = board.rig.runtime.modules["sunhelm.commands.session"]

    async def interrupt():
        for _ in range(turn):
            await asyncio.sleep_ms(0)
        action()

    def begin():
        asyncio.create_task(session.execute(tracker, session.Session("sms", 3, said.append), line))
        asyncio.create_task(interrupt())

    tracker.every_tick.append(lambda: tracker.every_tick.pop() and begin())
    board.run(2)
    return said


@pytest.mark.parametrize("line", ["stop", "clear", "reboot", "set wind.silent_hours 7"])
@pytest.mark.parametrize("turn", [2, 5, 7, 11])
def test_a_stow_that_begins_during_a_remote_command_is_not_paused_by_it(line, turn):
    board = bench()
    tracker, rests = board.tracker, []
    rest = tracker.keeper.rest

    def watched():
        if sys._getframe(1).f_code.co_name != "cover":  # the stow's own record
            rests.append(tracker.supervisor.urgent)
        return rest()

    def stow():
        tracker.stow.report("hail", "test", True, tracker.clock.uptime)
        tracker.plan(False)

    tracker.keeper.rest = watched
    assert at_turn(board, line, turn, stow) and not any(rests)


def test_a_bad_link_setting_is_no_licence_for_one_that_would_stop_the_mount():
    made = scenario()
    made["files"] |= image.settings_files(site("single-axis", {}).values | {"modem.type": "bogus"})
    board = Bench(made)
    assert "axis1.min (70) must be below" in board.console("set axis1.min 70")
    assert (board.mode, board.alarms) == ("tracking", ["settings"])
    assert "saved" in board.console("unset modem.type")
    assert board.alarms == []


@pytest.mark.parametrize("turn", range(1, 30, 4))
def test_long_stalls_of_the_loop_during_a_chore_neither_reset_it_nor_deafen_it(turn):
    board = bench()
    tracker, asyncio = board.tracker, board.rig.runtime.shims["asyncio"]
    sleep_ms, heard = board.rig.runtime.shims["time"].sleep_ms, []

    async def handshake():
        for _ in range(turn):
            await asyncio.sleep_ms(0)
        for _ in range(3):
            sleep_ms(2200)
            await asyncio.sleep_ms(50)

    def begin():
        del tracker.parts["ephemeris"]
        tracker.every_tick[-1], tracker.replan = lambda: heard.append(board.seconds), True
        asyncio.create_task(handshake())

    tracker.every_tick.append(begin)
    board.run(20)
    assert (board.rig.boots, board.mode, board.alarms) == (1, "tracking", [])
    assert max(later - earlier for earlier, later in pairwise(heard)) < 5
