"""The one pass over a file, which feeds every analysis."""

from dataclasses import dataclass, replace

from rinexqc.analysis.agreement.compare import Agreement
from rinexqc.analysis.cc.code_bias import CodeDifferences
from rinexqc.analysis.cc.p2_noise import P2Sums
from rinexqc.analysis.coverage import Coverage
from rinexqc.analysis.kinds import READERS, Body, KindChoice
from rinexqc.analysis.place.locator import Locator
from rinexqc.analysis.plausibility import Plausibility
from rinexqc.analysis.quality.availability import Availability
from rinexqc.analysis.quality.figures import QualitySums
from rinexqc.analysis.sky.sums import SkySums
from rinexqc.analysis.steps import steps_of
from rinexqc.analysis.timeline import Timeline
from rinexqc.analysis.windows import Window, Windows
from rinexqc.common.vocabulary import ONLY_OBSERVATIONS, Kind
from rinexqc.reference.orbits.catalogue import OrbitCatalogue
from rinexqc.rinex.flaws import Flaws
from rinexqc.rinex.header import records
from rinexqc.rinex.header.header import Header
from rinexqc.rinex.input.source import Source
from rinexqc.rinex.names import parse_name
from rinexqc.rinex.observation.blocks import ClockOffset, Event
from rinexqc.rinex.observation.reader import Reader

_EVENTS_KEPT = 1000


class DataSurvey:
    """What the data section holds."""

    def __init__(
        self,
        header: Header,
        reader: Reader,
        name: str | None,
        for_plots: bool,
        orbits: OrbitCatalogue | None,
        mask_deg: float,
    ) -> None:
        named = parse_name(name) if name else None
        named_s = named.interval_s if named else None
        self.timeline = Timeline(reader.flaws, header.number(records.INTERVAL), named_s)
        self.coverage = Coverage()
        self.code_differences = CodeDifferences()
        self.p2_sums = P2Sums()
        self.quality_sums = QualitySums()
        self.availability = Availability() if for_plots else None
        self.agreement = Agreement(header.glonass_channels)
        self.locator = Locator(header, orbits) if orbits else None
        self.sky = SkySums(orbits, mask_deg, for_plots) if orbits else None
        self.events: list[Event] = []  # those that say more than comments
        self.largest_clock = ClockOffset()

        plausibility, windows = Plausibility(header, reader.flaws), Windows()
        self.out_of_bounds = plausibility.counts
        for block in reader.blocks():
            self.events += filter(_is_notable, block.events)
            del self.events[_EVENTS_KEPT:]
            self.largest_clock = self.largest_clock.or_larger(block.largest_clock)
            block = self.timeline.admit(block)
            plausibility.add(block)
            for window in windows.add(block):
                self._add(window)
        for window in windows.flush():
            self._add(window)
        if self.sky and len(self.timeline):
            self.sky.finish(self.timeline)
        self.types = reader.layout.types if reader.layout else {}  # as the data were read

    def _add(self, window: Window) -> None:
        self.coverage.add(window)
        self.code_differences.add(window)
        systems = steps_of(window, self.agreement.channels.declared)
        self.agreement.add(window, systems)
        measured = self.quality_sums.add(window, systems)
        for system, own in zip(systems, measured, strict=True):
            if self.availability:
                self.availability.add(window, system.grid, own.slips.counted)
            if system.grid.system == "G":
                self.p2_sums.add(window, system, own.slips.any)
        if self.locator and self.sky:
            self.locator.add(window)
            self.sky.stand_at(self.locator.station_m, self.locator.time_offset_ns)
            self.sky.add(window, measured)


@dataclass(frozen=True, slots=True)
class Survey:
    """What was learnt of a file. `header` is None if it has none; `data` if they were not read."""

    flaws: Flaws
    containers: list[str]
    compact_version: str | None
    header: Header | None
    data: DataSurvey | None
    kind: Kind = Kind.OBSERVATION  # whose rules apply
    found_kind: Kind | None = None  # that the content shows, whether asked for or not
    body: Body | None = None  # in place of `data`, for the other kinds


def survey(
    source: Source,
    header_only: bool = False,
    for_plots: bool = False,
    name: str | None = None,
    kinds: frozenset[Kind] = ONLY_OBSERVATIONS,
    orbits: OrbitCatalogue | None = None,
    mask_deg: float = 0,
) -> Survey:
    choice = KindChoice(kinds, name)
    with Reader(source, choose_grammar=choice, kinds=kinds) as reader:
        unread = Survey(
            reader.flaws, reader.containers, None, None, None, choice.judged, choice.found
        )
        if reader.opening is None:
            return unread
        header = reader.opening.header
        if choice.judged is not Kind.OBSERVATION:
            body = None if header_only else READERS[choice.judged].read(reader)
            return replace(unread, header=header, body=body)
        data = None
        if header.types and not header_only:
            data = DataSurvey(header, reader, name, for_plots, orbits, mask_deg)
        return replace(
            unread, compact_version=reader.opening.compact_version, header=header, data=data
        )


def _is_notable(event: Event) -> bool:
    only_comments = all(
        line.record is records.COMMENT and not line.pushing for line in event.header.lines
    )
    return not only_comments or event.flag in (2, 3) or (event.flag == 5 and not event.dated)
