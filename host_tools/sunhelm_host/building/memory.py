"""Each board's heap, how that bears on its build, and whether a site fits in it."""

from typing import Any, Literal, NamedTuple

from sunhelm.settings.store import resolve
from sunhelm_host.compacting import PASSES
from sunhelm_host.sites.chip_rules import uses_wifi
from sunhelm_host.sites.site import declared

BUDGET = 0.85  # of the heap: the rest is for garbage, and for the gaps between objects
PSRAM_BYTES = 2_000_000  # the least that a module has


class Heap(NamedTuple):
    """Python's share of a board's RAM, in bytes, with MicroPython's stock image and no PSRAM."""

    board: str
    size: int
    with_wifi: int  # an ESP32's radio takes its memory from the same RAM, once it is on
    measured: bool  # on an emulator; or else worked out from MicroPython's source
    psram_image: str = ""


HEAPS = {
    "rp2040": Heap("a Pico", 245_900, 245_900, True),
    "rp2040 with a radio": Heap("a Pico W", 205_700, 205_700, True),
    "rp2350": Heap("an RP2350", 460_000, 460_000, False),
    "esp32": Heap("a classic ESP32", 166_000, 140_000, True, "ESP32_GENERIC-SPIRAM"),
    # It starts with 64 kB, and can take a block of 188. Wi-Fi needs 42 of that, and the firmware
    # leaves ESP-IDF 30 more.
    "esp32s3": Heap(
        "an ESP32-S3", 245_000, 180_000, False, "ESP32_GENERIC_S3 (-SPIRAM_OCT for an R8 module)"
    ),
}


class Verdict(NamedTuple):
    level: Literal["fits", "tight", "does not fit", "unknown"]
    text: str
    certain: bool = False  # that it does not fit: enough so to hold back an upgrade

    def line(self) -> str:
        label = {"fits": "memory", "unknown": "note"}.get(self.level, "warning")
        return f"{label}: {self.text}"


def passes_for(board: dict[str, Any]) -> tuple[str, ...]:
    """The later chips have RAM to spare, and get the source as it is."""
    return tuple(PASSES) if board["chip"] in ("esp32", "rp2040") else ()


def heap_of(board: dict[str, Any]) -> Heap:
    has_radio = board["chip"] == "rp2040" and board["wifi"]
    return HEAPS[board["chip"] + " with a radio" * has_radio]


def judge(values: dict[str, Any], board: dict[str, Any], psram: bool = False) -> Verdict:
    """`values` are a site's, by dotted key. `psram` says that the image has found some."""
    from sunhelm_host.sizing.estimate import ERROR, estimate  # which builds, and so imports this

    heap, settings = heap_of(board), resolve(values)[0]
    by_wifi = uses_wifi(settings, board) or bool(settings.clock.ntp)
    size = PSRAM_BYTES if psram else heap.with_wifi if by_wifi else heap.size
    try:
        need = estimate(values, board)
    except Exception as error:  # whatever befalls the simulator, a board can still be flashed
        cause = str(error).partition("\n")[0]
        return Verdict("unknown", f"this site's memory could not be estimated: {cause}")
    where = heap.board + (" without PSRAM" if heap.psram_image and not psram else "")
    has = _kb(size) + " with Wi-Fi on" * (size < heap.size)
    has += " (worked out, not measured)" * (not heap.measured)
    if need.peak <= BUDGET * size:
        return Verdict("fits", f"fits {where}: it needs about {_kb(need.peak)} of {has}")
    if need.unattended <= size:
        cause = "TLS" if settings.mqtt.host and settings.mqtt.tls else "this site"
        if need.peak <= size:
            effect = "`set` and `setup` may be refused until a `reboot`"
        elif size < heap.size:
            effect = "a command such as `set` may stop Wi-Fi until a reboot: use `sunhelm push`"
        else:
            effect = "`set` and `setup` are likely to fail: change settings with `sunhelm push`"
        if settings.mqtt.host and need.unattended > BUDGET * size:
            effect += "; and a lost broker may stay lost until a reset"
        return Verdict(
            "tight",
            f"{cause} leaves {where} little memory: it needs about {_kb(need.unattended)} to run"
            f" and {_kb(need.peak)} for commands, of {has}. It should track and stow, but {effect}."
            f" {_advice(heap)}",
        )
    loses_broker = size < heap.size and uses_wifi(settings, board)
    if size < heap.size:
        link = "MQTT" if loses_broker else "Wi-Fi"
        effect = f"The mount would track and stow, but lose {link}, with an alarm"
    else:
        effect = "Links would fail, and the board might reset into safe mode, which does not track"
    return Verdict(
        "does not fit",
        f"this site does not fit in the memory of {where}: it needs about {_kb(need.unattended)}"
        f" to run, of {has}. {effect}. {_advice(heap)}",
        heap.measured and (loses_broker or need.unattended > (1 + ERROR) * size),
    )


def _kb(size: int) -> str:
    return f"{size / 1000:.0f} kB"


def _advice(heap: Heap) -> str:
    if heap.psram_image:
        return f"A module with PSRAM has room with the image {heap.psram_image}; so has a Pico 2 W"
    return "A Pico 2 W, an ESP32 with PSRAM or a frozen image has room to spare"


def shortage(settings: Any, board: dict[str, Any]) -> str:
    """Say why this site does not fit in the heap of this board's stock image, or return ""."""
    verdict = judge(_values(settings), board)
    return verdict.text if verdict.level == "does not fit" else ""


def tightness(settings: Any, board: dict[str, Any]) -> str:
    """Say why this site fits with less than 15% of the heap to spare, or return ""."""
    verdict = judge(_values(settings), board)
    return verdict.text if verdict.level == "tight" else ""


def _values(settings: Any) -> dict[str, Any]:
    """Values that would give these settings."""
    found = {}
    for key, setting in declared().items():
        group, name = key.split(".")
        value = getattr(getattr(settings, group, None), name, None)
        if value is not None and value != setting.default:
            found[key] = value
    return found
