from tests.rules.case import Case
from tests.support import V2, V3, blanked, plus_record, put, sound, splice

# RINEX 2 records whose second line is empty, since a CC receiver fills no P1.
EMPTY_ENDS = sound(
    receiver="ROGUE SNR-8000", style="cc", types=("L1", "L2", "C1", "P2", "S1", "P1")
)
HEADER, END, DATA = V3.partition("END OF HEADER\n")

# fmt: off
CASES = [
    Case("text/encoding", "warning", V2.encode("utf-16"), None, "UTF-16", V2),
    Case("text/line-ends", "warning", V2.replace("\n", "\r"), None, "bare CR", V2.replace("\n", "\r\n")),
    Case("text/end-mark", "warning", V2 + "\x1a", None, "Ctrl-Z", V2),
    Case("text/no-final-newline", "note", V3[:-1], (16, None), "no line end", V3),
    Case("text/final-lines-dropped", "warning", EMPTY_ENDS[:-1], (27, 1), "empty", EMPTY_ENDS,
         also=("observables/unused-type",)),
    Case("text/preamble", "warning", "From: a\nTo: b\n\n" + V2, ("From", 1), "line 3", V2),
    Case("text/empty-line", "warning", splice(V3, 3, 0, "\n"), (3, 1), "no record",
         blanked(V3, 6, V3.splitlines()[-1][:3])),
    Case("text/empty-line", "note", V3 + "\n", (17, 1), "follows the last epoch", V3),
    Case("text/tab", "warning", V2.replace("SYNT" + " " * 56, "SYNT" + "\t" * 7 + "    "),
         ("MARKER NAME", 5), "tab", V2),
    Case("text/non-ascii", "warning", plus_record(V2, "COMMENT", "1 \xb1 2"), ("\xb1", 3), "0xB1",
         plus_record(V2, "COMMENT", "1 +- 2 ~")),
    Case("text/long-line", "warning", put(V2, "INTERVAL", 81, "  "), ("INTERVAL", 81), "Blanks",
         put(V2, "INTERVAL", 80, " ")),
    Case("text/long-line", "warning", put(V2, 2, 81, "  "), (2, 81), "Blanks", put(V2, 3, 80, " ")),
    Case("text/decimal-comma", "error", HEADER + END + DATA.replace(".", ","), (1, 22), "locale",
         plus_record(V3, "COMMENT", "1,5")),
    Case("text/decimal-comma", "error", V2.replace("0.0500", "0,0500"), ("DELTA", 10), "comma", V2),
    Case("text/end-mark", "warning", V3 + "\0" * 300, None, "NUL", V3),
]
