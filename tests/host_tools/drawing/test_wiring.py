import random
import re

import pytest

from drawings import Drawing
from sunhelm.settings import wiring
from sunhelm_host import paths
from sunhelm_host.cli import main
from sunhelm_host.drawing import sheet
from sunhelm_host.errors import UserError
from sunhelm_host.manual.pictures import PICTURES
from sunhelm_host.sites.boards import check_wiring, load_board, shipped
from sunhelm_host.sites.site import declared, load_site, make_site
from support import ROOT

# From Raspberry Pi's pinout sheet for the Pico (Pico-R3-A4-Pinout.pdf).
GP_PINS = [1, 2, 4, 5, 6, 7, 9, 10, 11, 12, 14, 15, 16, 17, 19, 20, 21, 22, 24, 25, 26, 27, 29]
PICO = {pin: f"GP{gpio}" for gpio, pin in enumerate(GP_PINS)}
PICO |= dict.fromkeys((3, 8, 13, 18, 23, 28, 38), "GND")
PICO |= {30: "RUN", 31: "GP26", 32: "GP27", 33: "AGND", 34: "GP28", 35: "ADC_VREF", 36: "3V3"}
PICO |= {37: "3V3_EN", 39: "VSYS", 40: "VBUS"}

KIT = {"mount.type": "tilt_roll", "clock.ds3231": True}
for _axis in ("axis1.", "axis2."):
    KIT |= {_axis + "drive": "relays", _axis + "feedback": "timed", _axis + "limits": "internal"}
MOTORS = ["motor1_a", "motor1_b", "motor2_a", "motor2_b"]


def drawn(site, board="pico", **changes):
    site = load_site(site) if isinstance(site, str) else make_site("site", site)
    return Drawing(sheet.draw(site, load_board(board) | changes).svg())


def test_a_picos_pins_are_numbered_and_placed_as_on_its_data_sheet():
    page = drawn("single-axis")
    places = {pin: page.terminal(str(pin), "Raspberry Pi Pico") for pin in PICO}
    assert {pin: page.beside(at) for pin, at in places.items()} == {
        pin: {str(pin), name} for pin, name in PICO.items()
    }
    assert sorted(places, key=places.get) == [*range(1, 21), *range(40, 20, -1)]
    assert page.joined(places[39]) == {"BOARD +"} and page.joined(places[36]) == {"3.3 V"}
    assert page.joined(places[40]) == set()


def test_the_slew_drives_wires_lead_to_the_pins_of_the_manuals_table():
    page = drawn("single-axis")
    for device, name, pin in (
        ("Axis 1 H-bridge", "PWM", 4),
        ("Axis 1 H-bridge", "DIR", 5),
        ("GPS", "RX", 1),
        ("GPS", "TX", 2),
        ("Axis 1 encoder", "Hall A", 11),
        ("Axis 1 encoder", "Hall B", 12),
        ("Axis 1 low limit", "NC", 16),
        ("Axis 1 high limit", "NC", 17),
        ("Anemometer", "Pulse", 21),
        ("DS3231", "SDA", 26),
        ("DS3231", "SCL", 27),
        ("Axis 1 current", "OUT", 31),
    ):
        assert page.joined(page.terminal(name, device)) == {str(pin), PICO[pin]}
    assert page.through(page.terminal("PWM", "Axis 1 H-bridge"), "10 kΩ") == {"GND"}
    assert page.through(page.terminal("Pulse", "Anemometer"), "2.2 kΩ") == {"3.3 V"}
    assert "10 mΩ" in page.words  # 16.5 A over it, times 20, is 3.3 V


@pytest.mark.parametrize("invert, idle", [(MOTORS, "3.3 V"), ([], "GND")])
def test_relays_are_held_off_and_rest_with_the_motor_on_ground(invert, idle):
    page = drawn(KIT, invert=invert, based_on="pico")
    for number, pin in enumerate((4, 5, 9, 10), 1):
        terminal = page.terminal(f"IN{number}", "Relay module")
        assert page.joined(terminal) == {str(pin), PICO[pin]}
        assert page.through(terminal, "10 kΩ") == {idle}
        assert page.joined(page.terminal("NO", f"Relay {number}")) == {"MOTOR +"}
        assert page.joined(page.terminal("NC", f"Relay {number}")) == {"GND"}
    if invert:
        assert page.joined(page.terminal("VCC", "Relay module")) == {"3.3 V"}
        assert page.joined(page.terminal("JD-VCC", "Relay module")) == {"5 V"}
        assert "Pull off the jumper" in page.words


def test_the_batterys_divider_gives_the_scale_and_a_battery_that_fits_it():
    page = drawn("standalone")  # its file says 45 kohm over 10
    assert page.through(page.terminal("The BATTERY + block", "Battery volt"), "45 kΩ") == {
        "34",
        "GP28",
    }
    assert page.through(page.terminal("34", "Raspberry"), "10 kΩ") == {"GND"}
    assert "24 V" not in drawn(KIT | {"battery.scale": 18.15}).words


def test_a_wire_to_the_boards_far_side_has_a_tag_at_both_ends():
    page = drawn(KIT, "esp32")
    assert page.joined(page.terminal("IN4", "Relay module")) == {"GPIO4"}
    assert page.joined(page.terminal("GPIO4", "ESP32")) == {"GPIO4"}


def test_a_role_that_it_does_not_know_gets_a_box(monkeypatch):
    known = wiring.roles
    monkeypatch.setattr(wiring, "roles", lambda *given: [*known(*given), ("horn", "output", "a.b")])
    page = drawn(KIT, pins=load_board("pico")["pins"] | {"horn": 22}, based_on="pico")
    assert page.joined(page.terminal("Signal", "horn")) == {"29", "GP22"}


def test_a_users_own_board_gets_no_pin_numbers_that_may_not_be_its_own(tmp_path):
    text = (paths.BOARDS / "pico.toml").read_text().replace("motor1_a = 2", "motor1_a = 23")
    (tmp_path / "mine.toml").write_text(text)
    page = drawn("single-axis", str(tmp_path / "mine.toml"))
    assert page.joined(page.terminal("PWM", "Axis 1 H-bridge")) == {"GP23"}
    assert "VSYS" not in page.words and not re.search(r"pin \d", page.words)
    assert page.clashes() == []


CHOICES = "mount.type tracking.strategy modem.type wind.sensor wind.vane".split()
CHOICES += [f"axis{n}.{name}" for n in "12" for name in ("drive", "feedback", "limits")]
EXTRAS = dict.fromkeys(("gps", "estop", "contact", "charger"), True)
EXTRAS = {f"{group}.enabled": True for group in EXTRAS} | {"wind.anemometer": False}
EXTRAS |= dict.fromkeys(("clock.ds3231", "panel.led", "panel.buttons", "diffuse.pyranometer"), True)
EXTRAS |= {"battery.scale": 36, "modbus.address": 1, "modbus.port": 1, "rs485.port": 1}
EXTRAS |= {"axis1.current_scale": 16.5, "axis1.current_zero": 0.5, "axis2.current_scale": 33}


def random_site(seed, board):
    """From a plain site, it takes each change that the board can still be wired for."""
    chance = random.Random(seed)
    drive = chance.choice(board.get("drives") or ["relays"])
    values = KIT | {"mount.type": "single_axis", "clock.ds3231": False, "wind.anemometer": False}
    values |= {"axis1.drive": drive, "axis2.drive": drive}
    changes = [(key, chance.choice(declared()[key].limits)) for key in CHOICES if key in declared()]
    changes += [*EXTRAS.items(), ("wind.anemometer", True), ("wind.anemometer", True)]
    for key, value in chance.sample(changes, len(changes) * 3 // 4):
        try:
            if not check_wiring(make_site("", values | {key: value}).settings, board):
                values[key] = value
        except UserError:
            pass
    return make_site("site", values)


@pytest.mark.one_in(4)
@pytest.mark.parametrize("seeds", [[0], pytest.param(range(1, 9), marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", shipped())
def test_any_site_draws_with_nothing_overlapping_and_every_pin_wired(name, seeds):
    board = load_board(name)
    for seed in seeds:
        site = random_site(f"{name} {seed}", board)
        page = Drawing(sheet.draw(site, board).svg())
        assert page.clashes() == [], site.values
        assert "asks for it" not in page.words, site.values
        ends = {end for wire in page.wires for end in (wire[:2], wire[2:])}
        bare = " ".join(text for at in set(page.terminals) - ends for text in page.beside(at))
        used = {str(board["pins"][row[0]]) for row in wiring.roles(site.settings, board["pins"])}
        assert not used & set(re.findall(r"GP(?:IO)?(\d+)", bare))


@pytest.mark.parametrize(
    "name", ["<script>alert(1)</script> & ]]> \"'", "Été ☀ 屋根", "W" * 48], ids=ascii
)
def test_a_sites_name_stays_text(name):
    page = drawn(KIT | {"site.name": name}, title=f"\0\x1b{name * 4}\ud800")
    assert name in page.words and page.clashes() == []
    assert not any("script" in element.tag for element in page.root.iter())


def test_the_command_writes_the_picture_and_prints_its_parts_but_no_secret(tmp_path, capsys):
    out = tmp_path / "new" / "wiring.svg"
    secret = "--set mqtt.host=localhost --set mqtt.password=hunter22".split()
    assert main(["wiring", "single-axis", "--board", "pico_w", "--out", str(out), *secret]) == 0
    said, page = capsys.readouterr().out, Drawing(out.read_bytes())
    parts = re.findall(r"(\d+) x (.*)", said)
    assert ("2", "Limit switch, sealed, normally closed") in parts
    assert all(f"{count} × {name}" in page.words for count, name in parts)
    drawn_pull_ups = [text for text, _, _ in page.labels].count("2.2 kΩ")
    assert (str(drawn_pull_ups), "Resistor, 2.2 kΩ") in parts
    assert "hunter22" not in said + out.read_text("utf-8")


@pytest.mark.parametrize(
    "more, cause",
    [
        ("--set mount.type=", "nothing to wire"),
        ("--set battery.scale=18 --set diffuse.pyranometer=true", "wanted twice"),
        ("--out wiring.png", "name it wiring.svg"),
        ("--out site.toml", "a file of its own"),
    ],
)
def test_what_cannot_be_drawn_is_refused(tmp_path, monkeypatch, capsys, more, cause):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "site.toml").write_text('[mount]\ntype = "single_axis"\n')
    assert main(f"wiring site.toml --board pico --out a.svg {more}".split()) == 1
    assert cause in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["site.toml"]


@pytest.mark.parametrize("name", PICTURES)
def test_the_manuals_pictures_are_current_legible_and_on_white(name):
    svg = PICTURES[name]().svg()
    assert (ROOT / "docs" / name).read_text("utf-8") == svg, "run `make docs`"
    page = Drawing(svg)
    assert page.clashes() == []
    assert page.root[1].attrib == {"fill": "#ffffff"} | {
        n: page.root.get(n) for n in ("width", "height")
    }
