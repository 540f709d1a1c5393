"""What a rule cannot do without. Without it the rule is skipped, and the report says so."""

from collections.abc import Callable
from typing import NamedTuple

from rinexqc.facts.content import Content
from rinexqc.facts.file import File
from rinexqc.facts.pseudoranges import Pseudoranges


class Need(NamedTuple):
    lack: str  # the reason that is given for the skip
    is_met_by: Callable[[File], object]


A_NAME = Need("standard input has no name", lambda file: file.name is not None)
READABLE_VALUES = Need(
    "too many values could not be read", lambda file: not Content(file).is_largely_unread
)
ANY_GPS = Need("the file has no GPS observations", lambda file: Pseudoranges(file).gps.count())
_UNCONVERTED = Need(
    "a conversion mark explains the data", lambda file: not Pseudoranges(file).marks
)

# Each need may rely on those before it.
ALWAYS: tuple[Need, ...] = ()
HEADER = (Need("the file has no readable header", lambda file: file.survey.header),)
DATA = (*HEADER, Need("the data were not read", lambda file: file.survey.data or file.survey.body))
EPOCHS = (*DATA, Need("no epoch was read", lambda file: file.has_epochs))
VALUES = (*EPOCHS, READABLE_VALUES)
FILLED_GPS = (*VALUES, ANY_GPS, _UNCONVERTED)
UNCONVERTED_GPS = (*HEADER, READABLE_VALUES, ANY_GPS, _UNCONVERTED)
