import docx
import pytest

from mpetui.errors import InputError
from mpetui.readers.formats.sheet import marks
from tests.readers.formats.files import STRICT, cells, rows, saved, word_file

RAISED = '<w:vertAlign w:val="superscript"/>'
STYLES = (
    f'<w:style w:styleId="Up"><w:rPr>{RAISED}</w:rPr></w:style>'
    '<w:style w:styleId="Mark"><w:basedOn w:val="Up"/></w:style>'
    '<w:style w:styleId="Secret"><w:rPr><w:vanish/></w:rPr></w:style>'
)


def run(text, font=""):
    return f"<w:r><w:rPr>{font}</w:rPr><w:t>{text}</w:t></w:r>"


def paragraph(text):
    return f"<w:p>{run(text)}</w:p>"


def cell(text, settings=""):
    return f"<w:tc><w:tcPr>{settings}</w:tcPr>{paragraph(text)}</w:tc>"


def table(*lines):
    return "<w:tbl>" + "".join(f"<w:tr>{line}</w:tr>" for line in lines) + "</w:tbl>"


def field(step):
    return f'<w:r><w:fldChar w:fldCharType="{step}"/></w:r>'


def math(text):
    return f"<m:r><m:t>{text}</m:t></m:r>"


TWENTY = run("20")
SEEN = {
    "raised": (TWENTY + run("1", RAISED), "20^1"),
    "raised in two runs": (TWENTY + run("1", RAISED) + run("2", RAISED), "20^12"),
    "raised before digits": (run("1", RAISED) + TWENTY, "^1 20"),
    "raised by a style": (TWENTY + run("1", '<w:rStyle w:val="Mark"/>'), "20^1"),
    "raised by Word's style": (TWENTY + run("1", '<w:rStyle w:val="FootnoteReference"/>'), "20^1"),
    "moved up": (TWENTY + run("1", '<w:position w:val="6"/>'), "20^1"),
    "moved too little to see": (run("2") + run("0", '<w:position w:val="1"/>'), "20"),
    "a subscript": (run("P") + run("1", '<w:vertAlign w:val="subscript"/>'), "P1"),
    "struck": (run("25", "<w:strike/>") + TWENTY, "20"),
    "struck twice": (run("25", "<w:dstrike/>") + TWENTY, "20"),
    "not struck": (run("20", '<w:strike w:val="0"/>'), "20"),
    "hidden": (run("1", "<w:vanish/>") + TWENTY, "20"),
    "hidden by a style": (run("1", '<w:rStyle w:val="Secret"/>') + TWENTY, "20"),
    "hidden by the paragraph's style": (
        '<w:pPr><w:pStyle w:val="Secret"/></w:pPr>' + run("1") + run("20", '<w:vanish w:val="0"/>'),
        "20",
    ),
    "once struck": (run("20", "<w:rPrChange><w:rPr><w:strike/></w:rPr></w:rPrChange>"), "20"),
    "deleted": (f"<w:del>{run('10')}</w:del><w:ins>{TWENTY}</w:ins>", "20"),
    "moved": (f"<w:moveFrom>{run('10')}</w:moveFrom><w:moveTo>{TWENTY}</w:moveTo>", "20"),
    "commented": (TWENTY + '<w:r><w:commentReference w:id="1"/></w:r>', "20"),
    "a field": (field("begin") + run("=4*5") + field("separate") + TWENTY + field("end"), "20"),
    "a hyphen that does not break": ("<w:r><w:noBreakHyphen/></w:r>" + TWENTY, "-20"),
    "the Symbol font's minus": (
        '<w:r><w:sym w:font="Symbol" w:char="F02D"/></w:r>' + TWENTY,
        "-20",
    ),
    "a private minus": (run("\uf02d20"), "-20"),
    "the Symbol font's micro": (run("m", '<w:rFonts w:ascii="Symbol"/>') + run("W"), "µW"),
    "an equation": (f"{TWENTY}<m:oMath>{math('±2')}</m:oMath>", "20±2"),
    "an equation's minus": (f"<m:oMath>{math('−3')}</m:oMath>", "−3"),
    "a fraction": (f"<m:f><m:num>{math(1)}</m:num><m:den>{math(8)}</m:den></m:f>", "1/8"),
    "a power": (f"<m:sSup><m:e>{math(10)}</m:e><m:sup>{math(-3)}</m:sup></m:sSup>", "10^-3"),
    "a line break": (TWENTY + "<w:r><w:br/></w:r>" + run("30"), "20\n30"),
}


@pytest.mark.parametrize("case", SEEN)
def test_a_cell_reads_as_it_is_seen(case):
    content, seen = SEEN[case]
    body = table(f"<w:tc><w:p>{content}</w:p></w:tc>")
    assert cells(word_file(body, styles=STYLES, comments=paragraph("99"))) == [[seen]]


def test_deleted_rows_and_cells_are_left_out():
    body = table(
        cell("a") + cell("old", "<w:cellDel/>") + cell("1"),
        "<w:trPr><w:del/></w:trPr>" + cell("b") + cell("2"),
    )
    assert cells(word_file(body)) == [["a", "1"]]


def test_paragraphs_and_tables_have_their_places():
    document = docx.Document()
    document.add_paragraph("Title")
    document.add_paragraph("")
    for text in ("first", "second"):
        document.add_table(1, 1).cell(0, 0).text = text
        document.add_paragraph("Note")
    assert [tuple(row) for row in rows(saved(document))] == [
        (1, ["Title"], 0, "text"),
        (1, ["first"], 1, "table 1"),
        (3, ["Note"], 0, "text"),
        (1, ["second"], 2, "table 2"),
        (4, ["Note"], 0, "text"),
    ]


def test_merged_cells_are_repeated():
    wide = '<w:gridSpan w:val="2"/>'
    body = table(
        cell("a", '<w:vMerge w:val="restart"/>') + cell("b", wide),
        cell("", "<w:vMerge/>") + cell("1") + cell("2"),
    )
    found = cells(word_file(body))
    assert found == [["a", "b", "b"], ["a", "1", "2"]]
    assert (marks(found[0][2]).merged, marks(found[1][0]).merged) == ("left", "above")


def test_a_table_inside_a_table_follows_it():
    body = table(f"<w:tc>{paragraph('outer')}{table(cell('inner'))}</w:tc>")
    assert [(r.table, r.cells) for r in rows(word_file(body))] == [(1, ["outer"]), (2, ["inner"])]


def test_a_text_box_is_read_once_and_apart_from_its_paragraph():
    box = f"<w:txbxContent>{paragraph('30')}</w:txbxContent>"
    both = f"<mc:Choice>{box}</mc:Choice><mc:Fallback>{box}</mc:Fallback>"
    body = f"<w:p>{TWENTY}<w:r><mc:AlternateContent>{both}</mc:AlternateContent></w:r></w:p>"
    assert cells(word_file(body)) == [["20"], ["30"]]


def test_notes_and_margins_come_as_text():
    note = f"<w:p><w:r><w:footnoteRef/></w:r>{run(' Per chain')}</w:p>"
    marks = '<w:r><w:footnoteReference w:id="7"/></w:r>'
    data = word_file(
        f'<w:p>{TWENTY}{marks}</w:p><w:p>{run("x")}<w:r><w:endnoteReference w:id="2"/></w:r></w:p>',
        footnotes=f'<w:footnote w:id="7">{note}</w:footnote>',
        endnotes=f'<w:endnote w:id="2">{paragraph("In watts")}</w:endnote>',
        header=table(cell("FCC ID:") + cell("2AB-C")),
        footer=paragraph("Page"),
    )
    assert [(row.part, row.table, *row.cells) for row in rows(data)] == [
        ("text", 0, "20^1"),
        ("text", 0, "x^1"),
        ("footnotes", 0, "^1 Per chain"),
        ("endnotes", 0, "In watts"),
        ("header", 0, "FCC ID: 2AB-C"),
        ("footer", 0, "Page"),
    ]


def test_a_long_paragraph_is_kept_to_its_end():
    assert cells(word_file(paragraph("word " * 5000 + "per chain")))[-1][0].endswith("per chain")


def test_an_embedded_object_is_no_blank_cell():
    [[found]] = cells(word_file(table("<w:tc><w:p><w:r><w:object/></w:r></w:p></w:tc>")))
    assert "embedded object" in marks(found).fault


def test_an_attached_part_is_not_passed_over():
    with pytest.raises(InputError, match="attached file"):
        rows(word_file(paragraph("Results") + "<w:altChunk/>"))


def test_a_strict_file_reads_alike():
    assert cells(word_file(table(cell("a") + cell("1")), STRICT), "report.docm") == [["a", "1"]]
