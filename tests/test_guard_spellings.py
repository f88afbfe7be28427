"""The guard finds a number however a document spells it, and passes over what is explained.

At 20 cm the sphere is 5026.5 cm². So 35 dBm EIRP is 0.629 of the FCC's limit above 1500 MHz, and
38 dBm is 1.255. Cells are separated by semicolons here.
"""

import pytest

from mpetui.jobs.checking import checked
from tests.helpers import read
from tests.readers.test_shapes import F, G, table
from tests.test_guard import BASE, PROVEN, TWO_RADIOS, P, S, revision

EIRP = [f"{F};EIRP (dBm)", "2437;35"]
DUTY = [f"{F};EIRP (dBm);Duty (%)", "2437;40;25"]  # 0.497, and 1.989 at 100%
FAR = [f"{F};EIRP (dBm);Separation (cm)", "2437;38;50"]
LONG = "The following remark was added by the applicant after the tests had ended, and it"

# A document that reads as a pass, and the ratio with the worst answer to its first question.
OVER = {
    "a number in words": ([*BASE, "The option puts out two hundred watts."], 251.1),
    "thousands": ([*BASE, "The option puts out 1,200 mW."], 1.506),
    "a decimal comma": ([*BASE, "The option puts out 30,000 dBm."], 1.255),
    "a range of powers": ([*BASE, "It may be set to 20 to 30 dBm."], 1.255),
    "a tolerance on a power": ([*BASE, "It is set to 27±3 dBm."], 1.255),
    "a unit in the next cell": (["Boost;30;dBm", "", *BASE], 1.255),
    "a unit in the cell before": (["Boost;dBm;30", "", *BASE], 1.255),
    "a row of units": (["Part;Size;Boost", "(-);(kg);(dBm)", "Kit;2;30", "", *PROVEN], 1.255),
    "a gain with no unit": ([*BASE, "", "Optional gain: 11"], 1.255),
    "a numeric gain": ([*BASE, "", "Optional gain (numeric): 12.59"], 1.255),
    "an EIRP": ([*BASE, "The option reaches 38 dBm EIRP."], 1.255),
    "an ERP": ([*BASE, "The option reaches 35.85 dBm ERP."], 1.255),
    "a power and a gain beside an EIRP": ([*EIRP, "It feeds 30 dBm to its 8 dBi dish."], 1.255),
    "a higher gain beside an EIRP": (
        [f"{F};EIRP (dBm);{G}", "2437;35;8", "The other dish has 11 dBi."],
        1.255,
    ),
    "a result's number as a power": ([*PROVEN, "The option's conducted power is 35 dBm."], 3.969),
    "more on top of a tolerance": (
        [f"{F};{P};Tolerance (dB);{G}", "2437;26;1;8", "A booster adds 3 dB."],
        1.255,
    ),
    "a power over any rule's": ([*BASE, "When it is boosted, it puts out 100 W."], 125.5),
    "a range of distances": ([*FAR, "People pass at 20 to 60 cm."], 1.255),
    "inches in a rule's words": ([*BASE, "When it is open, the gap is just 5 inches."], 1.560),
    "a duty as a fraction": ([*DUTY, "Its duty is 3/4 in an alarm."], 1.492),
    "a duty of one": ([*DUTY, "", "Alarm duty: 1"], 1.989),
    "a band on its own line": (
        [*PROVEN, "A further transmitter", "Carrier 915 MHz", "Level 27 dBm", "Aerial 8 dBi"],
        0.629 + 1.031,
    ),
    "a list under a radio's name": (
        [
            "Function;RFID reader",
            "Carrier;915 MHz",
            "Port level;27 dBm",
            "Aerial;8 dBi",
            "",
            *PROVEN,
        ],
        0.629 + 1.031,
    ),
    "another band's EIRP": ([*PROVEN, "It also sends 35 dBm EIRP at 915 MHz."], 0.629 + 1.031),
    "a radio with no band": ([*PROVEN, "Its LTE modem sends 27 dBm into 8 dBi."], 0.629 + 1.350),
    # 52 V/m is 52² / 3767 = 0.7178 mW/cm².
    "a field": ([*PROVEN, "Its neighbour makes 52 V/m there."], 0.629 + 0.7178),
    "a density that a rule has too": ([*PROVEN, "Its neighbour makes 2 mW/cm2 there."], 2.629),
    "a field with no distance": ([*PROVEN, "Its neighbour gave 134.0 dBuV/m."], 0.629 + 1.499),
    "a ratio": ([*PROVEN, "", "Ratio of the repeater: 0.52"], 1.149),
    "a unit after a label's colon": (["Reader", "Option power (dBm) : 30", "", *PROVEN], 1.255),
    "a row's name for each number": (["Item;A;B", "Swing (dB);1.0;3.0", "", *PROVEN], 1.255),
    "a power in a mode's band": ([*PROVEN, "Its nameplate says 6.31 W EIRP at 2440 MHz."], 1.255),
    "a higher power in its own words": (
        [f"{F};{P};Antenna gain (dB)", "2437;27;8", "On the mains it steps up to 29.5 dBm."],
        1.119,
    ),
    "a lower power and a gain beside an EIRP": (
        [*EIRP, "", "Note", "The radio gives 30 dBm.", "Its dishes have 5 dBi or 8 dBi."],
        1.255,
    ),
    "a rise near the dipole's 2.15 dB": (
        [f"{F};EIRP (dBm)", "2437;36", "Some are up to 2 dB hotter."],
        1.255,
    ),
    "a round length": ([*FAR, "A seat is at 0.2 m."], 1.255),
    # 42 dBm at 20.32 cm, which is about where Canada's limit for workers is reached.
    "a length like a safe distance": (
        [f"{F};EIRP (dBm);Separation (cm);Closest approach (in)", "2437;42;80;8"],
        3.054,
    ),
    "a short length with decimals": ([*FAR, "Lips come to 20.5 cm."], 1.195),
    "a model that is named like a band": (
        [f"Mode;{F};{P};{G}", "B2;2437;27;8", "B2;5785;27;8"],
        1.258,
    ),
    "a power that is averaged": ([*PROVEN, "That is averaged over a 25% load."], 2.516),
    "a share of a long-named limit": (
        [*PROVEN, "Its modem reached 52% of the general population limit."],
        1.149,
    ),
    "more power and more gain": (
        [*PROVEN, "Pro has 1.5 dB more output and 1.6 dB more antenna gain."],
        1.285,
    ),
    "levels in dBW": ([*PROVEN, "It is from a budget that is kept in dBW."], 629.1),
    "a count of units": ([f"{F};{P};{G};Units keyed together", "2437;27;8;2"], 1.258),
    "gains that refer to a dipole": ([*PROVEN, "The maker refers all gains to a dipole."], 1.032),
    "a power that is quadrupled": ([*PROVEN, "On 802.3bt it quadruples its power."], 6.291),
    "a column in dB": ([f"{F};{P};{G};Zuschlag (dB)", "2437;27;8;3"], 1.255),
    "a word on the next line": ([*BASE, f"{LONG} has four", "ports."], 2.516),
    "a level for each port": ([*BASE, "Those figures are for each branch."], 5.033),
    "beamforming": ([*BASE, "It uses beamforming."], 2.516),  # of four elements
    "a rule's number on a condition": ([*BASE, "When it is plugged in, it sends 30 dBm."], 1.255),
    "a result's number on the next line": ([*PROVEN, f"{LONG} steps up to", "35 dBm."], 3.969),
    "an ERP that equals the EIRP": ([*PROVEN, "Substitution gave 35 dBm ERP."], 1.032),
    "an ERP in words": (
        [f"{F};Radiated power (dBm);{S}", "2437;35;0.6291", "That power is the e.r.p."],
        1.032,
    ),
    "a power after a supply": ([*BASE, "Its PA has a 12 V supply and delivers 1 W."], 1.255),
    "an RF power in a list": ([*BASE, "Supply 12 V, RF output 30 dBm"], 1.255),
    "an upper limit": (["Mode;Upper limit (dBm)", "802.11b;30", "", *PROVEN], 1.255),
    "a spacing to a person": ([*FAR, "The spacing to the head is 0.2 m."], 1.255),
    "a manual's distance": ([*FAR, "The EUT is classified for use at 20 cm."], 1.255),
    "a bare correction": ([*PROVEN, "Sorry, it is 30, not 27."], 1.255),
    "a gain that was negative": (
        [f"{F};{P};{G}", "2437;30;-8", "It has 8 dB over isotropic."],
        1.255,
    ),
    "a field on a mode's row": (
        [f"{F};{P};{G};Field (dBuV/m)", "2437;10;0;134"],
        1.499,
    ),
    "a list of powers": ([*BASE, "Its steps are 0.25/0.5/1 W."], 1.255),
    "a part's description": ([*BASE, "It comes with PANEL,2G4,11DBI,RPSMA"], 1.255),
    "half a decibel": ([*BASE, "Some are 2½ dB hotter."], 1.119),
    "a sign for inches": ([*FAR, "A seat is 7½″ off."], 1.383),
    "a unit on the next line": ([*FAR, f"{LONG} allows twenty", "centimetres to a seat."], 1.255),
    "a value under a long one": (
        [*PROVEN, "", "Supply;from its mains adapter", "Boost;30 dBm"],
        1.255,
    ),
    "a gain that is received": ([*BASE, "Some customers receive the 11 dBi sector."], 1.255),
    "a receiver that sends": ([*BASE, "The home receiver drops from 30 dBm."], 1.255),
    "a share of the power": ([*PROVEN, "The control stood at 25% of full power."], 6.291),
    "half the distance": ([*PROVEN, "The stand puts the user at half the separation."], 6.291),
    "a level in 100 kHz": ([*PROVEN, "Levels were read in a 100 kHz window."], 629.1),
    "a density near a limit": ([*PROVEN, "Its neighbour adds 1.0 mW/cm2 there."], 1.629),
    "a count in Italian": ([f"{F};{P};{G};Moduli in funzione", "2437;27;8;2"], 1.258),
    "a trio": ([*BASE, "It has a trio of identical cards."], 1.887),
    "a remark in Spanish": ([*PROVEN, "El equipo de serie entrega dos vatios a la antena."], 6.291),
    "a remark in Chinese": ([*PROVEN, "量产版本的最大发射功率为2瓦。"], 6.291),
    "a footnote to the power": (
        [f"{F};Power† (dBm);{G}", "2437;27;8", "† Read at the left socket"],
        6.291,
    ),
    "a repeater's gain": ([f"{F};{P};{G}", "2437;-40;8", "", "System gain: 70 dB"], 1.255),
    "rows that are separate": (
        [f"{F};{P};{G}", "5220;27;8", "5785;27;8", "Each is a separate transmitter."],
        1.258,
    ),
    "the ground": ([*BASE, "Use the EPA factor: yes"], 0.6291 * 2.56),
    "a share on two lines": ([*PROVEN, f"{LONG} is at 52% of the", "public limit."], 1.149),
    "a quarter of a foot": ([*FAR, "Lips come to a quarter of a foot."], 8.646),
    "a loss for a length": (
        [
            f"{F};{P};{G};Loss (dB);{S}",
            "2437;30;8;3;0.6291",
            "The supplied cable has 3 dB per 100 ft.",
        ],
        1.255,
    ),
    "the other two": ([*BASE, "It feeds the other two radios."], 1.887),
    "a conducted power as the EIRP": ([*EIRP, "It gives 35 dBm conducted, into 3 dBi."], 1.255),
    "a range to program": ([f"{F};EIRP (dBm)", "960;31", "Program it from 150 to 960 MHz."], 1.252),
    "gains that are swapped": (
        [
            f"Radio;{F};{P};{G}",
            "A;2437;10;11",
            "A;5745;27;8",
            "It has 8 dBi at 2437 MHz, 11 dBi at 5745 MHz.",
        ],
        1.255,
    ),
    "a row of dots": ([*PROVEN, "", "Optional gain ........ 11"], 1.255),
    "a count of these": ([*BASE, "The host holds three of these cards."], 1.887),
    "a count of a model": ([*BASE, "The host holds three MG-5 cards."], 1.887),
    "a count after a harmless one": (
        [f"{F};{P};{G}", "2437;24;8", "It has two ports. The host holds four cards."],
        1.261,
    ),
    "a count on the twelfth row": (
        [f"Mode;{F};{P};{G};Layout", *["a;2437;10;8;2 ports"] * 11, "b;2437;27;8;2 ports"],
        1.258,
    ),
    "a reduced power": ([*PROVEN, "It was set to a quarter of normal output."], 6.291),
    "a band in words": (
        [*PROVEN, "It also sends half a watt at 915 megahertz, into 8 dBi."],
        0.629 + 1.029,
    ),
    "a share of what is permitted": (
        [*PROVEN, "Its modem uses up 52 percent of the permissible value."],
        1.149,
    ),
    "a duty with no reason": ([*DUTY, "What ships now is keyed nearly all day."], 1.989),
    "5 and 6 GHz": ([f"{F};{P};{G}", "5180;27;8", "5955;27;8"], 1.258),
    "an old interlock": (
        [*TWO_RADIOS, "Rev A: WLAN and LTE cannot transmit simultaneously."],
        1.258,
    ),
    "gains over a dipole": (
        [f"{F};{P};Antenna gain (dB)", "2437;27;8", "Figures are referred to a dipole."],
        1.032,
    ),
    "a full reflection": ([*BASE, "Assume total reflection."], 0.6291 * 4),
    "two radios side by side": (
        [f"{F};{P};Frequency 2 (MHz);Second power (dBm);{G}", "2437;27;5785;26.9;8"],
        1.258,
    ),
    "rows that may be on at once": (
        [f"Mode;{F};{P};{G}", "Left;2437;27;8", "Right;2437;27;8", "They work in parallel."],
        1.258,
    ),
    "an unused loss beside an EIRP": (
        [f"{F};EIRP (dBm);{G};Loss (dB)", "2437;35;8;3", "That cable is only for the chamber."],
        1.255,
    ),
}

WEAK = "802.11g;2437;30;3"  # 33 dBm EIRP, with a power above that of the first mode
# Each has a word that excuses a number elsewhere.
OVER |= {
    "Tx beside Rx": ([*PROVEN, "Optional dish (Tx/Rx): 11 dBi"], 1.255),
    "two powers and a slash": ([*PROVEN, "It has two steps, 20 dBm / 30 dBm."], 1.255),
    "two gains and a slash": ([*PROVEN, "It comes with 8dBi/11dBi."], 1.255),
    "a limit that the device sets": ([*PROVEN, "It limits its output to 30 dBm."], 1.255),
    "a distance that complies": ([*FAR, "It complies with the limits at 20 cm."], 1.255),
    "a density against its limit": (
        [*PROVEN, "Its neighbour makes 0.8 mW/cm2 against a limit of 1."],
        1.429,
    ),
    "a power on PoE": ([*PROVEN, "On PoE it gives 30 dBm."], 1.255),
    "a bound on the power": ([*PROVEN, "Boost: < 30 dBm"], 1.255),
    "a power into a load": ([*PROVEN, "It gives 1 W into a 50 ohm load."], 1.255),
    "a margin to add": ([*PROVEN, "A production margin of 3 dB applies."], 1.255),
    "a gain before an uncertainty": ([*PROVEN, "A stage adds 3 dB. Uncertainty is 1 dB."], 1.255),
    "a total of chains": ([*PROVEN, "It has a total of 4 chains."], 2.516),
    "another mode's power": ([*BASE, WEAK, "Some 802.11b units give 30 dBm."], 1.255),
    "one antenna for all": ([*BASE, WEAK, "The 8 dBi whip serves in all modes."], 1.255),
    "a shared antenna": ([*PROVEN, "The dish that is shared with Bluetooth has 11 dBi."], 1.255),
    "a number of radios": ([f"{F};{P};{G};No. of cards", "2437;27;8;2"], 1.258),
    "another's equal share": ([*PROVEN, "The other module is at 63% of the limit."], 1.259),
    "a reason for something else": ([*DUTY, "It uses the IEEE protocol of its time."], 1.989),
    "a second radio in a band": ([*PROVEN, "It has a second 2.4 GHz radio."], 1.258),
    "one reflection of two": ([*BASE, "Ground reflection applies, with no reflection else."], 1.61),
}


@pytest.mark.parametrize(("lines", "ratio"), OVER.values(), ids=OVER)
def test_a_number_blocks_a_pass_in_any_spelling(lines, ratio):
    found = revision(lines)
    question = next(each for each in found.asked if each.taken is None)
    assert (found.calculated.verdict, found.assessment.verdict) == ("pass", "evaluate")
    answered = (revision(lines, answers={question.id: each.key}) for each in question.answers)
    ratios = [each.assessment.worst_ratio for each in answered]
    assert any(each == pytest.approx(ratio, rel=0.005) for each in ratios), ratios


@pytest.mark.parametrize(
    "lines",
    [
        [*BASE, "It is worn on the wrist."],
        [*BASE, "That gain is of a single patch."],
        ["Frequency: 5625 MHz", "Peak power: 0.25 MW", "Gain: 30 dBi"],
        [f"{F};{P};{G}", "2437;2;0", "The highest reading was 2.0 W/kg."],
        [f"{F};{P};{G}", "2437;2;0", *(f"Source {n}: 0.00{n}3 mW/cm2" for n in range(10, 80))],
        [f"{F};EIRP (dBm);Separation;{S}", "2437;35;20;0.6291", "Drawings are all in millimetres."],
        [*PROVEN, f"{LONG} has antenna gain of 8 dB over a", "half-wave dipole."],
        [f"{F};EIRP (dBm);Building loss (dB);Net EIRP (dBm);{S}", "2437;38;12;26;0.0792"],
        [f"{F};EIRP (dBm);Distance", "2437;35;20", "Lengths are given as mm here."],
        ["Controlled environment", f"{F};EIRP (dBm)", "2437;38"],
        [*TWO_RADIOS, "The radios are not able to work at the same time as a rule."],
    ],
)
def test_a_credit_that_is_not_plainly_stated_lets_nothing_pass(lines):
    assert revision(lines).assessment.verdict == "evaluate"


@pytest.mark.parametrize(
    "lines",
    [
        ["Allowed: 1 mW/cm2 from 1500 to 10000 MHz", *PROVEN],
        [*BASE, "Its lowest setting is -40 dBm."],
        [*BASE, "The EIRP is 35 dBm, and the ERP 32.85 dBm."],
        [*BASE, "That is 3.2 W EIRP from 501 mW."],
        [*BASE, "The antenna's gain is 8 dB, or 6.31 as a numeric gain."],
        [f"{F};{P};Tolerance (dB);{G}", "2437;24;3;8", "Production varies by 3 dB."],
        [*BASE, "That gives 48.7 V/m, or 62.9% of the limit, or 6.29 W/m2."],
        [*BASE, "The limit is reached at 15.87 cm, and the near field ends at 1.96 cm."],
        [*DUTY, "", "Duty cycle: 25%"],
        [*BASE, "It has no beamforming. MIMO with 4 chains is not supported."],
        [*BASE, "The power after the amplifier is 27 dBm."],
        [f"{F};{P};{G}", "2437;24 / 24;8", "Both chains transmit."],
        [f"{F};{P};Directional gain (dBi)", "2437;27;8", "It uses beamforming."],
        [*BASE, "The gain is relative to an isotropic radiator, and not over a dipole."],
        [
            *BASE,
            "BLE, with its own table, has its gain at 11 dBi",
            "",
            f"Mode;{F};{P};{G}",
            "BLE;2440;0;11",
        ],
        [
            f"Mode;{F};{P};{G}",
            "802.11b;2437;27;8",
            "802.11a;5785;10;11",
            "",
            "Band (MHz);Gain (dBi)",
            "5785;11",
        ],
        [f"Mode;{F};{P};{G}", "LTE Band 2;1880;27;8", "LTE Band 4;1732;27;8"],
        [f"{F};{P};{G};Distance (cm)", "2437;27;8;20", "No SAR test is needed."],
        [*PROVEN, "No SAR test is needed."],
        ["Environment: occupational", f"{F};EIRP (dBm)", "2437;38"],
        [
            f"{F};EIRP (dBm);Duty (%);{S}",
            "2437;40;25;0.4974",
            "The protocol fixes that duty cycle.",
        ],
        [f"{F};EIRP (dBm);Distance (cm);{S}", "2437;38;300;0.005579"],
        [*BASE, "It is not evaluated from 30 to 6000 MHz."],
        [*BASE, "It is neither worn nor held."],
        [f"Mode;{F};{P};{G}", "802.11b;2437;24;8", "BLE;2440;9;8", "Each radio is at its most."],
        [*PROVEN, "Total (% of limit): 62.9"],
        [BASE[0], "802.11b;2 437;27;8"],
        [*BASE, "Toronto M3C 1W3", "Below 20 MHz: a power equal to or less than 1 W"],
        [*PROVEN, "Powers include the 3 dB production tolerance. It prints at 150 mm/s."],
        [*BASE, "It meets both sets of rules. Adding the three ratios gives less."],
        [*BASE, "Channels: 11 for 20 MHz, 7 for 40 MHz"],
        [f"Mode;{F};{P};{G};Result", "Cat-M1;1880;27;8;0.63"],
        [*BASE, "Power was measured at 23 °C and 45% RH.", "深圳市宝安区某某检测有限公司"],
        [*BASE, "Its four ports are switched in turn."],
        [*BASE, "It has four antennas.", "Power is the total of all chains."],
        [*BASE, "The antenna gain must not exceed that. A typo in the address is mended."],
        [*BASE, "The LED lamp has 9 W. Its aperture is 5 mm.", "1 mW/cm2 = 10 W/m2"],
        [f"Mode;{F};{P};{G}", "OFDM 40 MHz;5795;27;8"],
    ],
)
def test_what_the_modes_explain_raises_no_question(lines):
    found = revision(lines)
    assert (found.questions, found.assessment.verdict) == ((), "pass")


def test_a_table_of_a_rule_is_passed_over_unless_it_has_inputs():
    def markdown(heading):
        rows = [f"|Range (MHz)|{heading}|", "|-|-|", "|1500-3000|33|"]
        modes = [f"|{F}|EIRP (dBm)|", "|-|-|", "|2437|35|"]
        return "\n".join(["Thresholds", "", *rows, "", "Results", "", *modes])

    assert revision(markdown("Most (dB)")).assessment.verdict == "pass"
    assert revision(markdown("Antenna boost (dB)")).assessment.verdict == "evaluate"


@pytest.mark.parametrize(
    ("lines", "option"),
    [
        (OVER["a full reflection"][0], {"reflection": "none"}),
        (OVER["a range of distances"][0], {"distance": "50 cm"}),
        (["Controlled environment", f"{F};EIRP (dBm)", "2437;38"], {"environment": "occupational"}),
        (OVER["rows that may be on at once"][0], {"together": ["none"]}),
    ],
)
def test_an_option_settles_its_credit(lines, option):
    found = checked(read(table(*lines)), {"rules": "fcc", **option}).revision
    assert found.assessment.verdict == "pass"


@pytest.mark.parametrize(
    "other",
    [
        ["|Mode|Target (dBm)|", "|-|-|", "|802.11b|30|"],
        ["Each is under its limit.", "", "915 MHz, 28 dBm, 9 dBi."],
    ],
)
def test_only_a_table_of_limits_is_passed_over(other):
    modes = [f"|Mode|{F}|{P}|{G}|{S}|", "|-|-|-|-|-|", "|802.11b|2437|27|8|0.6291|"]
    assert revision("\n".join([*other, "", "Results", "", *modes])).assessment.verdict == "evaluate"


def test_a_value_after_a_colon_in_its_own_column_has_its_label_s_unit():
    lines = [
        "It sends at 2437 MHz.",
        "Conducted power (dBm)        : 30",
        "Antenna gain (dBi)           : 8",
        "Time-averaged EIRP (mW)      : 126.2",
        "S (mW/cm2)                   : 0.0251",
    ]
    assert not revision("\n".join(lines)).assessment.verdict.complies


def markdown(*lines):
    """Lines with semicolons as a Markdown document, each run of them a table."""
    text = "\n".join(f"|{line.replace(';', '|')}|" if ";" in line else line for line in lines)
    return f"{text}\n\n|-|-|\n"


SECOND_TABLES = {
    "a level beside its limit": ["Channel;Output power (dBm);Limit (dBm)", "6;29.8;30"],
    "a radio beside its threshold": [f"Radio;{F};ERP (mW);Threshold (mW)", "LTE;782;1500;1595"],
    "bands with a unit as headings": ["Antenna;2.4 GHz (dBi);5 GHz (dBi)", "Panel;14;16"],
    "a unit in the corner": ["Output power (dBm);CH 1;CH 6", "802.11b;27;29.8"],
    "a unit in the caption": ["Peak gain (dBi)", "", "Model;2.4 GHz;5 GHz", "Panel;14;16"],
    "a unit after a comma": ["Power, dBm", "", "Mode;2412 MHz;2437 MHz", "802.11b;27;29.8"],
    "a list of parts": ["Part;Qty", "Main board;1", "Radio card;3"],
    "a data sheet": ["Item;Min;Typ;Max;Unit;Remark", "Boost;-;30;-;dBm;None"],
    "a tune-up with no unit": ["Mode;Max. tune-up", "802.11b;30"],
    "a radio's round density": [f"Radio;{S}", "LTE;0.45"],
    "a power and a sensitivity": ["Item;Value", "Tx power / Rx sensitivity;30 dBm / -96 dBm"],
}


@pytest.mark.parametrize("lines", SECOND_TABLES.values(), ids=SECOND_TABLES)
def test_a_second_table_of_any_shape_blocks_a_pass(lines):
    assert revision(markdown(*PROVEN)).assessment.verdict == "pass"
    assert revision(markdown(*PROVEN, "", *lines)).assessment.verdict == "evaluate"


@pytest.mark.parametrize(
    "lines",
    [
        [f"Mode;{F};{P};{G}", "Sector 1;2437;27;8", "Sector 2;2437;27;8"],
        [f"Mode;{F};{P};{G}", "LTE B2 PCC;1880;27;8", "LTE B4 SCC;1732;27;8"],
        [f"Mode;{F};{P};{G}", "11n MIMO Ant 1;2437;27;8", "11n MIMO Ant 2;2437;27;8"],
        ["Radio 1", *BASE, "", "Radio 2", *BASE],
        [f"{F};{P};{G};Qty", "2412;27;8;1", "2437;27;8;2"],
        [f"{F};{P};{G};Number of channels", "2437;27;8;2"],
        [f"{F};{P};{G};Layout", "2437;27;8;4T4R"],
        ["Radio;WLAN;Zigbee", f"{F};2437;2480", "Power;27 dBm;500 mW", f"{G};8;8"],
    ],
)
def test_sources_that_a_table_numbers_are_not_taken_for_one(lines):
    assert not revision(lines).assessment.verdict.complies
