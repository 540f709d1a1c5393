"""One file mended into another: a new header over the same observations."""

import difflib
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

from rinexqc.common.errors import RefusalError
from rinexqc.engine.check import examine
from rinexqc.engine.judge import first_damage
from rinexqc.engine.policy import Policy
from rinexqc.engine.targets import Target
from rinexqc.mending.header import header_text, mend_header
from rinexqc.model import Finding
from rinexqc.rinex.flaws import Flaw
from rinexqc.rinex.names import says_compact
from rinexqc.rinex.reader import Reader, without_tabs
from rinexqc.rinex.writing import copy_if_packed_as_named, require_free, write_observations

_FORM_FLAWS = (Flaw.ENCODING, Flaw.LINE_ENDS, Flaw.END_MARK, Flaw.PREAMBLE, Flaw.TAB)


@dataclass(frozen=True, slots=True)
class Fix:
    """`diff` is empty if there was nothing to mend."""

    diff: list[str]
    mended: list[Finding]
    left: list[Finding]


def fix_file(
    path: str, target: Path | None, policy: Policy, flags: frozenset[str], force: bool
) -> Fix:
    """Without a target, nothing is written. Raises RefusalError if the file is not whole."""
    if target:
        require_free(path, target, force)
    source, name = Target(path).open_twice()
    file = examine(source, name, policy)
    if file.survey.data is None or file.flaws.stopped_reading:
        raise RefusalError(f"{path} cannot be mended: {first_damage(file)}")
    mended = mend_header(file, policy, flags)
    with Reader(source) as reader:
        assert reader.opening
        opening = reader.opening
        old = [*opening.preamble, *(line.raw for line in file.header.lines)]
        resaved = any(flaw in file.flaws for flaw in _FORM_FLAWS) or bool(opening.preamble)
        new = header_text(file.header, mended, resaved or old[-1].endswith(b"\r\n"))
        if target and not (old == new and copy_if_packed_as_named(source, reader, target)):
            _write(reader, new, target)
    diff = difflib.unified_diff(
        _shown(old), _shown(new), path, str(target or "mended"), n=0, lineterm=""
    )
    return Fix(list(diff), [f.finding() for f in mended.mended], [f.finding() for f in mended.left])


def _shown(lines: list[bytes]) -> list[str]:
    return [line.rstrip(b"\r\n").decode("latin-1") for line in lines]


def _write(reader: Reader, header: list[bytes], target: Path) -> None:
    assert reader.opening
    opening = reader.opening
    # Compact text that stays compact is passed on as it is, not decoded and encoded again.
    stays_compact = bool(opening.compact_lines and says_compact(target.name))

    def data() -> Iterator[bytes]:
        for chunk in opening.data if stays_compact else reader.data_text():
            plain = chunk.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n")
            if b"\t" in plain:
                plain = plain.expandtabs(8) if stays_compact else without_tabs(plain, reader.layout)
            yield plain

    first_lines = [line.rstrip(b"\r\n") + b"\n" for line in opening.compact_lines if stays_compact]
    write_observations(target, chain(first_lines, header, data()), is_compact=stays_compact)
