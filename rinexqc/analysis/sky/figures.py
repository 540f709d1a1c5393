"""A system's figures above a mask."""

import numpy as np

from rinexqc.analysis.sky.tally import SystemTally
from rinexqc.model import SystemSky
from rinexqc.rinex.input.lines import Integers, Mask

_STRAY_SHARE = 0.001  # of the observations, which may lie below the lowest elevation


def names(system: str, by_prn: Mask) -> list[str]:
    return [f"{system}{prn:02d}" for prn in np.flatnonzero(by_prn)]


def by_name(system: str, counts: Integers) -> dict[str, int]:
    """Counts by satellite number, without the zeros."""
    return dict(zip(names(system, counts > 0), counts[counts > 0].tolist(), strict=True))


def figures_above(system: str, tally: SystemTally, mask_deg: float) -> SystemSky:
    above = tally.bins.between(mask_deg)
    expected = tally.expected[:, above].sum(axis=1)
    slips, with_phase = int(tally.slips[:, above].sum()), int(tally.with_phase[:, above].sum())
    return SystemSky(
        expected=int(expected.sum()),
        present=int(tally.present[:, above].sum()),
        no_orbit=int(tally.no_orbit.sum()),
        slips=slips,
        multipath_m={code: m for code, (m, _) in multipath_above(tally, mask_deg).items()},
        observations_per_slip=round(with_phase / slips) if slips else None,
        lowest_elevation_deg=lowest_elevation_deg(tally),
        unhealthy=names(system, tally.unhealthy > 0),
        never_tracked=names(system, (expected > 0) & (tally.observed == 0)),
    )


def multipath_above(tally: SystemTally, mask_deg: float) -> dict[str, tuple[float, int]]:
    """By code: the multipath in metres, and the steps it rests on."""
    above = tally.bins.between(mask_deg)
    sums = {code: by_bin[:, above].sum(axis=1) for code, by_bin in tally.multipath_m.items()}
    return {
        code: (round(float(sum_m / steps), 3), int(steps))
        for code, (sum_m, steps) in sums.items()
        if steps
    }


def is_sunken(tally: SystemTally) -> Mask:
    """By number, the satellites that were observed far below the horizon: not on that orbit."""
    sunken: Mask = tally.present[:, 0] > _STRAY_SHARE * tally.present.sum(axis=1)
    return sunken


def lowest_elevation_deg(tally: SystemTally) -> float | None:
    so_low = np.cumsum(tally.present[~is_sunken(tally), 1:].sum(axis=0))
    if not so_low[-1]:
        return None
    lowest = so_low.searchsorted(_STRAY_SHARE * so_low[-1], "right")
    return round(float(tally.bins.lower_deg[1:][lowest]), 1)
