"""The ways in which a signal can be wrong, and where each was seen."""

from dataclasses import dataclass, field
from enum import Enum, auto

import numpy as np

from rinexqc.analysis.agreement.contents import Content
from rinexqc.analysis.robust import median
from rinexqc.analysis.windows import PRN_SLOTS, Grid, Window
from rinexqc.rinex.flaws import Place
from rinexqc.rinex.input.lines import Floats, Integers, Mask


class FaultKind(Enum):
    REVERSED = auto()
    SCALED = auto()
    CHANNEL = auto()
    EXCHANGED = auto()
    COPIED = auto()
    FROZEN = auto()
    JUMPS = auto()


@dataclass(frozen=True, slots=True)
class Diagnosis:
    """What is wrong with one signal. Only the details of its kind are given."""

    kind: FaultKind
    code: str
    content: Content | None = None  # what the column holds instead
    partner: str | None = None  # the column that it was exchanged with or copied from
    channel: int | None = None


@dataclass(frozen=True, slots=True)
class Sighting:
    """A diagnosis within one window."""

    diagnosis: Diagnosis
    steps: Mask  # [satellite, epoch]: from the epoch before to this one
    sizes_m: Floats | None = None  # of jumps


@dataclass(slots=True)
class Fault:
    """A diagnosis over the whole file."""

    system: str
    diagnosis: Diagnosis
    place: Place
    first_ns: int
    last_ns: int
    epochs: int = 0
    steps: Integers = field(default_factory=lambda: np.zeros(PRN_SLOTS, np.int64))  # by PRN
    records_meanwhile: int = 0  # of the signal, sound or not, at the epochs with the fault
    size_m: float = 0.0  # of a typical jump

    @property
    def satellites(self) -> list[str]:
        return [f"{self.system}{prn:02d}" for prn in np.flatnonzero(self.steps)]


class Faults(dict[tuple[str, Diagnosis], Fault]):
    """Memory grows with the kinds of fault, not with their extent."""

    def add(self, window: Window, grid: Grid, sighting: Sighting) -> None:
        diagnosis, steps = sighting.diagnosis, sighting.steps.copy()
        steps[:, : window.context] = False
        epochs = np.flatnonzero(steps.any(axis=0))
        if not len(epochs):
            return
        if (fault := self.get((grid.system, diagnosis))) is None:
            # A wrong value begins a wrong step; a jump or a repeat shows at the step's end.
            first = int(epochs[0]) - (diagnosis.kind not in (FaultKind.JUMPS, FaultKind.FROZEN))
            place = grid.place(int(steps[:, epochs[0]].argmax()), first, diagnosis.code)
            fault = Fault(grid.system, diagnosis, place, int(window.time_ns[first]), 0)
            if sighting.sizes_m is not None:
                fault.size_m = median(sighting.sizes_m)
            self[grid.system, diagnosis] = fault
        fault.last_ns = int(window.time_ns[epochs[-1]])
        fault.epochs += len(epochs)
        fault.steps[grid.prns] += steps.sum(axis=1)
        fault.records_meanwhile += int(
            grid.filled[grid.types.index(diagnosis.code)][:, epochs].sum()
        )
