"""The faults that the benchmark plants, and a seeded choice of where each goes."""

import random
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations, product

from benchmarks.excerpts import Excerpt
from rinexqc.rinex.codes import SYSTEM_NAMES, band_of, is_pseudorange
from simulator.faults import plant

SYSTEMS, VERSIONS, EXTENTS = "GRECJ", (2, 3), ("whole", "time", "satellites")
_PER_FOOT, _PER_NS = 3.28084, 3.33564


@dataclass(frozen=True)
class Fault:
    rule: str  # the right one, in the family `signal/`
    name: str
    kind: str  # as `plant` knows it
    observables: str  # a letter for each code that `plant` takes: C, L or D
    amounts: tuple[float | None, ...] = (None,)
    repeats: int = 1  # more for a fault that fits one system only


FAULTS = (
    Fault("reversed", "phase", "reversed", "L"),
    Fault("reversed", "Doppler", "reversed", "D"),
    Fault("scaled", "phase in metres", "in-metres", "L"),
    Fault("scaled", "phase of another band", "other-band", "LL"),
    Fault("scaled", "code in another unit", "scaled", "C", (0.001, 0.001, _PER_FOOT, _PER_NS)),
    Fault("scaled", "Doppler in m/s", "in-metres", "D"),
    Fault("glonass-channel", "in the header", "channel", "", (-1, 1, 2, 5), repeats=6),
    # RINEX 2 states no channels, so there the bands can only disagree with each other.
    Fault("glonass-channel", "in one phase", "channel", "L", (-1, 1, 2, 5), repeats=2),
    Fault("exchanged", "phases", "exchanged", "LL"),
    Fault("exchanged", "Dopplers", "exchanged", "DD"),
    Fault("exchanged", "code and phase", "exchanged", "CL"),
    Fault("exchanged", "codes", "exchanged", "CC"),
    Fault("copied", "phase", "copied", "LL"),
    Fault("copied", "code", "copied", "CC"),
    Fault("copied", "Doppler", "copied", "DD"),
    Fault("frozen", "one signal", "frozen", "*"),
    Fault("frozen", "all signals", "frozen", ""),
    Fault("jumps", "code", "jumping", "C", (100, 1000, 30_000)),
    Fault("jumps", "phase", "jumping", "L", (100, 1000, 30_000)),
)


@dataclass(frozen=True)
class Trial:
    fault: Fault
    excerpt: Excerpt
    system: str
    extent: str
    codes: tuple[str, ...]
    satellites: tuple[str, ...] | None
    epochs: slice
    amount: float | None

    def planted(self) -> str:
        return plant(
            self.excerpt.text,
            self.fault.kind,
            *self.codes,
            system=self.system,
            satellites=self.satellites,
            epochs=self.epochs,
            amount=self.amount,
        )

    def is_named_in(self, message: str) -> bool:
        words = set(re.findall(r"\w+", message))
        if self.fault.kind == "channel" and self.satellites is None:
            # A message may cut the list of a whole system short.
            return not words.isdisjoint(self.excerpt.layout.satellites("R"))
        if self.fault.kind == "channel":
            return words.issuperset(self.satellites or ())
        spoilt = self.codes[:1] if self.fault.kind == "other-band" else self.codes
        return words.issuperset(spoilt or [SYSTEM_NAMES[self.system]])

    def __str__(self) -> str:
        parts = [self.excerpt.name, self.system, self.fault.kind, *self.codes]
        parts += [] if self.amount is None else [f"by {self.amount:g}"]
        parts += self.satellites or []
        if self.extent == "time":
            parts.append(f"epochs {self.epochs.start}:{self.epochs.stop}")
        return " ".join(parts)


def trials(excerpts: list[Excerpt], seed: int, rounds: int) -> Iterator[Trial]:
    """A round has each fault in each system, version and extent that an excerpt allows."""
    turns = [(fault, turn) for fault in FAULTS for turn in range(rounds * fault.repeats)]
    for (fault, turn), system, version, extent in product(turns, SYSTEMS, VERSIONS, EXTENTS):
        # A seed for each trial, so that a filter leaves the others as they were.
        rng = random.Random(f"{seed} {turn} {fault.rule} {fault.name} {system} {version} {extent}")
        choices = [
            (excerpt, places)
            for excerpt in excerpts
            if excerpt.layout.version // 100 == version
            and _applies(fault, system, version, extent)
            and (places := _places(fault, excerpt, system, least=1 + (extent == "satellites")))
        ]
        if not choices:
            continue
        excerpt, places = rng.choice(choices)
        codes, steady = rng.choice(places)
        satellites, epochs = None, slice(None)
        if extent == "satellites":
            count = rng.randint(1, min(3, len(steady) // 2))
            satellites = tuple(sorted(rng.sample(sorted(steady), count)))
        if extent == "time":
            total = len(excerpt.layout.epochs)
            length = rng.randint(total // 3, total // 2)
            start = rng.randint(0, total - length)
            epochs = slice(start, start + length)
        amount = rng.choice(fault.amounts)
        yield Trial(fault, excerpt, system, extent, codes, satellites, epochs, amount)


def _applies(fault: Fault, system: str, version: int, extent: str) -> bool:
    if fault.kind != "channel":
        return True
    return system == "R" and (
        version == 2 if fault.observables else version == 3 and extent != "time"
    )


def _places(
    fault: Fault, excerpt: Excerpt, system: str, least: int
) -> list[tuple[tuple[str, ...], set[str]]]:
    """The codes that the fault can go in, each choice with the satellites that have them."""
    steady = excerpt.steady.get(system, {})

    def fits(codes: tuple[str, ...]) -> bool:
        letters = ["C" if is_pseudorange(code) else code[0] for code in codes]
        bands = {band_of(system, code, excerpt.layout.version) for code in codes}
        if fault.observables == "CL":
            return letters == ["C", "L"] and len(bands) == 1
        return len(bands) == len(codes) and fault.observables in ("*", "".join(letters))

    anyone = set().union(*steady.values())
    return [
        (codes, satellites)
        for codes in permutations(steady, len(fault.observables))
        if fits(codes)
        and len(satellites := anyone.intersection(*(steady[code] for code in codes))) >= least
    ]
