import numpy as np
import pytest

from sunhelm_host.errors import UserError
from sunhelm_host.sites.site import load_site
from sunhelm_host.surveying.layout import check
from sunhelm_host.surveying.reading import read_survey
from sunhelm_host.surveying.table import MOST_ROWS

MOUNT = load_site("single-axis").settings.mount
PLAIN = "row,x,z\nA,0,1012.5\nB,5.25,1012.75\nC,10.5,1012\n"


def read(folder, text, encoding="utf-8"):
    (folder / "rows.csv").write_bytes(text.encode(encoding))
    layout = read_survey(folder / "rows.csv")
    return layout, [*layout.notes, *check(layout, MOUNT)]


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        "\ufeff" + PLAIN.replace("\n", "\r\n"),
        PLAIN.replace(",", "\t"),
        PLAIN.replace(",", "   "),
        "sep=;\nRow;X (m);Z [m]\nA;0;1.012,5\nB;5,25;1.012,75\nC;10,5;1.012\n",
        'row,x,z\nA,0,"1,012.5"\nB,5.25,"1,012.75"\nC,10.5,"1,012"\n',
        'row,x,z\nA,0,"1012,5"\nB,"5,25","1012,75"\nC,"10,5",1012\n',
        "The x and z of each row\n\n" + PLAIN + ",,\n# checked twice\n",
        "id,Elevation,note,x_m,row\n1,1012,,10.5,C\n2,1012.5,gate,0,A\n3,1 012.75,,5.25,B\n",
        "row,x,z\nA,0 m,1012.5m\nrow,x,z\nB,5.25 m,1012.75m\nC,10.5 m,1012m\n",
    ],
)
def test_a_survey_is_read_however_it_was_saved(tmp_path, text):
    layout, notes = read(tmp_path, text)
    assert (layout.names, notes) == (["A", "B", "C"], [])
    assert (list(layout.x), list(layout.z)) == ([0, 5.25, 10.5], [1012.5, 1012.75, 1012])


@pytest.mark.parametrize(
    "text",
    [
        "row,x (ft),z in feet\nA,0,\u22121\nB,20,0\n",
        "row,x,z\n,ft,[ft]\nA,0,-1\nB,20,0\n",
        "row,x,z\nA,0',-1 ft\nB,20',0 ft\n",
        "row,x (mm),z (mm)\nA,0,-304.8\nB,6096,0\nTotal,6096,-304.8\n",
    ],
)
def test_a_unit_that_is_named_is_changed_to_metres(tmp_path, text):
    layout, notes = read(tmp_path, text, "utf-16")
    assert (list(layout.x), list(layout.z)) == ([0, 6.096], [-0.305, 0])
    assert "changed to metres" in notes[-1]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (PLAIN + "D,12,1012\n", "overlap.*: C and D$"),
        (PLAIN + "D,5.25,1012\n", "repeat the same x: B and D$"),
        (PLAIN + "b,20,1012\n", "row B is repeated, on lines 3, 5"),
        (PLAIN + "D,15,101.2\n", "is a z mistyped.* C and D$"),
        ("row,x,z\nA,0,0\nB,16.4,1\nC,32.8,2\n", r"rows A, B, C .* in feet \(5 m apart\)"),
        ("row,x,z\nA,0,0\nB,5000,100\n", "rows A, B .* millimetres"),
        ("row,x (ft),z\nA,0,0\nB,16.4,1\n", "x is in ft, but z has no unit"),
        ("row,x,z\nA,5,0\nB,33 ft,0\n", "x is given in ft and m"),
        ("row;x;z\nA;1.000;2\nB;6.000;2\n", "line 2, row 'A': x '1.000' could have decimals"),
        ("row;x;z\nA;0,5;2\nB;5.5;2\n", "line 3, row 'B': x '5.5' lacks the others' decimal"),
        ("row,x,z\nA,0,5,100,2\n", "line 2 has more cells"),
        (PLAIN + "D,nan,1\nE,20,\n", "line 5, row 'D': x 'nan' is not a.*\n.*'E': z is empty"),
        (PLAIN + "D,1e999,1\n", "too large"),
        (PLAIN + ",20,1012\n", "line 5: the row has no name"),
        ("row,x,y\nA,0,0\n", "no column z"),
        ("row,x,height,elevation\nA,0,2,100\n", "more than one column could be z"),
        ("row,x,z\n", "no rows"),
        pytest.param(PLAIN + "D,1,1\n" * MOST_ROWS, "limit of 20000", id="too many"),
        pytest.param(PLAIN + "\n" * 10**6 + "D,15,1012", "limit of 20000", id="too long"),
    ],
)
def test_a_mistake_is_named(tmp_path, text, said):
    with pytest.raises(UserError, match=said):
        read(tmp_path, text)


@pytest.mark.parametrize(
    "name", ["../up", "a/b", "a\\b", "C:x", ".hidden", "dot.", "NUL", "com1.a", "=1+1", "a\x1b[2J"]
)
def test_a_name_that_is_not_safe_for_a_file_is_refused(tmp_path, name):
    with pytest.raises(UserError, match="line 5: row .* cannot be a file's name") as error:
        read(tmp_path, f"{PLAIN}{name},20,1012\n")
    assert str(error.value).isprintable()


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (PLAIN + "D,51.7,1012\n", "a missing row or an x in feet? Rows C and D"),
        (PLAIN + "D,15.75,1016\n", "a step, or a z in feet? Rows C and D"),
        ("row,x (m),z (m)\nA,0,0\nB,16.4,1\n", "rows A, B are about 16.4 m apart"),
        ("row,x,z\nPeña 1,0,0\n", "Peña 1 is the only row"),
    ],
)
def test_what_is_odd_but_possible_gets_a_note(tmp_path, text, said):
    layout, notes = read(tmp_path, text)
    assert len(notes) == 1 and said in notes[0] and np.isfinite(layout.z).all()
