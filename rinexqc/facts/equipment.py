"""The receiver that a file names, and what it does on the file's date."""

from rinexqc.common.vocabulary import Style
from rinexqc.facts.file import Subject, fact
from rinexqc.facts.period import Period
from rinexqc.reference.receivers.models import AntiSpoofing, Receiver
from rinexqc.rinex.header import records
from rinexqc.rinex.header.line import HeaderLine


class Equipment(Subject):
    @fact
    def receiver_name(self) -> str:
        return self.file.header.value(records.RECEIVER, "type")

    @fact
    def receiver(self) -> Receiver | None:
        """The database's entry for the receiver in the header."""
        if self.file.survey.header is None:
            return None
        find = self.file.database.find
        return find(self.receiver_name) or find(self.stray_receiver or "")

    @fact
    def stray_receiver(self) -> str | None:
        """An official name that stands in the receiver record, but out of its columns."""
        line, names = self.file.header.first(records.RECEIVER), self.file.database.receiver_names
        if line is None or names.match(self.receiver_name).official:
            return None
        found = [name for name in names.names if f" {name} " in f" {line.content} "]
        name = max(found, key=len, default=None)
        if name is None or line.content.index(name) == 20:
            return None
        # A word right after it may be part of the name, as ACT is.
        following = line.content.partition(name)[2]
        return None if following[1:2].isalpha() else name

    @fact
    def later_receivers(self) -> list[HeaderLine]:
        return self.file.later_lines(records.RECEIVER)

    @fact
    def changes_class(self) -> bool:
        """Whether a later receiver is of another class than the first, or may be."""
        names = {line.value("type") for line in self.later_receivers} - {self.receiver_name, ""}
        receivers = [self.receiver, *map(self.file.database.find, names)]
        return len({receiver.style if receiver else "unknown" for receiver in receivers}) > 1

    @fact
    def anti_spoofing(self) -> AntiSpoofing:
        span = Period(self.file).span
        return self.file.database.history.anti_spoofing_during(*span) if span else "unknown"

    @fact
    def style(self) -> Style:
        """What the named receiver does on the file's date."""
        return self.receiver.style_under(self.anti_spoofing) if self.receiver else "unknown"

    @property
    def must_cross_correlate(self) -> bool:
        """Whether a CC receiver is named, and anti-spoofing leaves it no choice."""
        return self.style == "cc" and self.anti_spoofing == "on"
