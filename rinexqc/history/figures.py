"""A report's figures as one flat list, and those of several files as one day's.

Of a file: interval_s, epochs_expected, epochs_present, gaps, longest_gap_s, clock_jumps,
    p1_c1_offset_m, p1_c1_sigma_m, p2_slope, p2_noise_ratio, c1_step_m, mask_deg.
Of a system: records, satellites, slips, sky_expected, sky_present, sky_slips, lowest_elevation_deg.
Of a signal: count, completeness, multipath_m, strength, sky_multipath_m.
"""

import math
from collections import defaultdict
from collections.abc import Iterator

from rinexqc.model import FileReport

Figures = dict[tuple[str, str, str], float]  # by name, system and signal

_SUMMED = {"epochs_expected", "epochs_present", "gaps", "clock_jumps", "records", "slips", "count"}
_SUMMED |= {"sky_expected", "sky_present", "sky_slips"}
_LARGEST = {"longest_gap_s", "satellites"}
_ROOT_MEAN_SQUARES = {"multipath_m", "sky_multipath_m", "c1_step_m"}


def figures_of(report: FileReport) -> Figures:
    return {
        key: value for key, value in _figures(report) if value is not None and math.isfinite(value)
    }


def _figures(report: FileReport) -> Iterator[tuple[tuple[str, str, str], float | None]]:
    if (quality := report.quality) is None:
        return
    yield ("interval_s", "", ""), report.interval_s
    for name in ("epochs_expected", "epochs_present", "gaps", "longest_gap_s", "clock_jumps"):
        yield (name, "", ""), getattr(quality, name)
    if offset := report.receiver.p1_c1:
        yield ("p1_c1_offset_m", "", ""), offset.offset_m
        yield ("p1_c1_sigma_m", "", ""), offset.sigma_m
    if test := report.cc.evidence.p2_test:
        yield ("p2_slope", "", ""), test.slope
        yield ("p2_noise_ratio", "", ""), test.noise_ratio
        yield ("c1_step_m", "", ""), test.c1_step_m
    for letter, system in quality.systems.items():
        yield ("records", letter, ""), system.records
        yield ("satellites", letter, ""), len(system.satellites)
        yield ("slips", letter, ""), system.slips.total
        for code, signal in system.signals.items():
            yield ("count", letter, code), signal.count
            yield ("completeness", letter, code), signal.completeness
            yield ("multipath_m", letter, code), signal.multipath_m
            yield ("strength", letter, code), signal.mean_strength
    if report.sky is None:
        return
    yield ("mask_deg", "", ""), report.sky.mask_deg
    for letter, sky in report.sky.systems.items():
        yield ("sky_expected", letter, ""), sky.expected
        yield ("sky_present", letter, ""), sky.present
        yield ("sky_slips", letter, ""), sky.slips
        yield ("lowest_elevation_deg", letter, ""), sky.lowest_elevation_deg
        for code, multipath_m in sky.multipath_m.items():
            yield ("sky_multipath_m", letter, code), multipath_m


def combined(parts: list[Figures]) -> Figures:
    """Counts add up. A mean is weighted by the observations behind it."""
    weighted: dict[tuple[str, str, str], list[tuple[float, float]]] = defaultdict(list)
    for part in parts:
        epochs = part.get(("epochs_present", "", ""), 1)
        for key, value in part.items():
            weighted[key].append((value, part.get(("count", *key[1:]), epochs) or 1))
    return {key: _combined(key[0], pairs) for key, pairs in weighted.items()}


def _combined(name: str, pairs: list[tuple[float, float]]) -> float:
    values, total = [value for value, _ in pairs], sum(weight for _, weight in pairs)
    if name in _SUMMED:
        return sum(values)
    if name in _LARGEST:
        return max(values)
    if name == "lowest_elevation_deg":
        return min(values)
    if name == "p1_c1_sigma_m":
        return math.hypot(*(value * weight for value, weight in pairs)) / total
    if name in _ROOT_MEAN_SQUARES:
        return math.sqrt(sum(value * value * weight for value, weight in pairs) / total)
    return sum(value * weight for value, weight in pairs) / total
