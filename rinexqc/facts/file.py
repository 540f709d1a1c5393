"""A survey set beside the reference data: all that rules and verdicts rest on."""

from datetime import date, datetime
from functools import cached_property

from rinexqc.analysis.cc.evidence import gather_evidence
from rinexqc.analysis.cc.marks import Mark, find_marks
from rinexqc.analysis.coverage import GpsPairs
from rinexqc.analysis.survey import DataSurvey, Survey
from rinexqc.facts.site_log.comparison import Comparison, compare
from rinexqc.facts.site_log.witnesses import Says, Witness, hear_witnesses
from rinexqc.model import Evidence, Quality
from rinexqc.reference.biases.table import Biases
from rinexqc.reference.receivers.models import AntiSpoofing, Receiver, Style
from rinexqc.reference.references import References
from rinexqc.reference.stations.history import StationHistory
from rinexqc.rinex import times
from rinexqc.rinex.flaws import Flaw
from rinexqc.rinex.header import records
from rinexqc.rinex.header.header import Header
from rinexqc.rinex.header.line import HeaderLine
from rinexqc.rinex.header.records import Record
from rinexqc.rinex.names import FileName, parse_name


class Facts:
    """One file. Whoever uses `header` or `data` must know that the survey has them."""

    def __init__(self, name: str | None, survey: Survey, references: References) -> None:
        self.name = name  # without folders; None for standard input
        self.survey = survey
        self.flaws = survey.flaws
        self.references = references
        self.database = references.database
        self._comparisons: dict[tuple[str, ...], Comparison | None] = {}

    @property
    def header(self) -> Header:
        assert self.survey.header
        return self.survey.header

    @property
    def data(self) -> DataSurvey:
        assert self.survey.data
        return self.survey.data

    @property
    def has_epochs(self) -> bool:
        return bool(self.survey.data and len(self.survey.data.timeline))

    @cached_property
    def standard_name(self) -> FileName | None:
        return parse_name(self.name) if self.name else None

    @cached_property
    def marker_word(self) -> str:
        """The first word of MARKER NAME in upper case, which is often the station's code."""
        marker = self.header.value(records.MARKER_NAME) if self.survey.header else ""
        return marker.upper().partition(" ")[0]

    @cached_property
    def station_code(self) -> str:
        """Nine or four characters in upper case, from the name or else from the marker."""
        word = self.marker_word
        named = self.standard_name.station if self.standard_name else ""
        if named and not (len(word) == 9 and len(named) == 4 and word.startswith(named)):
            return named
        return word if len(word) == 9 else word[:4]

    @cached_property
    def span(self) -> tuple[datetime, datetime] | None:
        """The first and last epoch: from the data, or else from the header."""
        if self.has_epochs:
            first_ns, last_ns = map(int, self.data.timeline.time_ns[[0, -1]])
            return times.nearest_second(first_ns), times.nearest_second(last_ns)
        if self.survey.header is None:
            return None
        promised = (self.header.time_ns(r) for r in (records.FIRST_EPOCH, records.LAST_EPOCH))
        first, last = (None if ns is None else times.nearest_second(ns) for ns in promised)
        return (first, max(first, last or first)) if first else None

    @property
    def day(self) -> date | None:
        return self.span[0].date() if self.span else None

    def predates(self, day: date) -> bool:
        """Whether the data are older than a rule. A file without a date is held to every rule."""
        return self.day is not None and self.day < day

    @cached_property
    def expected_epochs(self) -> int | None:
        """The epochs of the period that the name promises, or else of the span of the data."""
        timeline, name = self.data.timeline, self.standard_name
        if timeline.interval_ns is None:
            return None
        if name and name.period_s:
            promised = round(name.period_s * times.SECOND_NS / timeline.interval_ns)
            return max(promised, len(timeline))
        return timeline.spanned_epochs

    @cached_property
    def systems(self) -> list[str]:
        """The satellite systems with data, or those that the header declares."""
        if self.has_epochs:
            return list(self.data.coverage.records)
        if self.header.version >= 300:
            return list(self.header.types)
        return ["G"] if self.header.system == "M" else [self.header.system]

    @cached_property
    def gps(self) -> GpsPairs:
        """The GPS pseudoranges that are filled or, if no data were read, declared."""
        if self.survey.data:
            return self.data.coverage.gps
        return GpsPairs.declared(self.header.types_of("G") if "G" in self.systems else ())

    @cached_property
    def receiver_name(self) -> str:
        return self.header.value(records.RECEIVER, "type")

    @cached_property
    def receiver(self) -> Receiver | None:
        """The database's entry for the receiver in the header."""
        if self.survey.header is None:
            return None
        return self.database.find(self.receiver_name) or self.database.find(
            self.stray_receiver or ""
        )

    @cached_property
    def stray_receiver(self) -> str | None:
        """An official name that stands in the receiver record, but out of its columns."""
        line, names = self.header.first(records.RECEIVER), self.database.receiver_names
        if line is None or names.match(self.receiver_name).official:
            return None
        found = [name for name in names.names if f" {name} " in f" {line.content} "]
        name = max(found, key=len, default=None)
        if name is None or line.content.index(name) == 20:
            return None
        # A word right after it may be part of the name, as ACT is.
        following = line.content.partition(name)[2]
        return None if following[1:2].isalpha() else name

    @cached_property
    def headers(self) -> list[Header]:
        """The header, and the header lines of each event."""
        events = self.data.events if self.survey.data else []
        return [self.header, *(event.header for event in events)]

    @cached_property
    def is_largely_unread(self) -> bool:
        """Whether so many values were lost that their absence says nothing of the receiver."""
        if not self.has_epochs:
            return False
        flaws, records_read = self.flaws, self.data.coverage.most_records
        values_lost = flaws.count(Flaw.MISPLACED_VALUE) + flaws.count(Flaw.UNREADABLE_VALUE)
        epochs_lost = flaws.count(Flaw.SATELLITE_COUNT) if self.header.version < 300 else 0
        return values_lost > max(records_read / 5, 1) or epochs_lost > max(
            len(self.data.timeline) / 2, 1
        )

    def later_lines(self, record: Record) -> list[HeaderLine]:
        """The lines of a record after its first, in the header or in events."""
        return [line for header in self.headers for line in header.all(record)][
            bool(self.header.first(record)) :
        ]

    @cached_property
    def later_receivers(self) -> list[HeaderLine]:
        return self.later_lines(records.RECEIVER)

    @cached_property
    def glonass_channels(self) -> dict[int, int]:
        return {slot: k for header in self.headers for slot, k in header.glonass_channels.items()}

    @cached_property
    def is_fixed_station(self) -> bool:
        marker_type = self.header.value(records.MARKER_TYPE).upper()
        events = self.data.events if self.survey.data else []
        moves = self.header.version == 220 or any(event.flag == 2 for event in events)
        return marker_type in ("", "GEODETIC", "NON_GEODETIC") and not moves

    @cached_property
    def changes_class(self) -> bool:
        """Whether a later receiver is of another class than the first, or may be."""
        names = {line.value("type") for line in self.later_receivers} - {self.receiver_name, ""}
        receivers = [self.receiver, *map(self.database.find, names)]
        return len({receiver.style if receiver else "unknown" for receiver in receivers}) > 1

    @cached_property
    def anti_spoofing(self) -> AntiSpoofing:
        return self.database.history.anti_spoofing_during(*self.span) if self.span else "unknown"

    @cached_property
    def style(self) -> Style:
        """What the named receiver does on the file's date."""
        return self.receiver.style_under(self.anti_spoofing) if self.receiver else "unknown"

    @property
    def must_cross_correlate(self) -> bool:
        """Whether a CC receiver is named, and anti-spoofing leaves it no choice."""
        return self.style == "cc" and self.anti_spoofing == "on"

    @cached_property
    def marks(self) -> list[Mark]:
        return find_marks(self.header)

    def published_biases(self) -> Biases:
        """Raises RefusalError if there are none for the file's date."""
        assert self.day
        return self.references.biases.to_compare(self.day)

    @cached_property
    def evidence(self) -> Evidence:
        has_gps_data = self.has_epochs and self.gps.count()
        return (
            gather_evidence(self.data.p2_sums, self.data.code_differences, self.published_biases)
            if has_gps_data
            else Evidence()
        )

    @cached_property
    def quality(self) -> Quality:
        data = self.data
        return data.quality_sums.figures(data.timeline, data.coverage, self.expected_epochs)

    @cached_property
    def candidate_logs(self) -> list[StationHistory]:
        """The logs that the station's code can mean: by the file's name, or else by its marker."""
        if (stations := self.references.stations) is None:
            return []
        domes = self.header.value(records.MARKER_NUMBER)
        return stations.find(self.station_code, domes) or stations.find(self.marker_word, domes)

    @property
    def site_log(self) -> StationHistory | None:
        logs = self.candidate_logs
        return logs[0] if len(logs) == 1 and not logs[0].fault else None

    @cached_property
    def log_witnesses(self) -> list[Witness]:
        named = self.standard_name.station if self.standard_name else ""
        return hear_witnesses(self.header, named, self.site_log) if self.site_log else []

    @property
    def is_of_other_station(self) -> bool:
        """Whether the log that was found for the file is not its station's."""
        return any(witness.says is Says.OTHER for witness in self.log_witnesses)

    @property
    def outdates_sinex(self) -> bool:
        """Whether the station's entry is from a SINEX file that cannot know of these data."""
        log, span = self.site_log, self.span
        return bool(
            log and log.is_sinex and log.prepared and span and log.prepared <= span[1].date()
        )

    def against_log(self, kind: str, written: dict[str, str]) -> Comparison | None:
        """The fields of a receiver, antenna or eccentricity beside the log's, if it has any."""
        log, key = self.site_log, (kind, *written.values())
        if log and self.span and key not in self._comparisons:
            periods, names = {
                "receiver": (log.receivers, self.database.receiver_names),
                "antenna": (log.antennas, self.database.antenna_names),
                "eccentricity": (log.eccentricities, self.database.antenna_names),
            }[kind]
            self._comparisons[key] = compare(
                kind, written, periods, self.span, lambda name: names.match(name).official
            )
        return self._comparisons.get(key)

    def receiver_against_log(self, line: HeaderLine) -> Comparison | None:
        fields = ("type", "serial", "firmware")
        return self.against_log("receiver", {field: line.value(field) for field in fields})
