"""The figures of a file's data quality."""

from rinexqc.facts.file import Subject, fact
from rinexqc.facts.period import Period
from rinexqc.model import Quality


class DataQuality(Subject):
    @fact
    def figures(self) -> Quality:
        data = self.file.data
        return data.quality_sums.figures(
            data.timeline, data.coverage, Period(self.file).expected_epochs
        )
