from tests.rules.case import Case
from tests.support import V2, V3, plus_record, put, sound, splice, with_event, with_record, without

V4 = sound("4.00")
TYPES_2, TYPES_3 = "# / TYPES OF OBSERV", "SYS / # / OBS TYPES"
CODES = " L1C L2W C1C C1W C2W S1C S2W"
UNUSED = ("observables/unused-type",)


def beidou(version):
    return plus_record(sound(version), TYPES_3, "C    1 C1I").replace(" G    ", " M    ", 1)


def comment_second(text):
    return splice(text, "PGM /", 0, f"{'':60}COMMENT\n")


# fmt: off
CASES = [
    Case("header/missing-record", "warning", without(V2, "OBSERVER"), None, "OBSERVER / AGENCY",
         without(V2, "INTERVAL")),
    Case("header/missing-record", "warning", without(sound("2.10"), "WAVELENGTH"), None, "2.10",
         without(V2, "WAVELENGTH")),
    Case("header/missing-record", "error", without(V3, TYPES_3), None, TYPES_3, V3),
    Case("header/no-end", "error", without(V2, "END OF"), (" 20  1  1", 1), "END OF HEADER", V2),
    Case("header/misspelt-label", "warning", V2.replace("REC # /", "REC# /"), ("REC#", 61),
         "REC # / TYPE / VERS", V3.replace("PHASE SHIFT", "PHASE SHIFTS")),
    Case("header/misspelt-label", "warning", V2.replace(TYPES_2, " " + TYPES_2), (TYPES_2, 62),
         "column 62", V2),
    Case("header/unknown-label", "warning", plus_record(V2, "WEATHER", "fine"), ("WEATHER", 61),
         "'WEATHER'", plus_record(V2, "COMMENT", "fine")),
    Case("header/version", "error", put(V2, "VERSION", 6, "3.04"), ("VERSION", 1), "read as 2.11",
         put(V2, "VERSION", 6, "2.12")),
    Case("header/version", "warning", put(V3, "VERSION", 6, "3.09"), ("VERSION", 1), "3.09", V3),
    Case("header/order", "warning", comment_second(V4), ("PGM /", 1), "RINEX 4", comment_second(V3)),
    Case("header/repeated-record", "warning", plus_record(V2, "MARKER NAME", "ELSE"), ("ELSE", 1),
         "another value", plus_record(V2, "COMMENT", "SYNTHETIC DATA, NOT A REAL STATION")),
    Case("header/record-of-other-version", "warning", plus_record(V3, "DOI", "https://doi.org/x"),
         ("DOI", 61), "3.04 has no DOI", plus_record(V4, "DOI", "https://doi.org/x")),
    Case("types/count", "error", put(V2, TYPES_2, 6, "5"), (TYPES_2, 1), "5, but 7 are listed", V2),
    Case("types/count", "error", put(V3, TYPES_3, 6, "8"), (TYPES_3, 4), "read as 7", V3),
    Case("types/unknown-code", "warning", beidou("3.03"), ("C1I", 8), "Write C2I", beidou("3.02"),
         also=UNUSED),
    Case("types/unknown-code", "warning", sound("2.10").replace("S2", "S5"), ("S5", 47), "2.11",
         V2.replace("S2", "S5")),
    Case("types/unknown-system", "error", plus_record(V3, TYPES_3, "M    1 C1C"), ("M    1", 1),
         "'M'", V3, also=UNUSED),
    Case("types/repeated-code", "error", V2.replace("S2", "S1"), (TYPES_2, 47), "S1", V2),
    Case("types/misplaced-code", "warning", with_record(V2, TYPES_2, "     7 L1 L2 C1 P1 P2 S1 S2"),
         (TYPES_2, 8), "L1", V2),
    Case("types/count", "error", with_event(V3, ("G    6" + CODES, TYPES_3)), (6, 4), "6, but 7",
         with_event(V3, ("G    7" + CODES, TYPES_3))),
    Case("header/misspelt-label", "warning", V3.replace("G    7 L1C", " G    7 L1C"), (TYPES_3, 62), "62", V3),
    Case("header/misspelt-label", "warning", " " + V2, ("VERSION", 62), "62", V2),
    Case("header/misspelt-label", "warning", V2.replace("     7    L1", "    7    L1"), (TYPES_2, 60), "60", V2),
    Case("header/misspelt-label", "warning", V2.replace("2002    ", " 2002    "), ("ANT #", 62), "62", V2),
]
