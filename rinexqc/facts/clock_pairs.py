"""Each system's pair of pseudoranges, beside the pair that the IGS clocks refer to."""

from functools import reduce
from itertools import product
from typing import NamedTuple

import numpy as np

from rinexqc.analysis.cc.marks import correcting_program
from rinexqc.common.vocabulary import CC_WORDS, Kind
from rinexqc.common.wording import counted, listed
from rinexqc.facts.content import Content
from rinexqc.facts.file import Subject, fact
from rinexqc.facts.period import Period
from rinexqc.facts.pseudoranges import Pseudoranges
from rinexqc.facts.verdict import LARGE_MAJORITY, CcVerdict, Holding
from rinexqc.model import SystemSignals
from rinexqc.reference.clocks import CLOCK_REFERENCES, GPS_CC
from rinexqc.rinex.codes import SYSTEM_NAMES, Gps, band_of, frequency_hz, is_pseudorange
from rinexqc.rinex.input.lines import Integers

Codes = tuple[str, ...]
Counts = dict[str, Integers]  # of filled values, by the file's code and by PRN

_UPPER_BANDS_FROM_HZ = 1.4e9  # a pair needs one band on each side to remove the ionosphere
# The RINEX 2 codes that can mean only one signal. The others leave the tracking mode open.
_RINEX_2_SIGNALS = {
    "G": {"C1": "C1C", "CA": "C1C", "P1": "C1W", "P2": "C2W"},
    "R": {"C1": "C1C", "CA": "C1C", "P1": "C1P", "C2": "C2C", "CD": "C2C", "P2": "C2P"},
    "J": {"CA": "C1C"},
    "S": {"C1": "C1C"},
}
_GPS_P2_CODES = (*Gps.P2.value, *Gps.P2_PRIME.value)


class _Answer(NamedTuple):
    codes: Codes  # as the file has them
    held: Codes
    needs_biases: bool | None
    remark: str | None = None


class ClockPairs(Subject):
    @fact
    def by_system(self) -> dict[str, SystemSignals]:
        survey = self.file.survey
        if self.file.kind is not Kind.OBSERVATION or survey.header is None:
            return {}
        if survey.data and not self.file.has_epochs:
            return {}
        present = Content(self.file).systems
        counts = {system: self._counts(system) for system in SYSTEM_NAMES if system in present}
        return {system: self._signals(system, own) for system, own in counts.items() if own}

    def _counts(self, system: str) -> Counts:
        """Without data, one imagined satellite has every declared type."""
        if self.file.survey.data:
            counts = self.file.data.coverage.filled[system]
        else:
            counts = dict.fromkeys(self.file.header.types_of(system), np.ones(1, np.int64))
        return {
            code: by_prn
            for code, by_prn in counts.items()
            if is_pseudorange(code)
            and np.count_nonzero(by_prn)
            and self._frequency_hz(system, code)
        }

    def _signals(self, system: str, counts: Counts) -> SystemSignals:
        day = Period(self.file).day
        is_cc_era = day is not None and self.file.database.history.convention_on(day) == "cc"
        reference = GPS_CC if system == "G" and is_cc_era else CLOCK_REFERENCES.get(system)
        wanted = reference.codes if reference else ()
        if system == "G":
            answer = self._by_verdict(counts, wanted)
        else:
            answer = self._by_codes(system, counts, wanted)
        if Content(self.file).is_largely_unread:
            answer = answer._replace(needs_biases=None, remark="too many values are unreadable")
        has_pair = _together(counts, answer.codes) > 0
        is_tracked = np.any(list(counts.values()), axis=0)
        remarks = [answer.remark]
        if answer.needs_biases is False and (is_tracked > has_pair).any():
            remarks.append(self._exceptions(system, counts, has_pair, wanted))
        return SystemSignals(
            reference=list(wanted) or None,
            held=list(answer.held),
            needs_biases=answer.needs_biases,
            codes=[code.strip() for code in answer.codes],
            satellites=int(has_pair.sum()) if self.file.survey.data else None,
            satellites_tracked=int(is_tracked.sum()) if self.file.survey.data else None,
            remark="; ".join(filter(None, remarks)) or None,
            reference_source=reference.source_on(day) if reference else None,
        )

    def _by_codes(self, system: str, counts: Counts, wanted: Codes) -> _Answer:
        codes = self._best_pair(system, counts, wanted) or _fullest(counts)
        held = self._names(system, codes)
        if not wanted:
            return _Answer(codes, held, None, "no reference pair is named")
        if len(held) == 1:
            return _Answer(codes, held, None, "no pair of frequencies")
        if held == wanted:
            return _Answer(codes, held, False)
        if program := correcting_program(self.file.header, system):
            return _Answer(codes, held, None, f"{program} has applied code biases")
        if all(map(str.startswith, wanted, held)):
            return _Answer(codes, held, None, "the codes do not name the tracking mode")
        return _Answer(codes, held, True, self._partial_reference(system, counts, wanted))

    def _partial_reference(self, system: str, counts: Counts, wanted: Codes) -> str | None:
        """The reference pair may be there too, but too thinly to be the one held."""
        codes = tuple(code for code in counts if self._names(system, (code,))[0] in wanted)
        if len(codes) != len(wanted) or not (by_prn := _together(counts, codes)).any():
            return None
        return f"some records of {counted(int((by_prn > 0).sum()), 'satellite')} have that pair"

    def _by_verdict(self, counts: Counts, wanted: Codes) -> _Answer:
        """For GPS the codes are not enough: P2 may be P2', and values may have been converted."""
        decision, marks = CcVerdict(self.file).decision, Pseudoranges(self.file).marks
        holding, wants_cc = decision.holding, wanted == GPS_CC.codes
        first = Gps.C1 if holding in (Holding.CC_PAIR, Holding.C1_TRUE_P2) else Gps.P1
        if decision.lacks_class or not Pseudoranges(self.file).gps.count(Gps.P1):
            first = Gps.C1
        codes = (*_fullest(counts, first.value), *_fullest(counts, _GPS_P2_CODES))
        if holding is Holding.NO_PAIR or len(codes) < 2:
            others = {code: n for code, n in counts.items() if code not in _GPS_P2_CODES}
            answer = self._by_codes("G", others or counts, wanted)
            is_civil_pair = bool(others) and len(answer.held) == 2
            return answer._replace(needs_biases=True, remark=None) if is_civil_pair else answer
        held = self._names("G", codes)
        if holding is Holding.UNKNOWN:
            # Whichever P2 it is, a file without P1 is off the non-CC pair.
            needs = True if decision.lacks_class and not wants_cc else None
            written = tuple(code.strip() for code in codes)
            return _Answer(codes, written, needs, "the CC verdict is undetermined")
        if holding in (Holding.MADE_CC, Holding.MADE_NON_CC):
            mark = marks[-1]
            held = (GPS_CC if holding is Holding.MADE_CC else CLOCK_REFERENCES["G"]).codes
            done = "taken to be converted" if mark.assumed else "converted"
            remark = f"{done} to {CC_WORDS[mark.to]} by {mark.program}"
            return _Answer(codes, held, held != wanted, remark)
        if holding is Holding.CC_PAIR:
            return _Answer(codes, GPS_CC.codes, not wants_cc)
        if holding is Holding.ALL_THREE and wants_cc:
            return _Answer(codes, held, False, "C2D can be formed from the file")
        return _Answer(codes, held, wants_cc or holding is Holding.C1_TRUE_P2)

    def _best_pair(self, system: str, counts: Counts, wanted: Codes) -> Codes:
        """The nearest to `wanted` of the pairs that are nearly as full as the fullest.

        So a signal that only some satellites send does not stand for the whole system.
        """
        upper = [c for c in counts if self._frequency_hz(system, c) > _UPPER_BANDS_FROM_HZ]
        pairs = product(upper, (code for code in counts if code not in upper))
        totals = {pair: total for pair in pairs if (total := int(_together(counts, pair).sum()))}
        enough = LARGE_MAJORITY * max(totals.values(), default=0)

        def merit(pair: tuple[str, str]) -> tuple[int, int, int]:
            names = self._names(system, pair)
            same_bands = sum(name[1] == code[1] for name, code in zip(names, wanted, strict=False))
            return len(set(names) & set(wanted)), same_bands, totals[pair]

        return max((pair for pair in totals if totals[pair] >= enough), key=merit, default=())

    def _exceptions(
        self, system: str, counts: Counts, has_pair: np.ndarray, wanted: Codes
    ) -> str | None:
        """The satellites that lack the held pair and have another, as BeiDou-2 may."""
        rest = {code: by_prn * ~has_pair for code, by_prn in counts.items()}
        if not (pair := self._best_pair(system, rest, wanted)):
            return None
        if (names := self._names(system, pair)) == wanted:
            return None
        prns = np.flatnonzero(_together(rest, pair))
        satellites = listed((f"{system}{prn:02d}" for prn in prns), at_most=3)
        return f"but {'/'.join(names)} on {satellites}"

    def _names(self, system: str, codes: Codes) -> Codes:
        """Today's RINEX 3 names, without the last letter where the tracking mode is not known."""
        known, version = _RINEX_2_SIGNALS.get(system, {}), self.file.header.version
        return tuple(
            known.get(code.strip()) or f"C{band_of(system, code, version)}{code[2:]}".strip()
            for code in codes
        )

    def _frequency_hz(self, system: str, code: str) -> float:
        band = band_of(system, code, self.file.header.version)
        return frequency_hz(system, band, glonass_channel=0) or 0


def _together(counts: Counts, codes: Codes) -> Integers:
    """By PRN, the most records that can have all of `codes`."""
    together: Integers = reduce(np.minimum, (counts[code] for code in codes))
    return together


def _fullest(counts: Counts, among: Codes | None = None) -> Codes:
    """The one code with the most values, if there is any."""
    codes = [code for code in among or counts if code in counts]
    return (max(codes, key=lambda code: int(counts[code].sum())),) if codes else ()
