import pytest

from mpetui.errors import InputError
from tests.readers.formats.files import cells, read, rows


@pytest.mark.parametrize(
    ("content", "seen"),
    [
        ("**20** *cm*", "20 cm"),
        ("20<sup>1</sup>", "20^1"),
        ("20[^1]", "20^1"),
        ("~~25~~ <del>1</del>20", "20"),
        ("2<!-- 5 | 6 -->0<span hidden>1</span>", "20"),
        ("2*3*4", "2*3*4"),
        (r"$\frac{a_1}{b_2}\,*x*$", r"$\frac{a_1}{b_2}\,*x*$"),
        (r"a \| b \$ \<!-- &lt;1", "a | b $ <!-- <1"),
        ("<1", "<1"),
        ("20<br>30", "20\n30"),
        ("[20](http://example.com/1)", "20"),
    ],
)
def test_a_cell_reads_as_it_is_seen(content, seen):
    assert cells(f"|a|b|\n|-|-|\n|{content}|x|")[1] == [seen, "x"]


def test_text_and_tables_have_their_places():
    text = (
        "<!--\nDuty: 10%\n-->\n# Title\n-3 dBi\na | b | c\n---|---\n1 | 2 | 3\n"
        "- Note\n\nx\ty\n<div hidden>\n\nDuty: 5%\n\n</div>\n<table>\n<tr><td>z</td></tr></table>"
    )
    [sheet] = read(text)
    assert sheet.delimiter == ""
    assert [(row.line, row.table, *row.cells) for row in sheet.rows] == [
        (4, 0, "Title"),
        (5, 0, "-3 dBi"),
        (6, 1, "a", "b", "c"),
        (8, 1, "1", "2", "3"),
        (9, 0, "Note"),
        (11, 2, "x", "y"),
        (18, 3, "z"),
    ]


def test_a_table_may_follow_another_directly():
    text = "|a|b|\n|-|-|\n|1|2|\n|c|d|e|\n|-|-|-|\n|3|4|5|"
    assert [row.table for row in rows(text)] == [1, 1, 2, 2]


def test_a_file_named_md_needs_no_ruler():
    assert cells("| a | b |\n| ~~1~~ | 2 |", "notes.md") == [["a", "b"], ["", "2"]]


@pytest.mark.parametrize("gap", ["", "\n"])
def test_a_row_longer_than_its_headings_is_refused(gap):
    with pytest.raises(InputError, match=f"line {3 + len(gap)}: The row has 3 cells under 2"):
        rows(f"|a|b|\n|-|-|-|\n{gap}|1|2|3|")


def test_struck_prose_may_run_over_lines():
    found = rows("~~Duty: 10%\nin use~~ Note\n|a|\n|-|")
    assert [(row.line, *row.cells) for row in found] == [(2, "Note"), (3, "a")]


@pytest.mark.parametrize("opening", ["<!--", "<s>"])
def test_what_is_never_closed_cannot_swallow_a_table(opening):
    with pytest.raises(InputError, match="not closed"):
        rows(f"|a|\n|-|\n|1|\nSee {opening} below\n\n|b|\n|-|\n|2|")


def test_a_bar_in_a_line_of_tabs_parts_nothing():
    assert cells("|a|\n|-|\n\nx\t|E|\ty\tz")[1] == ["x", "|E|", "y", "z"]


def test_a_link_that_leads_nowhere_is_a_comment():
    assert cells("[//]: # (Duty cycle: 20%)\n|a|\n|-|") == [["a"]]
