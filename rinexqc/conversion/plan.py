"""Whether a file can be converted, and how."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from rinexqc.analysis.coverage import ANY_P2
from rinexqc.common.errors import RefusalError
from rinexqc.common.vocabulary import CC_WORDS, Convention, Method
from rinexqc.conversion.advice import lacking_advice
from rinexqc.engine.judge import first_damage
from rinexqc.facts.equipment import Equipment
from rinexqc.facts.file import File
from rinexqc.facts.period import Period
from rinexqc.facts.pseudoranges import Pseudoranges
from rinexqc.facts.verdict import MAJORITY, CcVerdict, Holding
from rinexqc.reference.biases.table import Biases
from rinexqc.rinex.codes import Gps
from rinexqc.rinex.flaws import Flaw
from rinexqc.rinex.input.members import require_one_member

_WITH_C1, _WITH_P1 = (Gps.C1, *ANY_P2), (Gps.P1, *ANY_P2)
# What a table conversion shifts. b is added on the way to non-CC, and subtracted on the way to CC.
_SHIFTED: dict[tuple[Holding, str], tuple[Gps, ...]] = {
    (Holding.CC_PAIR, "non-cc"): _WITH_C1,
    (Holding.ALL_THREE, "cc"): _WITH_P1,
    (Holding.P1_P2, "cc"): _WITH_P1,
    (Holding.C1_TRUE_P2, "cc"): _WITH_P1,
    (Holding.C1_TRUE_P2, "non-cc"): (Gps.C1,),
}


@dataclass(frozen=True, slots=True)
class Request:
    """What the user asked for. `assume` states the class of a receiver that has none."""

    to: Convention
    method: Method | None = None
    assume: Convention | None = None
    force: bool = False


@dataclass(frozen=True, slots=True)
class Plan:
    to: Convention
    method: Literal["synthesize", "table", "copy"]
    reason: str
    formula: str | None = None
    shifted: tuple[Gps, ...] = ()
    spares_records_with_p1: bool = False  # in a CC file, these have a true P1 and P2 already
    biases: Biases | None = None
    prns_without_bias: tuple[int, ...] = ()


def plan_conversion(file: File, request: Request) -> Plan:
    """Raises RefusalError with the cause if the file cannot be converted."""
    require_one_member(file.flaws)
    if damage := first_damage(file):
        raise RefusalError(f"the input is damaged: {damage}")
    if file.flaws.count(Flaw.TAB) > sum(b"\t" in line.raw for line in file.header.lines):
        raise RefusalError("the data have tabs in place of blanks; run `rinexqc fix` first")
    holding, to = _holding(file, request), request.to
    shifted = _SHIFTED.get((holding, to)) or _shifted_after_conversion(file, to)
    if shifted is None:
        return Plan(to, "copy", f"It is already in the {CC_WORDS[to]} convention.")
    can_synthesize = holding is Holding.ALL_THREE
    if request.method == "synthesize" and not can_synthesize:
        cause = (
            "needs C1, P1 and P2, as the receiver gave them" if to == "cc" else "leads only to CC"
        )
        raise RefusalError(f"synthesis {cause}; use --method table")
    if request.method:
        reason = "The method was asked for."
    elif can_synthesize:
        reason = "C1, P1 and P2 are all filled, so no table is needed."
    elif to == "cc":
        reason = "P2' cannot be formed from this file's own C1 and P1, so a table is needed."
    else:
        reason = "Only a table leads to the non-CC convention."
    if can_synthesize and request.method != "table":
        return Plan(to, "synthesize", reason, "P2' = C1 + (P2 - P1); P1 blanked")
    return _table_plan(file, to, shifted, reason)


def _holding(file: File, request: Request) -> Holding:
    decision = CcVerdict(file).decision
    if request.assume and decision.lacks_class:
        return Holding.CC_PAIR if request.assume == "cc" else Holding.C1_TRUE_P2
    if decision.holding in (Holding.UNKNOWN, Holding.NO_PAIR, Holding.NO_GPS):
        hint = " State its class with --assume cc or --assume non-cc." * decision.lacks_class
        raise RefusalError(f"the verdict is {decision.holding.verdict}. {decision.reason}{hint}")
    is_cc = decision.holding is Holding.CC_PAIR
    if request.assume and not Pseudoranges(file).marks and (request.assume == "cc") != is_cc:
        raise RefusalError(f"--assume {request.assume} contradicts the file. {decision.reason}")
    return decision.holding


def _shifted_after_conversion(file: File, to: Convention) -> tuple[Gps, ...] | None:
    """A converted file holds a matching pair, whatever its receiver: both members move."""
    ranges = Pseudoranges(file)
    if not ranges.marks:
        return None
    mark = ranges.marks[-1]
    if mark.assumed:
        raise RefusalError(f"{mark.program} has applied code biases, and does not say which")
    if mark.to == to:
        raise RefusalError(f"{mark.program} has already converted it to {CC_WORDS[to]}")
    return _WITH_P1 if ranges.gps.share_with_p2(Gps.P1) > MAJORITY else _WITH_C1


def _table_plan(file: File, to: Convention, shifted: tuple[Gps, ...], reason: str) -> Plan:
    period, ranges = Period(file), Pseudoranges(file)
    assert period.day
    biases = file.references.biases.to_apply(period.day)
    observed = np.flatnonzero(ranges.gps.by_prn()).tolist()
    without_bias = tuple(prn for prn in observed if prn not in biases.ns_by_prn)
    if len(without_bias) == len(observed):
        advice = " ".join(lacking_advice(file.references.biases, biases, without_bias))
        raise RefusalError(f"no biases for any of its satellites in {biases.source}. {advice}")
    names = dict.fromkeys(kind.name[:2] for kind in shifted if ranges.gps.count(kind))
    formula = ", ".join(f"{name} {'-' if to == 'cc' else '+'} b" for name in names)
    spares = shifted == _WITH_C1 and Equipment(file).style == "cc"
    return Plan(
        to, "table", reason, f"{formula}; b = P1 - C1", shifted, spares, biases, without_bias
    )
