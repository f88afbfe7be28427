"""What is read is what a person sees. 39 dBm EIRP at 699 MHz is 3.39 times the FCC's limit."""

import io

import docx
import pytest
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

from mpetui.calculator import InputError
from mpetui.calculator.inputs.eirp import emission
from mpetui.jobs.checking import checked
from mpetui.readers.notes.details import settings
from mpetui.readers.notes.sentences import sentences
from tests.helpers import read
from tests.readers.formats.files import rows
from tests.readers.test_shapes import F, G, table

P = "Power (dBm)"
HEADINGS = ("Mode", F, P, G)
BLE, LTE = ("BLE", "2402", "4.0", "2.0"), ("LTE Band 12", "699", "33.0", "6.0")


def shown(y, cells, shift=0.0):
    """The operators that print a row of a table."""
    return "".join(
        f"BT /F1 10 Tf {50 + 120 * n + shift} {y} Td ({cell}) Tj ET\n"
        for n, cell in enumerate(cells)
    )


def pdf(*contents, page="", font=""):
    """A PDF with a page for each content stream. `page` adds entries to each page."""
    kids = " ".join(f"{4 + 2 * n} 0 R" for n in range(len(contents)))
    objects = [
        "<< /Type /Catalog /Pages 2 0 R >>",
        f"<< /Type /Pages /Kids [{kids}] /Count {len(contents)} >>",
        "<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica >>",
    ]
    for n, content in enumerate(contents):
        objects.append(
            f"<< /Type /Page /Parent 2 0 R /MediaBox [0 0 612 792] /Contents {5 + 2 * n} 0 R {page}"
            f" /Resources << /Font << /F1 3 0 R {font} >> >> >>"
        )
        objects.append(f"<< /Length {len(content)} >>\nstream\n{content}\nendstream")
    body = "".join(f"{n} 0 obj\n{each}\nendobj\n" for n, each in enumerate(objects, 1))
    return f"%PDF-1.4\n{body}trailer\n<< /Root 1 0 R >>\n%%EOF\n".encode("latin-1")


def field(kind, key, y, column, text):
    box = f"[{50 + 120 * column} {y - 3} {130 + 120 * column} {y + 11}]"
    return f"<< /Subtype /{kind} /Rect {box} /{key} ({text}) >>"


def revision(content):
    return checked(read(content), {"rules": "fcc"}).revision


TOP = shown(700, HEADINGS) + shown(685, BLE)
LOWER = shown(670, ("LTE Band 12", "699", "23.0", "6.0"))
CORRECTED = "<< /Subtype /FreeText /Rect [318 667 350 681] /Contents (33.0) >>"
STRUCK_OUT = "<< /Subtype /StrikeOut /Rect [289 667 311 680] >>"
FORM = " ".join(field("Widget", "V", 670, n, text) for n, text in enumerate(LTE))
SEEN = {
    "bold by overprint": pdf(TOP + shown(670, LTE) + shown(670, LTE, 0.4)),
    "outside the crop box": pdf(
        TOP + shown(670, LTE) + shown(20, ["Separation distance: 100 cm"]),
        page="/CropBox [0 77 612 792]",
    ),
    "form fields": pdf(TOP, page=f"/Annots [{FORM}]"),
    "an annotation": pdf(TOP + LOWER, page=f"/Annots [{STRUCK_OUT} {CORRECTED}]"),
    "struck text": pdf(TOP + LOWER + "290 673 m 309 673 l S\n" + shown(670, ["", "", "33.0"], 28)),
}


@pytest.mark.parametrize("content", SEEN.values(), ids=SEEN)
def test_a_pdf_is_read_as_it_is_shown(content):
    assert revision(content).assessment.rows[1].worst_ratio == pytest.approx(3.391, abs=0.001)


UNMAPPED_FONT = (
    "/F2 << /Type /Font /Subtype /Type0 /BaseFont /X /Encoding /Identity-H /DescendantFonts"
    " [<< /Type /Font /Subtype /CIDFontType0 /BaseFont /X >>] >>"
)
PICTURE = "q 500 0 0 100 50 500 cm BI /W 1 /H 1 /BPC 8 /CS /G ID x EI Q"
ON_ITS_SIDE = "BT /F1 10 Tf 0 1 -1 0 100 100 Tm (Power in dBm 699 33.0 824 33.0 1850 30.0) Tj ET"


@pytest.mark.parametrize(
    ("content", "verdict"),
    [
        (f"BT /F2 10 Tf 50 700 Td <{'0041' * 40}> Tj ET", "evaluate"),
        (ON_ITS_SIDE, "evaluate"),
        (ON_ITS_SIDE.replace("Power in dBm 699 33.0 824 33.0 1850 30.0", "12 dBi"), "evaluate"),
        (PICTURE, "pass"),
    ],
    ids=["no character map", "sideways", "one number sideways", "a picture"],
)
def test_what_cannot_be_read_is_a_question_that_names_its_page(content, verdict):
    found = revision(pdf(TOP, content, font=UNMAPPED_FONT))
    assert ([q.place for q in found.asked], found.assessment.verdict) == (
        ["table, page 2"],
        verdict,
    )


def test_a_value_that_two_pages_print_is_no_running_head():
    def page(mhz, dbi):
        lines = (f"Frequency: {mhz} MHz", "TX power: 29.5 dBm", f"Antenna gain: {dbi} dBi")
        return "".join(shown(700 - 15 * n, [line]) for n, line in enumerate(lines))

    modes = read(pdf(page(2437, 3), page(915, 6))).modes
    assert [emission(mode).peak_eirp_dbm for mode in modes] == [32.5, 35.5]


FORM_BOX = (
    '<w:fldChar w:fldCharType="begin"><w:ffData><w:checkBox><w:default w:val="{}"/></w:checkBox>'
    '</w:ffData></w:fldChar><w:fldChar w:fldCharType="end"/>'
)
WINGDINGS = '<w:sym w:font="Wingdings" w:char="{}"/>'


@pytest.mark.parametrize(
    ("box", "is_ticked"),
    [
        ("<w:t>☐</w:t>", False),
        ("<w:t>☒</w:t>", True),
        (FORM_BOX.format(0), False),
        (FORM_BOX.format(1), True),
        (WINGDINGS.format("F0A8"), False),
        (WINGDINGS.format("F0FE"), True),
    ],
)
def test_only_a_ticked_box_in_word_counts(box, is_ticked):
    document, out = docx.Document(), io.BytesIO()
    line = document.add_paragraph()
    line._p.append(parse_xml(f"<w:r {nsdecls('w')}>{box}</w:r>"))
    line.add_run(" The radios cannot transmit simultaneously.")
    grid = document.add_table(3, 4)
    for row, cells in zip(grid.rows, (HEADINGS, BLE, LTE), strict=True):
        for cell, text in zip(row.cells, cells, strict=True):
            cell.text = text
    document.save(out)
    assert bool(read(out.getvalue()).together) == is_ticked


@pytest.mark.parametrize(
    ("lines", "mhz", "eirp_dbm"),
    [
        (["Frequency: 2 480 MHz", "EIRP: 12 dBm"], 2480, [12]),
        (["Frequency: 5745 MHz", "EIRP (mW) 501187     Radiated (EIRP) dBm     57.0"], 5745, [57]),
        (
            [
                "Frequency: 5745 MHz",
                "Power: 27 dBm",
                "Gain: 30 dBi",
                "Cable loss (dB)   0.0   (dBm)   27",
            ],
            5745,
            [57],
        ),
        (
            ["Gain: 2.4 GHz: 3 dBi, 5 GHz: 4 dBi", f"{F}\t{P}", "2412\t19", "5745\t17"],
            2412,
            [22, 21],
        ),
        ([f"{F}\tLevel (dBµV/m)\tPower (dBm)", "905\t85.23\t-10.00"], 905, [-10]),
        ([f"{F}\tCh\tEIRP (dBm)", "UHF(1W)\tUHF(1W)\tUHF(1W)", "462\t15\t29"], 462, [29]),
        ([f"{F}\tEIRP (dBm)", '"2 412 ~ 2\n462"\t21'], 2412, [21]),
    ],
)
def test_each_number_takes_its_own_label(lines, mhz, eirp_dbm):
    modes = read("\n".join(lines)).modes
    assert modes[0].frequency.low_mhz == mhz
    assert [emission(mode).peak_eirp_dbm for mode in modes] == pytest.approx(eirp_dbm, abs=0.01)


def test_a_least_distance_that_is_a_result_is_no_separation():
    # 31.7 W over 4π times 14.69 mW/cm², the limit at 3.5 MHz, is (13.10 cm)².
    text = "Frequency (MHz): 3.5\nPower (W): 20\nGain (dBi): 2\nMin Distance (cm): 13.10"
    assert read(text).conditions == {}


@pytest.mark.parametrize(
    ("heading", "words"),
    [("EIRP (dBm/10MHz)", "dbm/10mhz"), ("SAR (W/kg);Power (dBm)", "SAR report")],
)
def test_a_unit_with_a_denominator_is_no_power(heading, words):
    with pytest.raises(InputError, match=words):
        read(table(f"{F};{heading}", "3600;" + ";".join("1" * (1 + heading.count(";")))))


def test_radios_and_antennas_get_names_that_a_person_would_give():
    tables = [
        *("Whip antenna:", f"Mode;{F};{P};{G}", "2.4G;2437;15;4", "5.8G;5785;12;4"),
        *("Link module:", f"Mode;{F};{P};{G}", "FSK;450;10;0", "FSK;470;10;0"),
    ]
    found = {(mode.radio, mode.antenna) for mode in read(table(*tables)).modes}
    assert found == {("2.4/5 GHz radio", "Whip antenna"), ("450-470 MHz radio", "")}


def test_a_cited_standard_is_no_name_of_a_mode():
    [mode] = read(table("Standard: FCC 47 CFR 1.1310", f"{F};EIRP (dBm)", "2437;20")).modes
    assert mode.mode == ""


def test_a_cellular_band_at_the_edge_of_wlan_stays_cellular():
    modes = read(table(f"Band;{F};EIRP (dBm)", "n41;2496;20", "n77;3700;20")).modes
    assert {mode.radio for mode in modes} == {"Cellular"}


def test_a_sum_of_ratios_under_a_table_is_no_mode():
    assert len(read(table(f"Mode;{F};EIRP (dBm)", "b;2437;20", "Sum of ratios;0.02")).modes) == 1


def test_a_long_value_above_the_headings_is_no_part_of_them():
    cover = "Source of level;A PSD plot whose marker reads dBm in each MHz"
    [mode] = read(table(cover, f"Mode;{F};EIRP (dBm)", "Link;3600;20")).modes
    assert mode.frequency.low_mhz == 3600


def test_an_instrument_may_cite_a_standard():
    [row] = rows("Instrument: probe to EN 62311")
    assert dict(settings(sentences([row]))) == {"instrument": "probe to EN 62311"}
