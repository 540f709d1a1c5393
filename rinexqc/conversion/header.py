"""The header of a converted file: what it must now say, and the record of what was done."""

import textwrap
from collections.abc import Iterator

from rinexqc.analysis.cc.marks import own_mark_text
from rinexqc.analysis.coverage import GpsPairs
from rinexqc.common.version import VERSION
from rinexqc.conversion.plan import Plan
from rinexqc.conversion.values import synthesis_column
from rinexqc.rinex.codes import Gps
from rinexqc.rinex.header import records
from rinexqc.rinex.header.header import Header
from rinexqc.rinex.header.line import HeaderLine, format_header_line

Overwrite = tuple[HeaderLine, int, str]  # a line, a column and the text to put there


def corrections(header: Header, types: tuple[str, ...], gps: GpsPairs) -> Iterator[Overwrite]:
    """What synthesis makes false in a header or an event. `types` are the GPS types in force."""
    target = synthesis_column(types)
    if header.version >= 300:
        for record in (records.TYPES_3, records.SCALE_FACTOR, records.PHASE_CENTER):
            for entry in header.entries(record):
                own = (
                    item for item in entry.codes() if entry.system == "G" and item.text == target
                )
                yield from ((item.line, item.column, "C2D") for item in own)
    synthesized = gps.by_prn(Gps.C1, Gps.P1, Gps.P2)
    for entry in header.entries(records.OBSERVATION_COUNTS):
        name = entry.head.content[3:6]
        if name[0] in "G " and name[1:].strip().isdecimal():
            for code, slot in zip(types, entry.slots(), strict=False):
                if code in (*Gps.P1.value, *Gps.P2.value, target):
                    count = min(synthesized[int(name[1:])], 99_999) if code == target else 0
                    yield slot.line, slot.column, f"{count:6}"


def converted_header(header: Header, plan: Plan, gps: GpsPairs) -> bytes:
    raw = {line.number: line.raw for line in header.lines}
    if plan.method == "synthesize":
        for line, column, text in corrections(header, header.types_of("G"), gps):
            old = raw[line.number]
            raw[line.number] = old[: column - 1] + text.encode() + old[column - 1 + len(text) :]
    added = [format_header_line(comment, records.COMMENT) for comment in _comments(plan, gps)]
    if plan.biases and header.version >= 300:
        for line in header.all(records.DCBS_APPLIED):
            if line.value("system") == "G":
                del raw[line.number]
        applied = f"G {'rinexqc ' + VERSION:17} {plan.biases.source[:40].rstrip(', ')}"
        added.append(format_header_line(applied, records.DCBS_APPLIED))
    *kept, end = raw.values()
    line_end = end[len(end.rstrip(b"\r\n")) :]
    return b"".join([*kept, *(line.encode("ascii", "replace") + line_end for line in added), end])


def _comments(plan: Plan, gps: GpsPairs) -> Iterator[str]:
    yield own_mark_text(plan.to, plan.method)
    texts = [f"GPS only: {plan.formula}", f"By rinexqc {VERSION}. For analysis; do not distribute."]
    if plan.biases:
        observed = gps.by_prn()
        applied = [f"G{p:02d}={ns:+.3f}" for p, ns in plan.biases.ns_by_prn.items() if observed[p]]
        texts += [f"Table: {plan.biases.source}", f"b in ns: {' '.join(applied)}"]
        days_by_prn = plan.biases.days_away_by_prn.items()
        farther = [
            f"G{p:02d} {n}" for p, n in days_by_prn if observed[p] and n > plan.biases.days_away
        ]
        texts += [f"Days to the measurement of {', '.join(farther)}"] if farther else []
    if plan.prns_without_bias:
        texts.append("No bias, unchanged: " + " ".join(f"G{p:02d}" for p in plan.prns_without_bias))
    for text in texts:
        yield from textwrap.wrap(text, 60, initial_indent=" ", subsequent_indent="  ")
