"""A file beside the accepted one of its name: the same again, a successor, or a doubtful one."""

import hashlib
import math
import re
from dataclasses import dataclass
from itertools import product
from pathlib import Path

from rinexqc.analysis.kinds import KindChoice
from rinexqc.common.physics import SAME_SITE_M
from rinexqc.common.vocabulary import Kind
from rinexqc.model import FileReport
from rinexqc.rinex.flaws import Flaw, StreamError
from rinexqc.rinex.input.containers import SUFFIXES
from rinexqc.rinex.input.source import FileSource
from rinexqc.rinex.names import (
    is_station_code,
    marker_word,
    may_be_one_station,
    parse_name,
    split_packing,
)
from rinexqc.rinex.observation.reader import Reader
from rinexqc.rinex.times import Span
from rinexqc.screening.layout import span_of

_LEAST_SHARE = 2 / 3  # of the accepted file's epochs, and of its values
_LEAST_RADIUS_M = 6e6  # some headers have zeros for a position


def plain_name(name: str) -> str:
    """What the names of one file share in any packing and either case: 'algo0010.20o'."""
    stem = split_packing(name)[0].lower()
    return re.sub(r"(?<=\.\d\d)d$", "o", re.sub(r"\.crx$", ".rnx", stem))


def usual_spellings(name: str) -> set[str]:
    """The names to try in a folder, which may be far too large to list."""
    plain, written = plain_name(name), split_packing(name)[0]
    compact = re.sub(r"(?<=\.\d\d)o$", "d", re.sub(r"\.rnx$", ".crx", plain))
    cut = plain.rfind(".") if "." in plain else len(plain)
    bodies = {plain[:cut], plain[:cut].upper(), written[:cut]}
    endings = {end for stem in (plain, compact) for end in (stem[cut:], stem[cut:].upper())}
    return {name, *map("".join, product(bodies, endings, ("", *SUFFIXES.values())))}


@dataclass(frozen=True, slots=True)
class Content:
    """The unpacked text. `digest` is None unless that is all there is in the file."""

    digest: bytes | None
    values: int


def content_of(path: Path, kind: Kind) -> Content:
    digest, values, kinds = hashlib.sha256(), 0, frozenset([kind])
    choice = KindChoice(kinds, path.name)
    with Reader(FileSource(path), choose_grammar=choice, kinds=kinds) as reader:
        if reader.opening is None:
            return Content(None, 0)
        for line in (*reader.opening.preamble, *(h.raw for h in reader.opening.header.lines)):
            digest.update(line.rstrip() + b"\n")
        try:
            for text in reader.data_text():
                values += text.count(b".")
                # Compact RINEX keeps neither trailing blanks nor the zero of 0.123.
                trimmed = b"\n".join(map(bytes.rstrip, text.split(b"\n")))
                digest.update(trimmed.replace(b" 0.", b"  .").replace(b"-0.", b" -."))
        except StreamError:
            return Content(None, values)
        has_more = any(flaw in reader.flaws for flaw in (Flaw.UNREAD_MEMBERS, Flaw.TRAILING_BYTES))
    return Content(None if has_more else digest.digest(), values)


def doubt_about(new: FileReport, old: FileReport, new_values: int, old_values: int) -> str | None:
    """Why a person should decide whether the new file replaces the old."""
    if other := _other_station(new, old):
        return f"it seems to be another station's: {other}"
    if _are_apart(span_of(new), span_of(old)):
        return f"it is of another time: it starts at {new.first_epoch}, not {old.first_epoch}"
    amounts = {"epochs": (new.epochs or 0, old.epochs or 0), "values": (new_values, old_values)}
    for unit, (now, before) in amounts.items():
        if now < before * _LEAST_SHARE:
            return f"it has far fewer data: {now:,} against {before:,} {unit}"
    return None


def _are_apart(one: Span | None, other: Span | None) -> bool:
    """Neighbours may share an epoch, so it takes the middle of one within the other."""
    if not (one and other):
        return False
    pairs = ((one, other), (other, one))
    return not any(b[0] <= a[0] + (a[1] - a[0]) / 2 <= b[1] for a, b in pairs)


def _other_station(new: FileReport, old: FileReport) -> str | None:
    here, there = new.station.position_m, old.station.position_m
    if (
        here
        and there
        and min(math.hypot(*here), math.hypot(*there)) > _LEAST_RADIUS_M
        and (distance_m := math.dist(here, there)) > SAME_SITE_M
    ):
        return f"its position is {distance_m / 1000:,.1f} km away"
    now, before = marker_word(new.station.marker), marker_word(old.station.marker)
    if may_be_one_station(now, before):
        return None
    # To write the code in place of 'Brussels' is a correction.
    named = parse_name(Path(old.path).name, old.kind)
    if named and named.station[:4] == now[:4] and not is_station_code(before):
        return None
    return f"its marker is '{new.station.marker}', not '{old.station.marker}'"
