"""Time and place from the modem's own satellite receiver."""

import pytest

from modems import DIALECTS, LTE_M, board_with, is_ready, jam, module, power_cut, texts, until_ready
from mqtt_support import connected, eventually
from sunhelm.drivers.sensors.nmea import NmeaParser
from sunhelm_host.errors import UserError
from sunhelm_host.sites.site import load_site
from support import simulate

GNSS = {"gps.enabled": False, "clock.ds3231": False, "modem.gnss": True}
NOWHERE = {"site.latitude": None, "site.longitude": None}
ROLLOVER_S = 1024 * 7 * 86400
slow = pytest.mark.slow


def board_at(dialect, place=(40.4, -3.7), settings=None):
    truth = {"plant.latitude": place[0], "plant.longitude": place[1]}
    board = board_with(dialect, GNSS | NOWHERE | truth | (settings or {}), ready=False)
    board.modem.network.tells_time = False
    return board


def has_fix(board):
    return bool(board.tracker) and board.tracker.clock.source == "gps"


def is_right(board):
    return board.tracker.clock.now() == pytest.approx(board.rig.unix(), abs=2)


@pytest.mark.parametrize(
    ("dialect", "place"),
    list(
        zip(
            DIALECTS + LTE_M,
            [(40.4, -3.7), (-33.95, 151.2), (0.05, -0.05), (-0.5, -78.5), (64.999999, 25.5)],
            strict=True,
        )
    ),
)
def test_it_alone_gives_the_time_and_the_place(dialect, place, figures):
    board = board_at(dialect, place)
    figures(seconds=board.run_until(lambda: has_fix(board), 150, 1))
    board.run(6)
    assert is_right(board) and board.mode in ("tracking", "night") and not board.alarms
    assert board.tracker.keeper.notes["place"] == pytest.approx(place, abs=1e-4)
    assert not [name for name in board.rig.runtime.modules if "search" in name or "nmea" in name]


@slow
@pytest.mark.parametrize("runtime", ["float32", "micropython"])
@pytest.mark.parametrize("dialect", ["sim7600", "sim7080"])
def test_it_tracks_on_the_other_runtimes(dialect, runtime):
    truth = {"plant.latitude": 40.4, "plant.longitude": -3.7, "modem.type": dialect}
    trace, _ = simulate(GNSS | NOWHERE | truth, runtime=runtime, hours=0.1)
    assert trace["mode"][-1] == "tracking" and trace["error"][-1] < 0.6


def test_replies_as_real_modems_give_them():
    """The first is from SIMCom's application note, and the second from a user's log."""
    as_nmea = module("gnss_search").as_nmea
    for reply, fix in (
        ("1,1,20191024051848.000,31.221946,121.355565,3.417", (1571894328, 31.221946, 121.355565)),
        (
            "3015.177003,N,08134.332917,W,210625,010533.0,23.5,0.0,",
            (1750467933, 30.25295, -81.57222),
        ),
    ):
        assert NmeaParser().feed(as_nmea(reply)) == [pytest.approx(fix, abs=2e-5, rel=0)]
    for reply in (
        "",
        ",,,,,,,,",
        "1,,,0.000000,0.000000,-18.000,,,1,,0.1",
        "1,0,20260621090000.000,40.4,-3.7",
        "1,1,20260621090000.000,,",
        "1,1,20260621090000.000,nan,inf",
        "1,1,20260621090000.000,91.0,3.7",
        "1,1,20261321090000.000,40.4,3.7",
        "1,1,19800106000040.000,40.4,3.7",
        "22.9284973,S,43.1748390,W,190124,064019.00",  # degrees, where minutes belong
    ):
        assert not NmeaParser().feed(as_nmea(reply)), reply


@pytest.mark.parametrize(
    ("error_s", "ds3231"), [(-ROLLOVER_S, False), (-7 * 365 * 86400, True)], ids=["old", "made up"]
)
def test_false_dates_meet_the_checks_of_a_gps(error_s, ds3231):
    board = board_at("sim7600", settings={"clock.ds3231": ds3231})
    board.modem.gnss.error_s = error_s
    board.run(100)
    assert is_right(board) and has_fix(board) != ds3231 and not board.alarms


def test_wild_fixes_do_not_move_the_clock():
    board = board_at("sim7600", settings={"clock.ds3231": True})
    board.event("wild_gps 10")
    board.run_until(lambda: has_fix(board), 150, 1)
    assert is_right(board) and board.tracker.keeper.notes["place"][0] > 0 and not board.alarms


@pytest.mark.parametrize("dialect", ["sim7000", pytest.param("sim7080", marks=slow)])
@pytest.mark.parametrize("trouble", ["no_network", pytest.param("no_sim", marks=slow)])
def test_it_needs_no_network(dialect, trouble):
    board = board_at(dialect)
    board.event("modem " + trouble)
    board.run_until(lambda: has_fix(board), 300, 1)


@slow
@pytest.mark.parametrize("dialect", DIALECTS + LTE_M)
def test_a_lost_aerial_raises_the_alarm_which_then_clears(dialect):
    board = board_at(dialect)
    board.event("unplug gps")
    board.run(1900)
    assert board.tracker.alarms.active["gps"] == "check the modem's GNSS aerial"
    board.event("plug gps")
    board.run_until(lambda: not board.alarms, 900, 5)


@slow
def test_a_modem_without_a_receiver_says_so_and_still_sends():
    board = board_at("sim800", settings={"clock.ds3231": True})
    del board.modem.handlers["+CGNSPWR"], board.modem.handlers["+CGNSINF"]
    board.run(1900)
    assert board.tracker.alarms.active["gps"] == "this modem has no satellite receiver"
    assert is_ready(board) and texts(board)


def test_a_sim7080_takes_turns_between_the_satellites_and_mqtt(peer, figures):
    board = board_at("sim7080", settings=peer.settings({"mqtt.via": "modem"}))
    board.run_until(lambda: board.modem.gnss.on, 60, 1)
    figures(offline_s=board.run_until(lambda: not board.modem.gnss.on, 60, 1))
    assert has_fix(board)
    board.run_until(lambda: connected(board), 70, 1)
    eventually(lambda: peer.heard("status"), board)
    board.console("set panel.led true", 30)  # a restart costs no second search
    assert connected(board) and not board.modem.gnss.on


def test_a_sim7080_leaves_the_satellites_for_an_alarm(figures):
    board = board_at("sim7080", settings={"clock.ds3231": True})
    board.event("unplug gps")
    board.run_until(lambda: board.modem.gnss.on, 60, 1)
    jam(board)
    figures(seconds=board.run_until(lambda: texts(board), 15, 0.5))


def test_a_power_cut_in_a_sim7080s_search_does_not_leave_it_deaf():
    board = board_at("sim7080")
    board.run_until(lambda: board.modem.gnss.on, 60, 1)
    board.console("set modem.gnss false", 0.5)
    power_cut(board)
    until_ready(board, 20)
    assert board.modem.network.reachable()


@slow
def test_a_sim7080_without_an_aerial_spends_little_time_off_its_network(figures):
    board = board_with("sim7080", GNSS | {"clock.ds3231": True})
    board.event("unplug gps")
    searching_s = 0
    for _ in range(13 * 360):
        board.run(10)
        searching_s += 10 * board.modem.gnss.on
    figures(searching_s=searching_s)
    assert searching_s == pytest.approx(3 * 150, abs=30)


@pytest.mark.parametrize(
    ("overrides", "message"),
    [(["gps.enabled=false"], "needs a modem"), (["modem.type=sim808"], "takes the place of a GPS")],
)
def test_mistakes_in_the_settings_are_named(overrides, message):
    with pytest.raises(UserError, match=message):
        load_site("single-axis", ["modem.gnss=true", *overrides])
