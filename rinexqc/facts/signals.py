"""Which signals contradict the others, and whether that leaves the station's data usable."""

from rinexqc.analysis.agreement.faults import Fault, FaultKind
from rinexqc.common.vocabulary import Severity
from rinexqc.facts.file import Subject, fact
from rinexqc.rinex.times import SECOND_NS

_FEW_SATELLITES = 3  # at a time
_RARE = 0.005  # of the signal's values
_FEW_RECORDS = 0.2  # of the signal's, while the fault lasts
_BRIEF_EPOCHS, _BRIEF_SHARE = 10, 0.1
_EDGE_NS = 600 * SECOND_NS  # a channel is known only for ten minutes at a time
_EDGE_EPOCHS = 4  # a run is this short if a window's end has cut it off


def _is_rate_of(doppler: Fault, phase: Fault) -> bool:
    """One tracking loop gives both, so they jump together."""
    own, other = doppler.diagnosis, phase.diagnosis
    is_pair = own.code[0] == "D" and (other.kind, other.code) == (own.kind, "L" + own.code[1:])
    return is_pair and set(doppler.satellites) <= set(phase.satellites)


class SignalFaults(Subject):
    @fact
    def faults(self) -> list[Fault]:
        """Without the jumps that are only the ends of another fault, or its Doppler."""
        faults = list(self.file.data.agreement.faults.values())
        edge_ns = max(_EDGE_NS, _EDGE_EPOCHS * (self.file.data.timeline.interval_ns or 0))

        def is_end_of(jump: Fault, other: Fault) -> bool:
            same_signal = (jump.system, jump.diagnosis.code) == (other.system, other.diagnosis.code)
            return (
                same_signal
                and other.diagnosis.kind is not FaultKind.JUMPS
                and other.first_ns - edge_ns <= jump.first_ns
                and jump.last_ns <= other.last_ns + edge_ns
            )

        return [
            fault
            for fault in faults
            if fault.diagnosis.kind is not FaultKind.JUMPS
            or not any(is_end_of(fault, other) or _is_rate_of(fault, other) for other in faults)
        ]

    def of(self, kind: FaultKind) -> list[Fault]:
        return [fault for fault in self.faults if fault.diagnosis.kind is kind]

    def are_few(self, satellites: float) -> bool:
        return satellites <= min(_FEW_SATELLITES, len(self.file.data.coverage.satellites()) // 2)

    def gravity(self, fault: Fault) -> Severity:
        """An error if it is in a code or a phase, on more than a few satellites, and lasts."""
        code, steps = fault.diagnosis.code, int(fault.steps.sum())
        is_narrow = (
            self.are_few(steps / fault.epochs) or steps < _FEW_RECORDS * fault.records_meanwhile
        )
        is_rare = steps < _RARE * self.file.data.coverage.total(fault.system, code)
        if fault.diagnosis.kind is FaultKind.JUMPS and is_narrow and is_rare:
            return Severity.NOTE  # near the horizon, many receivers do so
        is_brief = fault.epochs < min(_BRIEF_EPOCHS, _BRIEF_SHARE * len(self.file.data.timeline))
        return Severity.WARNING if code[0] == "D" or is_narrow or is_brief else Severity.ERROR
