from tests.rules.case import Case
from tests.rules.text_cases import EMPTY_ENDS
from tests.support import V2, V3, put, sound, splice, with_event

COMMENT = ("spliced", "COMMENT")
DATA_3 = V3.splitlines(keepends=True)[-16:]
SECOND, THIRD = "".join(DATA_3[4:8]), "".join(DATA_3[8:12])
NAMES = [line[:3] for line in DATA_3[1:4]]
AT_SECOND_60 = put(V3, 9, 17, "00 60")
MIXED_2, MIXED_3 = put(V2, "VERSION", 41, "M"), put(V3, "VERSION", 41, "M")
SLIP = DATA_3[0][:31] + "6  1\n" + NAMES[0] + "         1.000\n"
MARKER = next(line[:60] for line in V2.splitlines() if "MARKER NAME" in line)
_HEADER, _END, _DATA = V2.partition("END OF HEADER\n")
_OPENING, *_RECORD = _DATA.splitlines(keepends=True)[:3]
_LIST = "".join(f"G{prn:02d}" for prn in range(1, 13)) + "\n" + " " * 32 + "G13\n"
THIRTEEN = splice(V2, 1, 7, _OPENING[:29] + " 13" + _LIST + "".join(_RECORD) * 13)

# fmt: off
CASES = [
    Case("epoch/unreadable", "error", put(V2, 8, 5, "x"), (8, 1), "7 lines skipped", with_event(V2, COMMENT)),
    Case("epoch/unreadable", "error", put(V3, 5, 1, "<"), (5, 1), "4 lines skipped", splice(V3, 5, 0, SLIP)),
    Case("epoch/misaligned", "warning", put(V3, 5, 33, " 3 "), (5, 35), "columns", put(V3, 5, 8, " 1")),
    Case("epoch/impossible-time", "error", put(V2, 8, 5, "13"), (8, 2), "20 13  1", V2),
    Case("epoch/second-60", "warning", AT_SECOND_60, (9, 20), "next minute",
         V3),
    Case("epoch/second-60", "warning", AT_SECOND_60.replace("     GPS", "     GLO"), (9, 20), "next minute", V3),
    Case("epoch/unknown-flag", "error", put(V3, 5, 32, "7"), (5, 32), "flag 7", put(V3, 5, 32, "1")),
    Case("epoch/unreadable-clock", "error", put(V3, 5, 42, "n/a"), (5, 42), "'n/a'",
         put(sound("4.02"), 5, 58, "12345")),
    Case("epoch/satellite-count", "error", put(V3, 5, 35, "4"), (5, 33), "4, but 3", V3),
    Case("epoch/satellite-count", "error", put(V3, 5, 35, "2"), (5, 33), "2, but 3", V3),
    Case("epoch/satellite-count", "error", put(V2, 8, 32, "4"), (8, 30), "4, but 3", V2),
    Case("epoch/satellite-count", "error", put(V2, 8, 32, "2"), (8, 30), "2, but 3", V2),
    Case("epoch/satellite-count", "error", put(V2, 22, 32, "4"), (22, 30), "4, but 3", V2),
    Case("epoch/satellite-count", "error", splice(V2, 10, 1), (8, 30), "6 lines, but 5", V2),
    Case("epoch/event-count", "error", with_event(V3, COMMENT, count=2), (5, 33), "2 lines, but has 1",
         with_event(V3, flag=2)),
    Case("epoch/incomplete-event", "warning", with_event(V2, COMMENT, flag=3), (8, 29), "MARKER NAME",
         with_event(V2, (MARKER, "MARKER NAME"), flag=3)),
    Case("header/site-changed", "warning", with_event(V2, ("NEXT", "MARKER NAME"), flag=3), (9, 1),
         "From 2020-01-01 00:00:30", with_event(V2, (MARKER, "MARKER NAME"), flag=3)),
    Case("epoch/continuation", "warning", put(THIRTEEN, 2, 69, " 0.000123456"), (2, 36), "continuation", THIRTEEN),
    Case("satellite/unreadable", "warning", splice(V3, 2, 1, "G00          .000\n"), (2, 1), "no values", V3),
    Case("epoch/repeated", "warning", splice(V3, 9, 0, SECOND), (9, 2), "identical", V3),
    Case("epoch/conflicting", "error", put(splice(V3, 9, 0, SECOND), 10, 10, "000"), (9, 2), "conflicting", V3),
    Case("epoch/out-of-order", "error", splice(V3, 5, 8, THIRD + SECOND), (9, 2), "00 00 30", V3),
    Case("epoch/gaps", "note", splice(sound("3.04", epochs=200), 5, 4), (5, None), "1 epoch missing",
         put(V3, 5, 20, "29.997")),
    Case("satellite/unreadable", "error", put(V3, 2, 1, "X"), (2, 1), "'X", V3),
    Case("satellite/unreadable", "error", put(V2, 8, 37, "0x"), (8, 36), "'G0x'", put(V2, 8, 36, "  2")),
    Case("satellite/loose-name", "warning", put(MIXED_2, 8, 33, " "), (8, 33), "'01'", put(V2, 8, 33, " ")),
    Case("satellite/loose-name", "note", put(V3, 2, 1, "G 1"), (2, 1), "'G 1'", put(V2, 8, 33, "G 1")),
    Case("satellite/undeclared-system", "error", put(MIXED_3, 2, 1, "E"), (2, 1), "E", put(MIXED_2, 8, 33, "E")),
    Case("satellite/repeated", "error", put(V3, 3, 1, NAMES[0]), (3, 1), NAMES[0], V3),
    Case("satellite/unusual-number", "note", put(V3, 2, 1, "G45"), None, "G45", put(V3, 2, 1, "G32")),
    Case("satellite/system-of-later-version", "note", put(MIXED_2, 8, 33, "J01"), None, "QZSS",
         put(MIXED_2, 8, 33, "R01")),
    Case("epoch/stray", "error", put(V3, 13, 6, "1"), (13, 2), "2021-01-01", V3),
    Case("epoch/stray", "error", put(V2, 1, 3, "1"), (1, 2), "2021-01-01", V2),
    Case("epoch/out-of-order", "error", put(V3, 5, 15, "1"), (5, 2), "01 00 30", V3),
    Case("epoch/satellite-count", "error", splice(EMPTY_ENDS, 10, 0, "\n"), (8, 30), "but 7 follow", EMPTY_ENDS,
         also=("observables/unused-type",)),
    Case("epoch/satellite-count", "error", EMPTY_ENDS.replace("\n\n", "\n"), (1, 30), "empty lines", V2),
]
