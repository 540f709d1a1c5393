"""The GPS pseudoranges of a file: which there are, and what was done to them."""

from rinexqc.analysis.cc.bias_regression import receiver_offset
from rinexqc.analysis.cc.evidence import gather_evidence
from rinexqc.analysis.cc.marks import Mark, find_marks
from rinexqc.analysis.coverage import GpsPairs
from rinexqc.common.errors import RefusalError
from rinexqc.facts.content import Content
from rinexqc.facts.file import Subject, fact
from rinexqc.facts.period import Period
from rinexqc.model import Evidence, ReceiverOffset
from rinexqc.reference.biases.table import Biases


class Pseudoranges(Subject):
    @fact
    def gps(self) -> GpsPairs:
        """The GPS pseudoranges that are filled or, if no data were read, declared."""
        if self.file.survey.data:
            return self.file.data.coverage.gps
        return GpsPairs.declared(
            self.file.header.types_of("G") if "G" in Content(self.file).systems else ()
        )

    @fact
    def marks(self) -> list[Mark]:
        return find_marks(self.file.header)

    def published_biases(self) -> Biases:
        """Raises RefusalError if there are none for the file's date."""
        period = Period(self.file)
        assert period.day
        return self.file.references.biases.to_compare(period.day)

    @fact
    def receiver_offset(self) -> ReceiverOffset | None:
        if not (self.file.has_epochs and self.file.data.code_differences.pairs):
            return None
        try:
            return receiver_offset(self.file.data.code_differences, self.published_biases())
        except RefusalError:
            return None

    @fact
    def evidence(self) -> Evidence:
        has_gps_data = self.file.has_epochs and self.gps.count()
        return (
            gather_evidence(
                self.file.data.p2_sums, self.file.data.code_differences, self.published_biases
            )
            if has_gps_data
            else Evidence()
        )
