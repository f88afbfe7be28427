"""The guard: what could change the verdict is a question with no safe answer.

At 20 cm the sphere is 5026.5 cm², so 37.01 dBm EIRP is at the FCC's limit above 1500 MHz.
Cells are separated by semicolons here.
"""

import io

import openpyxl
import pytest
from openpyxl.comments import Comment

from mpetui import guard
from mpetui.jobs.checking import checked
from tests.helpers import cli, ok, read, stored, write
from tests.readers.test_shapes import F, G, table

P, S = "Power (dBm)", "Power density (mW/cm2)"
# 35 dBm EIRP: 62.9% of the limit
BASE = [f"Mode;{F};{P};{G}", "802.11b;2437;27;8"]
PROVEN = [f"Mode;{F};{P};{G};{S}", "802.11b;2437;27;8;0.6291"]
TWO_RADIOS = [*BASE, "LTE Band 2;1880;27;8"]


def revision(content, rules="fcc", **options):
    text = table(*content) if isinstance(content, list) else content
    return checked(read(text, **options), {"rules": rules}).revision


# A document that reads as a pass, the key of the worse answer, and the ratio that it gives.
OVER = {
    "a gain in a sentence": ([*PROVEN, "It may have antennas of up to 11 dBi."], "use", 1.255),
    "a gain in a table": (["Type;Gain (dBi)", "Yagi;11", "", *PROVEN], "use", 1.255),
    "a tune-up": (["Mode;Target (dBm);Tolerance (dB)", "802.11b;28;±2", "", *PROVEN], "use", 1.255),
    "a power in words": ([*BASE, "Units ship set to a full watt."], "use", 1.255),
    "decibels in words": ([*BASE, "Some are two and a half decibels hotter."], "use", 1.119),
    "an amplifier's gain": ([*BASE, "FEM gain: 3 dB"], "use", 1.255),
    "a closer person": ([*BASE, "People come within ten centimetres."], "use", 2.516),
    "a higher duty": (
        [f"{F};EIRP (dBm);Duty (%)", "2437;40;25", "Its duty is 75% at times."],
        "use",
        1.492,
    ),
    "a smaller loss": (
        [f"{F};{P};{G};Loss (dB)", "2437;30;8;3", "A short lead: loss 0.5 dB"],
        "use",
        1.119,
    ),
    "another band": (
        [*PROVEN, "It also sends 27 dBm at 915 MHz, into 8 dBi."],
        "add",
        0.629 + 1.031,
    ),
    "another density": ([*PROVEN, "Its neighbour makes 0.52 mW/cm2 there."], "source", 1.149),
    "another's share": ([*PROVEN, "A repeater adds 52 percent of the limit."], "source", 1.149),
    "a count": ([f"{F};{P};{G};Anzahl", "2437;27;8;2"], "multiply", 1.258),
    "a correction": ([f"{F};{P};{G};Zuschlag", "2437;27;8;0.5", "2462;27;8;3.5"], "add", 1.408),
    "chains in a cell": ([f"{F};{P};{G};Layout", "2437;27;8;2x2 (per chain)"], "use", 1.258),
    "a second transmitter": ([*BASE, "A second identical transmitter is beside it."], "use", 1.258),
    "a count on a line": (
        ["Frequency: 2437 MHz", "Power: 27 dBm", "Gain: 8 dBi", "Number of transmitters: 2"],
        "use",
        1.258,
    ),
    "no tolerance": ([*BASE, "The figures exclude the tune-up tolerance."], "use", 6.291),
    "a tolerance in the heading": ([f"{F};Power (dBm ±3 dB);{G}", "2437;27;8"], "use", 1.255),
    "an erratum": ([*PROVEN, "Erratum: the gain has changed."], "use", 629.1),
    "a level per MHz": ([*PROVEN, "The power is given per MHz."], "use", 62.91),
    "a higher EIRP": ([f"{F};{P};{G};EIRP (dBm)", "2437;27;8;38"], "printed", 1.255),
    "a higher sum": ([*PROVEN, "Total exposure ratio: 1.26"], "yes", 1.26),
    "chains to count": ([f"{F};Power per chain (dBm);{G}", "2437;22;8"], "8", 1.592),
    "a guess at the unit": ([f"Mode;{F};Power;{G}", "802.11b;2437;5;3"], "w", 1.985),
    "a typical duty": (
        [
            f"{F};EIRP (dBm);Duty (%);{S}",
            "2437;38;10;0.1255",
            "That duty is not enforced in any way.",
        ],
        "use",
        1.255,
    ),
    "a test cable": (
        [f"{F};{P};{G};Loss (dB)", "2437;30;8;3", "That cable is only used in the chamber."],
        "use",
        1.255,
    ),
    "a test range": ([f"{F};Polarization;Distance (m);EIRP (dBm)", "2437;V;3;38"], "use", 1.255),
    "both environments": (
        ["General population exposure", "Occupational exposure", f"{F};EIRP (dBm)", "2437;38"],
        "use",
        1.255,
    ),
    "a reflection": ([*BASE, "Ground reflection: True"], "use", 0.6291 * 2.56),
    "not apart": (
        [*TWO_RADIOS, "They transmit simultaneously with no power reduction."],
        "use",
        1.258,
    ),
    "a footnote": ([f"{F};{P};{G}", "2437;27;8¹", "¹ 11 for the outdoor model"], "use", 1.255),
    "a factor in a heading": ([f"{F};Power (x10^3 mW);{G}", "2437;1;8"], "use", 1.255),
    "two that matter only together": (
        [f"{F};{P};{G}", "2437;24;8", "It now runs at 27 dBm.", "Its antenna now has 11 dBi."],
        "use",
        1.255,
    ),
    # 134 dBµV/m is 5.012 V/m, and at 3 m that is (5.012 × 3)² / 30 = 7.536 W EIRP.
    "a field at a distance": (
        [*PROVEN, "A beacon beside it gave 134.0 dBuV/m at 3 m."],
        "source",
        0.629 + 1.499,
    ),
    # 1 W EIRP is 0.1989 mW/cm², and the limit below 300 MHz is 0.2.
    "a wide tuning range": (
        ["Tuning range: 150 to 960 MHz", f"{F};EIRP (dBm)", "960;31"],
        "use",
        1.252,
    ),
    "a lower band on the row": ([f"{F};EIRP (dBm);Tunes from", "960;31;150 MHz"], "use", 1.252),
    "a unit in a remark": ([*BASE, "", "option txpower is '30' # dBm, conducted"], "use", 1.255),
    "dB over a dipole": ([*PROVEN, "Its gain is 8 dB over a half-wave dipole."], "use", 1.032),
    "things that are counted": ([*BASE, "It holds three identical cards."], "use", 1.887),
    "an optional lead": (
        [f"{F};{P};{G};Loss (dB)", "2437;30;8;3", "The lead is sold separately."],
        "use",
        1.255,
    ),
    "two WLAN bands": ([*BASE, "802.11a;5785;27;8"], "use", 1.258),
    "a power before its limit": ([*BASE, "Some reach 30 dBm (limit 36 dBm)."], "use", 1.255),
    "a cited power": ([*BASE, "It sends the full one watt that §15.247 allows."], "use", 1.255),
    "a gap of no less": (
        [f"{F};EIRP (dBm);Distance (cm)", "2437;38;50", "Leave no less than 20 cm to anyone."],
        "use",
        1.255,
    ),
    "an array": ([*BASE, "It drives four identical 8 dBi dipoles."], "use", 2.516),
    "half a dozen": ([*BASE, "It has half a dozen identical modems."], "use", 3.775),
    "a level in each MHz": ([*PROVEN, "That is the level in any 1 MHz."], "use", 62.91),
    "radiated over a dipole": (
        [f"{F};Radiated power (dBm);{S}", "2437;35;0.6291", "It is referred to a dipole."],
        "use",
        1.032,
    ),
    # 124 dBµV/m is 1.585 V/m, and at 10 m that is (1.585 × 10)² / 30 = 8.373 W EIRP.
    "a longer test range": (
        [f"{F};Field at 3 m (dBuV/m)", "2437;124", "The horn stood ten metres off."],
        "use",
        1.666,
    ),
    "an idle share": (
        [f"{F};EIRP (dBm);Duty (%);{S}", "2437;38;10;0.1255", "It is on for the remainder of it."],
        "use",
        1.255,
    ),
    "unnamed radios": ([f"{F};{P};{G}", "2437;27;8", "5785;27;8"], "use", 1.258),
}


@pytest.mark.parametrize(("lines", "key", "ratio"), OVER.values(), ids=OVER)
def test_what_would_change_the_verdict_blocks_it_and_can_be_taken(lines, key, ratio):
    found = revision(lines)
    question = next(each for each in found.asked if each.taken is None)
    assert found.assessment.verdict == "evaluate"
    assert "the verdict would be" in question.text
    taken = revision(lines, answers={question.id: key}).assessment
    assert not taken.verdict.complies
    assert taken.worst_ratio == pytest.approx(ratio, rel=0.005)


@pytest.mark.parametrize("name", sorted(OVER.keys() - {"chains to count", "a guess at the unit"}))
def test_without_the_guard_each_would_pass(name, monkeypatch):
    monkeypatch.setattr(guard, "concerns", lambda case: [])
    assert revision(OVER[name][0]).assessment.verdict == "pass"


@pytest.mark.parametrize(
    "lines",
    [
        [f"{F};{P};{G}", "2437;2;0", "An external amplifier follows the radio."],
        [f"Mode;{F};{P};{G}", "BLE;2440;2;0", "BLE and LTE transmit at the same time."],
        [f"{F};{P};{G}", "2437;2;0", "The highest SAR is 1.92 W/kg."],
        [f"{F};{P};{G}", "2437;2;0", "The measured SAR is 2.0 W/kg, so it passes."],
        [f"{F};{P};{G}", "2437;20;0", "No SAR test is needed."],  # and it gives no distance
        [f"{F};{P};{G};Distance (cm)", "2437;20;0;20", "It lies 0 mm from the skin."],
        [f"Mode;{F};{P};{G};{S}", "b;2437;2;0;0.0003153", "", "Further modes", "g 2412 33 9 0.5"],
    ],
)
def test_what_nothing_bounds_lets_nothing_pass(lines):
    assert revision(lines).assessment.verdict == "evaluate"


@pytest.mark.parametrize(
    "lines",
    [
        [*BASE, "Power is the total of both MIMO chains."],
        [*BASE, "It has a 24 W adapter. Measurement uncertainty: 3 dB"],
        [*BASE, "SAR is excluded at 5 mm if the power is less than 10 mW."],
        [*PROVEN, "The EIRP is 3162 mW, and the minimum distance 15.9 cm."],
        [*TWO_RADIOS, "WLAN and LTE cannot transmit simultaneously."],
        [*BASE, "Reflection: none"],
        [*BASE, "Model MT-300W is 45 × 45 × 18 mm, or 205 mm x 40 mm with its stand."],
        [*BASE, "Charger output 48 A, 11.5 kW. Loudspeaker: 5 W. It switches loads of 1200 W."],
        [*BASE, "Three channels and two modes were tested."],
        [*BASE, "802.11a;5785;27;8", "One band operates at a time."],
        [*BASE, "Rating: 24 V DC, 18 W max.", "Attenuator, 10 dB, due 2026-06-15"],
        [*BASE, "Earlier rules excluded devices below 3 W ERP above 1.5 GHz."],
        [f"Mode;{F};{P};{G}", "WLAN 5 GHz;5745;27;8", "WLAN 5 GHz, at 5825 MHz, measured 26 dBm."],
        [f"{F};{P};{G};Duty cycle (%)", "2437;33;8;25"],
        [f"{F};{P};{G};Separation distance (m)", "2437;40;8;3"],
        [f"No.;Mode;{F};{P};{G};Rate (Mbps)", "1;802.11b;2437;27;8;11", "2;802.11g;2437;27;8;54"],
    ],
)
def test_what_is_explained_or_worded_exactly_raises_no_question(lines):
    found = revision(lines)
    assert (found.questions, found.assessment.verdict) == ((), "pass")


def test_a_result_does_not_prove_that_an_unusual_loss_is_due():
    lines = [f"{F};{P};{G};Wall attenuation (dB);{S}", "2437;30;8;3;0.6291"]
    assert revision(lines).assessment.verdict == "evaluate"


def test_a_row_that_lacks_a_cell_is_tried_from_its_other_end():
    rows = [f"{F};BW (MHz);{P};{G};Distance (cm)", "2437;20;27;8;20", "2462;30;8;20"]
    [question] = revision(rows).asked
    assert (question.taken, question.text[:18]) == (None, "30 dBm is not used")


def test_a_choice_after_an_empty_pair_of_brackets_is_not_made():
    lines = [*TWO_RADIOS, "[ ] The radios do not transmit simultaneously", "[X] They overlap"]
    assert revision(lines).assessment.worst_ratio == pytest.approx(1.258, rel=0.005)


def test_a_supply_in_one_sentence_does_not_excuse_the_power_in_the_next():
    assert revision([*BASE, "It runs on 12 V. It puts out 5 W."]).assessment.verdict == "evaluate"


LISTED = table(f"{F};{P};{G};{S}", "2437;10;2;0.003153", "The other antenna has a gain of 12 dBi.")


def test_a_question_that_cannot_matter_stays_open_until_an_edit_makes_it_matter(project):
    ok("import", write("a.tsv", LISTED), "--device", "Unit", "--rules", "fcc")
    [question] = ok("status", "Unit", "--format", "json").json["questions"]
    assert (question["taken"], question["place"]) == ("ignore", "a.tsv, line 3")
    ok("set", "Unit", "--power", "27dBm")  # 29 dBm passes, and 39 dBm is 158% of the limit
    status = cli("status", "Unit", "--format", "json")
    assert (status.code, status.json["questions"][0]["taken"]) == (3, None)
    assert "FAIL 158%" in status.out


def test_a_stored_question_takes_another_answer_in_one_step_that_can_be_undone(project):
    ok("import", write("a.tsv", LISTED), "--device", "Unit")
    ok("confirm", "Unit", f"{stored(project).questions[0].id}=use")
    assert (stored(project).modes[0].gain.chains_dbi, stored(project).questions) == ((12,), ())
    ok("undo")
    assert (stored(project).modes[0].gain.text, len(stored(project).questions)) == ("2 dBi", 1)


def test_a_question_blocks_each_rule_set_though_another_cannot_decide():
    found = revision([f"{F};{P};{G};Distance (mm)", "2437;0;0;5", "Boost: 10 dBm"], "fcc,ised")
    assert found.calculated.verdict_under("fcc-2021").complies
    assert found.assessment.verdict_under("fcc-2021") == "evaluate"


def test_the_audit_reports_what_is_listed_and_not_assessed():
    [finding] = cli("audit", write("a.tsv", LISTED), "--format", "json").json["findings"]
    assert (finding["line"], finding["printed"], finding["computed"]) == (3, 12, pytest.approx(2))


@pytest.mark.parametrize(("printed", "found"), [("0.13", [0.63]), ("0.63", [])])
def test_the_audit_checks_a_score_that_is_written_out(printed, found):
    text = f"Pt = 2.00 mW\nScore = (2.00 mW / 5 mm) x √2.48 GHz = {printed} < 3.0"
    findings = checked(read(text), {"rules": "fcc-2015"}).audit.findings
    assert [round(each.computed, 2) for each in findings] == found


def test_an_audit_says_when_its_own_reading_is_open():
    lines = table("Gains are in dBd", f"{F};{P};Gain;{S}", "2437;20;3;0.011")
    assert "open questions" in checked(read(lines), {}).audit.notes[0]


def test_each_row_of_a_check_has_its_place():
    rows = ok("check", write("a.tsv", table(*BASE)), "--rules", "fcc", "--format", "json").json[
        "rows"
    ]
    assert [row["place"] for row in rows] == ["a.tsv, line 2"]


def test_an_answer_to_a_question_that_is_no_longer_asked_is_no_error():
    told = ok(
        "check", write("a.tsv", table(*BASE)), "--rules", "fcc", "--answer", "note-1a2b3c=ignore"
    )
    assert "is not asked" in told.err


def test_an_import_says_how_many_modes_it_drops():
    ok("import", write("a.tsv", table(*TWO_RADIOS)), "--device", "Unit")
    told = ok("import", write("b.tsv", table(*BASE)), "--device", "Unit").err
    assert "drops 1 of the 2 modes of revision 1" in told


def test_a_cells_comment_is_text_for_the_guard():
    book, out = openpyxl.Workbook(), io.BytesIO()
    for line in BASE:
        book.active.append(line.split(";"))
    book.active["C2"].comment = Comment("Per chain; 4 chains", "")
    book.save(out)
    [question] = revision(out.getvalue()).asked
    assert (question.taken, "comments, line 2" in question.place) == (None, True)


def test_a_worksheet_s_printed_header_is_text_for_the_guard():
    book, out = openpyxl.Workbook(), io.BytesIO()
    for line in BASE:
        book.active.append(line.split(";"))
    book.active.oddHeader.center.text = "Separation: 10 cm"
    book.active.oddHeader.center.size = 12
    book.save(out)
    [question] = revision(out.getvalue()).asked
    assert (question.taken, question.text[:17]) == (None, "10 cm is not used")


def test_a_question_quotes_the_part_of_a_long_paragraph_that_has_the_number():
    [question] = revision([*PROVEN, "It is a plain box. " * 20 + "Its dish has 11 dBi."]).asked
    assert 'Its dish has 11 dBi."' in question.text


def test_a_sentence_on_one_band_of_wlan_does_not_part_the_other():
    rows = ["Bluetooth;2480;27;8", "WLAN 2.4 GHz;2437;10;0", "WLAN 5 GHz;5500;27;8"]
    apart = "Bluetooth and 2.4 GHz WLAN cannot transmit simultaneously."
    found = revision([f"Radio;{F};{P};{G}", *rows, apart]).assessment
    assert found.worst_ratio == pytest.approx(1.258, rel=0.005)


def test_what_could_not_matter_to_a_failing_device_is_asked_once_it_would_pass(project):
    lines = table(f"{F};{P};{G}", "2437;30;8", "It holds two identical cards.")
    cli("import", write("a.tsv", lines), "--device", "Unit", "--rules", "fcc")
    assert cli("status", "Unit", "--format", "json").json["questions"] == []
    cli("set", "Unit", "--power", "27dBm")  # 62.9% for one card
    status = cli("status", "Unit", "--format", "json")
    assert (status.code, "FAIL 126%" in status.json["questions"][0]["text"]) == (3, True)
    ok("set", "Unit", "--power", "20dBm")
    assert ok("status", "Unit", "--format", "json").json["questions"] == []
