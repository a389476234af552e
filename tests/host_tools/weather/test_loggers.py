"""What loggers and their owners do to a file: stray rows, offsets, remarks and own headings."""

import json
import subprocess
import sys

import pandas as pd
import pvlib
import pytest

from sunhelm_host.cli import main
from sunhelm_host.errors import UserError
from sunhelm_host.weather.files import read_weather
from sunhelm_host.weather.options import Options
from sunhelm_host.weather.remarks import read_place
from sunhelm_host.weather.rows import Rows
from sunhelm_host.weather.text import MOST_ROWS
from weather_samples import PLACE, fortnight, plain_lines, write

DAYS = fortnight().iloc[:48].astype(float)
STATION = "Time,Outdoor Temperature(C),Wind(km/h),Solar Rad.(w/m2)"


def read(folder, lines, **options):
    return read_weather(write(folder, lines), PLACE, Options(**options))


def clear(first, count, minutes, place=(40.4, -3.7)):
    times = pd.date_range(first, periods=count, freq=f"{minutes}min")
    sky = pvlib.location.Location(*place).get_clearsky(times, linke_turbidity=3)
    return sky[["ghi", "dni", "dhi"]].round(1)


def station(header=STATION):
    sky = clear(pd.Timestamp("2027-05-10 00:37", tz="Europe/Madrid"), 72, 60)
    rows = [f"{when:%Y/%m/%d %H:%M},21,9,{ghi}" for when, ghi in sky.ghi.items()]
    rows += [f"2027/05/{day} {at},21,9,0" for day in (10, 11, 12) for at in ("00:00", "23:59")]
    return [header, *sorted(rows)]


def night_offset():
    sky = clear("2027-03-20T00:00Z", 288, 10)
    sky.iloc[8:11, 0] = -53
    return plain_lines(sky, header="time,ghi,dni,dhi")


def two_gales():
    wind = [3] * 36 + [22] * 30 + [3] * 114 + [22] * 30 + [3] * 78
    sky = clear("2027-04-05T00:00Z", 288, 10).assign(wind=wind)
    return plain_lines(sky, header="time,ghi,dni,dhi,wind_speed_avg")


def placed():
    sky = clear("2027-05-10T00:30Z", 72, 60, (36.9, -3.1)).round()
    rows = plain_lines(sky, lambda when: f"{when:%d.%m.%Y,%H:%M}", "Date,Time,GHI,DNI,DIF")
    return ["#Latitude: 36.900000", "#Longitude: -3.100000", *(r.replace(",", ";") for r in rows)]


@pytest.mark.parametrize(
    ("lines", "options", "expected", "note"),
    [
        (station, "--timezone Europe/Madrid", {"kwh": 32.545}, "line 2 (2027-05-09 22:00 UTC)"),
        (night_offset, "", {"kwh": 16.506}, "-53 at night"),
        (two_gales, "", {"stow": 2.768}, ""),
        (placed, "--timezone UTC --date-order dmy", {"kwh": 34.486, "at": 36.9}, "36.9, -3.1"),
        (
            lambda: station("Zeit,Außen(℃),Wind(km/h),Sonneneinstrahlung(w/m2)"),
            "--timezone Europe/Madrid --column time=Zeit --column ghi=4 --stamps middle",
            {"kwh": 32.545},
            "",
        ),
    ],
    ids=["midnight rows", "night offset", "mean wind", "place in a comment", "German"],
)
def test_clear_days_give_their_yield(lines, options, expected, note, tmp_path, capsys):
    path = str(write(tmp_path, lines()))
    assert main(["yield", "single-axis", "--json", "--weather", path, *options.split()]) == 0
    result = json.loads(capsys.readouterr().out)
    stow = (result["costs"]["stow"] or {}).get("kwh_m2")
    found = {"kwh": result["tracker_kwh_m2"], "stow": stow, "at": result["latitude"]}
    assert {key: found[key] for key in expected} == pytest.approx(expected, abs=0.003)
    assert note in "\n".join(result["notes"])


@pytest.mark.parametrize(
    "stray", ["2021-03-08T12:20-05:00,9,9,9,9,9", "Daily total,4000,5000,900,,"]
)
def test_a_row_between_the_regular_ones_is_left_out(stray, tmp_path):
    lines = plain_lines(DAYS)
    weather = read(tmp_path, [*lines[:13], stray, *lines[13:]])
    assert weather.ghi.tolist() == DAYS.ghi.tolist() and "line 14" in weather.notes[0]


def test_an_hourly_logger_may_jitter_and_restart_but_not_skip_a_row(tmp_path):
    seconds = [row % 3 * 7 + 1200 * (row > 25) for row in range(48)]
    late = pd.to_timedelta(seconds, "s")
    ramp = DAYS.assign(wind=[row + late_s / 3600 for row, late_s in enumerate(seconds)])
    lines = plain_lines(ramp.set_axis(DAYS.index + late))
    assert read(tmp_path, lines, stamps="end").wind == pytest.approx(range(48))
    with pytest.raises(UserError, match="a gap of 1 h"):
        read(tmp_path, lines[:12] + lines[13:], stamps="end")


def test_an_offset_is_zero_at_night_and_a_mistake_by_day(tmp_path):
    data = DAYS.assign(ghi=DAYS.ghi.replace(0, 12), wind=-0.1)
    weather = read(tmp_path, plain_lines(data))
    assert weather.ghi[:5].tolist() == [0] * 5 and weather.ghi[12] == DAYS.ghi.iloc[12]
    assert "up to 12 at night" in weather.notes[0] and not weather.wind.any()
    data.iloc[12, 0] = -53
    with pytest.raises(UserError, match="line 14 .*ghi -53 is outside"):
        read(tmp_path, plain_lines(data))


@pytest.mark.parametrize(
    ("heading", "column", "size"),
    [
        ("WS_ms_Avg", (), 1),
        ("Wind speed (avg) [km/h]", (), 1 / 3.6),
        ("WindSpeedMean_mph", (), 0.44704),
        ("Viento (km/h)", ("wind=viento",), 1 / 3.6),
        ("Vent_km/h_moy", ("wind=5",), 1 / 3.6),
        ("Anemo (Dach)", ("wind (knots)=Anemo (Dach)",), 1852 / 3600),
    ],
)
def test_a_wind_column_keeps_its_unit_under_any_name(heading, column, size, tmp_path):
    lines = plain_lines(DAYS, header=f"time,GHI_Avg,dni,dhi,{heading},wind_speed_max")
    assert read(tmp_path, lines, column=column).wind == pytest.approx(DAYS.wind.to_numpy() * size)


def test_a_named_column_wins_over_a_known_heading(tmp_path):
    lines = plain_lines(DAYS, header="time,ghi,dni,dhi,mast 2,wind")
    assert read(tmp_path, lines, column=("wind=Mast 2",)).wind.tolist() == DAYS.wind.tolist()


@pytest.mark.parametrize(
    ("lines", "column", "said"),
    [
        (["Zeit,Sonne(w/m2)", "1,2"], (), "--column ghi=HEADING.* 'Zeit', 'Sonne"),
        (["Zeit,Sonne", "1,2"], ("time=Zeit", "ghi=Mond"), "every heading.* 'Zeit', 'Sonne'"),
        (["Zeit,Sonne,Sonne", "1,2,3"], ("time=Zeit", "ghi=Sonne"), "give --column its number"),
        (["time,ghi"], ("rain=2",), "--column takes NAME=HEADING"),
        (["PARAMETER,YEAR,JAN,FEB,MAR,APR", "ALLSKY_SFC_SW_DWN,2024,2,3,4,5"], (), "for hourly"),
        (["date,ghi", "2024-01-01T00:00Z,90", "2024-01-02T00:00Z,95"], (), "for hourly"),
    ],
)
def test_a_table_that_cannot_be_read_is_told_what_would_do(lines, column, said, tmp_path):
    with pytest.raises(UserError, match=said):
        read(tmp_path, lines, column=column)


@pytest.mark.parametrize(
    ("title", "place"),
    [
        ("# Lat = 36.9 N, Long = 3.1 W, 412 m", (36.9, -3.1)),
        ("Latitude: 36,9|Longitude: -3,1", (36.9, -3.1)),
        ("Latitude,36.9,Longitude,-3.1,Elevation,412", (36.9, -3.1)),
        ("lat 36°54'00\"S lon 3° 6' E", (-36.9, 3.1)),
        ("Latitude (deg N): 36.9|Longitude (deg W): 3.1", (36.9, -3.1)),
        ("Latitude: 36.9|Longitude (west is negative): -3.1", (36.9, -3.1)),
        ("Station,Lat,Lon|Barn,36.9,-3.1", (36.9, -3.1)),
        ("Lat/Lon: 36.9 / -3.1", (36.9, -3.1)),
        ("Barn roof, 36.9°N 3.1°W", (36.9, -3.1)),
        ("Location: 36.9, 3.1 W", None),
        ("Latitude: 136.9|Longitude: -3.1", None),
        ("Latitude: 36.9", None),
        ("Lat 36.9 Lon -3.1|Lat 40.4 Lon -3.7", None),
    ],
)
def test_a_place_in_the_title_is_read_or_said_not_to_be(title, place):
    rows = Rows(None, {})
    read_place(rows, [line.split(",") for line in title.split("|")])
    assert rows.place == (place and pytest.approx(place)) and len(rows.notes) == 1


def test_a_place_in_a_comment_does_not_excuse_a_wrong_zone(tmp_path):
    with pytest.raises(UserError, match="120 min later; check --timezone"):
        read(tmp_path, placed(), timezone="UTC+2", date_order="dmy")


def test_too_many_rows_are_refused_before_anything_slow_is_loaded(tmp_path):
    (tmp_path / "big.csv").write_text("time,ghi\n" + "1,1\n" * 2 * MOST_ROWS)
    script = (
        "import sys; from sunhelm_host.cli import main;"
        "main(['yield', 'single-axis', '--weather', 'big.csv']); sys.exit('pandas' in sys.modules)"
    )
    run = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True)
    assert run.returncode == 0 and b"more rows than the limit of 1100000" in run.stderr
