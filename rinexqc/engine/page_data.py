"""What a file's page shows beyond its report."""

from contextlib import suppress

from rinexqc.analysis.cc.bias_regression import against_published
from rinexqc.common.errors import RefusalError
from rinexqc.common.wording import in_place
from rinexqc.facts.equipment import Equipment
from rinexqc.facts.file import File
from rinexqc.facts.pseudoranges import Pseudoranges
from rinexqc.model import PageData
from rinexqc.reference.receivers.describe import describe_receiver


def page_data(file: File) -> PageData:
    equipment = Equipment(file)
    page = PageData()
    if file.survey.header:
        page.header = {
            line.number: in_place(line.text[:120].rstrip()) for line in file.header.lines
        }
    if equipment.receiver:
        page.receiver = list(describe_receiver(equipment.receiver, file.database.sources))
    if file.has_epochs and file.data.availability:
        page.availability, page.gaps = file.data.availability.strips(file.data.timeline)
        with suppress(RefusalError):
            page.biases_m = against_published(
                file.data.code_differences, Pseudoranges(file).published_biases()
            )
    return page
