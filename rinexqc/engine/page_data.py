"""What a file's page shows beyond its report."""

from contextlib import suppress

from rinexqc.analysis.cc.bias_regression import against_published
from rinexqc.analysis.sky import plots
from rinexqc.common.errors import RefusalError
from rinexqc.common.wording import in_place
from rinexqc.facts.equipment import Equipment
from rinexqc.facts.file import File
from rinexqc.facts.pseudoranges import Pseudoranges
from rinexqc.facts.tracking import due_satellites
from rinexqc.page_model import PageData
from rinexqc.reference.receivers.describe import describe_receiver
from rinexqc.rinex.codes import SYSTEM_NAMES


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
        _add_sky(page, file)
    return page


def _add_sky(page: PageData, file: File) -> None:
    sums, seen = file.data.sky, file.data.availability
    if not (sums and seen):
        return
    for system in filter(sums.systems.__contains__, SYSTEM_NAMES):
        tally = sums.systems[system]
        is_due = due_satellites(system, tally)
        page.sky_tracks += plots.tracks(system, sums.viewpoint, seen, file.data.timeline, is_due)
        page.multipath_by_elevation += plots.curves(system, sums.bins, tally.multipath_m)
        page.strength_by_elevation += plots.curves(system, sums.bins, tally.strength)
