"""Starting the modem, keeping it going, its SIM and its clock."""

import pytest

from modems import (
    DIALECTS,
    LTE_M,
    OWNER,
    SLOW_LTE_M,
    ask,
    board_with,
    is_ready,
    power_cut,
    until_ready,
)
from sunhelm_host.errors import UserError
from sunhelm_host.sites.site import load_site, make_site
from support import bench, scenario

NO_CLOCK = {"gps.enabled": False, "clock.ds3231": False}
WITH_PIN = {"modem.pin": "0482"}


def loaded(board):
    names = [name.removeprefix("sunhelm.") for name in board.rig.runtime.modules]
    return {
        name
        for name in names
        if any(word in name for word in ("modem", "sms", ".sim", "net.modem.at"))
    }


def test_only_the_watch_stays_loaded_and_without_a_modem_nothing_is():
    assert loaded(board_with()) == {"net.modem.at", "net.modem", "links.sms"}
    assert loaded(board_with(settings={"sms.numbers": None})) == {"net.modem.at", "net.modem"}
    assert not loaded(bench())


@pytest.mark.parametrize("key", ["high", "low", "none"])
@pytest.mark.parametrize("dialect", DIALECTS + SLOW_LTE_M)
def test_it_starts_once_and_a_restart_of_the_controller_leaves_it_on(dialect, key):
    board = board_with(dialect, WITH_PIN | {"modem.power_key": key})
    board.console("set panel.led true")
    power_cut(board)
    until_ready(board, 5)
    assert "modem: ready, -77 dBm" in board.console("status")  # +CSQ 18, by TS 27.007
    assert (board.modem.starts, board.modem.network.pin_entries) == (1, 1)


@pytest.mark.parametrize("board_name", ["pico", "esp32"])
@pytest.mark.parametrize("dialect", DIALECTS + SLOW_LTE_M)
def test_a_hung_modem_is_switched_off_and_on(dialect, board_name, figures):
    board = board_with(dialect, WITH_PIN, board=board_name)
    board.event("modem hung")
    noticed = board.run_until(lambda: not is_ready(board), 40, 1)
    figures(seconds=noticed + until_ready(board, 120))
    assert board.modem.starts == 2 and not board.alarms


def test_no_network_raises_the_alarm_and_restarts_the_modem_every_ten_minutes():
    board = board_with()
    board.event("modem no_network")
    board.run(1500)
    assert board.tracker.alarms.active == {"modem": "no network"}
    assert board.modem.starts == 3
    board.event("modem normal")
    until_ready(board, 30)
    assert not board.alarms


@pytest.mark.parametrize("dialect", LTE_M)
def test_on_lte_m_or_nb_iot_it_registers_and_is_not_restarted(dialect):
    board = board_with(dialect, WITH_PIN | {"modem.apn": "iot.example"}, ready=False)
    board.modem.network.checks_login = True
    until_ready(board, 40)
    board.run(660)
    assert is_ready(board) and board.modem.starts == 1 and not board.alarms
    assert "tracking" in ask(board, "739154 status")


@pytest.mark.parametrize("dialect", SLOW_LTE_M)
def test_a_first_search_of_the_nb_iot_bands_may_take_half_an_hour(dialect):
    board = board_with(dialect, ready=False)
    board.modem.network.search_s = 1700
    until_ready(board, 1760)
    board.event("modem no_network")
    board.run(1900)
    assert board.modem.starts == 2


@pytest.mark.parametrize("how", ["crash", "hang", "starve"])
def test_its_task_is_restarted(how):
    board = board_with()
    board.event(how + " modem")
    board.run_until(lambda: "task" in board.alarms, 320, 1)
    until_ready(board, 20)
    assert (board.rig.boots, board.mode) == (1, "tracking")


def test_a_missing_sim_is_found_again_once_it_is_back():
    board = board_with()
    board.event("modem no_sim")
    board.run(300)
    assert board.tracker.alarms.active == {"sim": "missing or unusable"}
    board.event("modem normal")
    until_ready(board, 400)
    assert not board.alarms


@pytest.mark.parametrize(
    ("dialect", "boot_s", "greeting"), [("sim7600", 14, "RDY"), ("a7670", 11.1, "*ATREADY: 1")]
)
def test_a_restart_is_noticed_from_the_greeting(dialect, boot_s, greeting):
    board = board_with(dialect)
    said, write = [], board.modem.write
    board.modem.write = lambda text: (said.append(text.strip()), write(text))
    board.run(2)
    board.event("modem restart")
    assert board.run_until(lambda: greeting in said, 15, 0.05) == pytest.approx(boot_s, abs=0.1)
    board.run_until(lambda: not is_ready(board), 2.1, 0.05)


@pytest.mark.parametrize(("held_s", "stays_on"), [(1.4, True), (1.6, False)])
def test_a_sim800_needs_a_second_and_a_half_on_the_key_to_stop(held_s, stays_on):
    board = board_with()
    for pressed in (True, False):
        board.tracker.parts["modem"].hold_key(pressed)
        board.run(held_s)
    assert board.modem.on == stays_on


@pytest.mark.parametrize(("level", "dbm"), [(0, -113), (31, -51), (32, None), (199, None)])
def test_only_levels_up_to_31_are_a_signal_in_dbm(level, dbm):
    board = board_with("sim7600")
    board.modem.handlers["+CSQ"] = lambda _: board.modem.reply(f"+CSQ: {level},99")
    board.run(35)
    assert board.tracker.parts["modem"].signal == dbm


@pytest.mark.parametrize("answer", ["lost", "refused"])
@pytest.mark.parametrize("dialect", DIALECTS)
def test_the_key_follows_a_restart_command_only_if_that_was_refused(dialect, answer):
    board = board_with(dialect)
    modem, presses = board.modem, []
    modem.handlers["+CFUN"] = lambda _: (
        modem.become("restart") if answer == "lost" else modem.fail()
    )
    board.rig.circuit.role("modem_power").listeners.append(lambda: presses.append(board.seconds))
    board.event("modem no_network")
    board.run(800)
    assert (modem.starts, modem.on, bool(presses)) == (2, True, answer == "refused")


@pytest.mark.parametrize("user", ["", "field"])
@pytest.mark.parametrize("dialect", DIALECTS[1:] + SLOW_LTE_M[1:])
def test_a_wrong_saved_login_is_replaced_before_registering(dialect, user):
    login = {"modem.apn": "iot.example", "modem.user": user, "modem.password": user and "secret"}
    board = board_with(dialect, login, ready=False)
    board.modem.network.checks_login = True
    board.modem.data.login = ["old.example", "someone", "else"]
    until_ready(board, 60)
    board.event("modem restart")
    assert board.modem.data.login == list(login.values())


def test_a_login_that_is_refused_is_offered_again_and_bars_nothing_by_itself():
    board = board_with("a7670", {"modem.apn": "iot.example"}, ready=False)
    modem = board.modem
    modem.network.checks_login = True
    context = modem.handlers.pop("+CGDCONT")
    del modem.handlers["+CGAUTH"]
    board.run(200)
    assert board.tracker.alarms.active == {"modem": "the network refuses the SIM or modem.apn"}
    modem.handlers["+CGDCONT"] = context
    until_ready(board, 30)


def locked(dialect="sim800", pin="9999", left=3, settings=WITH_PIN):
    board = board_with(dialect, settings, ready=False)
    board.modem.network.pin, board.modem.network.attempts_left = pin, left
    return board, board.modem.network


@pytest.mark.parametrize("dialect", DIALECTS[:2])
@pytest.mark.parametrize("counter", ["true", "missing", "always 3"])
def test_a_wrong_pin_is_tried_once_whatever_restarts(dialect, counter):
    board, sim = locked(dialect)
    if counter == "missing":
        del board.modem.handlers["+SPIC"]
    elif counter == "always 3":
        board.modem.handlers["+SPIC"] = lambda _: board.modem.reply("+SPIC: 3,10,3,10")
    board.run(700)
    for _ in range(3):
        board.event("modem restart")
        power_cut(board)
        board.run(30)
    assert (sim.pin_entries, sim.attempts_left) == (1, 2)
    assert board.tracker.alarms.active == {"sim": "it refused modem.pin"}


@pytest.mark.parametrize(("pin", "entries"), [("9999", 1), ("0482", 2)], ids=["wrong", "right"])
def test_a_power_cut_in_the_middle_of_the_attempt(pin, entries):
    board, sim = locked(pin=pin)
    board.run_until(lambda: sim.pin_entries, 60, 0.05)
    assert b"sim_pin" in board.flash.files["/data/state.a"]
    board.event("modem restart")
    power_cut(board)
    board.run(60)
    assert (sim.pin_entries, is_ready(board)) == (entries, pin == "0482")


def test_a_corrected_pin_is_tried_but_never_with_the_last_attempt():
    board, sim = locked()
    board.run(30)
    board.console("set modem.pin 1111", 30)
    board.console("set modem.pin 9999", 30)
    assert (sim.pin_entries, sim.attempts_left) == (2, 1)
    assert "unlock it in a phone" in board.console("alarms")
    sim.attempts_left = 3
    until_ready(board, 30)
    assert not board.alarms and "sim_pin" not in board.tracker.keeper.notes


def test_unsetting_a_refused_pin_lets_it_be_tried_on_another_sim():
    board, sim = locked()
    board.run(30)
    sim.pin, sim.attempts_left = "0482", 3
    board.console("unset modem.pin", 10)
    assert board.tracker.alarms.active["sim"] == "it needs modem.pin"
    board.console("set modem.pin 0482")
    until_ready(board, 30)


def test_no_attempt_is_made_that_cannot_be_noted():
    board, sim = locked(pin="0482")
    board.event("disk full")
    board.run(120)
    assert sim.pin_entries == 0 and "cannot be noted" in board.tracker.alarms.active["sim"]
    board.event("disk free")
    until_ready(board, 700)


@pytest.mark.parametrize(
    ("dialect", "zone"), [("sim800", 23), ("sim7600", -14), ("a7670", 0), ("sim7080", 8)]
)
def test_the_network_gives_the_time_when_nothing_else_does(dialect, zone):
    board = board_with(dialect, NO_CLOCK, ready=False)
    board.modem.network.zone = zone
    board.run_until(lambda: board.mode == "tracking", 90, 1)
    assert board.tracker.clock.source == "network"
    assert board.tracker.clock.now() == pytest.approx(board.rig.unix(), abs=2)


@pytest.mark.parametrize(("dialect", "starts"), [("sim7600", 1), ("a7670", 2)])
def test_an_lte_modem_has_network_time_from_the_factory_or_saves_it_unasked(dialect, starts):
    board = board_with(dialect, NO_CLOCK, ready=False)
    del board.modem.handlers["&W"]
    board.run_until(lambda: board.mode == "tracking", 90, 1)
    assert board.modem.starts == starts


@pytest.mark.parametrize("dialect", DIALECTS + SLOW_LTE_M)
def test_a_modem_clock_that_was_never_set_is_not_believed(dialect):
    board = board_with(dialect, NO_CLOCK, ready=False)
    board.modem.network.tells_time = False
    board.run(150)
    assert is_ready(board) and board.tracker.clock.now() is None


def test_network_time_yields_to_not_before_and_to_any_other_clock():
    early = board_with(settings=NO_CLOCK | {"clock.not_before": "2026-07-01"})
    early.run(60)
    assert early.tracker.clock.now() is None
    assert board_with(settings={"gps.enabled": False}).tracker.clock.source == "ds3231"


@pytest.mark.parametrize(
    "given",
    [
        "+1 (202) 555-0101; +44 (0)7700 900123,",
        "+12025550101,+447700900123,+1.202.555.0101",
        ["+1 202 555 0101", "+447700900123"],
    ],
)
def test_numbers_as_people_write_them(given):
    site = make_site("site", {"modem.type": "sim800", "sms.numbers": given})
    assert site.settings.sms.numbers == "+12025550101,+447700900123"


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("sms.numbers=07700 900123", "the country code"),
        ('sms.numbers=+1202555"0101', "numbers such as"),
        ("sms.numbers=" + ",".join(f"+1202555010{n}" for n in range(6)), "up to 5"),
        ("sms.numbers=" + OWNER, "set modem.type"),
        ("modem.pin=12a4", "that is not 4 to 8 digits"),
        ("sms.pin=12 34", "that is not 4 to 16"),
        ('modem.apn=a"\rAT', "without quotes"),
    ],
)
def test_mistakes_in_the_settings_are_named(override, message):
    with pytest.raises(UserError, match=message):
        load_site("single-axis", [override])


def test_the_gps_and_the_modem_cannot_share_a_port():
    with pytest.raises(UserError, match="wanted twice"):
        scenario({"modem.type": "sim800", "modem.port": 1})
