"""One conversion: a pass to judge the file, then a pass to rewrite it."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from rinexqc.common.errors import RefusalError
from rinexqc.conversion.advice import distance_advice, lacking_advice
from rinexqc.conversion.header import converted_header, corrections
from rinexqc.conversion.model import Conversion
from rinexqc.conversion.plan import Plan, Request, plan_conversion
from rinexqc.conversion.undoing import remainder_warnings
from rinexqc.conversion.values import Converter
from rinexqc.engine.check import examine
from rinexqc.engine.overwriting import require_replaceable
from rinexqc.engine.settings.policy import Policy
from rinexqc.engine.targets import Target
from rinexqc.facts.file import File
from rinexqc.facts.pseudoranges import Pseudoranges
from rinexqc.rinex.codes import Gps
from rinexqc.rinex.names import says_compact
from rinexqc.rinex.observation.reader import Reader
from rinexqc.rinex.observation.writing import (
    copy_if_packed_as_named,
    in_form,
    require_usable,
    write_observations,
)
from rinexqc.rules.promise_times import ends_early


def convert_file(path: str, target: Path, request: Request, policy: Policy) -> Conversion:
    """Raises RefusalError, and writes nothing, if the file cannot be converted."""
    require_usable(path, target)
    source, name = Target(path).open_twice()
    file = examine(source, name, policy)
    if file.survey.header:
        require_replaceable(target, file, request.force)
    plan = plan_conversion(file, request)
    converter = Converter(plan)
    with Reader(source) as reader:
        if not (plan.method == "copy" and copy_if_packed_as_named(source, reader, target)):
            text = _converted_text(reader, file, plan, converter)
            write_observations(
                target, text if says_compact(target.name) else in_form(text, reader.form)
            )
    return Conversion(
        source=path,
        target=str(target),
        to=plan.to,
        method=plan.method,
        reason=plan.reason,
        formula=plan.formula,
        table=plan.biases.source if plan.biases else None,
        bias_days_away=_farthest_bias_days(file, plan),
        changed_records=converter.changed_records,
        blanked_records=converter.blanked_records,
        satellites_without_bias=[f"G{prn:02d}" for prn in plan.prns_without_bias],
        remarks=list(_remarks(file, plan)),
        c1_minus_p1=converter.differences(),
    )


def _farthest_bias_days(file: File, plan: Plan) -> int | None:
    days_by_prn = plan.biases.days_away_by_prn if plan.biases else {}
    observed = np.flatnonzero(Pseudoranges(file).gps.by_prn()).tolist() if days_by_prn else []
    return max((days_by_prn[prn] for prn in observed if prn in days_by_prn), default=None)


def _remarks(file: File, plan: Plan) -> Iterator[str]:
    yield from remainder_warnings(file, plan)
    if plan.biases:
        yield from plan.biases.remarks
        yield from distance_advice(file.references.biases, plan.biases)
        yield from lacking_advice(file.references.biases, plan.biases, plan.prns_without_bias)
    if ends_early(file):
        yield "The data end before TIME OF LAST OBS: the input may be cut short."
    if (
        plan.method == "table"
        and plan.to == "non-cc"
        and Pseudoranges(file).gps.count(Gps.P2_PRIME)
    ):
        yield "C2D keeps its name, but now matches C2W; SYS / DCBS APPLIED says so."


def _converted_text(
    reader: Reader, file: File, plan: Plan, converter: Converter
) -> Iterator[bytes]:
    ranges = Pseudoranges(file)
    assert reader.opening
    header = reader.opening.header
    yield from reader.opening.preamble
    if plan.method == "copy":
        yield from (line.raw for line in header.lines)
        yield from reader.data_text()
        return
    yield converted_header(header, plan, ranges.gps)
    for block in reader.blocks(systems="G", with_text=True):
        lines = block.lines
        text = lines.bytes.copy()
        converter.convert(block, text)
        for event in block.events if plan.method == "synthesize" else ():
            types = event.header.types_of("G") or block.layout.types_of("G")
            for line, column, new in corrections(event.header, types, ranges.gps):
                start = lines.starts[line.number - lines.first_number] + column - 1
                text[start : start + len(new)] = np.frombuffer(new.encode(), np.uint8)
        yield text[lines.starts[block.first_line] : lines.starts[block.end_line]].tobytes()
    if reader.flaws.stopped_reading:
        raise RefusalError("the input changed while it was being converted")
