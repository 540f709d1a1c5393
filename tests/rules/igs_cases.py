import gzip
from datetime import datetime
from pathlib import Path

import hatanaka

from tests.rules.case import Case
from tests.support import V2, V3, put, sound, with_record, without

NEW, NEW_2 = (sound(version, start=datetime(2024, 1, 1)) for version in ("3.04", "2.11"))
ONLY_GPS = ("igs/new-station",)
HOUR, HOUR_3 = sound(epochs=120), sound("3.04", epochs=120)
LONGER, LATE = (
    sound("3.04", epochs=125),
    sound("3.04", epochs=119, start=datetime(2020, 1, 1, 0, 0, 30)),
)
NEW_HOUR = gzip.compress(
    hatanaka.rnx2crx(sound("3.04", epochs=120, start=datetime(2024, 1, 1))).encode()
)
LONG, NEW_LONG = (
    "SYNT00BEL_R_20200010000_01H_30S_GO.rnx",
    "SYNT00BEL_R_20240010000_01H_30S_GO.crx.gz",
)


def renamed(rule, old, new, says, severity="warning"):
    return Case(
        rule,
        severity,
        HOUR_3,
        None,
        says,
        HOUR_3,
        name=LONG.replace(old, new),
        near_miss_name=LONG,
    )


# fmt: off
CASES = [
    Case("igs/marker-name", "warning", with_record(NEW, "MARKER NAME", "synt"), ("MARKER NAME", 1), "upper case",
         with_record(NEW, "MARKER NAME", "SYNT00BEL"), also=ONLY_GPS),
    Case("igs/marker-name", "note", with_record(V2, "MARKER NAME", "On the roof"), ("MARKER NAME", 1), "roof", V2),
    Case("igs/domes-number", "warning", put(V2, "NUMBER", 6, "m"), ("NUMBER", 1), "DOMES", put(V2, "NUMBER", 6, "S")),
    Case("igs/marker-type", "note", without(NEW, "MARKER TYPE"), None, "GEODETIC", without(V3, "MARKER TYPE"), also=ONLY_GPS),
    Case("igs/marker-type", "warning", put(NEW, "MARKER TYPE", 1, "NON_GEODETIC"), ("MARKER TYPE", 1), "NON_GEODETIC", NEW, also=ONLY_GPS),
    Case("igs/observer", "note", put(NEW, "OBSERVER", 5, " "), ("OBSERVER", 1), "e-mail", put(V3, "OBSERVER", 5, " "),
         also=ONLY_GPS, options={"config": Path("own.toml")},
         files={"own.toml": 'format_version = 1\n[severity]\n"igs/observer" = "note"\n'}),
    Case("igs/new-station", "note", NEW_2, None, "3.04", V2),
    Case("igs/sampling", "warning", sound(interval_s=60), None, "60 s", sound(interval_s=15)),
    Case("igs/off-second", "note", put(NEW, 5, 23, "005"), (5, None), "5 ms", put(NEW, 5, 23, "001"), also=ONLY_GPS),
    Case("igs/completeness", "warning", HOUR, None, "120 of the 2,880", HOUR, name="synt0010.20o", near_miss_name="SYNT001A.20O"),
    Case("name/misleading-suffix", "warning", gzip.compress(HOUR.encode()), None, "Name it synt001a.20o.gz",
         gzip.compress(HOUR.encode()), name="synt001a.20o.Z", near_miss_name="synt001a.20o.gz"),
    Case("name/misleading-suffix", "warning", hatanaka.rnx2crx(HOUR_3), None, LONG[:-3] + "crx", HOUR_3, name=LONG),
    renamed("name/not-standard", "01H", "01X", LONG[:24]),
    renamed("name/not-standard", "SYNT00BEL", "synt00bel", LONG),
    renamed("name/not-standard", LONG, "synt001a.20o", "SYNT00XXX_R_20200010000_01H_30S_GO.rnx"),
    renamed("name/mismatch", "0010000", "0020000", LONG, "error"),
    renamed("name/mismatch", "0010000", "0010100", LONG),
    renamed("name/mismatch", "30S", "15S", LONG),
    renamed("name/mismatch", "GO", "EO", LONG),
    renamed("name/mismatch", "SYNT", "ELSE", "SYNT00XXX", "error"),
    Case("name/overrun", "warning", LONGER, (4 * 124 + 1, None), "Cut the file", sound("3.04", epochs=121), name=LONG),
    Case("name/late-start", "note", LATE, (1, None), "30 s late", HOUR_3, name=LONG),
    Case("name/not-an-igs-product", "note", NEW_HOUR, None, "R or S", NEW_HOUR, also=ONLY_GPS,
         name=NEW_LONG.replace("_R_", "_U_"), near_miss_name=NEW_LONG),
    Case("name/compression", "note", gzip.decompress(NEW_HOUR), None, "gzip", NEW_HOUR, also=ONLY_GPS,
         name=NEW_LONG[:-3], near_miss_name=NEW_LONG),
]
