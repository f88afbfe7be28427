import pytest

from mpetui.errors import InputError
from mpetui.readers.formats.sheet import marks
from tests.readers.formats.files import cells, rows


@pytest.mark.parametrize(
    ("content", "seen"),
    [
        ("20<sup>1</sup>", "20^1"),
        ("<sup>1</sup>20", "^1 20"),
        ("20<span style='vertical-align: super'>1</span>", "20^1"),
        ("<del>25</del><s>1</s><strike>2</strike>20", "20"),
        ("<span class='a old'>25</span>20", "20"),
        ("<b hidden>1</b><b style='DISPLAY: none'><i>2</i></b>20", "20"),
        ("<b class=screen>20</b>", "20"),
        ("2<!-- 5 -->0<script>1</script>", "20"),
        ("&minus;3&nbsp;&plusmn;\n 1", "−3 ± 1"),
        pytest.param("&#" + "9" * 5000 + ";", "\ufffd;", id="an endless number"),
        ("<input type=checkbox>a <input type=radio checked>b", "☐a ☒b"),
        ("<input value=20><input type=hidden value=1>", "20"),
        ("20<br>30<p>40</p>50", "20\n30\n40\n50"),
        ("<![if !supportMisalignedColumns]>20<![endif]>", "20"),
    ],
)
def test_a_cell_reads_as_it_is_seen(content, seen):
    css = "<!-- .old {text-decoration: line-through} @media print {p {} .screen {display:none}} -->"
    page = f"<html><style>{css}</style><table><tr><td>{content}</td></tr></table>"
    assert cells(page, "saved.xls") == [[seen]]


def test_spans_are_repeated_and_end_tags_may_be_left_out():
    found = cells(
        "<table><tr><th rowspan=2>a<th colspan=2>b<th rowspan=3>c<tr><td>1<td>2<tr><td>3</table>"
    )
    assert found == [["a", "b", "b", "c"], ["a", "1", "2", "c"], ["3", "", "", "c"]]
    assert (marks(found[0][2]).merged, marks(found[1][0]).merged) == ("left", "above")


def test_what_is_hidden_or_struck_ends_with_its_cell_or_row():
    page = "<table><tr hidden><td>1<tr><td hidden>2<td><s>3<td>4</table>"
    assert cells(page) == [["", "4"]]


def test_text_and_tables_have_their_places():
    page = (
        "<!DOCTYPE html><title>x</title>\n<h1>Title</h1>\n<table><caption>WLAN</caption>\n"
        "<tr><td>a<table><tr><td>b</table></table>\nNote"
    )
    assert [(row.line, row.table, *row.cells) for row in rows(page)] == [
        (2, 0, "Title"),
        (3, 0, "WLAN"),
        (4, 1, "a"),
        (4, 2, "b"),
        (5, 0, "Note"),
    ]


def test_spans_cannot_fill_the_memory():
    with pytest.raises(InputError, match="columns"):
        rows("<table><tr>" + "<td colspan=999999999>a" * 100)


def test_the_most_cells_hold_for_the_page_and_not_for_each_table(monkeypatch):
    monkeypatch.setattr("mpetui.readers.formats.limits.MAX_CELLS", 5)
    with pytest.raises(InputError, match="cells"):
        rows("<table><tr><td colspan=4></table>" * 2)
