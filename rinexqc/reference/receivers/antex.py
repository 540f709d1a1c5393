"""Which receiver antennas an ANTEX 1.x file calibrates. The corrections themselves are not read."""

import hashlib
import re
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

from rinexqc.common.errors import UsageError
from rinexqc.rinex.flaws import Flaw, Flaws, StreamError
from rinexqc.rinex.input.containers import Unpacker
from rinexqc.rinex.input.text import TextForm, whole_lines
from rinexqc.rinex.limits import MIB

NO_RADOME = "NONE"
MOST_BYTES, MOST_ANTENNAS = 1024 * MIB, 50_000  # igs20.atx has 60 MB
_FIRST_LINE_WITHIN_BYTES = 8192
_VERSION, _KIND, _HEADER_END = "ANTEX VERSION / SYST", "PCV TYPE / REFANT", "END OF HEADER"
_START, _TYPE, _END = "START OF ANTENNA", "TYPE / SERIAL NO", "END OF ANTENNA"
_LABELS = (_VERSION, _KIND, _HEADER_END, _START, _TYPE, _END)
_LABEL_AT = 60
_WITH_RADOME = re.compile(r"(.{15})  ?(\S{4})(.{20})")  # some calibrators put it a column late
_SATELLITE_SERIAL = re.compile(r"[GRECJIS ]\d\d +[GRECJIS]\d{3}\b|.{30}\d{4}-\d{3}[A-Z]")


@dataclass(frozen=True, slots=True)
class Calibration:
    radome: str
    serial: str  # blank for the mean of a type, which serves every antenna of it

    def serves(self, serial: str) -> bool:
        return not self.serial or _bare(self.serial) == _bare(serial)


@dataclass(frozen=True, slots=True)
class Calibrations:
    name: str
    by_antenna: dict[str, list[Calibration]]

    @property
    def has_type_means(self) -> bool:
        return any(not one.serial for known in self.by_antenna.values() for one in known)

    @property
    def checksum(self) -> str:
        """Of what was read, so that it is the same in any packing."""
        return hashlib.sha256(repr(self.by_antenna).encode()).hexdigest()


def _bare(serial: str) -> str:
    """Headers and calibrations differ in case, punctuation and leading zeros."""
    return re.sub(r"[\W_]", "", serial).upper().lstrip("0")


def read_antex(path: Path) -> Calibrations:
    """Raises UsageError for a wrong or damaged file, for which stations would take the blame."""
    try:
        with ExitStack() as resources:
            chunks = Unpacker(Flaws(), resources).unpack(resources.enter_context(path.open("rb")))
            records = _records(chunks)
            _check_header(records)
            return Calibrations(path.name, _receiver_antennas(records))
    except OSError as error:
        raise UsageError(f"{path}: {error.strerror}") from None
    except StreamError as error:
        is_archive = error.flaw is Flaw.NOT_OBSERVATIONS
        cause = "an archive; give the ANTEX file itself" if is_archive else error.detail
        raise UsageError(f"{path}: {cause}") from None
    except ValueError as error:
        raise UsageError(f"{path}: {error}") from None


_Record = tuple[int, str, str]  # line number, label, content


def _records(chunks: Iterator[bytes]) -> Iterator[_Record]:
    """The few records that matter, found without splitting the rows of numbers into lines."""
    number, size, is_antex, text = 1, 0, False, b""
    for text in whole_lines(chunks, form := TextForm(), Flaws()):
        is_antex = is_antex or _VERSION.encode() in text
        size += len(text)
        if not is_antex and size > _FIRST_LINE_WITHIN_BYTES:
            return
        if size > MOST_BYTES:
            raise ValueError(f"more than {MOST_BYTES // MIB:,} MiB, the limit for an ANTEX file")
        end = 0
        while (at := text.find(b"E", end)) >= 0:  # every label has one, and no row of numbers
            start = text.rfind(b"\n", 0, at) + 1
            number += text.count(b"\n", end, start)
            end = text.index(b"\n", at)
            line = text[start:end].replace(b"\xc2\xa0", b" ").replace(b"\xa0", b" ").rstrip()
            if (written := line.expandtabs().decode("latin-1")).endswith(_LABELS):
                label = next(label for label in _LABELS if written.endswith(label))
                yield number, label, written.removesuffix(label)
        number += text.count(b"\n", end)
    # Between antennas there is no other sign of a cut, and the next line starts with 60 blanks.
    last = text.rstrip(b"\r\n").rpartition(b"\n")[2]
    starts_an_entry = last.startswith(b" ") and _START.encode().startswith(last.strip())
    if starts_an_entry and not form.final_newline:
        raise ValueError(f"it is cut short, in line {number - 1}")


def _check_header(records: Iterator[_Record]) -> None:
    _, label, content = next(records, (0, "", ""))
    if label != _VERSION:
        raise ValueError(f"not an ANTEX file: it does not start with {_VERSION}")
    if not re.match(r"\s*1\.\d", content):
        raise ValueError(f"ANTEX version '{content[:8].strip()}' cannot be read; give one of 1.x")
    for number, label, content in records:
        if label == _HEADER_END:
            return
        if label != _KIND:
            raise ValueError(f"line {number}: {label} comes before {_HEADER_END}")
        if content.lstrip().startswith("R"):
            raise ValueError("its calibrations are relative; give an absolute file, as igs20.atx")
    raise ValueError("it is cut short: it ends within its header")


def _receiver_antennas(records: Iterator[_Record]) -> dict[str, list[Calibration]]:
    by_antenna: dict[str, list[Calibration]] = {}
    for count, written in enumerate(_types(records), 1):
        if count > MOST_ANTENNAS:
            raise ValueError(f"more than {MOST_ANTENNAS:,} antennas, the limit for an ANTEX file")
        if _SATELLITE_SERIAL.match(written[20:]):
            continue
        if with_radome := _WITH_RADOME.match(written):
            name, radome, serial = with_radome.groups()
        else:
            name, radome, serial = written[:20], NO_RADOME, written[20:40]
        calibration = Calibration(radome, serial.strip())
        by_antenna.setdefault(name.strip(), []).append(calibration)
    if not by_antenna:
        raise ValueError("it calibrates no receiver antenna")
    return by_antenna


def _types(records: Iterator[_Record]) -> Iterator[str]:
    """Each antenna's type and serial number, while watching for signs that entries were lost."""
    start, is_named = 0, False  # of the entry that is open
    for number, label, content in records:
        if label == _START and (is_named or not start):  # excerpts drop the end of an entry
            start, is_named = number, False
        elif label == _TYPE and start and not is_named:
            if len(content) != _LABEL_AT or content[0] == " ":
                raise ValueError(f"line {number}: {_TYPE} is out of its columns")
            is_named = True
            yield content.upper()
        elif label == _END and is_named:
            start, is_named = 0, False
        elif label == _VERSION and not start:  # files were joined
            _check_header(chain([(number, label, content)], records))
        else:
            raise ValueError(f"line {number}: {label} is out of order: a line is lost or damaged")
    if start:
        raise ValueError(f"it is cut short: the antenna from line {start} has no end")
