import openpyxl
import pytest

from mpetui.readers.formats.sheet import marks
from tests.readers.formats.files import cells, saved


def shown(value, pattern):
    book = openpyxl.Workbook()
    book.active["A1"] = value
    book.active["A1"].number_format = pattern
    return cells(saved(book))[0][0]


@pytest.mark.parametrize(
    ("value", "pattern", "seen"),
    [
        (2.5, "General", "2.5"),
        (2.5, "0.00", "2.50"),
        (0.4, "0", "0.4"),
        (2412, "#,##0", "2412"),
        (0.00012, "0.00E+00", "0.00012"),
        (0.125, "0.0%", "12.5%"),
        (0.07, "0.00%", "7.00%"),
        (50, '0"%"', "50%"),
        (40, '0.0" W"', "40.0 W"),
        (40, r"0\ \m\W", "40 mW"),
        (40, 'General" dBm"', "40 dBm"),
        (1, '0" mW/cm2"', "1 mW/cm2"),
        (2, '"±"0.0', "±2.0"),
        (40, '[<1]0.000" mW";0.0" W"', "40.0 W"),
        (0.5, '[<1]0.000" mW";0.0" W"', "0.500 mW"),
        (2500, '[>=1000]0.0," W";0" mW"', "2.5 W"),
        (2412000000, '0,," MHz"', "2412 MHz"),
        (-3, "0.0", "-3.0"),
        (-3, "0.0;0.0", "3.0"),
        (3, "+0.0;-0.0", "+3.0"),
        (-3, "+0.0;-0.0", "-3.0"),
        (3, "-0.0", "-3.0"),
        (-3, "0.0_);[Red](0.0)", "-3.0"),
        (-3, '[<0]"-"0;0', "-3"),
        (-3, '[<10]0" dB";0', "-3 dB"),
        (0, '_(* 0.00_);_(* (0.00);_(* "-"??_);_(@_)', "0"),
        (20, "@", "20"),
    ],
)
def test_a_number_reads_as_it_is_shown_with_every_stored_digit(value, pattern, seen):
    cell = shown(value, pattern)
    assert (cell, marks(cell).exact, marks(cell).unclear) == (seen, True, "")


@pytest.mark.parametrize(
    ("value", "pattern"),
    [
        (0.125, "# ?/?"),
        (20, '0"0"'),
        (20, '"1"0'),
        (2412, '0"."000'),
        (20, '"n/a"'),
        (-3, "0.0;[Red]0.0"),
        (-3, "-0.0"),
        (20, "0.0 dBm"),
        (20, "[DBNum1]0"),
        (20, "[<1]0;[<2]0"),
    ],
)
def test_a_format_that_is_not_understood_is_named(value, pattern):
    cell = shown(value, pattern)
    assert (cell, marks(cell).unclear) == (str(value), pattern)


def test_a_format_can_hide_a_cell_or_give_text_a_unit():
    assert marks(shown(10, ";;;")).hidden
    assert marks(shown("10", ";;;")).hidden
    assert shown("40", '@" W"') == "40 W"


def test_a_date_is_no_number():
    cell = shown(46106, "d-mmm")  # 46,106 days after 30 December 1899
    assert cell == "2026-03-25"
    assert "made a date" in marks(cell).fault
