"""The quality figures as a compact table, for the terminal and for pages."""

from rinexqc.common.wording import counted, duration
from rinexqc.model import Quality, SystemQuality
from rinexqc.rinex.codes import SYSTEM_NAMES

TITLES = ("System", ">Sats", ">Filled", ">Slips", ">Obs/slip", "Multipath (m)", "Strength")


def epoch_summary(quality: Quality) -> str:
    gaps = counted(quality.gaps, "gap")
    if quality.gaps:
        gaps += f" (longest {duration(quality.longest_gap_s)})"
    epochs = f"{quality.epochs_present:,} of {counted(quality.epochs_expected, 'epoch')}"
    summary = f"{epochs}, {gaps}, {counted(quality.clock_jumps, 'clock jump')}"
    if quality.phase_breaks:
        summary += f", {counted(quality.phase_breaks, 'break')} of all phases"
    return summary


def caveats(quality: Quality) -> list[str]:
    remarks = [
        f"{SYSTEM_NAMES[system]}: where a frequency is unknown, only flagged slips are counted and "
        "multipath is not measured."
        for system, figures in quality.systems.items()
        if not figures.frequencies_known
    ]
    slips = {SYSTEM_NAMES[system]: figures.slips for system, figures in quality.systems.items()}
    if flags := _by_system({name: own.flagged_without_jump for name, own in slips.items()}):
        remarks.append(f"Loss-of-lock flags with no jump, not counted as slips: {flags}.")
    if flags := _by_system({name: own.flagged_untested for name, own in slips.items()}):
        remarks.append(f"Flags counted as slips, with no second phase to test them by: {flags}.")
    return remarks


def _by_system(counts: dict[str, int]) -> str:
    return ", ".join(f"{name} {count:,}" for name, count in counts.items() if count)


def rows(quality: Quality) -> list[list[str]]:
    return [_row(SYSTEM_NAMES[system], figures) for system, figures in quality.systems.items()]


def _row(name: str, figures: SystemQuality) -> list[str]:
    signals = figures.signals
    multipath = {code: f"{s.multipath_m:.2f}" for code, s in signals.items() if s.multipath_m}
    strength = {code: f"{s.mean_strength:.0f}" for code, s in signals.items() if s.mean_strength}
    possible = sum(s.records * len(s.completeness) for s in figures.satellites.values())
    return [
        name,
        str(len(figures.satellites)),
        f"{sum(signal.count for signal in signals.values()) / possible:.1%}",
        f"{figures.slips.total:,}",
        f"{figures.observations_per_slip:,}" if figures.observations_per_slip else "-",
        _best_of_two_bands(multipath, figures),
        _best_of_two_bands(strength, figures),
    ]


def _best_of_two_bands(texts: dict[str, str], figures: SystemQuality) -> str:
    by_band: dict[str, str] = {}
    for code in sorted(texts, key=lambda code: -figures.signals[code].count):
        by_band.setdefault(code[1:2], code)
    return " ".join(f"{code} {texts[code]}" for code in list(by_band.values())[:2]) or "-"
