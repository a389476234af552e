"""An update over the emulated radio, through Mosquitto, with real bundles on real littlefs."""

import contextlib
import json
import time

import pytest

from bundles import CRASH, NO_BROKER, built_by
from sunhelm import __version__
from sunhelm_host.building import image
from sunhelm_host.compacting import PASSES
from sunhelm_host.emulator.broker import Broker
from sunhelm_host.monitoring import field
from sunhelm_host.updating import keys, releases
from sunhelm_host.updating.courier import Courier

pytestmark = pytest.mark.pico_w
NEWER = "9.9.9"
# The emulator is slow, so these releases judge themselves sooner. The simulator's tests do not.
EDITS = [
    ("sunhelm.__init__", __version__, NEWER),
    ("sunhelm.storage.bundles", "_TRIAL_S = 600", "_TRIAL_S = 30"),
    ("sunhelm.storage.bundles", "_LAST_CHANCE_S = 1800", "_LAST_CHANCE_S = 60"),
]


def signed(key, *faults):
    sources = image.package_sources()
    for module, old, new in (*EDITS, *faults):
        path = module.removeprefix("sunhelm.").replace(".", "/") + ".py"
        assert old in sources[path]
        sources[path] = sources[path].replace(old, new)
    bundles = dict.fromkeys(releases.BUILDS, image.bundled(sources, PASSES))
    return releases.decode(releases.encode(key, bundles, NEWER, NEWER))


@pytest.fixture
def online(uf2, keyfile):
    """Yields a Pico W that has the owner's key, its broker, and a courier with these builds."""
    from sunhelm_host.emulator.on_plant import PicoOnPlant
    from sunhelm_host.emulator.site_files import site_files

    @contextlib.contextmanager
    def start(builds, tls=None, firmware=None):
        with (
            Broker(tls) as broker,
            Courier(field.Broker("127.0.0.1", broker.plain_port), "main", builds) as courier,
        ):
            settings = [*broker.settings(by_radio=True), "gps.enabled=false", "wind.stow_speed=17"]
            settings += [f"mqtt.update_key={keys.public_path(keyfile)}", "wind.release_minutes=1"]
            files, scenario = site_files(uf2, "single-axis", settings, "2026-06-21T15:30")
            pico = PicoOnPlant(uf2, files | (firmware or {}), scenario, [broker.port])
            wait(pico, lambda: courier.takes_updates("row1"), 40)
            yield pico, broker, courier

    return start


def wait(pico, condition, seconds):
    """The broker and the courier keep real time, and need a share of it."""
    began = pico.seconds
    pico.run_until(lambda: time.sleep(0.001) or condition(), seconds, 0.1)
    return pico.seconds - began


def status(broker):
    return json.loads(broker.heard("status")[-1])


@pytest.mark.parametrize("tls", [None, "rsa"])
def test_a_release_is_sent_checked_and_running_with_the_settings_kept(online, key, tls, figures):
    with online(signed(key), tls) as (pico, broker, courier):
        delivery = courier.offer("row1")
        download_s = wait(pico, lambda: delivery.state == "waiting", 400)
        wait(pico, lambda: delivery.state == "installed", 300)
        assert (status(broker)["version"], status(broker)["alarms"]) == (NEWER, [])
    assert pico.files()[image.BUNDLE] == delivery.build.bundle and pico.resets == 1
    assert pico.console("get wind.stow_speed", 10) == "wind.stow_speed = 17"
    figures(download_s=download_s, bytes=len(delivery.build.bundle))


@pytest.mark.parametrize(
    ("fault", "why"), [(CRASH, "3 failed boots"), (NO_BROKER, "did not reach the broker")]
)
def test_a_bad_release_goes_back_and_says_so(online, key, fault, why):
    with online(signed(key, fault)) as (pico, broker, courier):
        delivery = courier.offer("row1")
        wait(pico, lambda: delivery.state == "rolled_back", 700)
        assert why in delivery.why and status(broker)["version"] == __version__
        assert "rollback" in [json.loads(alarm)["alarm"] for alarm in broker.heard("alarm")]


@pytest.fixture(scope="module")
def of_0_3_0(tmp_path_factory):
    """Its boot.py, main.py, rollback.mpy and bundle, which an update must make do with."""
    files = built_by("0d4851c", tmp_path_factory.mktemp("old"), "single-axis", "--board", "pico_w")
    return {path: data for path, data in files.items() if not path.startswith("/data/")}


@pytest.mark.parametrize("faults", [(), (CRASH,)], ids=["sound", "bad"])
def test_a_board_on_0_3_0_takes_this_release_or_goes_back_and_stows(online, key, of_0_3_0, faults):
    with online(signed(key, *faults), firmware=of_0_3_0) as (pico, broker, courier):
        assert pico.console("set wind.stow_speed 16", 20) == "wind.stow_speed = 16"
        delivery = courier.offer("row1")
        wait(pico, lambda: delivery.state in ("installed", "rolled_back", "failed"), 700)
        ending = ("rolled_back", "0.3.0") if faults else ("installed", NEWER)
        assert (delivery.state, status(broker)["version"]) == ending
        believed = json.loads(pico.console("status json", 10))["angle1"]
        assert believed == pytest.approx(pico.plant.axes[0].angle(), abs=2)
        pico.event("wind 25")
        wait(pico, lambda: status(broker)["mode"] == "stow" and pico.plant.axes[0].drive < 0, 20)
    assert "wind.stow_speed = 16" in pico.console("get wind.stow_speed", 10)
    assert "console: wind.stow_speed = 16" in pico.console("log 100", 30)
    assert pico.files()["/boot.py"] == of_0_3_0["/boot.py"]


@pytest.mark.parametrize("moment", ["the signature", "the download"])
def test_a_gust_starts_the_stow_within_4_s(online, key, moment, figures):
    with online(signed(key)) as (pico, _, courier):
        delivery = courier.offer("row1")
        wait(pico, lambda: moment == "the signature" or delivery.have, 20)
        pico.event("wind 25")
        figures(seconds=wait(pico, lambda: pico.plant.axes[0].drive < 0, 4))
        assert delivery.state == "receiving"
