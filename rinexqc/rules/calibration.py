"""Rules that hold the antenna and its radome against the ANTEX file."""

from collections.abc import Iterator
from dataclasses import dataclass

from rinexqc.common.vocabulary import Severity
from rinexqc.common.wording import counted, listed
from rinexqc.facts.file import File
from rinexqc.facts.period import Period
from rinexqc.reference.receivers.antex import NO_RADOME, Calibration, Calibrations
from rinexqc.rinex.header import records
from rinexqc.rinex.header.line import HeaderLine
from rinexqc.rulebook.causes import on_same_line
from rinexqc.rulebook.needs import HEADER, Need
from rinexqc.rulebook.problem import Problem, Problems
from rinexqc.rulebook.rule import ERROR, NOTE, WARNING, rule
from rinexqc.rules.antenna import antenna_type
from rinexqc.rules.igs import GUIDELINES_SINCE

_UNKNOWN_RADOME = "UNKN"
# A name that these find fault with may not be that of the antenna on the roof.
_WRONG_NAME = ("antenna/missing", "antenna/unofficial-name", "site-log/antenna")


@dataclass(frozen=True, slots=True)
class _Mounted:
    """An antenna under its present names, with the calibrations of its type."""

    line: HeaderLine
    antenna: str
    radome: str
    serial: str
    of_its_type: list[Calibration]

    @property
    def radomes(self) -> set[str]:
        """Those with which this very antenna is calibrated."""
        return {one.radome for one in self.of_its_type if one.serves(self.serial)}

    @property
    def is_calibrated(self) -> bool:
        return self.radome in self.radomes or (
            self.radome == _UNKNOWN_RADOME and bool(self.radomes)
        )

    @property
    def falls_back(self) -> bool:
        return not self.is_calibrated and NO_RADOME in self.radomes


def _antex(file: File) -> Calibrations:
    assert file.references.antex
    return file.references.antex


def _mounted(file: File) -> list[_Mounted]:
    """Each distinct antenna of the header and of events, at its first line."""
    found: dict[tuple[str, str, str], _Mounted] = {}
    for line in file.all_lines(records.ANTENNA):
        written, database = antenna_type(file, line), file.database
        name, radome = written.antenna.upper(), written.radome or NO_RADOME
        if name not in _antex(file).by_antenna:
            name = database.antenna_names.match(written.antenna).official or written.antenna
        known = _antex(file).by_antenna.get(name, [])
        if all(one.radome != radome for one in known):
            radome = database.radome_names.match(radome).official or radome
        if name:
            key = (name, radome, line.value("serial"))
            found.setdefault(key, _Mounted(line, *key, known))
    return list(found.values())


def _judged(file: File) -> Iterator[_Mounted]:
    """A file of individual calibrations says nothing of the antennas that it leaves out."""
    mounted = _mounted(file) if file.references.antex else []
    return (one for one in mounted if one.radomes or _antex(file).has_type_means)


def _at_most(period: Period) -> Severity:
    return NOTE if period.predates(GUIDELINES_SINCE) else ERROR


_CALIBRATIONS = (
    *HEADER,
    # Without --antex nothing was asked for, so nothing is reported as skipped.
    Need("the header names no antenna", lambda file: not file.references.antex or _mounted(file)),
    Need(
        "the ANTEX file has only individual calibrations, of other antennas",
        lambda file: not file.references.antex or any(_judged(file)),
    ),
)


@rule(
    "antenna/uncalibrated",
    WARNING,
    igs=ERROR,
    needs=_CALIBRATIONS,
    explained_by=[on_same_line(*_WRONG_NAME)],
)
def uncalibrated(file: File, period: Period) -> Problems:
    """The ANTEX file has no calibration that fits the antenna, even without its radome.

    Analysts cannot place the phase centre, so heights can be wrong by a decimetre. An individual
    calibration counts for its own serial number alone. Data from before 2023 get a note.

    Mend: Check the name, and the ANTEX file's age. Otherwise mount an antenna that is calibrated.
    Source: IGS CORS guidelines, GNSS Antenna
    """
    for one in _judged(file):
        if one.is_calibrated or one.falls_back:
            continue
        antex = _antex(file)
        serials = [c.serial for c in one.of_its_type if c.radome in (one.radome, NO_RADOME)]
        if serials:
            others = listed(list(dict.fromkeys(serials)), at_most=3)
            message = f"has only individual calibrations in {antex.name}, of serial {others}"
            help = f"This antenna's serial number is '{one.serial}'. Check it, or its calibration."
        elif one.of_its_type:
            others = listed(sorted({c.radome for c in one.of_its_type}), "or", at_most=5)
            message = f"is calibrated in {antex.name} only with radome {others}, not {one.radome}"
            help = "Check the radome's code. If it is right, use a pair that is calibrated."
        else:
            size = counted(len(antex.by_antenna), "antenna type")
            message, help = f"has no calibration in {antex.name}, which lists {size}", None
        place = one.line.place("type")
        yield Problem(f"'{one.antenna}' {message}", place, help, at_most=_at_most(period))


@rule(
    "antenna/uncalibrated-radome",
    WARNING,
    needs=_CALIBRATIONS,
    explained_by=[on_same_line(*_WRONG_NAME, "antenna/unofficial-radome")],
)
def uncalibrated_radome(file: File, period: Period) -> Problems:
    """The antenna is calibrated, but not under this radome.

    The IGS then uses the values for radome NONE, and the radome's effect goes into the station's
    height. Data from before 2023 get a note.

    Mend: Check the radome's code. If it is right, keep it, and plan for a pair that is calibrated.
    Source: IGS CORS guidelines, GNSS Antenna; igs20.atx, Receiver antenna corrections
    """
    for one in _judged(file):
        if one.falls_back:
            yield Problem(
                f"'{one.antenna}' has no calibration with radome {one.radome} in "
                f"{_antex(file).name}; the IGS falls back on that with {NO_RADOME}",
                one.line.span(37, 4),
                at_most=_at_most(period),
            )
