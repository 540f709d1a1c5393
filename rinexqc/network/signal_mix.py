"""Which pairs of pseudoranges a network holds, system by system."""

from rinexqc.network.model import NetworkFile, SignalGroup
from rinexqc.rinex.codes import SYSTEM_NAMES


def signal_mix(files: list[NetworkFile]) -> dict[str, list[SignalGroup]]:
    mix = {system: _groups(files, system) for system in SYSTEM_NAMES}
    return {system: groups for system, groups in mix.items() if groups}


def _groups(files: list[NetworkFile], system: str) -> list[SignalGroup]:
    """The largest first. Files of both GPS conventions differ in their reference too."""
    alike: dict[object, list[NetworkFile]] = {}
    for file in files:
        if own := file.signals.get(system):
            key = (tuple(own.reference or ()), tuple(own.held), own.needs_biases)
            alike.setdefault(key, []).append(file)
    return [
        SignalGroup(
            reference=members[0].signals[system].reference,
            held=members[0].signals[system].held,
            needs_biases=members[0].signals[system].needs_biases,
            stations=sorted({file.station for file in members}),
            files=len(members),
        )
        for members in sorted(alike.values(), key=len, reverse=True)
    ]
