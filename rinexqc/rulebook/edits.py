"""The mends that rules propose, where there is one right answer, and `rinexqc fix` applies."""

from dataclasses import dataclass

from rinexqc.rinex.header.line import HeaderLine
from rinexqc.rinex.times import SECOND_NS, to_datetime

# Each of these could hide a real fault, so it waits for its own option.
TAKE_RECEIVER = "--take-receiver-from-log"
TRUST_LOG = "--trust-log"
SHORTEN = "--move-last-epoch-earlier"


@dataclass(frozen=True, slots=True)
class Edit:
    """Overwrites columns of a header line. The line is then written in its proper form."""

    line: int
    column: int = 1
    text: str = ""
    flag: str | None = None


# For a fault that goes when the file is saved as plain text with LF line ends.
RESAVE = (Edit(0),)


def set_field(line: HeaderLine, name: str, text: str, flag: str | None = None) -> Edit:
    assert line.record
    field = line.record.field(name)
    return Edit(line.number, field.column, text.ljust(field.width)[: field.width], flag)


def set_time(line: HeaderLine, time_ns: int, time_system: str, flag: str | None = None) -> Edit:
    date = "".join(f"{part:6}" for part in to_datetime(time_ns).timetuple()[:5])
    second = time_ns % (60 * SECOND_NS) / SECOND_NS
    return Edit(line.number, 1, f"{date}{second:13.7f}     {time_system:12}", flag)
