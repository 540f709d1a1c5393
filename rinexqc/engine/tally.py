"""The counts of a run."""

from collections import Counter
from dataclasses import dataclass

from rinexqc.common.vocabulary import Kind, Verdict
from rinexqc.model import FileReport, Summary


@dataclass(frozen=True, slots=True)
class PassedOver:
    """A file in a folder that is of no kind that was asked for."""

    kind: Kind | None  # None if it is of no kind that rinexqc can check


class Tally:
    """Builds a summary while reports stream past."""

    def __init__(self) -> None:
        self._counts: Counter[str] = Counter()
        self._verdicts: Counter[Verdict] = Counter()
        self._passed_over: Counter[Kind | None] = Counter()

    def add(self, report: FileReport | PassedOver | None) -> None:
        if not isinstance(report, FileReport):
            self._counts["passed_over"] += 1
            self._passed_over[report.kind if report else None] += 1
            return
        self._counts["passed" if report.status == "pass" else "failed"] += 1
        self._counts["tool_failures"] += report.tool_failed
        self._verdicts[report.cc.verdict] += 1

    def summary(self) -> Summary:
        verdicts = {
            verdict: self._verdicts[verdict] for verdict in Verdict if self._verdicts[verdict]
        }
        kinds = {kind: self._passed_over[kind] for kind in Kind if self._passed_over[kind]}
        return Summary(**self._counts, passed_over_kinds=kinds, verdicts=verdicts)
