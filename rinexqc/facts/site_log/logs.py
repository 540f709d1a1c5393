"""The log of a file's station, and how the header compares with it."""

from rinexqc.facts.file import Subject, fact
from rinexqc.facts.identity import Identity
from rinexqc.facts.period import Period
from rinexqc.facts.place import Whereabouts
from rinexqc.facts.site_log.comparison import Comparison, compare
from rinexqc.facts.site_log.witnesses import Says, Witness, hear_witnesses
from rinexqc.reference.stations.history import StationHistory
from rinexqc.rinex.header import records
from rinexqc.rinex.header.line import HeaderLine


class SiteLogs(Subject):
    @fact
    def candidates(self) -> list[StationHistory]:
        """The logs that the station's code can mean: by the file's name, or else by its marker."""
        if (stations := self.file.references.stations) is None:
            return []
        domes = self.file.header.value(records.MARKER_NUMBER)
        code, marker = Identity(self.file).station_code, Identity(self.file).marker_word
        return stations.find(code, domes) or stations.find(marker, domes)

    @property
    def log(self) -> StationHistory | None:
        logs = self.candidates
        return logs[0] if len(logs) == 1 and not logs[0].fault else None

    @fact
    def witnesses(self) -> list[Witness]:
        identity = Identity(self.file)
        named = identity.standard_name.station if identity.standard_name else ""
        found = hear_witnesses(self.file.header, named, self.log) if self.log else []
        # Ranges that were measured at the log's place outweigh what the header says of it.
        is_there = self.position_off_m == 0
        return [
            witness
            for witness in found
            if not (is_there and witness.subject == "position" and witness.says is Says.OTHER)
        ]

    @fact
    def position_off_m(self) -> float | None:
        """From the log's position to where the ranges were measured: 0 if they bear it out."""
        return Whereabouts(self.file).off_m(self.log.position_m) if self.log else None

    @property
    def is_of_other_station(self) -> bool:
        """Whether the log that was found for the file is not its station's."""
        return any(witness.says is Says.OTHER for witness in self.witnesses)

    @property
    def outdates_sinex(self) -> bool:
        """Whether the station's entry is from a SINEX file that cannot know of these data."""
        log, span = self.log, Period(self.file).span
        return bool(
            log and log.is_sinex and log.prepared and span and log.prepared <= span[1].date()
        )

    def against_log(self, kind: str, written: dict[str, str]) -> Comparison | None:
        """The fields of a receiver, antenna or eccentricity beside the log's, if it has any."""
        period = Period(self.file)
        log, key = self.log, (kind, *written.values())
        if log and period.span and key not in self._comparisons:
            periods, names = {
                "receiver": (log.receivers, self.file.database.receiver_names),
                "antenna": (log.antennas, self.file.database.antenna_names),
                "eccentricity": (log.eccentricities, self.file.database.antenna_names),
            }[kind]
            self._comparisons[key] = compare(
                kind, written, periods, period.span, lambda name: names.match(name).official
            )
        return self._comparisons.get(key)

    def receiver_against_log(self, line: HeaderLine) -> Comparison | None:
        fields = ("type", "serial", "firmware")
        return self.against_log("receiver", {field: line.value(field) for field in fields})

    @fact
    def _comparisons(self) -> dict[tuple[str, ...], Comparison | None]:
        return {}
