from tests.rules.case import Case
from tests.rules.epoch_cases import MIXED_2, MIXED_3, NAMES
from tests.support import V2, V3, plus_record, put, splice, with_record

# fmt: off

def last_epoch(second):
    return with_record(V3, "TIME OF LAST OBS", f"  2020     1     1     0{second // 60:6}{second % 60:13.7f}     GPS")


def with_glonass(slots):
    text = plus_record(put(MIXED_3, 2, 1, "R01"), "SYS / # / OBS TYPES", "R    7 L1C L2P C1C C1P C2P S1C S2P")
    return plus_record(plus_record(text, "GLONASS COD/PHS/BIS", ""), "GLONASS SLOT / FRQ #", slots)


def with_counts(first_count):
    text = V2
    for name in NAMES:
        text = plus_record(text, "PRN / # OF OBS", f"   {name}{first_count:6}" + "     4" * 6)
    return text


CLOCKED = put(V2, 8, 69, "-0.000123456")
CASES = [
    Case("promise/first-epoch", "error", put(V2, "FIRST OBS", 18, "3"), ("FIRST OBS", 1), "2020-01-03", V2),
    Case("promise/first-epoch", "warning", splice(V3, 1, 4), ("FIRST OBS", 1), "00:00:30", put(V3, 1, 21, "0.188")),
    Case("promise/last-epoch", "error", last_epoch(600), ("LAST OBS", 1), "cut short", last_epoch(119)),
    Case("promise/last-epoch", "warning", last_epoch(60), ("LAST OBS", 1), "00:01:30", last_epoch(90)),
    Case("promise/interval", "warning", put(V2, "INTERVAL", 5, "15"), ("INTERVAL", 1), "step is 30 s",
         put(V2, 1, 18, "1")),
    Case("promise/system", "warning", put(V2, 8, 33, "R"), ("VERSION", 41), "GLONASS", put(MIXED_2, 8, 33, "R")),
    Case("promise/satellite-count", "warning", with_record(V2, "# OF SATELLITES", "     9"), ("# OF SAT", 1),
         "have 3", with_record(V2, "# OF SATELLITES", "     3")),
    Case("promise/observation-counts", "warning", with_counts(5), ("PRN /", 7), "5 values of L1", with_counts(4)),
    Case("promise/glonass-slots", "warning", with_glonass("  1 R02 -4"), ("SLOT", 1), "R01", with_glonass("  1 R01  1")),
    Case("promise/clock-offsets", "warning", CLOCKED, (8, 1), "RCV CLOCK",
         with_record(CLOCKED, "RCV CLOCK OFFS APPL", "     0")),
    Case("promise/clock-offsets", "note", put(V3, 5, 42, "-0.000000002000"), (5, 1), "up to 2 ns",
         put(V3, 5, 42, " 0.000000000000")),
    Case("promise/clock-offsets", "warning", put(put(V3, 5, 42, " 0.000000002000"), 9, 42, "-0.000250000000"),
         (9, 1), "up to 0.25 ms", V3),
    Case("promise/future-data", "warning", put(V2, "PGM /", 41, "20000517"), ("PGM /", 41), "rollover",
         put(V2, "PGM /", 41, "20191231 1")),
]
