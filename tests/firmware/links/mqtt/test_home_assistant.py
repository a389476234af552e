"""What Home Assistant shows of a tracker, and what its controls do.

Jinja renders the templates. Home Assistant itself does too, and checks the payloads, when
SUNHELM_HOME_ASSISTANT names a Python that has it: see docs/testing.md.
"""

import contextlib
import functools
import json
import os
import subprocess
import sys
from datetime import UTC, datetime

import jinja2
import pytest

from mqtt_support import Peer, connected, eventually, needs_mosquitto
from sunhelm import __version__
from sunhelm.control import modes
from sunhelm_host.simulating.local_broker import local_broker
from support import ROOT, simulate

AWKWARD_NAME = 'Ñu "3" #+/\x1a 太陽 {{x}}'
EXAMPLES = {1: "single-axis", 2: "dual-axis"}
EVERY_SENSOR = {"wind.vane": "davis", "battery.scale": 11, "field.follow_wind": True}
EVERY_SENSOR |= {"axis2.current_scale": None, "axis2.current_limit": None}  # frees an input
STOW_CONTROLS = {"stow", "ack", "auto", "set_mode"}
MOVE_CONTROLS = STOW_CONTROLS | {"stop", "clear", "set_angle1"}
CONTROLS = {"read": set(), "stow": STOW_CONTROLS, "move": MOVE_CONTROLS, "settings": MOVE_CONTROLS}
STATUS = {
    "mode": "stow",
    "reason": "hail (by command)",
    "stow": ["hail", "wind"],
    "version": "9.8",
    "angle1": -12.34,
    "target1": 0.0,
    "angle2": 45.6,
    "target2": 89.96,
    "alarms": ["stall1"],
    "gust": 7.5,
    "wind_mean": 0.0,
    "field_gust": 8.25,
    "wind_direction": 0,
    "battery": 12.61,
    "signal": -67,
}
MEASURED = [key for key, value in STATUS.items() if isinstance(value, int | float)]


class Jinja:
    def state(self, template, payload):
        return self._compile(template).render(value_json=json.loads(payload))

    def command(self, template, value, unix=None):
        now = datetime.fromtimestamp(unix, UTC) if unix else datetime.now(UTC)
        return self._compile(template).render(value=value, now=lambda: now)

    @staticmethod
    @functools.cache
    def _compile(template):
        return jinja2.Template(template, undefined=jinja2.StrictUndefined)


class HomeAssistant:
    """Has the methods of `Requests` in tests/home_assistant.py."""

    def __init__(self, process, port):
        self._process, self.port = process, port

    def __getattr__(self, name):
        def request(*arguments):
            print(json.dumps([name, *arguments]), file=self._process.stdin, flush=True)
            answer = json.loads(self._process.stdout.readline())
            assert "error" not in answer, (answer["error"], arguments)
            return answer["value"]

        return request


@contextlib.contextmanager
def running(command, **options):
    with subprocess.Popen(
        list(map(str, command)), stdin=subprocess.PIPE, text=True, **options
    ) as p:
        try:
            yield p
        finally:
            p.kill()


@pytest.fixture(scope="module")
def started(tmp_path_factory):
    if not (python := os.environ.get("SUNHELM_HOME_ASSISTANT")):
        pytest.skip("SUNHELM_HOME_ASSISTANT does not name a Python that has Home Assistant")
    script = [python, "-I", ROOT / "tests" / "home_assistant.py", tmp_path_factory.mktemp("hass")]
    with local_broker() as port, running([*script, port], stdout=subprocess.PIPE) as process:
        yield HomeAssistant(process, port)


@pytest.fixture
def hass(started):
    started.complaints()
    yield started
    assert started.complaints() == []


@pytest.fixture(params=["jinja", "hass"])
def engine(request):
    return Jinja() if request.param == "jinja" else request.getfixturevalue("hass")


def listen(peer):
    peer.listen(f"homeassistant/+/sunhelm_{peer.id}/+/config")


def heard(peer):
    """The last payload for each entity's key, with its component. None has removed it."""
    found = [(m.topic.split("/"), m.payload) for m in list(peer.messages) if "/config" in m.topic]
    return {parts[3]: (parts[1], json.loads(payload or "null")) for parts, payload in found}


def discover(peer, more, **options):
    """Return a board, and the entities that it has announced."""
    listen(peer)
    board = peer.board({"mqtt.discovery": True} | more, **options)
    link = board.tracker.parts["mqtt"]
    eventually(lambda: connected(board) and not link.greeting and not link.owed, board)
    peer.command(board, "version")  # the broker keeps the order, so all before it has arrived
    return board, {key: config for key, (_, config) in heard(peer).items() if config}


@pytest.fixture(scope="module")
def announced(broker):
    """The components and entities of a site with every sensor."""

    @functools.cache
    def announce(permission="move", axes=2):
        with Peer(broker) as peer:
            more = EVERY_SENSOR | {"mqtt.permission": permission, "axis1.max": 58.37}
            more |= {"axis1.min": -55.55, "wind.angle1": 0}
            _, configs = discover(peer, more, example=EXAMPLES[axes], settle=3, board="esp32_s3")
            return {key: component for key, (component, _) in heard(peer).items()}, configs

    return announce


def shown(engine, configs, status):
    return {
        key: engine.state(config["value_template"], json.dumps(status))
        for key, config in configs.items()
        if config.get("state_topic", "").endswith("/status")
    }


def use(peer, board, config, value=None, clock_error_s=0):
    """Send what Home Assistant would, and return the reply."""
    payload = config["payload_press"] if value is None else value
    if template := config.get("command_template"):
        payload = Jinja().command(template, payload, board.rig.unix() + clock_error_s)
    assert config["command_topic"] == peer.topic + "command"
    board.run(3)  # the limit on commands
    return peer.command(board, payload)


@pytest.mark.one_in(4)
@pytest.mark.parametrize("axes", EXAMPLES)
@pytest.mark.parametrize("permission", CONTROLS)
def test_a_control_is_offered_only_where_the_permission_allows(announced, permission, axes):
    components, configs = announced(permission, axes)
    wanted = CONTROLS[permission]
    if axes == 2 and "set_angle1" in wanted:
        wanted = wanted | {"set_angle2"}
    assert {key for key, config in configs.items() if "command_topic" in config} == wanted
    assert ("angle2" in configs, "target2" in configs) == (axes == 2, axes == 2)
    assert components == announced()[0]  # so whatever is not offered is removed
    assert len({config["unique_id"] for config in configs.values()}) == len(configs)


@pytest.mark.parametrize("axes", EXAMPLES)
@pytest.mark.parametrize("permission", CONTROLS)
def test_every_payload_and_key_passes_its_platforms_schema(hass, announced, permission, axes):
    components, configs = announced(permission, axes)
    for key, config in configs.items():
        assert set(config) <= set(hass.validate(components[key], config))
    assert shown(hass, configs, STATUS) == shown(Jinja(), configs, STATUS)


def test_the_released_entities_keep_their_topics_and_ids(announced):
    components, configs = announced()
    sensors = ("mode", "alarms", "angle1", "angle2", "gust", "wind_direction", "battery")
    released = dict.fromkeys(sensors, "sensor")
    released |= {"problem": "binary_sensor", "stow": "button", "auto": "button"}
    for key, component in released.items():
        name = configs[key]["availability_topic"].split("/")[1]
        assert (components[key], configs[key]["unique_id"]) == (component, f"sunhelm_{name}_{key}")


def test_each_entity_shows_its_own_value(engine, announced):
    assert shown(engine, announced()[1], STATUS) == {key: str(STATUS[key]) for key in MEASURED} | {
        "mode": "stow",
        "set_mode": "stow",
        "reason": "hail (by command)",
        "version": "9.8",
        "stow_causes": "hail, wind",
        "alarms": "stall1",
        "problem": "ON",
        "set_angle1": "0.0",
        "set_angle2": "90.0",
    }


def test_what_is_null_or_missing_shows_as_unknown(engine, announced):
    missing = {key: value for key, value in STATUS.items() if key not in MEASURED} | {"reason": ""}
    for status in (missing, missing | dict.fromkeys(MEASURED)):
        states = shown(engine, announced()[1], status)
        unknown = {key for key, state in states.items() if state == "None"}
        assert unknown == {*MEASURED, "reason", "set_angle1", "set_angle2"}


def test_no_state_is_longer_than_home_assistant_keeps(engine, announced):
    configs = announced()[1]
    states = shown(engine, configs, STATUS | {"reason": "x" * 300, "alarms": ["anemometer"] * 30})
    reply = engine.state(configs["reply"]["value_template"], json.dumps({"reply": "x" * 800}))
    assert [len(text) for text in (states["reason"], states["alarms"], reply)] == [255] * 3


@pytest.mark.parametrize("permission", ["stow", "move"])
def test_the_selector_shows_one_of_its_options_or_unknown(engine, announced, permission):
    selector = announced(permission)[1]["set_mode"]
    options = ["tracking", "stow", "stopped", "manual", "cleaning", "service"]
    assert selector["options"] == options[: 2 if permission == "stow" else None]
    wanted = {mode: mode for mode in selector["options"]}
    wanted |= {"night": "tracking", "waiting": "tracking"}
    for mode in [value for name, value in vars(modes).items() if name.isupper()]:
        state = engine.state(selector["value_template"], json.dumps({"mode": mode}))
        assert state == wanted.get(mode, "None")


def test_an_angle_box_has_the_limits_and_never_shows_more(engine, announced):
    box = announced()[1]["set_angle1"]
    assert (box["min"], box["max"]) == (-55.55, 58.37)
    for target, wanted in ((58.37, 58.37), (-55.56, -55.55), (-12.34, -12.3)):
        assert float(engine.state(box["value_template"], json.dumps({"target1": target}))) == wanted


def test_commands_that_are_sent_at_once_have_different_ids(engine, announced):
    configs = announced()[1]
    sent = [engine.command(configs[f"set_angle{n}"]["command_template"], 30.5) for n in (1, 2)]
    first, second = map(json.loads, sent)
    assert (first["command"], second["command"]) == ("goto 30.5 -", "goto - 30.5")
    assert first["id"] != second["id"] and type(first["time"]) is int


def test_a_real_status_fills_every_entity(peer):
    more = {"mqtt.permission": "move", "site.name": AWKWARD_NAME}
    board, configs = discover(peer, more, example="dual-axis", settle=70)
    assert {config["device"]["name"] for config in configs.values()} == {AWKWARD_NAME}
    assert peer.heard(configs["mode"]["availability_topic"]) == ["online"]
    states = shown(Jinja(), configs, peer.heard("status")[-1])
    for axis in (1, 2):
        for kind in ("angle", "target", "set_angle"):
            assert float(states.pop(f"{kind}{axis}")) == pytest.approx(board.angle(axis), abs=1.5)
    for key in ("gust", "wind_mean"):
        assert 0 < float(states.pop(key)) < 2.5
    assert -100 < int(states.pop("signal")) < 0
    assert states.pop("reason") == board.tracker.supervisor.reason
    assert states == {
        "mode": "tracking",
        "set_mode": "tracking",
        "version": __version__,
        "alarms": "none",
        "stow_causes": "none",
        "problem": "OFF",
    }


def test_micropython_announces_the_same(peer):
    more = {"mqtt.discovery": True, "mqtt.permission": "move", "axis2.max": 88.37}
    _, wanted = discover(peer, more, example="dual-axis", settle=3)
    peer.messages.clear()
    simulate(peer.settings(more), "dual-axis", "micropython", hours=20 / 3600)
    eventually(lambda: set(wanted) <= set(heard(peer)))
    configs = {key: config for key, (_, config) in heard(peer).items() if config}
    assert shown(Jinja(), configs, STATUS) == shown(Jinja(), wanted, STATUS)
    for option in wanted["set_mode"]["options"]:
        templates = [each["set_mode"]["command_template"] for each in (configs, wanted)]
        assert len({Jinja().command(template, option, 1e9) for template in templates}) == 1


def test_at_the_default_permission_it_can_stow_and_undo_that(peer):
    board, configs = discover(peer, {})
    for stow, resume in (
        ((configs["stow"], None), (configs["auto"], None)),
        ((configs["set_mode"], "stow"), (configs["set_mode"], "tracking")),
    ):
        assert use(peer, board, *stow, clock_error_s=3600)["ok"] and board.mode == "stow"
        board.run(120)
        assert "stale" in use(peer, board, *resume, clock_error_s=3600)["reply"]
        assert use(peer, board, *resume)["ok"] and board.mode == "tracking"


@pytest.mark.parametrize("axes", EXAMPLES)
def test_each_option_of_the_selector_gives_that_mode(peer, axes):
    board, configs = discover(peer, {"mqtt.permission": "move"}, example=EXAMPLES[axes])
    for option in ("stopped", "manual", "cleaning", "service", "tracking", "stow"):
        assert use(peer, board, configs["set_mode"], option)["ok"] and board.mode == option


def test_an_angle_box_moves_its_own_axis_and_leaves_the_other(peer):
    board, configs = discover(peer, {"mqtt.permission": "move"}, example="dual-axis", settle=70)
    azimuth, elevation = board.angle(1), round(board.angle(2)) + 5.5
    assert use(peer, board, configs["set_angle2"], elevation)["ok"]
    board.run(60)
    assert (board.angle(1), board.angle(2)) == pytest.approx((azimuth, elevation), abs=0.5)
    for key, angle in (("set_angle1", round(azimuth) + 20), ("set_angle2", elevation + 5)):
        assert use(peer, board, configs[key], angle)["ok"]
    board.run(120)
    wanted = (round(azimuth) + 20, elevation + 5)
    assert (board.angle(1), board.angle(2)) == pytest.approx(wanted, abs=0.5)


def test_a_jam_is_acknowledged_and_cleared_and_the_mount_stopped(peer):
    board, configs = discover(peer, {"mqtt.permission": "move"})
    board.event("jam 1")
    assert use(peer, board, configs["set_angle1"], 10)["ok"]
    board.run_until(lambda: board.alarms == ["stall1"], 60, 1)
    assert use(peer, board, configs["ack"])["reply"] == "acknowledged stall1"
    board.event("unjam 1")
    assert use(peer, board, configs["clear"])["ok"]
    board.run_until(lambda: board.drive() and not board.alarms, 30)
    assert use(peer, board, configs["stop"])["ok"]
    board.run(3)
    assert (board.mode, board.drive()) == ("stopped", 0)


@needs_mosquitto
def test_home_assistant_finds_and_drives_a_live_simulation(hass):
    command = [sys.executable, "-m", "sunhelm_host", "simulate", "dual-axis", "--live"]
    command += ["--set", "mqtt.host=127.0.0.1", "--set", f"mqtt.port={hass.port}"]
    for setting in ("mqtt.id=roof", "mqtt.permission=move", "mqtt.status_seconds=2"):
        command += ["--set", setting]

    def state(key):
        return hass.states().get("sunhelm_roof_" + key)

    def wait_for(**wanted):
        with contextlib.suppress(AssertionError):
            eventually(lambda: all(state(key) == value for key, value in wanted.items()))
        assert {key: state(key) for key in wanted} == wanted

    def call(domain, action, key, **data):
        hass.call(domain, action, "sunhelm_roof_" + key, data)

    with running(command, stdout=subprocess.DEVNULL) as simulation:
        eventually(lambda: state("reply"))  # the last to be announced
        wait_for(set_mode="tracking", version=__version__, problem="off", stow_causes="none")
        assert int(state("signal")) < 0 < float(state("gust"))
        call("button", "press", "stop")
        wait_for(mode="stopped", set_mode="stopped", target1="unknown", set_angle1="unknown")
        call("number", "set_value", "set_angle1", value=170)
        call("number", "set_value", "set_angle2", value=45.5)
        wait_for(set_mode="manual", set_angle1="170.0", set_angle2="45.5", target2="45.5")
        call("select", "select_option", "set_mode", option="stow")
        wait_for(set_mode="stow", stow_causes="wind", reason="wind (by command)")
        call("number", "set_value", "set_angle2", value=30)
        eventually(lambda: state("reply").startswith("error: "))
        print("set mqtt.permission stow", "reboot", sep="\n", file=simulation.stdin, flush=True)
        wait_for(set_angle1=None, stop=None, clear=None, set_mode="stow")
    wait_for(mode="unavailable")


def test_a_measured_value_is_shown_to_the_places_that_matter(announced):
    configs = announced()[1]
    places = {
        key: configs[key]["suggested_display_precision"]
        for key in ("battery", "gust", "angle1", "signal")
    }
    assert places == {"battery": 1, "gust": 1, "angle1": 1, "signal": 0}


def kept_under(port, name):
    """The topics on which the broker gives a newcomer something of this id."""
    with Peer(port) as newcomer:
        newcomer.listen(f"sunhelm/{name}/+")
        newcomer.listen(f"homeassistant/+/sunhelm_{name}/+/config")
        newcomer.publish(newcomer.topic + "end", "end")
        eventually(lambda: newcomer.heard("end"))
        return {
            m.topic
            for m in newcomer.messages
            if m.payload and name in m.topic.replace("_", "/").split("/")
        }


def settled(board):
    link = board.tracker.mqtt
    return connected(board) and not link.greeting and not link.owed


def test_a_new_id_takes_the_old_ones_entities_and_status_off_the_broker(peer):
    board, configs = discover(peer, {})
    assert len(kept_under(peer.port, peer.id)) == len(configs) + 2  # with status and online
    board.console(f"set mqtt.id {peer.id}x", 2)
    eventually(lambda: settled(board), board)
    peer.publish(peer.topic + "online", "offline", True)  # as a last will does, late
    eventually(lambda: peer.heard("online")[-2:] == ["offline", ""], board)
    assert kept_under(peer.port, peer.id) == set()
    assert len(kept_under(peer.port, peer.id + "x")) == len(configs) + 2


def test_a_tracker_whose_id_another_has_cleared_announces_itself_again(peer):
    board, configs = discover(peer, {})
    topics = kept_under(peer.port, peer.id)
    for topic in sorted(topics, key=lambda topic: topic.endswith("online")):
        peer.publish(topic, "", True)
    eventually(lambda: peer.heard("online")[-2:] == ["", "online"] and settled(board), board)
    assert kept_under(peer.port, peer.id) == topics


def test_a_broker_that_hangs_up_on_the_old_id_is_not_asked_again(peer):
    board, _ = discover(peer, {})
    board.console(f"set mqtt.id {peer.id}x", 0.1)
    eventually(lambda: getattr(board.tracker.mqtt, "id", "") == peer.id + "x", board)
    link, refused = board.tracker.mqtt, []
    publish = link.publish

    def strict(topic, *more, **named):
        if link.id not in topic:
            refused.append(topic)
            raise OSError("the broker closed the connection")
        publish(topic, *more, **named)

    link.publish = strict
    eventually(lambda: refused and settled(board) and link.failures, board)
    board.run(1)
    assert len(refused) == 1 and connected(board)
