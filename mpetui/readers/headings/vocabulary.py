"""The words of headings and sentences, in groups that mean the same.

To teach the readers a word in any language or script, add one line to `TRANSLATIONS`.
"""

import re

from mpetui.readers.headings.roles import Role

# A word or a phrase, and the English to read in its place, such as "功率": "power". Letter case
# does not matter. Whole words are matched, so each inflected form needs a line.
TRANSLATIONS = {
    "tastverhältnis": "duty cycle",
}


def words(text: str) -> frozenset[str]:
    return frozenset(text.split())


def _phrases(text: str) -> list[frozenset[str]]:
    return list(map(words, text.split(",")))


POWER = words("power powers pwr pout output conducted cond tuneup p pt pmax ptx reading")
RADIATED = words("eirp erp")
TOTAL = words("total sum summed combined aggregate")
TUNE_UP = words("tuneup")
# A power with one of these is an input, even if it is a total.
NOT_A_TOTAL = RADIATED | TUNE_UP | words("tolerance duty")
MAXIMUM = words("max maximum highest upper")
MINIMUM = words("min minimum lowest lower")
PEAK = words("peak pk")
AVERAGE = words("average avg av mean typical typ")
TARGET = words("target nominal rated declared")
MEASURED = words("measured measurement meas")
CORRECTED = words("result corrected final")
TOLERANCE = words("tolerance tolerances tol accuracy ±")
INCLUDING = words("including incl include includes included with plus w")
EXCLUDING = words("without excluding excl before")
LOSS = words("loss losses attenuation")
FREQUENCY = words("frequency frequencies freq fc")
DISTANCE = words("distance distances dist separation")
PERSON = words("user users body head person persons people public use human bystander")
CALCULATED = words("calculated calculation calculate calc computed predicted estimated evaluation")
SAFE = words("safe safety compliance compliant resulting controlled uncontrolled limit")
LIMIT = words("limit lim limits limitation threshold thresholds pth erpth")
RESULT = words("result results value values score exclusion mpe exposure")
WHOLE_GAIN = words("directional combined total effective net")
EXTRA_GAIN = words("array beamforming bf txbf amplifier amp pa booster")
CHANNELS = words("low mid middle high ch channel")
CHAIN = words("chain chains port ports antenna antennas tx stream streams")
DENSITY = words("density pd")
BAND = words("band bands")
ANTENNA = words("antenna ant")
PORT = words("chain port")
LEVEL = words("level measured")
KIND = words("type kind")
UNIT = words("unit units")
NUMERIC = words("numeric linear")
FRACTION = words("% fraction percent percentage")
ISOTROPIC = words("isotropic isotropically")
RELATIVE_TO = words("over re to relative")
TIME_AVERAGED = words("duty time frame")
EXEMPTION = words("exclusion exemption")
EXEMPT_LEVEL = words("level levels pmax erp")
PERMITTED = words("allowable allowed permissible permitted controlled uncontrolled")
SENDS = words("delivers delivering transmits transmitting emits")
SPACING = words("separation spacing step")
LOW_END = MINIMUM | words("low start from")
HIGH_END = MAXIMUM | words("high stop end to")
# A heading with one of these is not a result, even if it says "calculated".
INPUT = POWER | RADIATED | FREQUENCY | words("gain mode band")
# A heading with one of these holds a change to a power, and not the power.
ADJUSTMENT = words("factor scaling correction offset backoff reduction")
# A label with one of these gives a condition of exposure, as in "Exposure category: general".
CATEGORY = words("exposure category")
DOWNLINK = words("downlink dl")
# A loss or a duty cycle may be headed with these and still be the device's.
OF_THE_DEVICE = words("dc feeder feed line connector insertion system coax and transmission")
NOT_WORST_CASE = MINIMUM | words("test typical typ")
# Words that add nothing to a sentence, or to a label.
FILLER = words("is a note")
LABEL_FILLER = FILLER | words("was all for")
OFTEN_MISSPELT = words("numeric linear frequency antenna tolerance separation")

# Lengths
DISTANCE_SYMBOLS = words("r d")
REQUIRED_DISTANCE = MINIMUM | words("mpe required")
CALCULATED_LENGTH = (SAFE | CALCULATED) - {"evaluation"}
FIELD_TEST = words("test tested field")
# A length with one of these is not the distance to a person.
OTHER_LENGTH = words(
    "cable spacing height length size diameter dimension aperture wavelength mast thickness width"
    " channel far near between antennas margin"
)

# An amount or a column with one of these is neither an input nor a result that is recomputed.
OTHER_AMOUNT = words("uncertainty sensitivity bandwidth supply consumption spectral margin")
# The same for a column alone, since a sentence may have these words in passing.
OTHER = OTHER_AMOUNT | words(
    "verdict resulting allowed allowable permitted averaging setting index class bw width rx"
    " receive psd path return difference ppm reason rssi rate vswr"
)

# The roles of columns of text, each with the phrases that name it. The first that fits applies.
TEXT = {
    Role.CALIBRATION_DUE: _phrases(
        "calibration due, cal due, calibration expiry, next calibration"
    ),
    Role.NONE: _phrases("calibration"),
    Role.CHAINS: _phrases(
        "ntx, chains, streams, nss, n tx, number antennas, no antennas, number tx, no tx,"
        " number transmitters, tx paths, tx count, antenna count, chain count, elements"
    ),
    Role.NOTE: _phrases("note, notes, remark, remarks, comment, comments"),
    Role.MIMO: _phrases("mimo, correlation, correlated, beamforming, txbf, bf, cdd"),
    Role.ENVIRONMENT: _phrases("environment, exposure category, population"),
    Role.REFLECTION: _phrases("reflection"),
    Role.DATE: _phrases("date"),
    Role.OPERATOR: _phrases("operator, tested by, engineer"),
    Role.INSTRUMENT: _phrases("instrument, test equipment, meter serial"),
    Role.SERIAL: _phrases("serial, s n, dut"),
    Role.BENCH: _phrases("temperature, temp, voltage, test conditions, test condition"),
    Role.UNIT: _phrases("unit, units"),
    Role.CHAIN: _phrases("chain, port"),
    Role.CHANNEL: _phrases("channel, ch, chan"),
    Role.ANTENNA: _phrases("antenna, ant"),
    Role.MODE: _phrases("mode, modes, modulation, protocol, standard"),
    Role.RADIO: _phrases("radio, technology, transmitter, module, sector"),
}
# The usual words of headings. A heading with any other word is treated with more caution.
KNOWN = words(
    "rf tx transmit rms source based time averaged level to at of the per each in cable cycle"
    " fcc ic ised range band value density gain duty field strength test burst frame numeric"
    " factor radiated operating operation type center required main aux siso ratio worst case"
    " input prediction sar exemption assessment from separate e h f r d g s"
).union(
    *(POWER, RADIATED, TOTAL, MAXIMUM, MINIMUM, PEAK, AVERAGE, TARGET, MEASURED, CORRECTED),
    *(TOLERANCE, LOSS, FREQUENCY, DISTANCE, PERSON, CALCULATED, SAFE, LIMIT, RESULT),
    *(WHOLE_GAIN, CHANNELS, CHAIN),
    *(phrase for options in TEXT.values() for phrase in options),
)

# Words in sentences. Most are stems with several endings, and so they are patterns.
TEST_RANGE = re.compile(r"dbuv|field strength|emission|chamber")
OF_A_RULE = re.compile(
    r"threshold|exclusion|exempt|\b(?:limits?|when|if|unless|shall|formula\w*|determined|defined"
    r"|applies|applicable|in cases|guidance|where)\b"
)
HEDGE = re.compile(
    r"\b(?:typical\w*|usual\w*|normally|average|may|might|could|can be|e\.g|example|about"
    r"|approx\w*)\b"
)
# A loss or a duty cycle with one of these may not lower the power when the device is in use.
NOT_IN_USE = re.compile(r"\b(?:min\w*|includ\w+|net|already|not|test\w*|fixture)\b")
AT_ONCE = re.compile(
    r"simultaneous|at the same time|at once\b|concurrent|co-?transmi|co-?locat|always on"
    r"|(?:transmit|operat|work)\w* together|(?:transmit|operat)\w* in parallel"
)
TRANSMITS = re.compile(r"transmi|operat|work|active|\bon\b|\+|support|module|radio")
NEGATION = re.compile(r"\b(?:not|cannot|can't|never|no|n/a|unable|don't|doesn't|only one)\b")
# One of these weakens a negation, as in "not at once, except with BLE".
EXCEPTION = re.compile(r"\b(?:except|only if|other than|unless|exclud\w+|ruled out|prevent\w*)\b")
# A negation with one of these may be of something else, as in "was not tested at once".
NOT_OF_THE_DEVICE = re.compile(
    r"\b(?:verif\w+|evaluat\w+|test\w*|required|necessary|previous|earlier|could)\b"
)
PORTABLE = re.compile(
    r"sar (?:\w+ )?(?:is |are )?(?:exclusion|exempt|not required|not necessary)"
    r"|no sar|(?:excluded|exempt\w*) from sar|2\.1093"
    r"|62479|50663|for 1 ?- ?g sar|portable (?:device|exposure)|body.worn|wearable"
    r"|(?<!not )(?<!not be )(?<!never )(?<!neither )\bworn\b"
    r"|earbud|earphone|headset|wristband|hand-?held"
)
MOBILE = re.compile(r"mobile|62311|mw/cm|w/m|\bv/m")
GENERAL = re.compile(r"general|public|uncontrol")
OCCUPATIONAL = re.compile(r"occupational|(?<!un)control|workers?\b")
