import gzip
import io
import zipfile

import hatanaka

from tests.rules.case import Case
from tests.support import V2, V3, line_of, put, sound, splice

PACKED = gzip.compress(V3.encode())
COMPACT = hatanaka.rnx2crx(V3)
HEADER = V3[: V3.index("> 2020")]
LATER = sound("3.04").replace("> 2020 01 01 00", "> 2020 01 01 01")


def zipped(*names):
    with zipfile.ZipFile(archive := io.BytesIO(), "w") as packer:
        for name in names:
            packer.writestr(name, "Read me" if name == "README" else V2)
    return archive.getvalue()


# fmt: off
CASES = [
    Case("file/not-rinex", "error", "", None, "empty", V2),
    Case("file/not-rinex", "error", "<!DOCTYPE html><title>404</title>", None, "HTML page", V2),
    Case("file/not-rinex", "error", "version https://git-lfs.github.com/spec/v1\n", None, "LFS", V2),
    Case("file/not-rinex", "error", gzip.compress(bytes(range(256))), None, "binary", PACKED),
    Case("file/not-rinex", "error", put(V2, "VERSION", 21, "N: GPS NAV DATA "), None, "navigation",
         put(V2, "VERSION", 21, "Observation     ")),
    Case("file/over-limit", "error", HEADER + "x" * 70_000, None, "limit of rinexqc", V3),
    Case("file/truncated", "error", splice(V3, 16, 1), (13, 1), "3 lines expected, 2 found", V3),
    Case("file/truncated", "error", splice(V2, 27, 2), (22, 1), "6 lines expected, 4 found", V2),
    Case("file/truncated", "error", V3[:-4], (13, 1), "inside a value", V3),
    Case("file/truncated", "error", V3[:400], None, "inside the header", V3),
    Case("file/truncated", "error", PACKED[:-8], None, "gzip stream", PACKED),
    Case("file/truncated", "error", COMPACT[: COMPACT.rindex("\n", 0, -1) + 1], None,
         "4 Compact RINEX lines expected, 3 found", COMPACT),
    Case("file/damaged-container", "error", PACKED[:-8] + bytes(8), None, "CRC", PACKED + bytes(8)),
    Case("file/damaged-compact", "error", put(COMPACT, 13, 2, "O"),
         (10 - 2, 4), f"line {line_of(COMPACT, 13)} of the compact text", COMPACT),
    Case("file/no-epochs", "error", HEADER, ("END OF", 61), "no readable epoch", V3),
    Case("file/joined", "error", V3 + LATER, (17, 1), "cat", V3),
    Case("file/unread-members", "warning", zipped("README", "a.20o"), None, "only a.20o", zipped("a.20o")),
    Case("file/unread-members", "error", zipped("a.20o", "b"), None, "not b", zipped("a.20o")),
    Case("file/trailing-bytes", "warning", PACKED + b"junk", None, "gzip", PACKED + bytes(512)),
    Case("file/joined", "error", V3[:-1] + LATER, (17, 1), "cat", V3),
]
