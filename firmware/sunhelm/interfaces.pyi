"""What the parts may expect of each other. Only mypy reads this: nothing of it goes on a board."""

from collections.abc import Callable, Coroutine, Iterator, Sequence
from typing import Any, Literal, NotRequired, Protocol, TypeAlias, TypedDict

from sunhelm.commands.session import Session
from sunhelm.control.alarms import Alarms
from sunhelm.control.stow import Stow
from sunhelm.control.stow_watch import StowWatch
from sunhelm.control.supervisor import Supervisor
from sunhelm.control.wind import Wind
from sunhelm.drivers.board import Board
from sunhelm.drivers.feedback import Feedback
from sunhelm.drivers.switch import Switch
from sunhelm.links.modbus.reader import Reader
from sunhelm.links.mqtt.link import Link
from sunhelm.links.outbox import Outbox
from sunhelm.links.sms import Sms
from sunhelm.low_power import LowPower
from sunhelm.motion.axis import Axis
from sunhelm.motion.brownouts import Brownouts
from sunhelm.motion.facts import View
from sunhelm.motion.faults import Faults
from sunhelm.motion.heat import Heat
from sunhelm.motion.journey import Journey
from sunhelm.motion.move import Leg
from sunhelm.motion.mover import Mover
from sunhelm.motion.pace import Pace
from sunhelm.motion.position import Position
from sunhelm.motion.sliding_mode import Follower
from sunhelm.motion.speeds import Speeds
from sunhelm.net.modem import Modem
from sunhelm.net.modem.at import At
from sunhelm.net.modem.dial import Dial
from sunhelm.protection.battery import Battery, Charger
from sunhelm.protection.contacts import EmergencyStop
from sunhelm.protection.field import FieldWind
from sunhelm.protection.heartbeat import Heartbeat
from sunhelm.settings.types import AxisSettings, ModemSettings, Settings
from sunhelm.storage.events import EventLog
from sunhelm.storage.keeper import Keeper
from sunhelm.tasks import Task
from sunhelm.timekeeping.clock import Clock
from sunhelm.tracking.diffuse import Diffuse
from sunhelm.tracking.ephemeris import Ephemeris
from sunhelm.tracking.hybrid import Hybrid
from sunhelm.tracking.ldr import Ldr
from sunhelm.tracking.learning import Learning

# Values. control/modes.py and motion/outcomes.py give the first three their names.

Mode: TypeAlias = Literal[
    "starting", "setup", "waiting", "tracking", "night", "stow", "manual", "stopped", "cleaning",
    "service", "home", "fault", "safe", "locked", "estop",
]  # fmt: skip
Fault: TypeAlias = Literal[
    "", "stall", "overcurrent", "no_motor", "encoder", "reversed", "homing", "sensor", "limit",
    "both_limits", "duty",
]  # fmt: skip
Outcome: TypeAlias = (
    Literal["arrived", "interrupted", "leg", "switch", "blocked", "crossed"] | Fault
)
News: TypeAlias = Literal[
    "left", "turned", "right_way", "counted", "pushed", "stuck", "missed", "bumped", "homed",
    "rested", "stow_began", "unlocked", "cleared",
]  # fmt: skip
Action: TypeAlias = Literal[
    "wait", "move", "home", "prove", "blind_move", "blind_home", "blind_prove",
]  # fmt: skip
Decision: TypeAlias = tuple[Action, float, str]  # with its goal, or why it waits
UpdateState: TypeAlias = Literal[
    "idle", "receiving", "checking", "waiting", "trial", "installed", "rolled_back", "failed",
]  # fmt: skip
WindHealth: TypeAlias = Literal["live", "silent", "dead"]
WindMemory: TypeAlias = Literal["calm", "unproved", "windy", "dead"]
Ending: TypeAlias = Literal["", "restart", "reboot", "repl", "crash"]

Angles: TypeAlias = Sequence[float]  # by axis
Targets: TypeAlias = Sequence[float | None]  # None holds an axis still
Plan: TypeAlias = tuple[Mode, str, Targets]  # and the reason between them
Request: TypeAlias = tuple[Mode, list[float | None]]  # an operator's
Place: TypeAlias = Sequence[float]  # latitude and longitude
Sighting: TypeAlias = Sequence[float]  # the sun's azimuth and elevation, then each axis's angle
Span: TypeAlias = tuple[float, float]  # the lowest and the highest angle
Pins: TypeAlias = dict[str, int | str]  # by role: a GPIO number, "LED", or "ads0" to "ads3"

Value: TypeAlias = Any  # of a setting: only its declaration knows the type
Values: TypeAlias = dict[str, Value]  # the settings that someone has set, by key
Changes: TypeAlias = Sequence[Sequence[Value]]  # each is a key and a value; None unsets the key
Document: TypeAlias = dict[str, Any]  # a stored record, or a message, as JSON holds it
Status: TypeAlias = Document  # as `status json` shows it
SmsTally: TypeAlias = list[Any]  # the day or None, and the messages sent in it
Reading: TypeAlias = tuple[int, str, str, int]  # a register's offset, format, status key, factor
Registers: TypeAlias = tuple[int, int, str, float]  # a row of settings/sensor_models.py
Point: TypeAlias = tuple[Any, ...]  # a row of links/modbus/layout.py

class Notes(TypedDict):
    """Small facts that outlast a reset."""

    crash: NotRequired[str]  # why the last run ended
    failed_boots: NotRequired[int]
    rollback: NotRequired[str]  # why the new bundle was given up
    undone: NotRequired[str]  # the link whose new settings were given up, until the alarm says so
    corrupt: NotRequired[str]  # the record that was damaged
    wind: NotRequired[WindMemory]
    silent_minutes: NotRequired[int]  # of the anemometer
    not_stowed: NotRequired[bool]
    day: NotRequired[int]  # the latest that a trusted clock showed, counted from 1970
    place: NotRequired[Place]  # the GPS's
    battery_size: NotRequired[Sequence[int]]  # battery.scale, and the volts seen with it
    speeds: NotRequired[dict[str, list[float]]]  # by axis: see motion/speeds.py
    usual_volts: NotRequired[dict[str, list[float]]]  # the same
    memory_reset: NotRequired[bool]  # MQTT has tried one, and has not connected since
    load_cut: NotRequired[bool]
    refit: NotRequired[bool]  # the pointing model is to be fitted again
    foundation: NotRequired[bool]
    sim_pin: NotRequired[list[int] | None]  # the PIN's CRC, and the attempts made with it
    sms_sent: NotRequired[SmsTally]
    sms_reply: NotRequired[list[str]]  # a number, and the text that it is owed
    mqtt_id: NotRequired[str]  # the one under which the broker keeps its messages
    mqtt_order: NotRequired[list[Any]]  # the newest moving command's time, then its ids

class RemoteChanges(TypedDict):
    """What is stored beside the settings about changes from afar: see settings/trial.py."""

    trusted: NotRequired[Values]  # what protected the mount before a link changed it
    unprotected: NotRequired[str]  # how that has been weakened
    on_trial: NotRequired[list[str]]  # the links that have yet to confirm their new settings
    before: NotRequired[Values]  # all that has changed from afar since; None stands for unset
    protection: NotRequired[tuple[Values, str]]  # `trusted` and `unprotected` as they were then
    withheld: NotRequired[dict[str, Values]]  # by secret: its value, and where it may be sent

# Tasks.

Work: TypeAlias = Coroutine[Any, None, None]
Job: TypeAlias = Callable[[], Work]
Expect: TypeAlias = Callable[[int | None], None]  # a task says how many ms its next wait may take
Steps: TypeAlias = Iterator[object]  # of slow work, with a turn for the other tasks at each
Order: TypeAlias = tuple[str, str, list[str]]  # a command's module, function and words
Handler: TypeAlias = Callable[[Controller, Session, list[str]], Work]  # of a command

# Kinds of part, and the modules that a setting chooses between.

class Drive(Protocol):
    """A motor driver."""

    exact: bool  # whether its speed is exactly proportional to its duty
    def drive(self, duty: float) -> None: ...

class DriveModule(Protocol):
    def build(self, board: Board, number: int, settings: AxisSettings, /) -> Drive: ...

class FeedbackModule(Protocol):
    def build(self, board: Board, number: int, settings: AxisSettings, /) -> Feedback: ...

class Counter(Protocol):
    """Counts the changes of a pin."""

    def take(self) -> int: ...

class Counted(Protocol):
    """An ESP32's machine.Counter."""

    def value(self) -> int: ...

class SerialSettings(Protocol):
    @property
    def port(self) -> int: ...
    @property
    def baud(self) -> int: ...
    @property
    def parity(self) -> str: ...

class Geometry(Protocol):
    """A kind of mount."""

    shade_free_side: int
    def angles(
        self, azimuth: float, elevation: float, near: Angles, shade: bool = ..., /
    ) -> Angles: ...
    def weights(self, angles: Angles, /) -> Angles: ...

class GeometryModule(Protocol):
    FLAT: Targets  # None for an azimuth
    STEP: float
    def default_limits(self, latitude: float, /) -> Sequence[Span]: ...
    def build(self, settings: Settings, /) -> Geometry: ...

class Strategy(Protocol):
    """A way to follow the sun."""

    def plan(self, now: int, unix: int | None, angles: list[float]) -> Plan: ...
    def reset(self) -> None: ...

class Dialect(Protocol):
    """The module for one family of modems."""

    START_MS: int
    STOP_MS: int
    BOOT_S: int
    SEARCH_S: int  # without a network for this long, the modem is restarted
    NETWORK_TIME: str
    REGISTRATION: tuple[str, ...]
    DEAF_WHILE_DIALLING: bool  # it takes no command, and so sends no SMS, until it is online
    GNSS_ON: str
    GNSS_FIX: str
    SENT: str
    CLOSED: tuple[str, str]
    CLOSE: str
    CLOSE_END: str
    async def log_in(self, at: At, settings: ModemSettings, /) -> bool: ...
    async def go_online(self, dial: Dial, settings: ModemSettings, /) -> None: ...
    async def connect(self, dial: Dial, host: str, port: int, /) -> None: ...

class Connection(Protocol):
    """What a link sends over: Wi-Fi, a modem, or TLS on top of either."""

    async def send(self, data: bytes) -> None: ...
    async def receive(self, most: int) -> bytes: ...  # empty if nothing has arrived
    async def close(self) -> None: ...

class Saved(Protocol):
    """A part with a record of its own, which the keeper writes while the axes are still."""

    unsaved: bool
    def save(self) -> None: ...

# Views within motion/. What they offer as a property has one writer, and it is not their user.

class Running(Protocol):
    """The mover, as the checks and the ramp of one move see it."""

    exact: bool
    heat: Heat
    pace: Pace
    follower: Follower | None
    switches: list[Switch] | None
    halted: Callable[[], bool]
    @property
    def leg(self) -> Leg: ...
    @property
    def goal(self) -> float: ...
    @property
    def direction(self) -> int: ...
    def interrupted(self) -> bool: ...
    def tripped(self, direction: int) -> bool: ...
    def amps(self) -> float | None: ...
    def is_idle(self, amps: float) -> bool: ...

class Driven(Protocol):
    """An axis, as the steps that carry out its actions see it. They report through learn()."""

    number: int
    settings: AxisSettings
    clock: Clock
    position: Position
    mover: Mover
    faults: Faults
    journey: Journey
    speeds: Speeds | None
    flat: float | None
    @property
    def target(self) -> float | None: ...
    @property
    def urgent(self) -> bool: ...
    @property
    def sheltering(self) -> bool: ...
    @property
    def busy(self) -> bool: ...
    @property
    def commissioning(self) -> bool: ...
    def view(self) -> View: ...
    def blind(self) -> bool: ...
    def heading(self) -> float: ...
    def switch_at(self, side: int) -> float: ...
    def switch_is_wrong(self, side: int) -> bool: ...
    def learn(self, outcome: News | Outcome, side: int = ..., degrees: float = ...) -> None: ...
    def note_progress(self, degrees: float, arrived: bool) -> None: ...
    def check_count(self) -> None: ...
    def settled_here(self) -> None: ...
    def corrected(self) -> None: ...
    async def travel(self, goal: float) -> Outcome: ...
    async def detour(self, steps: Work) -> None: ...

# Views of app.Tracker. Each part is handed the narrowest that serves it, and can reach no more.

class Reporting(Protocol):
    clock: Clock
    log: EventLog
    alarms: Alarms

class AxisParts(Reporting, Protocol):
    keeper: Keeper
    brownouts: Brownouts
    wind: Wind
    supervisor: Supervisor

class SavedParts(Reporting, Protocol):
    """Those whose state outlasts a reset."""

    axes: list[Axis]
    brownouts: Brownouts
    stow: Stow
    supervisor: Supervisor
    wind: Wind

class DeviceParts(Reporting, Protocol):
    """Enough to read a device, to remember something, and to ask for a stow."""

    board: Board
    settings: Settings
    keeper: Keeper
    stow: Stow

class WindParts(DeviceParts, Protocol):
    wind: Wind
    anemometer: Counter | None

class MountParts(DeviceParts, Protocol):
    """And to see whether the axes are at work."""

    axes: list[Axis]
    replan: bool

class TlsParts(MountParts, Protocol):
    low_power: LowPower | None

class _Optional(Protocol):
    """As in app.py."""

    anemometer: Counter | None
    reader: Reader | None
    estop: EmergencyStop | None
    battery: Battery | None
    charger: Charger | None
    heartbeat: Heartbeat | None
    field: FieldWind | None
    low_power: LowPower | None
    diffuse: Diffuse | None
    ephemeris: Ephemeris | None
    strategy: Ldr | Hybrid | None
    learning: Learning | None
    outbox: Outbox | None
    modem: Modem | None
    sms: Sms | None
    mqtt: Link | None

class Controller(AxisParts, SavedParts, TlsParts, _Optional, Protocol):
    """For the commands and links, and for the attach() that joins an optional part on."""

    stow_watch: StowWatch
    tasks: list[Task]
    every_tick: list[Callable[[], object]]
    every_plan: list[Callable[[], object]]
    chores: list[Callable[[], Steps | None]]
    reporters: list[Callable[[Status], None]]
    at_stop: list[Callable[[], None]]
    unconfirmed: set[str]
    hold: bool
    ending: Ending
    def add_task(
        self, name: str, start: Callable[[Expect], Work], critical: bool = ...
    ) -> None: ...
    def end(self, how: Ending, cause: str = ...) -> None: ...
    def halted(self) -> bool: ...
    def emergency_stop(self, source: str) -> None: ...
    def moving(self) -> bool: ...
    def angles(self) -> list[float]: ...
    async def planned(self, hurry: bool = ...) -> None: ...
    async def control(self, expect: Expect) -> None: ...
