import re
from datetime import UTC, datetime

import pynmea2
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sunhelm.drivers.sensors.nmea import NmeaParser
from support import ROOT

LOGS = sorted((ROOT.parent / "shared" / "nmea").glob("*.log"))


def rmc(date="210626", status="A", place="5231.2000,N,01324.3000,W", mode="A", talker="GN"):
    fields = f"120000.00,{status},{place},0,0,{date},,,{mode}".split(",")
    return str(pynmea2.RMC(talker, "RMC", fields)).encode() + b"\r\n"


def unix(*fields):
    return int(datetime(*fields, tzinfo=UTC).timestamp())


def by_pynmea2(data):
    fixes = []
    for text in re.findall(rb"\$G.RMC,[ -#%-~]*?\*[0-9A-F]{2}", data):
        sentence = pynmea2.parse(text.decode(), check=True)
        if sentence.status == "A" and not isinstance(sentence.datestamp, str):
            fixes.append(
                (int(sentence.datetime.timestamp()), sentence.latitude, sentence.longitude)
            )
    return fixes


@pytest.mark.parametrize("size", [1, 2, 7, 64, 255, 1 << 20])
@pytest.mark.parametrize("path", LOGS, ids=lambda path: path.stem)
def test_real_logs_agree_with_pynmea2(path, size):
    data, parser = path.read_bytes(), NmeaParser()
    ours = [fix for at in range(0, len(data), size) for fix in parser.feed(data[at : at + size])]
    wanted = by_pynmea2(data)
    assert len(ours) == len(wanted) > 0
    for fix, truth in zip(ours, wanted, strict=True):
        assert fix == pytest.approx(truth, abs=1e-8, rel=0)


def test_week_rollover_is_corrected_against_the_not_before_date():
    assert NmeaParser(unix(2019, 1, 1)).feed(rmc("220899"))[0][0] == unix(2019, 4, 7, 12)
    assert NmeaParser(unix(2019, 1, 1)).feed(rmc("210626"))[0][0] == unix(2026, 6, 21, 12)
    assert NmeaParser(unix(2090, 1, 1)).feed(rmc("010101"))[0][0] == unix(2101, 1, 1, 12)
    assert NmeaParser(unix(2026, 1, 1)).feed(rmc("220387"))[0][0] == unix(2026, 6, 21, 12)


@pytest.mark.parametrize("date", ["060180", "090180", "050180", "010170", "220899", "010100"])
def test_the_date_that_a_receiver_starts_with_is_no_fix(date):
    assert NmeaParser(unix(2026, 1, 1)).feed(rmc(date)) == []


@pytest.mark.parametrize(
    "data",
    [
        rmc(status="V"),
        rmc(mode="N"),
        rmc(mode="S"),
        rmc("310226"),
        rmc("090180"),
        rmc("2208-1"),
        rmc(place="8960.0000,N,00000.0000,E"),
        rmc(place="9100.0000,N,00000.0000,E"),
        rmc(place="5231.2000,,01324.3000,W"),
        rmc(place=",,,"),
        rmc(talker="PG"),
        rmc().replace(b"5231", b"5232"),
        rmc().partition(b"*")[0] + b"\r\n",
    ],
)
def test_nothing_is_believed_without_a_sound_fix(data):
    assert NmeaParser().feed(data + rmc("010126")) == NmeaParser().feed(rmc("010126"))


NOISE = st.lists(st.binary(max_size=150) | st.sampled_from([b"$GPRMC,", b"*", b"RMC,", b"$"]))


@given(NOISE, st.integers(1, 90))
def test_noise_neither_crashes_it_nor_fills_it_nor_hides_the_next_fix(noise, size):
    data, parser, fixes = b"".join(noise) + rmc(), NmeaParser(), []
    for at in range(0, len(data), size):
        fixes += parser.feed(data[at : at + size])
        assert len(parser._tail) <= 140
    assert fixes == [(unix(2026, 6, 21, 12), 52.52, -13.405)]
