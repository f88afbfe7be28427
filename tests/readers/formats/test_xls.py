import struct

import pytest

from mpetui.errors import InputError
from mpetui.readers.formats.sheet import marks
from tests.readers.formats.files import cells, links, read, saved, zipped


@pytest.fixture
def xlwt():
    return pytest.importorskip("xlwt")


def test_an_xls_cell_reads_as_it_is_seen(xlwt):
    book = xlwt.Workbook()
    sheet = book.add_sheet("One")
    sheet.write(1, 1, 0.5, xlwt.easyxf(num_format_str="0%"))
    sheet.write(1, 2, 40, xlwt.easyxf(num_format_str='0.0" W"'))
    sheet.write(1, 3, 25, xlwt.easyxf("font: struck_out on"))
    sheet.write_rich_text(1, 4, ["20", ("1", xlwt.easyfont("escapement superscript"))])
    sheet.write_rich_text(1, 5, [("25", xlwt.easyfont("struck_out on")), "20"])
    sheet.row(1).set_cell_error(6, "#DIV/0!")
    sheet.write(1, 7, xlwt.Formula("1+1"))
    sheet.write(1, 8, 46106, xlwt.easyxf(num_format_str="D-MMM"))
    [found] = cells(saved(book))
    assert found == ["", "50%", "40.0 W", "", "20^1", "20", "#ERROR!", "#FORMULA!", "2026-03-25"]
    assert "no stored value" in marks(found[7]).fault
    assert "made a date" in marks(found[8]).fault


def test_a_mark_is_found_after_strings_that_run_over_records(xlwt):
    book = xlwt.Workbook()
    sheet = book.add_sheet("One")
    for line in range(8):
        sheet.write(line, 0, "aΩ"[line % 2] * (5000 + line))
    sheet.write_rich_text(8, 0, ["20", ("1", xlwt.easyfont("escapement superscript"))])
    assert cells(saved(book))[-1] == ["20^1"]


def test_what_an_xls_hides_or_merges_is_marked(xlwt):
    book = xlwt.Workbook()
    sheet = book.add_sheet("One")
    sheet.write_merge(0, 1, 0, 0, "a")
    sheet.write(0, 1, 1)
    sheet.write(1, 2, 2)
    sheet.col(1).hidden = sheet.row(1).hidden = True
    book.add_sheet("Two").visibility = 1
    first, second = read(saved(book))
    assert (first.hidden, second.hidden) == (False, True)
    assert [[marks(cell).hidden for cell in row.cells] for row in first.rows] == [
        [False, True],
        [True, False, True],
    ]
    assert marks(first.rows[1].cells[0]).merged == "above"
    assert [sheet.name for sheet in read(saved(book), sheet="two")] == ["file, sheet Two"]


def test_an_xls_comment_is_kept_in_its_column(xlwt):
    def biff(kind, body):
        return struct.pack("<HH", kind, len(body)) + body

    # xlwt writes no comments. One is a shape, its text, the text's fonts, and the cell it is on.
    text = b"The production antenna has 9 dBi"
    comment = (
        biff(0x5D, struct.pack("<5H16x", 0x15, 18, 0x19, 1, 0))
        + biff(0x1B6, struct.pack("<10x3H2x", len(text), 16, 0))
        + biff(0x3C, b"\0" + text)
        + biff(0x3C, struct.pack("<8xH6x", len(text)))
        + biff(0x1C, struct.pack("<5H2x", 0, 1, 0, 1, 0))
    )
    book = xlwt.Workbook()
    sheet = book.add_sheet("One")
    sheet.write(0, 1, 2)
    records = sheet.get_biff_data()
    sheet.get_biff_data = lambda: records[:-4] + comment + records[-4:]
    [found] = read(saved(book))
    assert [(row.line, row.cells) for row in found.asides] == [(1, ["", text.decode()])]


@pytest.mark.parametrize(
    ("stream", "words"),
    [("WordDocument", r"old Word \(doc\)"), ("EncryptedPackage", "password"), ("Book", "Excel 97")],
)
def test_other_compound_files_are_named(xlwt, stream, words):
    book = xlwt.Workbook()
    book.add_sheet("One")

    def entry(name):
        return struct.pack("<64sH", name.encode("utf-16-le"), 2 * len(name) + 2)

    with pytest.raises(InputError, match=words):
        read(saved(book).replace(entry("Workbook"), entry(stream)))


def record(kind, layout="", *values, then=b""):
    body = struct.pack("<" + layout, *values) + then
    start = [kind] if kind < 128 else [kind & 127 | 128, kind >> 7]
    return bytes([*start, len(body)]) + body


def wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def xlsb_file():
    """0.5 as a percentage, and 20 with a raised 1 in a hidden column."""
    fonts = [record(43, "4H13x", 220, 0, 400, raised, then=wide("Arial")) for raised in (0, 1)]
    styles = [record(47, "3H10x", 0, number, 0) for number in (0, 164)]
    return zipped(
        {
            "_rels/.rels": links(("officeDocument", "xl/workbook.bin")),
            "xl/_rels/workbook.bin.rels": links(
                ("worksheet", "worksheets/sheet1.bin"),
                ("styles", "styles.bin"),
                ("sharedStrings", "sharedStrings.bin"),
            ),
            "xl/workbook.bin": record(131)
            + record(143)
            + record(156, "II", 0, 1, then=wide("r0") + wide("One"))
            + record(144)
            + record(157, "26x")
            + record(132),
            "xl/styles.bin": record(278)
            + record(615, "I", 1)
            + record(44, "H", 164, then=wide("0.0%"))
            + record(616)
            + b"".join([record(611, "I", 2), *fonts, record(612)])
            + b"".join([record(617, "I", 2), *styles, record(618)])
            + record(279),
            "xl/sharedStrings.bin": record(159, "II", 1, 1)
            + record(19, "B", 1, then=wide("201") + struct.pack("<IHH", 1, 2, 1))
            + record(160),
            "xl/worksheets/sheet1.bin": record(129)
            + record(148, "4I", 0, 0, 0, 1)
            + b"".join([record(390), record(60, "4IH", 1, 1, 2000, 0, 1), record(391)])
            + record(145)
            + record(0, "IIH7x", 0, 0, 300)
            + record(5, "IId", 0, 1, 0.5)
            + record(7, "III", 1, 0, 0)
            + record(146)
            + record(130),
        }
    )


def test_an_xlsb_cell_reads_as_it_is_seen():
    [found] = cells(xlsb_file())
    assert found == ["50.0%", "20^1"]
    assert [marks(cell).hidden for cell in found] == [False, True]
