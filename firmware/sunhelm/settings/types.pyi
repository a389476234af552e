"""Written by `make docs` from settings/schema. Do not edit.

Until a board is set up, its mount's type and what `commission` learns are None as well.
"""

# fmt: off
from typing import Literal

class SiteSettings:
    name: str
    latitude: float | None
    longitude: float | None
    utc_offset: float | None
    pressure: float
    temperature: float
    delta_t: float

class MountSettings:
    type: Literal["single_axis", "azimuth_elevation", "tilt_roll"]
    axis_tilt: float
    axis_azimuth: float
    backtrack: bool
    gcr: float
    cross_axis_tilt: float
    row_length: float | None
    row_width: float

class TrackingSettings:
    step: float
    manual_minutes: float
    strategy: Literal["ephemeris", "ldr", "hybrid"]

class NightSettings:
    position: Literal["stow", "sunrise"]
    angle1: float | None
    angle2: float | None
    low_power: bool

class CleaningSettings:
    angle1: float | None
    angle2: float | None

class ServiceSettings:
    angle1: float | None
    angle2: float | None

class AxisSettings:
    min: float
    max: float
    switch_min: float
    switch_max: float
    limits: Literal["normally_closed", "normally_open", "internal", "none"]
    drive: Literal["pwm_dir", "two_pwm", "relays", "servo", "stepper"]
    feedback: Literal["pulse", "quadrature", "potentiometer", "inclinometer", "timed", "witmotion"]
    motor_reversed: bool
    feedback_reversed: bool
    counts_per_degree: float
    speed: float
    speed_down: float | None
    coast: float
    backlash: float
    offset: float
    sensor_zero: float
    debounce_ms: float
    controller: Literal["bang_bang", "sliding_mode"]
    ramp_ms: int
    creep_duty: float
    reverse_ms: int
    stall_ms: int
    run_minutes: float
    duty_percent: float
    rehome_days: int
    blind_stow: bool
    current_scale: float
    current_zero: float
    current_limit: float
    running_amps: float | None
    stall_amps: float | None
    arm_fixed: float | None
    arm_moving: float | None
    arm_angle: float
    steps_per_degree: float | None
    servo_low_us: int
    servo_high_us: int

class WindSettings:
    anemometer: bool
    sensor: Literal["pulses", "voltage", "current", "renke", "dfrobot", "sensecap"]
    vane: Literal["none", "davis", "sparkfun", "renke", "dfrobot", "sensecap"]
    face: Literal["any", "into", "away"]
    speed_per_hz: float
    stow_speed: float
    release_speed: float
    mean_speed: float | None
    silent_hours: float
    stow_when_silent: bool
    angle1: float | None
    angle2: float | None
    nearest_side: bool
    hold_still: bool
    release_minutes: float
    priority: int
    zero_volts: float | None
    full_volts: float | None
    full_speed: float
    vane_offset: float
    cross_speed: float | None

class ContactSettings:
    enabled: bool
    normally_closed: bool
    cause: Literal["wind", "contact", "hail", "flood", "snow", "battery", "link", "cold"]
    angle1: float | None
    angle2: float | None
    nearest_side: bool
    hold_still: bool
    release_minutes: float
    priority: int

class BatterySettings:
    scale: float
    volts: float | None
    stow_volts: float
    release_volts: float
    angle1: float | None
    angle2: float | None
    nearest_side: bool
    hold_still: bool
    release_minutes: float
    priority: int

class LinkSettings:
    silence_minutes: float
    angle1: float | None
    angle2: float | None
    nearest_side: bool
    hold_still: bool
    release_minutes: float
    priority: int

class FieldSettings:
    follow_wind: bool
    share_wind: bool
    stale_seconds: int

class ColdSettings:
    stow_below: float | None
    angle1: float | None
    angle2: float | None
    nearest_side: bool
    hold_still: bool
    release_minutes: float
    priority: int

class HailSettings:
    angle1: float | None
    angle2: float | None
    nearest_side: bool
    hold_still: bool
    release_minutes: float
    priority: int

class FloodSettings:
    angle1: float | None
    angle2: float | None
    nearest_side: bool
    hold_still: bool
    release_minutes: float
    priority: int

class SnowSettings:
    angle1: float | None
    angle2: float | None
    nearest_side: bool
    hold_still: bool
    release_minutes: float
    priority: int

class GpsSettings:
    enabled: bool
    port: int
    baud: int

class ClockSettings:
    ds3231: bool
    ntp: str
    ntp_port: int
    not_before: str

class EstopSettings:
    enabled: bool

class PanelSettings:
    buttons: bool
    led: bool

class ConsoleSettings:
    repl_minutes: float

class ModelSettings:
    fitted: bool
    lean_east: float
    lean_north: float
    skew: float
    sag: float
    tilt: float
    bearing: float

class DiffuseSettings:
    pyranometer: bool
    enter_below: float
    minutes: float

class LightSettings:
    scale: float

class ChargerSettings:
    enabled: bool
    panel_off: float
    panel_on: float
    load_off: float
    load_on: float

class ModemSettings:
    type: Literal["none", "sim800", "sim7600", "a7670", "sim7000", "sim7080"]
    port: int
    baud: int
    power_key: Literal["high", "low", "none"]
    gnss: bool
    pin: str
    apn: str
    user: str
    password: str

class ModbusSettings:
    address: int | None
    port: int
    baud: int
    parity: Literal["even", "odd", "none"]
    permission: Literal["read", "stow", "move", "settings"]
    master: bool

class MqttSettings:
    host: str
    port: int | None
    id: str
    field: str
    user: str
    password: str
    tls: bool
    ca_file: str
    via: Literal["wifi", "modem"] | None
    permission: Literal["read", "stow", "move", "settings"]
    status_seconds: int
    keepalive_seconds: int
    echo: bool
    update_key: str
    discovery: bool

class Rs485Settings:
    port: int
    baud: int | None
    timeout_ms: int
    wind_address: int | None
    vane_address: int | None
    axis1_address: int | None
    axis2_address: int | None

class LdrSettings:
    balance: float
    cloud_level: float
    dark_level: float
    cloud_minutes: float
    preset_step: float
    preset_minutes: float
    most_lead: float
    gain1: float
    gain2: float

class HybridSettings:
    sensor: Literal["quadrant", "power"]
    acceptance: float
    threshold: float
    kp: float
    ki: float
    spiral: Literal["archimedean", "square"]
    search_radius: float
    learn: bool
    alarm_angle: float

class TerrainSettings:
    enabled: bool | None
    plus_distance: float | None
    plus_height: float
    plus_second_distance: float | None
    plus_second_height: float
    plus_hill_distance: float | None
    plus_hill_height: float
    minus_distance: float | None
    minus_height: float
    minus_second_distance: float | None
    minus_second_height: float
    minus_hill_distance: float | None
    minus_hill_height: float

class SmsSettings:
    numbers: str
    pin: str
    daily_cap: int
    least_severity: Literal["warning", "fault", "critical"]
    permission: Literal["read", "stow", "move", "settings"]

class WifiSettings:
    ssid: str
    password: str

class Settings:
    site: SiteSettings
    mount: MountSettings
    tracking: TrackingSettings
    night: NightSettings
    cleaning: CleaningSettings
    service: ServiceSettings
    axis1: AxisSettings
    axis2: AxisSettings
    wind: WindSettings
    contact: ContactSettings
    battery: BatterySettings
    link: LinkSettings
    field: FieldSettings
    cold: ColdSettings
    hail: HailSettings
    flood: FloodSettings
    snow: SnowSettings
    gps: GpsSettings
    clock: ClockSettings
    estop: EstopSettings
    panel: PanelSettings
    console: ConsoleSettings
    model: ModelSettings
    diffuse: DiffuseSettings
    light: LightSettings
    charger: ChargerSettings
    modem: ModemSettings
    modbus: ModbusSettings
    mqtt: MqttSettings
    rs485: Rs485Settings
    ldr: LdrSettings
    hybrid: HybridSettings
    terrain: TerrainSettings
    sms: SmsSettings
    wifi: WifiSettings
    axes: tuple[AxisSettings, ...]
