"""The log of a file's station, and how the header compares with it."""

from rinexqc.facts.file import Subject, fact
from rinexqc.facts.identity import Identity
from rinexqc.facts.period import Period
from rinexqc.facts.place import Whereabouts
from rinexqc.facts.site_log.comparison import Comparison, compare
from rinexqc.facts.site_log.witnesses import Says, Witness, hear_witnesses
from rinexqc.reference.stations.history import Form, StationHistory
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
        span = Period(self.file).span
        return stations.find(code, domes, span) or stations.find(marker, domes, span)

    @property
    def log(self) -> StationHistory | None:
        logs = self.candidates
        return logs[0] if len(logs) == 1 and not logs[0].fault else None

    @fact
    def witnesses(self) -> list[Witness]:
        named = Identity(self.file).named_station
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

    @fact
    def newer_geodesyml(self) -> StationHistory | None:
        stations = self.file.references.stations
        return stations.newer_geodesyml(self.log) if stations and self.log else None

    @fact
    def weakness(self) -> str | None:
        """Why the entry cannot prove a header wrong, if it is not from the station's own log."""
        log, span = self.log, Period(self.file).span
        if log is None or not (log.form is Form.SINEX or log.form.is_table):
            return None
        if log.prepared and span and log.prepared <= span[1].date():
            return f"The {log.form.value} is older than the data, and may be out of date"
        if log.form is Form.SINEX:
            return None
        if not log.prepared:
            return "The table is not the station's own log, and may be out of date"
        is_confirmed = any(
            w.subject == "DOMES number" and w.says is Says.SAME for w in self.witnesses
        )
        return None if is_confirmed else "No DOMES number ties the table's entry to this station"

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
            found = compare(
                kind, written, periods, period.span, lambda name: names.match(name).official
            )
            # XML often lacks the newest entry. On the day of that change the header may have it.
            if found and found.differences and log.form is Form.GEODESYML:
                found = None if periods[-1].last.earliest <= period.span[1] else found
            self._comparisons[key] = found
        return self._comparisons.get(key)

    def receiver_against_log(self, line: HeaderLine) -> Comparison | None:
        fields = ("type", "serial", "firmware")
        return self.against_log("receiver", {field: line.value(field) for field in fields})

    @fact
    def _comparisons(self) -> dict[tuple[str, ...], Comparison | None]:
        return {}
