"""The figures above the mask as a compact table, for the terminal and for pages."""

from pathlib import PurePath

from rinexqc.common.wording import listed, percent_down
from rinexqc.model import Sky, SystemSky
from rinexqc.rinex.codes import SYSTEM_NAMES

TITLES = ("System", ">Expected", ">Present", ">Slips", ">Obs/slip", "Multipath (m)", ">Lowest")


def summary(sky: Sky) -> str:
    files = listed((PurePath(path).name for path in sky.orbit_files), at_most=3)
    return f"above {sky.mask_deg:g}°, by the orbits of {files}" if files else "no orbits served"


def rows(sky: Sky) -> list[list[str]]:
    """A row for each system that has orbits."""
    return [
        _row(SYSTEM_NAMES[system], own)
        for system, own in sky.systems.items()
        if own.expected or own.lowest_elevation_deg is not None
    ]


def _row(name: str, own: SystemSky) -> list[str]:
    by_band: dict[str, str] = {}
    for code, multipath_m in own.multipath_m.items():
        by_band.setdefault(code[1:2], f"{code} {multipath_m:.2f}")
    return [
        name,
        f"{own.expected:,}",
        f"{percent_down(own.present, own.expected):.1f}%" if own.expected else "-",
        f"{own.slips:,}",
        f"{own.observations_per_slip:,}" if own.observations_per_slip else "-",
        " ".join(list(by_band.values())[:2]) or "-",
        "-" if own.lowest_elevation_deg is None else f"{own.lowest_elevation_deg:.1f}°",
    ]


def caveats(sky: Sky) -> list[str]:
    systems = sky.systems.values()
    no_orbit = [f"{SYSTEM_NAMES[s]} {o.no_orbit:,}" for s, o in sky.systems.items() if o.no_orbit]
    lists = {
        "Observations without an orbit": ", ".join(no_orbit),
        "Left out while unhealthy": listed(name for own in systems for name in own.unhealthy),
        "Expected, but never tracked": listed(n for own in systems for n in own.never_tracked),
    }
    return [*(f"{title}: {text}." for title, text in lists.items() if text), *sky.remarks]
