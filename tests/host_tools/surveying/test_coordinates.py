"""One piece of ground, in each of the ways that a surveyor might deliver it."""

import functools

import numpy as np
import pytest
from pyproj import Transformer

from sunhelm_host.errors import UserError
from sunhelm_host.sites.site import make_site
from sunhelm_host.surveying import report
from sunhelm_host.surveying.layout import check
from sunhelm_host.surveying.neighbours import terrain_values
from sunhelm_host.surveying.options import Options
from sunhelm_host.surveying.reading import read_survey

NAMES = [f"R{number}" for number in range(1, 9)]
X = np.array([0, 5, 10.1, 15, 20.2, 25.1, 30, 35.3])
Z = np.array([612, 612.05, 612.1, 612.9, 613.2, 612.6, 612.1, 612])
MADRID, ALICE, FRESNO = (40.4, -3.7), (-23.7, 133.9), (36.7, -119.8)
GRIDS = {MADRID: "EPSG:25830", ALICE: "EPSG:7853", FRESNO: "EPSG:2228"}  # the last, in US feet
STAGGER = np.array([0, 7, 15, 12, 30, 41, 44, 60])


@functools.cache
def site(place=MADRID, azimuth=180, tilt=0):
    values = {"mount.type": "single_axis", "mount.axis_azimuth": azimuth, "mount.axis_tilt": tilt}
    where = dict(zip(("site.latitude", "site.longitude"), place or (), strict=False))
    return make_site("", values | where | {"axis1.counts_per_degree": 80, "mount.gcr": 0.4})


def ground(azimuth=180, along=0, x=X):
    """East and north. Facing where the axis points, positive rotation is to the right."""
    ahead, right = np.radians([azimuth, azimuth + 90])
    return along * np.sin(ahead) + x * np.sin(right), along * np.cos(ahead) + x * np.cos(right)


def globe(place, east, north):
    """By the radii of curvature of WGS 84, at the ground's height."""
    squared = 0.00669437999 * np.sin(np.radians(place[0])) ** 2
    prime = 6378137 / np.sqrt(1 - squared)
    latitude = place[0] + np.degrees(north / (prime * (1 - 0.00669437999) / (1 - squared) + 612))
    return latitude, place[1] + np.degrees(east / (prime + 612) / np.cos(np.radians(latitude)))


@functools.cache
def projection(grid):
    return Transformer.from_crs("EPSG:4326", grid, always_xy=True)


def on_grid(place, east, north, grid=None):
    return projection(grid or GRIDS[place]).transform(*globe(place, east, north)[::-1])


def table(header, *columns, between=",", decimals=4):
    def cell(value):
        return f"{value:.{decimals}f}" if isinstance(value, float) else str(value)

    lines = [between.join(map(cell, cells)) for cells in zip(*columns, strict=True)]
    return "\n".join([header] * bool(header) + lines) + "\n"


def degrees_minutes_seconds(angles, letters):
    for angle in angles:
        minutes, seconds = divmod(round(abs(angle) * 3600, 5), 60)
        yield f"{minutes // 60:.0f}°{minutes % 60:02.0f}'{seconds:08.5f}\"{letters[int(angle < 0)]}"


@pytest.fixture
def read(tmp_path):
    def run(text, where=None, **options):
        where = where or site()
        (tmp_path / "rows.csv").write_text(text, "utf-8")
        layout = read_survey(tmp_path / "rows.csv", where, Options(**options))
        return layout, "\n".join([*layout.notes, *check(layout, where.settings.mount)])

    return run


def is_the_ground(layout):
    assert layout.names == NAMES
    np.testing.assert_allclose([layout.x, layout.z - layout.z[0]], [X, Z - 612], atol=0.002)
    return True


@pytest.mark.parametrize("azimuth", [180, 0, 172])
@pytest.mark.parametrize("place", [MADRID, ALICE])
def test_the_same_ground_gives_the_same_settings_within_a_centimetre(read, place, azimuth):
    here, numbers = site(place, azimuth), range(101, 109)
    (e, n), feet = on_grid(place, *ground(azimuth, STAGGER)), 3937 / 1200
    latitude, longitude = globe(place, *ground(azimuth, STAGGER))
    spelt = degrees_minutes_seconds(latitude, "NS"), degrees_minutes_seconds(longitude, "EW")
    surveys = [
        (table("id,x,y,z", NAMES, e, n, Z), {}),
        (table("", numbers, n, e, Z, NAMES), {}),
        (table("", numbers, e, n, Z, NAMES, between=" "), {}),
        (table("", numbers, n * feet, e * feet, Z * feet, NAMES), {"unit": "US survey feet"}),
        (table("Name,E (ftUS),N (ftUS),Elev (ft)", NAMES, e * feet, n * feet, Z * feet), {}),
        (table("row,lat,lon,z", NAMES, latitude, longitude, Z, decimals=9), {}),
        (table("X,Y,Z,name", longitude, latitude, Z, NAMES, decimals=9), {}),
        (table("", numbers, longitude, latitude, Z, NAMES, decimals=9), {}),
        (table("row;Latitude;Longitude;Height", NAMES, *spelt, Z, between=";"), {}),
        (table("row,E,N,z", NAMES, e, n, Z), {"crs": GRIDS[place]}),
    ]
    local = terrain_values(read(table("row,x,z", NAMES, X, Z), here)[0])
    assert "terrain.plus_hill_distance" in local[0]
    for text, options in surveys:
        layout = read(text, here, **options)[0]
        assert is_the_ground(layout)
        assert terrain_values(layout) == [pytest.approx(row, abs=0.01) for row in local]


E, N = ground()[0] + 441250, ground()[1] + 2473120  # on a grid that is not known
MAP = table("row,easting,northing,z", NAMES, E, N, Z)
PNEZD = table("", range(8), N, E, Z, NAMES)
LATITUDE, LONGITUDE = globe(MADRID, *ground())
RECEIVER = "Name,Easting,Northing,Elevation,Description,Longitude,Latitude,Ellipsoidal height"
BLANK = [""] * 8


@pytest.mark.parametrize(
    "text",
    [
        "id,x,y,z\nR1,441250.000,4473120.000,612.000\nR2,441245.000,4473120.020,612.450\n"
        "R3,441239.900,4473120.040,612.800\n",
        "101,4473120.000,441250.000,612.000,R1\n102,4473120.000,441245.000,612.450,R2\n"
        "103,4473120.000,441239.900,612.800,R3\n",
    ],
)
def test_the_row_to_the_west_is_on_the_plus_side(read, text):
    second = terrain_values(read(text)[0])[1]
    assert (second["terrain.plus_height"], second["terrain.minus_height"]) == (0.35, -0.45)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (table("row,easting,z", NAMES, E, Z), {}),
        (table("row,across,y,z", NAMES, X, X, Z), {}),
        (table("row,x,y,z", NAMES, X, BLANK, Z), {}),
        (table("row,x,y,z", NAMES, *on_grid(MADRID, *ground())[::-1], Z), {}),
        (table("row,x,y,z", NAMES, *on_grid(MADRID, *ground(180, STAGGER), "EPSG:25829"), Z), {}),
        (table("", NAMES, N, E, Z, ["TUBE"] * 8), {}),
        (table("", N, E, Z, NAMES), {}),
        ("# Job 7, by RTK\nBarn field\n" + PNEZD.replace(",", ";").replace(".", ","), {}),
        (PNEZD.replace("2473120.0000", "2.47312E+06").replace("0,", "0.0,", 1), {}),
        (MAP.replace("z\n", "z\n,-,-,-\n"), {}),
        (MAP.replace(",", ";").replace(".", ",").replace(";441", ";441 ").replace("0;", ";"), {}),
        (table("P,N,E,Z,D", range(8), N, E, Z, NAMES), {}),
        (table(RECEIVER, range(8), *[BLANK] * 3, NAMES, LONGITUDE, LATITUDE, Z, decimals=9), {}),
        (table("row,x,y,z", NAMES, *on_grid(MADRID, *ground(), "EPSG:3857"), Z), {}),
        (PNEZD + "9,2473100.0,441300.0,610.0,CP/1\n", {"only": "r*"}),
        (
            table("Höhe (cm),Reihe,Art,Ost", Z * 100, NAMES, BLANK, E),
            {"columns": "z,row,-,east", "unit": "m"},
        ),
    ],
    ids=range(16),
)
def test_other_layouts_are_the_same_ground(read, text, options):
    assert is_the_ground(read(text, **options)[0])


def test_a_state_plane_gives_its_own_unit_and_order(read):
    east, north = on_grid(FRESNO, *ground(180, STAGGER))
    text = table("", range(8), north, east, Z / 0.3048, NAMES)
    assert is_the_ground(read(text, site(FRESNO), crs=GRIDS[FRESNO])[0])


def test_two_points_a_row_show_its_direction_and_slope_on_any_grid(read):
    along = np.concatenate([STAGGER, STAGGER + 40])
    east, north = on_grid(FRESNO, *ground(180, along, np.tile(X, 2)))
    z = (np.tile(Z, 2) - 0.05 * along) / 0.3048
    layout, notes = read(table("", range(16), north, east, z, NAMES * 2), site(FRESNO), unit="ft")
    assert layout.names == NAMES and np.abs(layout.x - X).max() < 0.01
    assert np.ptp(layout.z - Z) < 0.002 and "fall by 2.9°" in notes


def test_a_tilted_axis_is_as_high_wherever_it_was_measured(read):
    z = Z - np.tan(np.radians(10)) * STAGGER
    layout, notes = read(table("row,e,n,z", NAMES, *ground(180, STAGGER), z), site(tilt=10))
    assert is_the_ground(layout) and "up to 18 m apart" in notes and "by 31 cm" in notes


SLANTED = table("", range(8), 5000.0 + X, 5000.0 - X, Z, NAMES)


def in_degrees(latitude, longitude, decimals=9):
    return table("row,lat,lon,z", NAMES, latitude, longitude, Z, decimals=decimals)


MISTAKES = [
    (table("row,x,z", NAMES, E, Z), {}, "head it `easting`"),
    (table("row,x,y,z", NAMES, X, X * 0, Z), {}, "too small to be a map's. If x grows east"),
    (table("row,x,y,z", NAMES, X * 0 + 5000, 5000 - X, Z), {}, "if x is the northing"),
    (table("row,northing,z", NAMES, N, Z), {}, "no column easting"),
    (table("row,lat,z", NAMES, LATITUDE, Z), {}, "go together"),
    (table("row,e,n,z", NAMES, N, E, Z), {}, "square to mount.axis_azimuth"),
    (SLANTED, {}, "either order of N and E fits.*--columns PNEZD"),
    (table("", range(8), X, X, Z), {}, "too small to be a map's: give its columns"),
    (table("", range(8), N / 0.3048, E / 0.3048, Z, NAMES), {}, "seem to be in feet.*--unit"),
    ("Nr,Tiefe,Breite,Länge,Art\n" + PNEZD, {}, "there is no column.*--columns"),
    (PNEZD.replace("2473120.0000", "2473I20.0000", 1), {}, "line 1, row 'R1'.* is not a number"),
    (PNEZD.replace(".", ","), {}, "--columns"),
    (MAP.replace("R2", "R1"), {}, "points of R1 run along (90|270).0°"),
    (MAP + "R1,441250,2473160,612\nR2,441244,2473121,612\n", {}, "of R2 are out of line"),
    (in_degrees(LATITUDE, -LONGITUDE), {}, "longitude's sign is wrong"),
    (in_degrees(LONGITUDE, LATITUDE), {}, "are swapped"),
    (in_degrees(LATITUDE, LONGITUDE, 5), {}, "rounded to a metre"),
    (in_degrees(LATITUDE + 60, LONGITUDE), {}, "line 2, row 'R1': latitude '100.4"),
    (in_degrees(LATITUDE, LONGITUDE), {"crs": "EPSG:25830"}, "leave it out"),
    (MAP, {"crs": "EPSG:25831"}, "far from the site"),
    (MAP, {"crs": "EPSG:2583000"}, "is not known"),
    (MAP, {"columns": "PNE"}, "--columns takes"),
    (MAP, {"unit": "yd"}, "--unit takes"),
    (MAP, {"only": "T*"}, "matches none of 'R1'"),
]


@pytest.mark.parametrize(("text", "options", "said"), MISTAKES, ids=[each[2] for each in MISTAKES])
def test_what_could_be_misread_is_refused_with_its_cure(read, text, options, said):
    with pytest.raises(UserError, match=said):
        read(text, **options)


def test_columns_settle_an_order_that_nothing_else_does(read):
    assert is_the_ground(read(SLANTED, columns="PNEZD")[0])
    assert read(SLANTED, columns="PENZD")[0].names == NAMES[::-1]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (MAP + "BASE,441255,2473120,612\n", "taken as rows: BASE"),
        (in_degrees(LATITUDE, LONGITUDE, 6), "rounded to about 10 cm"),
        (in_degrees(LATITUDE + 1, LONGITUDE), "111 km from the site's"),
        (MAP + "R1,441250,2473120,610.5\n", "heights along R1"),
        (MAP + "R1,441251.4,2473160,612\n", "run along 182.0°"),
        (table("row,x,z", NAMES, 5000 - X, Z), "if it is an easting"),
        (table("row,x,e,n,z", NAMES, X, E, N, Z), "to go by easting and northing"),
    ],
    ids=range(7),
)
def test_what_may_be_wrong_gets_a_note(read, text, said):
    assert said in read(text)[1]


@pytest.mark.parametrize("azimuth", [180, 0])
def test_the_section_has_the_western_row_on_the_left_and_says_so(read, azimuth):
    here = site(azimuth=azimuth)
    layout = read(MAP, here)[0]
    axes = report.field_figure(layout, here.settings, None).axes[0]
    assert [text.get_text() for text in axes.texts] == ["← West", "East →"]
    assert layout.names[np.abs(layout.x - axes.get_xlim()[0]).argmin()] == "R8"
