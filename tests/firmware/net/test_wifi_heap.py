"""How an ESP32 without PSRAM shares its RAM between Python and the radio."""

import pytest

from sunhelm_host.building import image
from sunhelm_sim.chip import Module
from sunhelm_sim.cpython.bench import Bench
from sunhelm_sim.cpython.loader import Runtime
from sunhelm_sim.shims import esp32 as esp32_shim
from support import bench, scenario, site

NTP = {"clock.ntp": "192.0.2.1", "wifi.ssid": "Barn", "wifi.password": "haystack"}
ONLY_NTP = NTP | {"gps.enabled": False, "clock.ds3231": False}
MQTT = {"mqtt.host": "127.0.0.1", "wifi.ssid": "Barn"}


class Idf:
    """ESP-IDF's free memory in the stock 1.25 image, as an emulated classic ESP32 showed it.

    Python's heap grows as py/gc.c has it: it doubles, and then takes the largest block.
    """

    RADIO = 36_000

    def __init__(self):
        self.at_boot, self.psram, self.bundled = 138_000, False, True
        self.free = self.heap = self.tries = 0
        self.radio_on = False

    def boot(self, shims):
        self.free, self.heap, self.tries, self.radio_on = self.at_boot, 56_000, 0, False
        make_station = shims["network"].WLAN

        def station(interface):
            if not self.radio_on:
                self.tries += 1
                assert self.tries == 1, "a second try panics"
                if self.free < self.RADIO and not self.psram:
                    raise RuntimeError("Wifi Unknown Error 0x0101")
                self.free, self.radio_on = self.free - self.RADIO, True
            return make_station(interface)

        shims["network"].WLAN = station
        shims["io"].BytesIO = lambda data: Module(read=lambda size: self._grow(size) or data)

    def _grow(self, size):
        taken = min(self.free, max(self.heap, size + size * 13 // 512))
        self.free, self.heap = self.free - taken, self.heap + taken * 125 // 128

    def load_the_controller(self):
        if self.heap < 130_000 and not self.psram:
            self._grow(0)
            self._grow(0)

    def regions(self, _capabilities):
        psram = [(4_000_000,) * 4] if self.psram else []
        return [(113_840, self.free, self.free, self.free), *psram]


@pytest.fixture
def idf(monkeypatch):
    model, boot, execute = Idf(), Runtime.boot, Runtime.execute

    def boot_on_model(runtime, chip):
        boot(runtime, chip)
        model.boot(runtime.shims)
        if model.bundled:
            chip.rig.flash.put("/sunhelm.mpy", b"simulated")

    def execute_on_model(runtime, name, namespace):
        if name == "main":
            model.load_the_controller()
        execute(runtime, name, namespace)

    monkeypatch.setattr(Runtime, "boot", boot_on_model)
    monkeypatch.setattr(Runtime, "execute", execute_on_model)
    monkeypatch.setattr("sunhelm_sim.cpython.loader.release_folder", lambda _rig: None)
    monkeypatch.setattr(esp32_shim, "_idf_heap_info", model.regions)
    return model


def stows(board):
    board.event("wind 25")
    board.run_until(lambda: board.mode == "stow" and board.drive(), 5)
    return True


def test_ntp_gets_the_radio_and_python_all_else(idf):
    board = bench(ONLY_NTP, 30, board="esp32")
    assert (board.mode, board.alarms, board.tracker.clock.source) == ("tracking", [], "ntp")
    assert 138_000 < idf.heap < 144_000  # TCP fails past 144 kB


@pytest.mark.parametrize("settings", [{}, MQTT | {"mqtt.via": "modem", "modem.type": "sim7600"}])
def test_a_site_without_wifi_leaves_the_radio_off(idf, settings):
    bench(settings, 2, board="esp32")
    assert idf.tries == 0


def test_psram_needs_no_sharing_and_no_reboot(idf):
    idf.psram = True
    board = bench(None, 2, board="esp32")
    assert "restarting" in board.console("set clock.ntp=192.0.2.1 mqtt.host=127.0.0.1")
    assert (idf.heap, board.rig.boots, board.alarms) == (56_000, 1, [])


@pytest.mark.parametrize(("tls", "least"), [(False, 24_000), (True, 60_000)])
def test_a_larger_chip_leaves_room_for_mqtt_and_its_tls(idf, tls, least):
    idf.at_boot = 230_000
    stored = site("single-axis", MQTT).values | {"mqtt.tls": tls}
    board = bench(MQTT, 2, board="esp32_s3", stored=stored)
    assert board.tracker.mqtt and idf.free >= least and idf.heap > 170_000


def test_switching_ntp_on_or_off_reboots_and_says_so(idf):
    board = bench({"gps.enabled": False, "clock.ds3231": False}, 2, board="esp32")
    assert "rebooting" in board.console("set clock.ntp=192.0.2.1 wifi.ssid=Barn")
    assert "restarting" in board.console("set wifi.password haystack", 30)
    assert (board.rig.boots, board.alarms, board.tracker.clock.source) == (2, [], "ntp")
    assert "rebooting" in board.console("unset clock.ntp")
    assert (board.rig.boots, idf.tries) == (3, 0)


def test_undoing_a_change_from_afar_gives_the_radio_its_share_again(idf):
    remote = {"on_trial": ["mqtt"], "before": {"mqtt.host": "127.0.0.1"}}
    stored = {"version": 1, "values": site("single-axis", None).values, "remote": remote}
    made = scenario(board="esp32_s3")
    made["files"] |= image.record_files("settings", stored)
    board = Bench(made)
    board.run_until(lambda: "undone" in board.alarms, 1000, 5)
    assert board.tracker.mqtt and "start_failed" not in board.alarms


@pytest.mark.parametrize("more", [{}, ONLY_NTP])
def test_mqtt_is_left_off_where_it_cannot_fit(idf, more):
    board = bench(MQTT | more, 30, board="esp32")
    assert board.tracker.alarms.active == {"start_failed": "mqtt: not enough memory"}
    assert "sunhelm.links.mqtt.link" not in board.rig.runtime.modules
    assert idf.radio_on == bool(more) and "tracking" in board.console("status") and stows(board)


def test_a_frozen_image_has_room_for_mqtt(idf):
    idf.bundled = False
    assert bench(MQTT, 2, board="esp32").tracker.mqtt and idf.radio_on


def test_a_radio_with_no_room_is_tried_once_and_the_alarm_names_memory(idf):
    idf.at_boot, idf.bundled = 30_000, False
    board = bench(NTP | MQTT, board="esp32")
    assert board.tracker.alarms.active == {"start_failed": "ntp: not enough memory"}
    assert idf.tries == 1 and "tracking" in board.console("status") and stows(board)


@pytest.mark.parametrize("junk", [b"", b"sunhelm 1 9 0 [1]", b"sunhelm 1 9 0 {", b"\xff" * 40])
def test_no_stored_junk_stops_the_boot(idf, junk):
    board = bench(NTP, 0.1, board="esp32")
    board.flash.put("/data/settings.a", junk)
    board.run(10)
    assert board.mode == "tracking" and board.rig.boots == 1


def test_a_radio_that_the_heap_has_starved_is_fed_by_one_reset(idf):
    board = bench(ONLY_NTP, 30, board="esp32")
    idf.free = 200
    board.run_until(lambda: board.rig.boots == 2, 3800, 10)
    board.run(30)
    assert (board.mode, board.alarms, board.tracker.clock.source) == ("tracking", [], "ntp")


def test_a_change_that_starves_the_radio_ends_with_a_reboot(idf):
    board = bench(ONLY_NTP, 2, board="esp32")
    assert "rebooting" not in board.console("set wind.stow_speed 17")
    idf.free = 200
    assert "rebooting" in board.console("set wind.stow_speed 16")
    assert board.rig.boots == 2 and idf.free > 10_000


def test_a_site_that_always_starves_it_gets_an_alarm_and_no_more_resets(idf):
    idf.load_the_controller = lambda: setattr(idf, "free", 200)
    board = bench(NTP, 300, board="esp32")
    assert board.tracker.alarms.active == {"start_failed": "ntp: not enough memory"}
    assert (board.rig.boots, board.mode) == (2, "tracking")


@pytest.mark.parametrize(("error", "radio_on"), [(MemoryError, False), (KeyError, True)])
def test_after_two_crashes_for_memory_the_mount_gets_the_radios_share(idf, error, radio_on):
    def fail():
        raise error

    board = bench(NTP, board="esp32")
    for _ in range(2):
        board.tracker.every_tick.append(fail)
        board.run(10)
    assert (board.rig.boots, board.mode, idf.radio_on) == (3, "tracking", radio_on)
    assert ("ntp: not enough memory" in board.console("alarms")) != radio_on
