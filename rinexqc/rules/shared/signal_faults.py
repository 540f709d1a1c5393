"""Words for the faults of signals: which signals, on which satellites, and when."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator

from rinexqc.analysis.agreement.contents import GPS_L1, Content
from rinexqc.analysis.agreement.faults import Fault, FaultKind
from rinexqc.common.wording import counted, listed
from rinexqc.facts.signals import SignalFaults
from rinexqc.rinex.codes import SYSTEM_NAMES
from rinexqc.rinex.times import format_span
from rinexqc.rulebook.problem import Problem

_NOUNS = {"C": "code", "P": "code", "L": "phase", "D": "Doppler"}
_MOST_SATELLITES = 12
_NEARLY_ALL = 0.8  # a geostationary satellite moves too little to show a fault


def noun(fault: Fault) -> str:
    return _NOUNS[fault.diagnosis.code[0]]


def alike(
    signals: SignalFaults, kind: FaultKind, cause: Callable[[Fault], Hashable]
) -> Iterator[list[Fault]]:
    """The faults that have one cause, and so make one finding."""
    groups: defaultdict[Hashable, list[Fault]] = defaultdict(list)
    for fault in signals.of(kind):
        groups[cause(fault)].append(fault)
    return iter(groups.values())


def named(faults: list[Fault], name: Callable[[Fault], str] = lambda f: f.diagnosis.code) -> str:
    """'GPS L1C and L2W; Galileo L1C'."""
    by_system: defaultdict[str, dict[str, None]] = defaultdict(dict)
    for fault in faults:
        by_system[fault.system][name(fault)] = None
    return "; ".join(f"{SYSTEM_NAMES[s]} {listed(sorted(names))}" for s, names in by_system.items())


def problem(signals: SignalFaults, faults: list[Fault], what: str, help: str | None) -> Problem:
    first = min(faults, key=lambda fault: (fault.first_ns, fault.place.line, fault.place.column))
    return Problem(
        f"{what}, on {_satellites(signals, faults)}, {when(faults)}",
        first.place,
        help,
        at_most=min(map(signals.gravity, faults), key=lambda severity: severity.rank),
        about=" ".join(sorted(set(map(noun, faults)))),
    )


def when(faults: list[Fault]) -> str:
    return format_span(min(f.first_ns for f in faults), max(f.last_ns for f in faults))


def content_in_words(fault: Fault) -> str:
    """What a column holds, such as 'in metres' or 'cycles of band 2'."""
    content = fault.diagnosis.content
    assert content
    size, claims_rate = abs(content.factor), fault.diagnosis.code[0] == "D"
    if size != 1:
        is_km = size == 0.001 and content.band is None
        words = "is in kilometres" if is_km else f"is {size:g} times what it should be"
    elif content.band is None:
        words = "is in metres a second" if content.is_rate else "is in metres"
    elif content.is_rate == claims_rate and noun(fault) != "code":
        words = f"has the wavelength of {_band(content)}"
    else:
        words = f"is the {'Doppler' if content.is_rate else 'phase'} of {_band(content)}"
    # A rate in metres a second has the sign of the range's change, or that of a Doppler shift.
    has_one_sign = content.band or not content.is_rate
    return words + (", with the wrong sign" if content.factor < 0 and has_one_sign else "")


def _band(content: Content) -> str:
    return "GPS L1" if content.band == GPS_L1 else f"band {content.band}"


def _satellites(signals: SignalFaults, faults: list[Fault]) -> str:
    names = sorted({name for fault in faults for name in fault.satellites})
    filled = signals.file.data.coverage.filled
    tracked = {
        (fault.system, int(prn))
        for fault in faults
        for prn in filled[fault.system][fault.diagnosis.code].nonzero()[0]
    }
    if len(names) > _MOST_SATELLITES and len(names) >= _NEARLY_ALL * len(tracked):
        whole = "all" if len(names) == len(tracked) else f"{len(names)} of"
        return f"{whole} {counted(len(tracked), 'satellite')}"
    return listed(names, at_most=_MOST_SATELLITES)
