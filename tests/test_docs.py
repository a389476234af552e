import re

import pytest

from sunhelm import __version__
from sunhelm.settings.schema import declarations
from sunhelm_host.building import setting_types
from sunhelm_host.manual.reference import TABLES, refreshed
from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# Sunhelm's versions, and talk of the past. Other programs' versions follow their names.
HISTORY = re.compile(
    r"(?<!rp2040py )(?<![\w.])0\.\d+\.\d+(?!\.?\w)"
    r"|\b(earl(y|ier)|previous|old(er)?) (release|run|trial)s?\b"
    r"|\b(last measured|was last run)\b",
    re.IGNORECASE,
)


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_generated_tables_are_current_and_links_lead_somewhere(path):
    page = path.read_text("utf-8")
    assert refreshed(page) == page, "run `make docs`"
    for link in re.findall(r"\]\((?!http)([^)#]+)", page):
        assert (path.parent / link).exists(), link
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#([^)]+)", page):
        headings = re.findall(r"^#+ (.*)", (path.parent / (file or path.name)).read_text(), re.M)
        assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_settings_types_are_current():
    assert setting_types.STUB.read_text("utf-8") == setting_types.stub(), "run `make docs`"


def test_every_table_is_in_some_page():
    text = "".join(path.read_text("utf-8") for path in PAGES)
    assert set(re.findall(r"<!-- generated: (\w+)", text)) == set(TABLES)


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_only_upgrading_and_the_stored_formats_speak_of_the_past(path):
    before, heading, after = path.read_text("utf-8").partition("\n## Stored formats\n")
    if heading:
        after = re.sub(r"(^\|.*\n)+", "", after, count=1, flags=re.MULTILINE)
    text = " ".join((before + after).split())
    found = {match[0] for match in HISTORY.finditer(text)} - {__version__}
    assert bool(found) == (path.name == "upgrading.md"), found


def test_the_readme_lists_every_page():
    listed = re.findall(r"\]\(docs/([\w-]+\.md)\)", PAGES[0].read_text("utf-8"))
    assert set(listed) == {path.name for path in PAGES[1:]}


def test_every_setting_can_be_searched_for():
    page = (ROOT / "docs" / "settings.md").read_text("utf-8")
    for setting in declarations():
        assert f"`{re.sub(r'^axis[12]', 'axisN', setting.key)}`" in page


def test_the_example_test_of_a_whole_site_passes():
    page = (ROOT / "docs" / "testing.md").read_text("utf-8")
    names = {}
    exec(re.search(r"## A test of a whole site\s+```python\n(.*?)```", page, re.DOTALL)[1], names)
    names["test_my_site_stows"]()


def test_the_example_test_of_one_driver_is_a_real_one():
    page = (ROOT / "docs" / "testing.md").read_text("utf-8")
    example = re.search(r"## A test of one driver.*?```python\n(.*?)```", page, re.DOTALL)[1]
    assert example in (ROOT / "tests/firmware/drivers/test_two_pwm.py").read_text("utf-8")
