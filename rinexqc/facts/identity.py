"""Which station a file is of, by its name and its marker."""

from rinexqc.facts.file import Subject, fact
from rinexqc.rinex.header import records
from rinexqc.rinex.names import FileName, marker_word, parse_name


class Identity(Subject):
    @fact
    def standard_name(self) -> FileName | None:
        return parse_name(self.file.name, self.file.kind) if self.file.name else None

    @fact
    def marker_word(self) -> str:
        marker = self.file.header.value(records.MARKER_NAME) if self.file.survey.header else ""
        return marker_word(marker)

    @property
    def named_station(self) -> str:
        """The code in a standard name, or nothing."""
        return self.standard_name.station if self.standard_name else ""

    @fact
    def station_code(self) -> str:
        """Nine or four characters in upper case, from the name or else from the marker."""
        word, named = self.marker_word, self.named_station
        if named and not (len(word) == 9 and len(named) == 4 and word.startswith(named)):
            return named
        return word if len(word) == 9 else word[:4]

    @fact
    def is_fixed_station(self) -> bool:
        marker_type = self.file.header.value(records.MARKER_TYPE).upper()
        moves = self.file.header.version == 220 or any(e.flag == 2 for e in self.file.events)
        return marker_type in ("", "GEODETIC", "NON_GEODETIC") and not moves
