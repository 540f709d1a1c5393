from tests.rules.case import Case
from tests.support import V2, V3, plus_record, put, with_event, with_record

XYZ, FIRST, SHIFT = "APPROX POSITION XYZ", "TIME OF FIRST OBS", "SYS / PHASE SHIFT"
MIXED = put(V3, "VERSION", 41, "M")
ZEROS = with_record(V3, XYZ, f"{0:14.4f}" * 3)
ELEVEN = "".join(f" G{prn:02d}" for prn in range(1, 12))


def long_shift(count):
    first = f"G L1C  0.25000  {count}{ELEVEN[:40]}".ljust(60) + SHIFT + "\n"
    return with_record(V3, SHIFT, first + (" " * 18 + ELEVEN[40:]).ljust(60))


# fmt: off
CASES = [
    Case("record/unreadable-number", "error", put(V2, XYZ, 20, "x"), (XYZ, 15), "y in APPROX",
         with_record(V2, XYZ, "  4027881.       306998.      4919499.")),
    Case("record/unreadable-number", "warning", with_event(V3, ("thirty", "INTERVAL")), (6, 1), "'thirty'",
         with_record(V3, "INTERVAL", "    30.0000")),
    Case("record/misplaced-number", "warning", with_record(V2, XYZ, "4027881.0 306998.0 4919499.0"), (XYZ, 1),
         "14, 28 and 42", V2),
    Case("record/invalid-value", "warning", put(V2, "WAVELENGTH", 6, "3"), ("WAVELENGTH", 1), "1 or 2",
         put(V2, "WAVELENGTH", 12, "2")),
    Case("record/invalid-value", "error", with_record(V3, "SYS / SCALE FACTOR", "G    5"), ("SCALE", 3), "1000",
         with_record(V3, "SYS / SCALE FACTOR", "G   10   1 S1C")),
    Case("record/list", "warning", long_shift(12), (SHIFT, 17), "12, but lists 11", long_shift(11)),
    Case("record/overflow", "error", with_record(V2, XYZ, "4027881.12345678306998.123456784919499.12345678"), (XYZ, 1),
         "x overflows its columns by 2", with_record(V2, XYZ, "4027881.123456306998.12345674919499.123456")),
    Case("record/orphan-line", "warning", plus_record(V3, SHIFT, " " * 19 + "G31"), ("G31", 1), "continues no list",
         long_shift(11)),
    Case("record/time", "warning", put(V2, FIRST, 3, "  20"), (FIRST, 1), "two-digit year 20", V2),
    Case("record/time", "warning", with_record(V2, FIRST, "  2019    12    31    23    59   60.0000000"),
         (FIRST, 31), "second 60", V2),
    Case("record/time-system", "warning", put(MIXED, FIRST, 49, "   "), (FIRST, 49), "mixed", put(V3, FIRST, 49, "   ")),
    Case("record/creation-date", "note", put(V3, "PGM /", 41, "2 Jan 2020          "), ("PGM /", 41), "yyyymmdd",
         put(V2, "PGM /", 41, "2 Jan 2020          ")),
    Case("record/leap-seconds", "warning", with_record(V3, "LEAP SECONDS", "    17"), ("LEAP", 1), "was 18",
         with_record(V3, "LEAP SECONDS", f"{4:6}{'':18}BDS")),
    Case("position/placeholder", "warning", ZEROS, (XYZ, 1), "placeholder", with_record(ZEROS, "MARKER TYPE", "SPACEBORNE")),
    Case("position/off-earth", "error", put(V2, XYZ, 3, " "), (XYZ, 1), "below", put(V2, XYZ, 6, "9")),
    Case("position/large-offset", "warning", put(V2, "DELTA", 7, "216"), ("DELTA", 1), "216", put(V2, "DELTA", 9, "2")),
]
