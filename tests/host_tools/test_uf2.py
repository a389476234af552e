"""Layouts and numbers are from the Pico SDK's boot/uf2.h and binary_info/structure.h."""

import os
import struct

import pytest
from littlefs import LittleFS, UserContext

from sunhelm.storage import record
from sunhelm_host.building import file_system
from sunhelm_host.cli import main
from sunhelm_host.sites.site import load_site

RP2040, ABSOLUTE, RP2350_ARM, RP2350_RISCV = 0xE48BFF56, 0xE48BFF57, 0xE48BFF59, 0xE48BFF5A
SAMD21 = 0x68ED2B88
XIP = 0x10000000
START, SIZE = 0x9000, 0xA0000


def block(address, data, number, count, family):
    head = struct.pack("<5I", 0x9E5D5157, 0x2000, address, 256, number)
    tail = struct.pack("<2I", count, family) + data.ljust(476, b"\0")
    return b"UF2\n" + head + tail + struct.pack("<I", 0x0AB16F30)


E10_BLOCK = block(0x10FFFF00, b"\xef" * 256, 0, 2, ABSOLUTE)


def program(version=b"v1.25.0", start=START, size=SIZE, tag=b"MP", extra=b"WLAN\0"):
    """It ends part of the way through a sector, as real ones do."""
    data = bytearray(b"\x5a" * 0x1300)
    for place, part in {
        0x1D4: struct.pack("<5I", 0x7188EBF2, XIP + 0x400, XIP + 0x410, 0, 0xE71AA390),
        0x400: struct.pack("<4I", XIP + 0x500, 0x20000100, XIP + 0x520, XIP + 0x540),
        0x500: struct.pack("<H2sII", 6, b"RP", 0x11A9BC3A, XIP + 0x600),
        0x520: struct.pack("<H2s4IH", 7, tag, 0, XIP + start, size, 0, 3),
        0x540: struct.pack("<H2s4IH", 7, tag, 0, XIP + 0x8000, 0x1000, 0, 1),  # a ROMFS
        0x600: version + b"\0" + extra,
    }.items():
        data[place : place + len(part)] = part
    return bytes(data)


def stock(family=RP2040, **options):
    data = program(**options)
    count = len(data) // 256
    return b"".join(
        block(XIP + n * 256, data[n * 256 :][:256], n, count, family) for n in range(count)
    )


def drag(data, flash):
    """An RP2040's boot ROM: it erases by block number, and restarts once it has them all."""
    erased, written = set(), set()
    for at in range(0, len(data), 512):
        address, length, number, count, family = struct.unpack_from("<5I", data, at + 12)
        assert (family, length) == (RP2040, 256)
        place = (address - XIP) % len(flash)
        if number // 16 not in erased:
            erased.add(number // 16)
            flash[place & ~4095 : (place | 4095) + 1] = b"\xff" * 4096
        old, new = (
            int.from_bytes(part) for part in (flash[place : place + 256], data[at + 32 : at + 288])
        )
        flash[place : place + 256] = (old & new).to_bytes(256)
        written.add(number)
        if len(written) == count:
            return flash
    raise AssertionError("the board is still waiting for blocks")


@pytest.fixture
def build(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(image, *more, board="pico"):
        (tmp_path / "stock.uf2").write_bytes(image)
        return main(["build", *more, "--board", board, "--uf2", "stock.uf2"])

    return run


def test_a_used_board_ends_with_the_program_the_build_and_nothing_old(build, tmp_path, capsys):
    assert build(stock(), "single-axis") == 0
    said = capsys.readouterr()
    assert "sunhelm-single-axis-pico.uf2" in said.out and "v1.25.0" in said.out
    assert "replaces all the data" in said.err and "passwords" in said.err
    old = file_system.pack({f"/old{n}/secret": b"hunter22" * 600 for n in range(30)}, SIZE)
    path = tmp_path / "sunhelm-single-axis-pico.uf2"
    flash = drag(path.read_bytes(), bytearray(START) + old + bytes(4096))
    assert flash.startswith(program()) and flash.endswith(bytes(4096))
    assert b"hunter22" not in flash
    disk = LittleFS(
        UserContext(buffer=flash[START:-4096]), mount=False, block_size=4096, block_count=0
    )
    disk.mount()
    assert (disk.fs_stat().disk_version, disk.block_count) == (0x20001, SIZE // 4096)
    files = file_system.unpack(flash[START:-4096])
    assert record.decode(files["/data/settings.a"])[1]["values"] == load_site("single-axis").values
    assert main(["build", "single-axis", "--board", "pico", "--out", "folder"]) == 0
    loose = [path for path in (tmp_path / "folder").rglob("*.*") if path.name[0] != "."]
    assert files == {
        "/" + path.relative_to(tmp_path / "folder").as_posix(): path.read_bytes() for path in loose
    }
    assert os.name == "nt" or path.stat().st_mode & 0o077 == 0


@pytest.mark.parametrize("family", [RP2350_ARM, RP2350_RISCV])
def test_an_rp2350_keeps_its_first_block_and_its_family(build, tmp_path, family):
    assert build(E10_BLOCK + stock(family), "--out", "one.uf2", board="pico2_w") == 0
    data = (tmp_path / "one.uf2").read_bytes()
    assert data[:512] == E10_BLOCK
    places = [*range(0, 0x2000, 256), *range(START, START + SIZE, 256)]
    heads = [struct.unpack_from("<5I", data, at + 12) for at in range(512, len(data), 512)]
    assert heads == [(XIP + at, 256, n, len(places), family) for n, at in enumerate(places)]


def test_an_image_that_counts_on_twice_the_flash_keeps_its_program(build, tmp_path):
    """The Motion 2350 Pro's puts its files in the last quarter of 4 MB, and addresses wrap."""
    assert build(stock(start=0x300000, size=0x100000), "--out", "one.uf2") == 0
    flash = drag((tmp_path / "one.uf2").read_bytes(), bytearray(0x200000))
    assert flash.startswith(program(start=0x300000, size=0x100000))
    assert "/main.py" in file_system.unpack(flash[0x100000:])


def test_an_earlier_result_serves_as_the_stock_and_passes_on_no_settings(build, tmp_path):
    assert build(stock(), "single-axis", "--out", "first.uf2") == 0
    assert build((tmp_path / "first.uf2").read_bytes(), "--out", "new folder") == 0
    data = (tmp_path / "new folder" / "sunhelm-pico.uf2").read_bytes()
    assert b"Single-axis example" not in drag(data, bytearray(START + SIZE))


REFUSED = {
    "is not a UF2 file": [(b"", "pico"), (b"<!DOCTYPE html>" * 512, "pico")],
    "cut short": [(stock()[:-512], "pico"), (stock()[:-9], "pico"), (stock()[:-1] + b"x", "pico")],
    "is for RP2350, but pico has an RP2040": [(E10_BLOCK + stock(RP2350_ARM), "pico")],
    "is for RP2040, but pico2_w has an RP2350": [(stock(), "pico2_w")],
    "is for another chip": [(stock(SAMD21), "pico")],
    "is not MicroPython": [(stock(tag=b"CP"), "pico")],
    "needs 1.24 or later": [(stock(version=b"v1.9.4"), "pico")],
    "without Wi-Fi": [(stock(extra=b""), "pico_w")],
    "impossible place": [(stock(start=0x9100), "pico"), (stock(size=1 << 30), "pico")],
    "file system has 64 kB": [(stock(size=0x10000), "pico")],
    "use `sunhelm flash`": [(stock(), "esp32")],
}


@pytest.mark.parametrize("cause", REFUSED)
def test_an_unfit_image_is_refused_with_its_cause(build, tmp_path, capsys, cause):
    for image, board in REFUSED[cause]:
        assert build(image, board=board) == 1
        assert cause in capsys.readouterr().err
        assert os.listdir(tmp_path) == ["stock.uf2"]


def test_the_stock_image_is_never_overwritten(build, tmp_path):
    assert build(stock(), "--out", "stock.uf2") == 1
    assert (tmp_path / "stock.uf2").read_bytes() == stock()


def test_build_needs_somewhere_to_write(capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["build", "--board", "pico"])
    assert "--out DIR" in capsys.readouterr().err
