"""What the network needs of one file: a few facts and hourly means, never its observations."""

from dataclasses import dataclass
from datetime import date

from rinexqc.analysis.cc.code_bias import HourlyDifferences
from rinexqc.common.vocabulary import Verdict
from rinexqc.engine.batch.work import Work
from rinexqc.engine.check import examine
from rinexqc.engine.judge import first_damage
from rinexqc.engine.settings.policy import Policy
from rinexqc.engine.targets import Target, is_passed_over
from rinexqc.facts.clock_pairs import ClockPairs
from rinexqc.facts.equipment import Equipment
from rinexqc.facts.file import File
from rinexqc.facts.identity import Identity
from rinexqc.facts.period import Period
from rinexqc.facts.pseudoranges import Pseudoranges
from rinexqc.facts.verdict import CcVerdict, Holding
from rinexqc.network.model import NetworkFile, Pair
from rinexqc.rinex.header import records

_PAIRS: dict[Holding, Pair] = {
    Holding.CC_PAIR: "cc",
    Holding.MADE_CC: "cc",
    Holding.ALL_THREE: "non-cc",
    Holding.P1_P2: "non-cc",
    Holding.MADE_NON_CC: "non-cc",
    Holding.C1_TRUE_P2: "c1-true-p2",
}


@dataclass(frozen=True, slots=True)
class Sample:
    file: NetworkFile
    day: date | None = None
    serial: str = ""
    differences: HourlyDifferences | None = None  # None if the file is left out
    is_damaged: bool = False
    tool_failed: bool = False


def sample_target(target: Target, policy: Policy) -> Sample | None:
    source, name = target.open()
    file = examine(source, name, policy)
    if is_passed_over(target, file.survey):
        return None
    header, damage, equipment = file.survey.header, first_damage(file), Equipment(file)
    holding = CcVerdict(file).decision.holding
    left_out = f"It is damaged: {damage}." if damage else _reason_to_leave_out(file)
    described = NetworkFile(
        path=target.path,
        station=Identity(file).station_code or target.path,
        receiver=equipment.receiver_name if header else None,
        style=equipment.receiver.style if equipment.receiver else "unknown",
        verdict=holding.verdict,
        pair="unusable" if damage else _PAIRS.get(holding, "unusable"),
        left_out=left_out,
        signals={} if damage else ClockPairs(file).by_system,
    )
    serial = header.value(records.RECEIVER, "serial") if header else ""
    differences = None if left_out else file.data.code_differences.hourly()
    return Sample(described, Period(file).day, serial, differences, is_damaged=bool(damage))


def failed_sample(path: str, cause: str) -> Sample:
    described = NetworkFile(
        path=path,
        station=path,
        receiver=None,
        style="unknown",
        verdict=Verdict.UNDETERMINED,
        pair="unusable",
        left_out=f"{cause}.",
    )
    return Sample(described, tool_failed=True)


def _reason_to_leave_out(file: File) -> str | None:
    equipment, ranges, cc = Equipment(file), Pseudoranges(file), CcVerdict(file)
    differences = file.data.code_differences
    if ranges.marks:
        return f"It was converted by {ranges.marks[-1].program}."
    if cc.decision.holding is Holding.UNKNOWN:
        return cc.decision.reason
    if cc.decision.holding is not Holding.ALL_THREE or not len(differences.hourly().prn):
        return "It does not have both C1 and P1 beside P2."
    if any(line.value("type") != equipment.receiver_name for line in equipment.later_receivers):
        return "Its receiver changes within the file."
    return None


SAMPLE = Work(sample_target, failed_sample)
