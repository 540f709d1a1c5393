"""Which satellite systems a file holds, and whether their values could be read."""

from rinexqc.facts.file import Subject, fact
from rinexqc.rinex.flaws import Flaw


class Content(Subject):
    @fact
    def systems(self) -> list[str]:
        """The satellite systems with data, or those that the header declares."""
        if self.file.has_epochs:
            return list(self.file.data.coverage.records)
        if self.file.header.version >= 300:
            return list(self.file.header.types)
        return ["G"] if self.file.header.system == "M" else [self.file.header.system]

    @fact
    def glonass_channels(self) -> dict[int, int]:
        return {
            slot: k for header in self.file.headers for slot, k in header.glonass_channels.items()
        }

    @fact
    def is_largely_unread(self) -> bool:
        """Whether so many values were lost that their absence says nothing of the receiver."""
        if not self.file.has_epochs:
            return False
        flaws, records_read = self.file.flaws, self.file.data.coverage.most_records
        values_lost = flaws.count(Flaw.MISPLACED_VALUE) + flaws.count(Flaw.UNREADABLE_VALUE)
        epochs_lost = flaws.count(Flaw.SATELLITE_COUNT) if self.file.header.version < 300 else 0
        return values_lost > max(records_read / 5, 1) or epochs_lost > max(
            len(self.file.data.timeline) / 2, 1
        )
