"""What the orbits say of a file: its figures above a mask, and whether they can be judged."""

import numpy as np

from rinexqc.analysis.sky.figures import figures_above, is_sunken
from rinexqc.analysis.sky.sums import SkySums
from rinexqc.analysis.sky.tally import SystemTally
from rinexqc.common.vocabulary import Kind
from rinexqc.common.wording import counted, listed
from rinexqc.facts.file import Subject, fact
from rinexqc.facts.place import Whereabouts
from rinexqc.model import Sky
from rinexqc.rinex.codes import SYSTEM_NAMES

IGS_MASK_DEG = 5
_LEAST_COVERED_SHARE = 2 / 3  # of a system's observations; a smaller part cannot speak for it
_MOST_SUNKEN_SHARE = 0.25  # of a system's satellites; more, and the sky is not the station's
_MOVING_FLAGS = (2, 3)  # the antenna starts to move, or is at a new site
_MOST_DRIFT_M = 20_000  # 0.2 degrees


class SkyFigures(Subject):
    @property
    def sums(self) -> SkySums | None:
        """None without orbits, or without epochs."""
        return self.file.data.sky if self.file.has_epochs else None

    @fact
    def figures(self) -> Sky | None:
        if self.file.references.orbits is None or self.file.kind is not Kind.OBSERVATION:
            return None
        mask_deg = self.file.demands.mask_deg
        if (sums := self.sums) is None:
            return Sky(mask_deg=mask_deg, remarks=["No epoch was read, so no orbit was used."])
        systems = {
            system: figures_above(system, sums.systems[system], mask_deg)
            for system in SYSTEM_NAMES
            if system in sums.systems
        }
        lowest_deg = (own.lowest_elevation_deg for own in systems.values())
        return Sky(
            mask_deg=mask_deg,
            position_m=Whereabouts(self.file).position_m,
            systems=systems,
            lowest_elevation_deg=min((deg for deg in lowest_deg if deg is not None), default=None),
            orbit_files=sorted(sums.viewpoint.files),
            remarks=[*self._remarks(sums), *(r.rstrip(".") + "." for r in sums.viewpoint.remarks)],
        )

    @fact
    def doubt(self) -> str | None:
        """Why the figures say nothing of the station, if there are orbits and that is so."""
        if (sums := self.sums) is None:
            return None
        if not sums.viewpoint.files:
            return "no orbit file covers the data"
        if sums.is_in_space:
            return "the receiver is in space"
        place = Whereabouts(self.file)
        if place.is_time_in_doubt:
            return "the time tags are in doubt"
        if sums.viewpoint.station_m is None:
            return "neither the header nor the codes give a position"
        if self._moves():
            return "the receiver moves, and all angles are taken from one place"
        if sums.drift_m > _MOST_DRIFT_M:
            return "the position is not the same throughout"
        if not any(_is_covered(tally) for s, tally in sums.systems.items() if s != "S"):
            return "the orbits cover too little of the data"
        if not any(_fits(tally) for s, tally in sums.systems.items() if s != "S"):
            return "many satellites were observed below the horizon"
        return None

    @fact
    def judged(self) -> dict[str, SystemTally]:
        """The systems that are held to the IGS targets above its mask. SBAS never is."""
        systems = self.sums.systems if self.sums and not self.doubt else {}
        return {s: systems[s] for s in SYSTEM_NAMES if s != "S" and _fits(systems.get(s))}

    def _moves(self) -> bool:
        solved = Whereabouts(self.file).location.position
        is_announced = any(event.flag in _MOVING_FLAGS for event in self.file.data.events)
        return is_announced or bool(solved and solved.is_moving)

    def _remarks(self, sums: SkySums) -> list[str]:
        remarks = [f"These figures are not judged, since {self.doubt}."] if self.doubt else []
        if sums.viewpoint.station_m is None or not sums.viewpoint.files:
            return [*remarks, "Every observation counts as one without an orbit."]
        if sums.unplaced_epochs:
            epochs = counted(sums.unplaced_epochs, "epoch")
            remarks.append(f"The first {epochs} gave no position, and count as without an orbit.")
        if sums.has_uncounted_gaps:
            remarks.append("Nothing is expected in the longest gaps, which last for many days.")
        unjudged = {s: t for s, t in sums.systems.items() if s != "S" and s not in self.judged}
        for is_covered, why in (
            (False, "too few of the observations have an orbit"),
            (True, "many satellites were observed below the horizon"),
        ):
            names = [SYSTEM_NAMES[s] for s, t in unjudged.items() if _is_covered(t) == is_covered]
            if names and not self.doubt:
                remarks.append(f"Not judged above a mask, since {why}: {listed(names)}.")
        return remarks


def _is_covered(tally: SystemTally) -> bool:
    return bool(1 - tally.no_orbit.sum() / tally.observed.sum() >= _LEAST_COVERED_SHARE)


def _fits(tally: SystemTally | None) -> bool:
    if tally is None or not _is_covered(tally):
        return False
    return bool(is_sunken(tally).sum() <= _MOST_SUNKEN_SHARE * np.count_nonzero(tally.observed))
