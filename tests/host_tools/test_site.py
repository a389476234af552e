import pytest

from sunhelm_host.errors import UserError
from sunhelm_host.sites.site import declared, examples, load_site, to_toml

CLEAN = '[site]\nname = "Añora"\nlatitude = 40.15\nlongitude = -3.5\n[mount]\ntype = "single_axis"\nbacktrack = false\n'  # noqa: E501
VALUES = {
    "site.name": "Añora",
    "site.latitude": 40.15,
    "site.longitude": -3.5,
    "mount.type": "single_axis",
    "mount.backtrack": False,
}


@pytest.fixture
def read(tmp_path):
    def load(text, encoding="utf-8"):
        (tmp_path / "site.toml").write_bytes(text.encode(encoding))
        return load_site(str(tmp_path / "site.toml")).values

    return load


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_as_notepad_saves_it(read, encoding, line_end):
    assert read(CLEAN.replace("\n", line_end), encoding) == VALUES


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("[site]", "[Site]"),
        ("latitude", "LATITUDE"),
        ('"single_axis"', '"Single-Axis"'),
        ('"single_axis"', "single_axis  # no quotes"),
        ("false", "False"),
        ("false", '"no"'),
        ("40.15", "40°09'N"),
        ("40.15", '"40°09\'N"'),
        ("40.15", "40° 09' 00\" N"),
        ("40.15", '"40,15"'),
        ("40.15", "40,15"),
        ("-3.5", '"3.5 W"'),
        ("-3.5", '"-3°30\'"'),
        ("-3.5", "\u22123.5"),
        ('"Añora"', "“Añora”"),
    ],
)
def test_as_people_type_it(read, old, new):
    assert read(CLEAN.replace(old, new)) == pytest.approx(VALUES)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("latitude", "lattitude", "did you mean site.latitude"),
        ("40.15", "91", "from -90 to 90"),
        ("40.15", "nan", "from -90 to 90"),
        ("40.15", '"40.15 E"', "site.latitude"),
        ("40.15", '"40.15, -3.5"', "site.latitude"),
        ("-3.5", '"-3.5 W"', "not both"),
        ("40.15", "true", "site.latitude"),
        ("40.15", "[1]", "site.latitude"),
        ("longitude = -3.5", "", "set both"),
        ("longitude", "Latitude = 1\nlongitude", "given twice"),
        ("[mount]", "[mount", "line 5"),
        (CLEAN, "", "holds no settings"),
        ("[site]", "format = 2\n[site]", "format"),
        ("[mount]", '[axis1]\ncounts_per_degree = "1,200"\n[mount]', "thousands"),
    ],
)
def test_a_mistake_is_named(read, old, new, message):
    with pytest.raises(UserError, match=message):
        read(CLEAN.replace(old, new))


def test_a_code_page_is_not_guessed(read):
    with pytest.raises(UserError, match="line 2.*save the file as UTF-8"):
        read(CLEAN, "cp1252")


@pytest.mark.parametrize("example", examples())
def test_a_site_written_out_reads_back_the_same(read, example):
    values = load_site(example, ['site.name=a "b" \\ \x1a é']).values
    assert read(to_toml(values)) == values


def test_every_default_is_within_its_own_range():
    for setting in declared().values():
        assert setting.default is None or setting.parse(setting.default) == setting.default


@pytest.mark.parametrize("typed", [r'"oak\tree2041"', r'"oak\new2041"', r'"oak\Users2041"'])
def test_a_backslash_that_would_change_a_value_is_named_and_the_secret_is_not(read, typed):
    with pytest.raises(UserError, match="backslash.*single quotes") as error:
        read(f"{CLEAN}[wifi]\npassword = {typed}\n")
    assert "2041" not in str(error.value).partition("site.toml")[2]


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        (r"'oak\tree2041'", r"oak\tree2041"),
        (r'"oak\\tree2041" # not "\t"', r"oak\tree2041"),
        (r"oak\tree2041", r"oak\tree2041"),
        ("1234_5678", "1234_5678"),
        ("0xdeadbeef # the barn's", "0xdeadbeef"),
    ],
)
def test_a_password_is_kept_as_it_was_meant(read, typed, meant):
    assert read(f"{CLEAN}[wifi]\npassword = {typed}\n")["wifi.password"] == meant


def test_a_tab_that_a_board_has_stored_survives_pull_and_push(read):
    stored = VALUES | {"site.name": "Barn\t2 \\top"}
    assert read(to_toml(stored)) == stored


@pytest.mark.parametrize(
    ("more", "said"),
    [
        ("".join(f"k{number} = 1\n" for number in range(15_000)), "the limit is 2000"),
        ("".join(f"k{number} = 1\n" for number in range(1000)), "and 975 more mistakes"),
        ("a." * 100_000 + "a = 1", "nested too deeply"),
        ("a = b c\nb = " + "[" * 100_000, "nested too deeply"),
        (" " * 100_000 + "?", "not valid TOML"),
        ("a = " + "9" * 100_000, "unknown setting"),
    ],
    ids=range(6),
)
def test_a_huge_mistake_gets_a_short_answer(read, more, said):
    with pytest.raises(UserError, match=said) as error:
        read(CLEAN + more)
    assert len(str(error.value)) < 2000
