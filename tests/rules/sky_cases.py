from tests.analysis.skies import ASIDE, HALF_DAY, HOUR, OPTIONS, sky
from tests.rules.case import Case

LONG, SHORT = sky(**HALF_DAY), sky(**HOUR)


def case(rule, severity, own, hidden, says, near_miss, unhealthy=()):
    return Case(
        f"sky/{rule}",
        severity,
        own.text(hidden),
        None,
        says,
        own.text(near_miss),
        also=ASIDE,
        options=OPTIONS,
        files={"orbits.nav": own.orbits(unhealthy)},
    )


def every(period):
    """Each satellite misses one epoch in so many, and never all at once."""
    return (LONG.epoch + range(len(LONG.names))) % period == 0


HIGH = SHORT.names == SHORT.highest
# fmt: off
CASES = [
    case("cut-off", "warning", LONG, LONG.elevation_deg < 10, "about 10° for GPS", LONG.elevation_deg < 5),
    case("obstruction", "warning", LONG, LONG.wall(270, 60, 30), "north-west (azimuth 270° to 330°, up to about 30°)", LONG.wall(270, 60, 10)),
    case("completeness", "warning", LONG, every(10), "% for GPS; the target is 95 %", every(25)),
    case("untracked-satellites", "note", SHORT, HIGH, SHORT.highest, HIGH & (SHORT.epoch > 8)),
    case("unhealthy-untracked", "note", SHORT, HIGH, SHORT.highest, False, [SHORT.highest]),
]
