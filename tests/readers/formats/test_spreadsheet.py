import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.formatting.rule import Rule
from openpyxl.styles import Font
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.styles.numbers import NumberFormat

from mpetui.errors import InputError
from mpetui.readers.formats.sheet import marks
from tests.readers.formats.files import STRICT, cells, excel_file, read, rows, saved, zipped


def workbook(*lines):
    book = openpyxl.Workbook()
    for line in lines:
        book.active.append(line)
    return book


def one_row(xml, **more):
    return excel_file(f"<sheetData><row>{xml}</row></sheetData>", **more)


def test_raised_and_struck_text_is_no_part_of_a_number():
    marked = CellRichText("20", TextBlock(InlineFont(vertAlign="superscript"), "1"))
    mended = CellRichText(TextBlock(InlineFont(strike=True), "25"), "20")
    book = workbook([marked, mended, 30, "old", "two\nlines"])
    book.active["C1"].font = book.active["D1"].font = Font(strike=True)
    assert cells(saved(book)) == [["20^1", "20", "", "", "two\nlines"]]


def test_a_strict_file_with_shared_strings():
    strings = "<si><r><t>20</t></r><r><rPr><strike/></rPr><t>5</t></r><rPh><t>9</t></rPh></si>"
    data = one_row('<c t="s"><v>0</v></c><c><v>1.5</v></c>', base=STRICT, sharedStrings=strings)
    assert cells(data, "book.xlsm") == [["20", "1.5"]]


def test_hidden_sheets_are_given_and_marked():
    book = workbook(["a"])
    for title, state in (("Old", "hidden"), ("Older", "veryHidden")):
        book.create_sheet(title).sheet_state = state
    assert [sheet.hidden for sheet in read(saved(book))] == [False, True, True]
    for wanted in ("old", "2"):
        assert [sheet.name for sheet in read(saved(book), sheet=wanted)] == ["file, sheet Old"]
    with pytest.raises(InputError, match="It has Sheet, Old, Older"):
        read(saved(book), sheet="New")


def test_hidden_rows_and_columns_are_marked():
    book = workbook([1, 2, 3], [4, 5, 6])
    book.active.column_dimensions.group("B", "C", hidden=True)
    book.active.row_dimensions[2].hidden = True
    found = cells(saved(book))
    assert [[marks(cell).hidden for cell in row] for row in found] == [
        [False, True, True],
        [True] * 3,
    ]
    assert marks(found[1][0]).exact


def test_merged_cells_are_repeated():
    book = workbook(["a", None, 1], [None, None, 2])
    book.active.merge_cells("A1:B2")
    found = cells(saved(book))
    assert found == [["a", "a", "1"], ["a", "a", "2"]]
    assert [marks(cell).merged for cell in found[1]] == ["above", "left", ""]


def test_a_formula_with_no_stored_value_is_a_fault():
    assert "no stored value" in marks(cells(saved(workbook(["=1+1"])))[0][0]).fault
    zero, empty = "<c><f>1+1</f><v>0</v></c>", '<c t="str"><f>""</f><v></v></c>'
    assert marks(cells(one_row(zero, settings='<calcPr fullCalcOnLoad="1"/>'))[0][0]).fault
    assert cells(one_row(empty + zero)) == [["", "0"]]


def test_conditional_formatting_may_change_the_unit():
    book = workbook([40, 4, 40])
    watts = DifferentialStyle(numFmt=NumberFormat(200, '0" W"'))
    add = book.active.conditional_formatting.add
    add("A1:B1", Rule("cellIs", operator="greaterThan", formula=["10"], dxf=watts))
    add("C1", Rule("expression", formula=["$A$1>10"], dxf=watts))
    [found] = cells(saved(book))
    assert found == ["40 W", "4", "40"]
    assert [marks(cell).unclear for cell in found] == ["", "", '0" W"']


def ods_file(lines, styles="", table=""):
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "content.xml": f'<o:content xmlns:o="urn:o" xmlns="urn:t">{styles}<body><spreadsheet>'
            f'<table o:name="One" {table}>{lines}</table></spreadsheet></body></o:content>',
        }
    )


def ods_cell(text, settings=""):
    return f"<table-cell {settings}><p>{text}</p></table-cell>"


@pytest.mark.parametrize(
    ("value", "display", "seen", "is_unclear"),
    [
        (0.125, "12,5%", "12.5%", False),
        (40, "40.0 W", "40.0 W", False),
        (0.44, "0.4 W", "0.44 W", False),
        (2412, "2,412", "2412", False),
        (2.412, "2,412", "2.412", False),
        (2500, "2.5 W", "2.5 W", False),
        (-3, "-3.0", "-3.0", False),
        (-3, "(3.0)", "-3.0", False),
        (0.00012, "1.20E-04", "0.00012", False),
        (-3, "3.0", "-3", True),
        (0.125, "1/8", "0.125", True),
    ],
)
def test_an_ods_number_has_the_unit_that_it_displays(value, display, seen, is_unclear):
    cell = ods_cell(display, f'o:value-type="float" o:value="{value}"')
    [[found]] = cells(ods_file(f"<table-row>{cell}</table-row>"))
    assert (found, marks(found).exact, bool(marks(found).unclear)) == (seen, True, is_unclear)


def test_an_ods_sheet_reads_as_it_is_seen():
    styles = (
        '<style name="up"><text-properties text-position="super 58%"/></style>'
        '<style name="out"><text-properties text-line-through-style="solid"/></style>'
        '<style name="cut"><text-properties text-line-through-type="single"/></style>'
        '<style name="away"><table-properties display="false"/></style>'
    )
    lines = (
        '<table-column/><table-column visibility="collapse"/><table-row>'
        + ods_cell('<span style-name="cut">25</span>20<span style-name="up">1</span>')
        + ods_cell("x", 'number-columns-repeated="2"')
        + ods_cell("30", 'style-name="out"')
        + '<table-cell formula="of:=1+1"><annotation><p>9</p></annotation></table-cell></table-row>'
        + '<table-row number-rows-repeated="1000000"><table-cell/></table-row><table-row>'
        + ods_cell("y", 'number-columns-spanned="2"')
        + "<covered-table-cell/></table-row>"
    )
    [sheet] = read(ods_file(lines, styles, 'style-name="away"'))
    first, last = sheet.rows
    assert sheet.hidden
    assert first.cells == ["20^1", "x", "x", "", "#FORMULA!"]
    assert [marks(cell).hidden for cell in first.cells[:3]] == [False, True, False]
    assert (last.line, last.cells) == (1_000_002, ["y", "y"])


def test_an_ods_cell_cannot_be_repeated_without_end():
    cell = ods_cell("x", 'number-columns-repeated="1000"')
    with pytest.raises(InputError, match="repeated cells"):
        rows(ods_file(f'<table-row number-rows-repeated="1000000">{cell}</table-row>'))


def test_a_sheet_formatted_down_to_its_last_row_is_read():
    blank = '<row><c s="0"/></row>' * (2**20 - 1)
    assert cells(excel_file(f"<sheetData><row><c><v>1</v></c></row>{blank}</sheetData>")) == [["1"]]


def test_a_million_rows_are_refused_before_they_are_parsed():
    lines = '<row><c t="inlineStr"><is><t>a</t></is></c></row>' * 1_001_000
    with pytest.raises(InputError, match=r"Too large.*save it as CSV"):
        rows(excel_file(f"<sheetData>{lines}</sheetData>"))
