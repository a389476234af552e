"""Every link at once, with the simulator's plant behind the pins and a real broker beyond it."""

import json
import struct

import pytest

from modbus_support import frame
from mqtt_support import Peer
from sunhelm_host.building import image
from sunhelm_host.simulating.local_broker import local_broker
from sunhelm_host.sites.boards import load_board
from support import scenario, site

OWNER = "+12025550100"
LINKS = {"gps.enabled": False, "modbus.address": 1, "modbus.port": 1, "modem.type": "sim800"}
LINKS |= {"modem.apn": "internet", "sms.numbers": OWNER}
# The broker keeps real time, and a minute of the emulator's lasts several.
LINKS |= {"mqtt.keepalive_seconds": 1200, "mqtt.discovery": True}
# This takes a share of the heap, in percent, out of the firmware's reach.
BALLAST = b"import gc\nballast = bytearray((gc.mem_free() + gc.mem_alloc()) * %d // 100)\n"
MISSES = pytest.mark.xfail(reason="the alarm gets out, but the command beside it finds no memory")


@pytest.fixture(scope="module")
def field(uf2, request):
    from sunhelm_host.emulator.on_plant import PicoOnPlant

    with local_broker() as port, Peer(port) as peer:
        settings = peer.settings(LINKS)
        files = image.build(site("single-axis", settings).values, load_board("pico"))
        files["/main.py"] = BALLAST % request.param + files["/main.py"]
        pico = PicoOnPlant(uf2, files, scenario(settings, board="pico"))
        pico.expect("sunhelm> ")
        pico.run_until(lambda: peer.heard("status"), 90, step=0.5)
        pico.run(15)  # Home Assistant's discovery
        yield pico, peer


@pytest.mark.parametrize("field", [15], indirect=True)
def test_every_link_works_and_a_setting_is_changed_with_15_percent_of_the_heap_to_spare(
    field, figures
):
    pico, _ = field
    pico.event("rs485 " + frame(1, 3, 40000, 2).hex())
    pico.run(1.5)
    assert struct.unpack_from(">BBB4s", pico.sent[0]) == (1, 3, 4, b"SunS")
    status = json.loads(pico.console("status json"))
    figures(heap_used_with_ballast=status["heap_used"])
    assert (status["mode"], status["mqtt"], status["modem"]) == ("tracking", "connected", "ready")
    assert pico.console("set wind.stow_speed 17", 30) == "wind.stow_speed = 17"
    assert json.loads(pico.console("status json"))["alarms"] == []


@pytest.mark.parametrize("field", [0, pytest.param(15, marks=MISSES)], indirect=True)
def test_a_slow_command_delays_no_stow_and_a_jam_reaches_the_broker_and_the_phone(field, figures):
    pico, peer = field
    axis, modem = pico.plant.axes[0], pico.plant.devices["modem"]
    pico.run_until(lambda: not axis.drive, 10)
    peer.publish(peer.topic + "command", "get wind.stow_sped")  # six seconds of work
    pico.event("wind 25")
    seconds = pico.run_until(lambda: axis.drive > 0, 4, step=0.02)
    figures(stow_seconds=seconds)
    pico.event("jam 1")
    pico.run_until(lambda: peer.heard("alarm") and modem.messages.sent, 40, step=0.5)
    assert peer.heard("alarm")[0]["alarm"] == "stall1"
    assert "CRITICAL stall1" in str(modem.messages.sent)
    assert "did you mean wind.stow_speed" in peer.heard("reply")[0]["reply"]
    assert pico.resets == 0
