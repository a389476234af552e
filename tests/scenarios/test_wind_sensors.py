"""Anemometers and vanes that report a value: what they read, and what happens when they fail."""

import json

import pytest

from sunhelm_host.errors import UserError
from sunhelm_host.simulating.scenario import make_scenario, parse_moment
from sunhelm_host.sites.boards import check_wiring, load_board
from sunhelm_sim.cpython.bench import Bench
from support import MORNING, bench, simulate, site

QUICK = {"gps.enabled": False, "axis1.speed": 2, "axis1.coast": 0.08, "wind.release_minutes": 0.5}
KINDS = ("voltage", "current", "renke", "dfrobot", "sensecap")


def status(board):
    return json.loads(board.console("status json", 0.5))


def bus_faults(board):
    return board.plant.totals().get("sensor_bus_faults", [])


@pytest.mark.parametrize("kind", [pytest.param("pulses", marks=pytest.mark.slow), *KINDS])
def test_a_gust_starts_the_motor(kind, figures):
    took = []
    for phase in (0, 1.3, 2.6, 3.9):
        board = bench({"wind.sensor": kind, "gps.enabled": False}, 10 + phase)
        board.event("wind 25")
        took.append(board.run_until(lambda b=board: b.mode == "stow" and b.drive() > 0, 9, 0.05))
    figures(least_s=min(took), most_s=max(took))
    board.run(8)
    assert status(board)["gust"] == pytest.approx(25, abs=0.4)
    assert not board.alarms and not bus_faults(board)


@pytest.mark.one_in(4)
@pytest.mark.parametrize(
    ("settings", "condition", "cause"),
    [
        ({"wind.sensor": "voltage"}, "unplug", "gives 0.0"),
        ({"wind.sensor": "voltage"}, "babbling", "noise"),
        ({"wind.sensor": "current"}, "unplug", "gives 0.0"),
        ({"wind.sensor": "current"}, "out_of_range", "out of range"),
        ({"wind.sensor": "renke"}, "unplug", "does not answer"),
        ({"wind.sensor": "renke"}, "babbling", "noise"),
        ({"wind.sensor": "renke"}, "slow", "does not answer"),
        ({"wind.sensor": "dfrobot"}, "slow", "does not answer"),
        ({"wind.sensor": "dfrobot"}, "out_of_range", "reads 3276.7"),
        ({"wind.sensor": "sensecap"}, "out_of_range", "reads -1"),
        ({"wind.vane": "davis"}, "unplug", "gives 3."),
        ({"wind.vane": "sparkfun"}, "out_of_range", "gives 0.0"),
        ({"wind.vane": "dfrobot"}, "slow", "does not answer"),
    ],
)
def test_a_broken_sensor_stows_the_mount_and_says_why(settings, condition, cause):
    device = "vane" if "wind.vane" in settings else "anemometer"
    board = bench(QUICK | settings)
    board.event("unplug " + device if condition == "unplug" else f"sensor {device} {condition}")
    board.run_until(lambda: board.mode == "stow", 6.5)
    board.run(60)  # longer than the hold, so a stray good reading would show in the log
    assert (board.mode, board.alarms) == ("stow", [device]) and abs(board.angle()) < 0.5
    assert cause in board.console("alarms")
    assert sum(f"alarm {device}" in line for line in board.rig.log()) == 1
    board.event("plug " + device if condition == "unplug" else f"sensor {device} normal")
    board.run_until(lambda: board.mode == "tracking", 50, 1)
    assert not board.alarms and board.rig.boots == 1


@pytest.mark.parametrize("chip", ["pico_w", "esp32"])
@pytest.mark.parametrize(
    "event", ["unplug anemometer", "sensor anemometer babbling", "sensor anemometer slow"]
)
def test_a_bad_bus_never_holds_the_loop(event, chip, figures):
    """Here only waiting takes time. tests/pico times the computing too."""
    board = bench({"wind.sensor": "renke", "gps.enabled": False}, board=chip)
    asyncio, now, gaps = board.rig.runtime.shims["asyncio"], board.rig.timeline, []

    async def watch():
        while True:
            before = now.now
            await asyncio.sleep_ms(1)
            gaps.append((now.now - before) / 1000 - 1)

    asyncio.create_task(watch())
    board.event(event)
    board.run(4.5)  # before the stow's own flash write
    figures(held_ms=max(gaps))
    assert len(gaps) > 100 and max(gaps) <= (1 if chip == "pico_w" else 30)


@pytest.mark.slow
@pytest.mark.parametrize("reply_ms", range(400, 2000, 230))
def test_a_late_answer_is_never_taken_for_a_fresh_one(reply_ms):
    board = bench({"wind.sensor": "renke", "gps.enabled": False, "plant.reply_ms": reply_ms}, 20)
    assert (board.mode, board.alarms) == ("stow", ["anemometer"])


def test_cups_that_seize_in_a_storm_keep_it_stowed():
    script = ["0s wind 25", "20s sensor anemometer seized"]
    board = bench(QUICK | {"wind.sensor": "renke"}, 120, script=script)
    assert (board.mode, board.alarms) == ("stow", ["anemometer"])


def test_a_sensor_with_no_raised_zero_reads_a_calm_and_its_own_scale():
    scale = {"wind.zero_volts": 0, "wind.full_volts": 2.5, "wind.full_speed": 70}
    board = bench(QUICK | scale | {"wind.sensor": "voltage"}, 30, script=["0s wind 0"])
    assert (board.mode, board.alarms) == ("tracking", [])
    board.plant.devices["anemometer"].rig.circuit.role("wind_speed").volts = lambda: 1.25
    board.run(4)
    assert status(board)["gust"] == pytest.approx(35, abs=0.3)


@pytest.mark.parametrize("how", ["crash", "hang"])
def test_the_mount_is_safe_while_the_reader_is_down(how):
    board = bench(QUICK | {"wind.sensor": "renke"}, board="esp32")
    board.event(how + " sensors")
    board.event("wind 25")
    board.run_until(lambda: board.mode == "stow", 8)
    board.run(20)
    assert board.alarms == ["task"] and status(board)["gust"] == pytest.approx(25, abs=0.3)


@pytest.mark.parametrize("kind", ["current", "renke"])
def test_safe_mode_still_hears_the_wind(kind):
    board = bench(QUICK | {"wind.sensor": kind})
    for _ in range(4):
        board.event("crash control")
        board.run(3)
    assert board.mode == "safe"
    board.event("wind 25")
    board.run_until(lambda: board.mode == "stow", 5)
    assert "anemometer" not in board.alarms


@pytest.mark.parametrize(
    ("vane", "within"),
    [("davis", 5), ("sparkfun", 14), ("renke", 25), ("dfrobot", 4), ("sensecap", 4)],
)
def test_a_vane_reads_the_whole_compass(vane, within):
    board = bench({"wind.vane": vane, "wind.vane_offset": 40, "gps.enabled": False}, 1)
    for bearing in (40, *range(0, 360, 23)):
        board.event(f"wind_from {bearing}")
        board.run(6.5 if vane == "sensecap" else 1.2)
        assert abs((status(board)["wind_direction"] - bearing + 180) % 360 - 180) <= within
    assert not board.alarms


def without_direction_pin(settings):
    board = load_board("pico_w")
    del board["pins"]["rs485_de"]
    running = Bench(make_scenario(site("single-axis", settings), board, parse_moment(MORNING)))
    running.run(10)
    return running


@pytest.mark.parametrize("echo", [False, True])
def test_a_transceiver_with_no_direction_pin_polls_and_serves(echo):
    board = without_direction_pin({"wind.sensor": "renke"})
    board.plant.devices["sensor_bus"].echo = echo
    board.event("wind 25")
    board.run_until(lambda: board.mode == "stow", 5)
    assert not board.alarms and not bus_faults(board)

    board = without_direction_pin({"modbus.address": 1})
    board.plant.devices["rs485"].echo = echo
    board.event("rs485 01069cba000147bf")  # Stow = 1
    board.run(5)
    totals = board.plant.totals()
    assert (board.mode, totals["rs485_sent"], totals["rs485_faults"]) == (
        "stow",
        ["01069cba000147bf"],
        [],
    )


def test_polling_and_serving_at_once_on_two_ports():
    board = bench(QUICK | {"wind.sensor": "renke", "modbus.address": 1, "modbus.port": 1})
    board.event("rs485 01069cba000147bf")
    board.run(10)
    totals = board.plant.totals()
    assert totals["rs485_sent"] == ["01069cba000147bf"] and status(board)["gust"] == 2
    assert not (board.alarms or totals["rs485_faults"] or totals["sensor_bus_faults"])


def test_a_stored_site_that_also_serves_on_the_sensors_port_loses_only_the_server():
    settings = QUICK | {"wind.sensor": "renke"}
    board = bench(settings, stored=site("single-axis", settings).values | {"modbus.address": 1})
    assert "one bus has one master" in board.console("alarms")
    board.event("wind 25")
    board.run_until(lambda: board.mode == "stow", 5)


@pytest.mark.parametrize(
    ("settings", "told"),
    [
        ({"wind.sensor": "renke", "modbus.address": 1}, "need two ports"),
        ({"wind.sensor": "renke", "wind.vane": "renke"}, "both 1. Connect one sensor alone"),
        ({"wind.sensor": "renke", "wind.vane": "dfrobot"}, "dfrobot 9600, renke 4800"),
        ({"wind.sensor": "renke", "wind.stow_speed": 30}, "this anemometer reads, 30 m/s"),
        ({"wind.sensor": "voltage", "wind.zero_volts": 1.8}, "0.5 V above"),
        ({"wind.face": "into", "wind.angle1": 30}, "needs a vane"),
        ({"wind.face": "into", "wind.vane": "davis"}, "needs a tilted stow"),
        (
            {"wind.face": "away", "wind.vane": "davis", "wind.angle1": 50, "axis1.min": -45},
            "-50 is outside",
        ),
        ({"mount.type": "azimuth_elevation", "axis1.feedback": "witmotion"}, "measure azimuth"),
    ],
)
def test_the_check_names_each_mistake(settings, told):
    with pytest.raises(UserError, match=told):
        site("single-axis", settings)


def test_the_check_names_a_port_that_is_taken():
    settings = site("single-axis", {"wind.sensor": "dfrobot", "rs485.port": 1}).settings
    assert (
        "(gps.port) and by port1_tx (rs485.port)" in check_wiring(settings, load_board("pico"))[0]
    )


def test_a_site_without_these_sensors_loads_nothing_of_them():
    board = bench({"wind.sensor": "pulses", "wind.vane": "none"})
    assert not hasattr(board.tracker.settings, "rs485")
    loaded = " ".join(board.rig.runtime.modules)
    assert not any(word in loaded for word in ("sensor_models", "analog_wind", "vane", "modbus"))


def test_a_sensor_is_switched_on_at_the_console():
    stored = site("single-axis", QUICK).values
    board = bench(QUICK | {"wind.sensor": "dfrobot"}, stored=stored)
    assert "restarting" in board.console("set wind.sensor dfrobot", 8)
    assert "= 15" in board.console("set wind.stow_speed 15")
    assert status(board)["gust"] == pytest.approx(2, abs=0.2)  # the plant's wind wavers so much


@pytest.mark.parametrize(
    "runtime", ["micropython", pytest.param("float32", marks=pytest.mark.slow)]
)
@pytest.mark.parametrize(
    "sensors",
    [
        {"wind.sensor": "sensecap", "wind.vane": "sensecap", "axis1.feedback": "witmotion"},
        pytest.param({"wind.sensor": "current", "wind.vane": "sparkfun"}, marks=pytest.mark.slow),
    ],
    ids=["rs485", "analogue"],
)
def test_the_other_runtimes(runtime, sensors):
    script = ["6s console stow", "50s sensor anemometer babbling", "51s console address renke 9"]
    settings = QUICK | sensors | {"wind.face": "into", "wind.angle1": 20}
    trace, totals = simulate(settings, runtime=runtime, hours=0.02, step=1, script=script)
    assert trace["angle1"][49] == pytest.approx(20, abs=0.6) and not trace["alarms"][49]
    assert "anemometer" in trace["alarms"][-1] and "task" not in trace["alarms"][-1]
    assert not totals["fouls"] and totals["boots"] == 1


@pytest.mark.parametrize(
    ("jobs", "address"),
    [("sensor", 10), ("sensor vane", 20), ("vane", 44), ("sensor vane", 69)],
)
def test_the_alarm_names_the_address_of_a_sensecap_as_sold(jobs, address):
    """An S500, an S700-A, an S200 and an S600-A."""
    board = bench({f"wind.{job}": "sensecap" for job in jobs.split()}, 0)
    device, job = ("anemometer", "wind") if "sensor" in jobs else ("vane", "vane")
    board.plant.devices[device].address = address
    board.run(9)
    assert f"address {address}: set rs485.{job}_address" in board.tracker.alarms.active[device]
    assert board.mode == "stow"
    board.console(f"set rs485.{job}_address {address}", 0)
    board.run_until(lambda: board.tracker and not board.alarms, 120, 1)
    board.run(8)
    assert board.alarms == []


def test_a_sensecap_that_is_slow_to_start_raises_nothing():
    board = bench(
        {"wind.sensor": "sensecap"}, script=["0s unplug anemometer", "3s plug anemometer"]
    )
    assert (board.mode, board.alarms) == ("tracking", [])
