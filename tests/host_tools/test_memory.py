"""The estimate of a site's heap, and what the commands make of it."""

import socket

import pytest

from sunhelm_host.building import image, memory
from sunhelm_host.cli import main
from sunhelm_host.manual.memory_table import SITES, cell
from sunhelm_host.sites.boards import load_board
from sunhelm_host.sites.site import load_site, to_toml
from sunhelm_host.sizing import builds, estimate
from sunhelm_host.sizing.costs import module_cost
from sunhelm_host.sizing.rehearsal import rehearse

GPS, SUN_SENSOR, NTP, MQTT, TLS, MODEM = SITES
SAMPLE = "".join(
    f"""
LIMITS_{n} = ({n}.5, "a text that is too long to be a name, {n}", None)
class Part{n}:
    def __init__(self, size):
        self.size_{n} = [each * {n}.25 for each in range(size)]
    async def run_{n}(self, other):
        while self.size_{n}:
            await other(lambda: self.size_{n}.pop())
def make_{n}(size):
    try:
        return Part{n}(size)
    except ValueError:
        return LIMITS_{n}
"""
    for n in range(20)
)


def values_of(site, *more):
    example, settings = SITES[site]
    return load_site(example, [*settings, *more]).values


@pytest.fixture
def check(tmp_path, capsys):
    def run(values, board):
        (tmp_path / "site.toml").write_text(to_toml(values))
        assert main(["check", str(tmp_path / "site.toml"), "--board", board]) == 0
        return capsys.readouterr().out

    return run


def test_each_board_keeps_to_its_budget_for_what_it_is_offered_for():
    """If this fails, the firmware has grown too large: shrink it, and leave these lists alone."""
    with_room = {
        "Pico": [GPS, SUN_SENSOR, MODEM],
        "Pico W": [GPS, SUN_SENSOR, NTP, MQTT],
        "Pico 2 W": [TLS],
        "ESP32-S3": [SUN_SENSOR],
    }
    tight = {"Pico W": [TLS, MODEM], "ESP32": [GPS, SUN_SENSOR, NTP, MODEM]}
    missed = [
        (board, site, level)
        for promises, allowed in ((with_room, ["fits"]), (tight, ["fits", "tight"]))
        for board, sites in promises.items()
        for site in sites
        if (level := cell(site, board)) not in allowed
    ]
    assert missed == []


def test_a_module_costs_what_it_does_on_a_chip():
    # gc.mem_alloc() on an emulated Pico, with MicroPython 1.25, over a second copy of it.
    cost = module_cost(image.compiled_module("sample.py", SAMPLE, 0))
    assert cost.held == pytest.approx(10_944, rel=0.01)
    assert {"Part7", "size_19", "make_0"} < set(cost.names)


def test_only_code_that_is_loaded_counts_and_only_while_it_is_held():
    build, values, board = builds.priced_build(()), values_of(GPS), load_board("pico")
    before = rehearse(values, board, build)

    def growth(ending):
        (name,) = (name for name in build.costs if name.endswith(ending))
        larger = build.costs[name]._replace(held=build.costs[name].held + 50_000)
        after = rehearse(values, board, build._replace(costs=build.costs | {name: larger}))
        return after.tracking - before.tracking, after.peak - before.peak

    assert growth(".motion.axis") == pytest.approx((50_000, 50_000), abs=1000)
    assert growth(".mqtt.link") == (0, 0)
    tracking, peak = growth(".questions")
    assert tracking == 0 and 40_000 < peak <= 51_000


@pytest.mark.parametrize("site", [MQTT, TLS, MODEM])
def test_the_rehearsal_connects_but_reaches_no_one(site, monkeypatch):
    reached = []
    for name in ("socket", "getaddrinfo"):
        monkeypatch.setattr(socket, name, lambda *where: reached.append(where))
    build = builds.priced_build(())
    (name,) = (name for name in build.costs if name.endswith(".discovery"))
    marked = build._replace(costs=build.costs | {name: build.costs[name]._replace(held=10**6)})
    assert rehearse(values_of(site), load_board("pico_w"), marked).unattended > 10**6
    assert reached == []


def test_a_site_that_is_not_yet_set_up_is_weighed_as_it_will_be():
    board, whole = load_board("pico"), values_of(GPS)
    early = {key: value for key, value in whole.items() if key.startswith(("gps", "clock"))}
    later = estimate.estimate(early | {"of.a_later_release": 1}, board)
    assert later.tracking == pytest.approx(estimate.estimate(whole, board).tracking, rel=0.05)


def test_a_site_that_cannot_be_rehearsed_is_told_so_and_is_not_refused():
    verdict = memory.judge(values_of(NTP), load_board("pico"))
    assert (verdict.level, verdict.certain) == ("unknown", False)
    assert "clock.ntp needs Wi-Fi" in verdict.text


def test_the_cache_follows_the_source_and_may_be_damaged(tmp_path, monkeypatch):
    monkeypatch.setattr(builds.platformdirs, "user_cache_path", lambda _name: tmp_path)

    def held(text):
        monkeypatch.setattr(image, "package_sources", lambda: {"part.py": text})
        return builds.priced_build.__wrapped__(()).costs["sunhelm.part"].held

    small = held("A = 1")
    assert held(SAMPLE) > small + 10_000
    for path in tmp_path.rglob("*.json"):
        path.write_text("{")
    assert held("A = 1") == small


def test_check_says_how_much_room_there_is(check):
    said = check(values_of(GPS), "pico")
    assert "memory: fits a Pico" in said and "of 246 kB" in said and "warning" not in said


def test_check_tells_the_truth_of_a_classic_esp32_with_wifi(check):
    said = check(values_of(NTP), "esp32")
    assert "little memory" in said and "`sunhelm push`" in said and "does not fit" not in said
    said = check(values_of(MQTT), "esp32")
    assert "does not fit" in said and "lose MQTT, with an alarm" in said and "with Wi-Fi on" in said


def test_check_names_the_image_for_a_t_a7670_with_sms_and_mqtt(check):
    board = ["modem.type=a7670", "axis1.current_scale=", "axis1.current_limit="]
    said = check(values_of(MODEM, *board), "t_a7670")
    assert "warning" in said and "ESP32_GENERIC-SPIRAM" in said and "does not fit" not in said


def test_an_s3_is_neither_passed_nor_recommended_without_psram(check):
    said = check(values_of(MQTT), "esp32_s3")
    assert "warning" in said and "an ESP32-S3 without PSRAM" in said and "SPIRAM_OCT" in said
    assert memory.judge(values_of(MQTT), load_board("esp32_s3"), psram=True).level == "fits"
    for board in ("esp32", "pico_w"):
        assert "S3" not in memory.judge(values_of(TLS), load_board(board)).text


def test_build_warns_and_still_builds(tmp_path, capsys):
    (tmp_path / "site.toml").write_text(to_toml(values_of(MQTT)))
    out = tmp_path / "out"
    assert main(["build", str(tmp_path / "site.toml"), "--board", "esp32", "--out", str(out)]) == 0
    assert "does not fit" in capsys.readouterr().err and (out / "sunhelm.mpy").is_file()
