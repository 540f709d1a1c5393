"""Rules on whether the file can be read at all, and to its end."""

import re
from dataclasses import replace

from rinexqc.common.vocabulary import ALL_KINDS, Kind
from rinexqc.common.wording import listed
from rinexqc.facts.file import File
from rinexqc.rinex.flaws import Flaw
from rinexqc.rinex.input.identify import leaves_nothing_unjudged
from rinexqc.rinex.names import named_kind
from rinexqc.rulebook.causes import anywhere
from rinexqc.rulebook.needs import (
    ALWAYS,
    DATA,
    READABLE_VALUES,
)
from rinexqc.rulebook.problem import Problem, Problems
from rinexqc.rulebook.rule import ERROR, WARNING, noted, rule

# After one of these, the data that were read are not all the data.
CUT_SHORT = ("file/truncated", "file/damaged-container", "file/damaged-compact", "file/over-limit")
# After this one, any text may be noise.
GARBLED = ("file/damaged-container",)
NO_DATA = ("file/no-epochs",)


@rule("file/not-rinex", ERROR, needs=ALWAYS, kinds=ALL_KINDS)
def not_rinex(file: File) -> Problems:
    """The file is not a RINEX file of a kind that was asked for.

    A failed download or a mix-up can leave anything under a RINEX file's name. Navigation and
    weather files are checked only if --kinds names them.

    Mend: Fetch or translate the observation file again.
    Source: RINEX 2.11 §5.2; RINEX 4.00 §5.2.1
    """
    found, named = file.survey.found_kind, named_kind(file.name or "")
    is_misnamed = found and named and found is not named
    asked = file.demands.kinds
    expected = [named] if is_misnamed or named in asked else [k for k in Kind if k in asked]
    what = listed(map(str, expected), "or")
    for problem in noted(file, Flaw.NOT_OBSERVATIONS, f"Not a RINEX {what} file: it is {{}}"):
        if found and found not in asked and not is_misnamed:
            message = f"{problem.message} (see `check --kinds {found}`)"
            help = f"To have it checked, give `check` or `screen` --kinds {found} or --kinds all."
            yield replace(problem, message=message, help=help)
        elif re.search(r"it is an? (tar|xz|Zstandard|7-Zip or RAR) archive", problem.message):
            help = (
                "rinexqc does not unpack this kind. Unpack it, and pack each file alone with gzip."
            )
            yield replace(problem, help=help)
        else:
            yield replace(problem, help=f"Fetch or translate the {what} file again.")


@rule("file/over-limit", ERROR, needs=ALWAYS, kinds=ALL_KINDS)
def over_limit(file: File) -> Problems:
    """The file is past one of the limits within which rinexqc reads.

    The limits lie far above real files, and keep a damaged one from using up time or memory.

    Mend: If the file is sound, split it or unpack it first. docs/formats.md lists the limits.
    Source: rinexqc's own limits, not the format's
    """
    yield from noted(file, Flaw.OVER_LIMIT, "Reading stopped at a limit of rinexqc: {}")


@rule(
    "file/truncated",
    ERROR,
    needs=ALWAYS,
    explained_by=[anywhere("file/damaged-container", "file/over-limit")],
    kinds=ALL_KINDS,
)
def truncated(file: File) -> Problems:
    """The file is cut short.

    A transfer or a write was interrupted. The whole epochs before the cut still count.

    Mend: Transfer the file again, or make it anew from the receiver's data.
    Source: RINEX 2.11 A2; RINEX 4.00 A3
    """
    # The container and the text within it both show the same cut.
    if found := file.flaws.get(Flaw.TRUNCATED):
        causes = "; ".join(dict.fromkeys(place.detail for place in found.places))
        help = None
        if len(found.places) == 1 and found.places[0].line and "expected" in causes:
            help = "Transfer the file again. If it is whole, correct the count of this last epoch."
        yield Problem(f"The file is cut short: {causes}", found.places[-1], help)


@rule("file/damaged-container", ERROR, needs=ALWAYS, kinds=ALL_KINDS)
def damaged_container(file: File) -> Problems:
    """The gzip, bzip2, compress or zip packing is damaged.

    Nothing after the damage can be read, and a failed checksum puts all the values in doubt.

    Mend: Transfer the file again, in binary mode, or pack it anew.
    Source: The formats of gzip (RFC 1952), bzip2, compress and zip
    """
    yield from noted(file, Flaw.CONTAINER_DAMAGED, "The packing is damaged ({})")


@rule("file/damaged-compact", ERROR, needs=DATA, explained_by=[anywhere("file/damaged-container")])
def damaged_compact(file: File) -> Problems:
    """The Compact RINEX text is damaged.

    Each value is stored as a difference from earlier ones, so one wrong character spoils what
    follows. Some decoders give wrong values without a word.

    Mend: Transfer the file again, or compress it anew from the RINEX file.
    Source: Hatanaka (2008), Bulletin of the Geographical Survey Institute 55
    """
    message = "Compact RINEX is damaged: {}. Epochs from there to the next restart are unread"
    yield from noted(file, Flaw.COMPACT_DAMAGED, message)


@rule("file/no-epochs", ERROR, needs=(*DATA, READABLE_VALUES), explained_by=[anywhere(*CUT_SHORT)])
def no_epochs(file: File) -> Problems:
    """The file has a header but no observations.

    An empty file in an archive hides an outage.

    Mend: Translate the receiver's data again, or do not send the file.
    Source: RINEX 2.11 §2; RINEX 4.00 §3
    """
    if not file.data.coverage.records:
        what = "epoch has a readable value" if file.has_epochs else "readable epoch follows"
        yield Problem(f"The header ends here, and no {what}", file.header.lines[-1].span(61, 20))


@rule("file/joined", ERROR, needs=DATA, kinds=ALL_KINDS)
def joined(file: File) -> Problems:
    """A second header stands among the data.

    Most programs stop there, or take the header for observations.

    Mend: Join files with a program that merges their headers, not with `cat`.
    Source: RINEX 2.11 §2; RINEX 4.00 §3
    """
    message = "A second header starts here: files were joined end to end, as `cat` does"
    yield from noted(file, Flaw.JOINED_FILES, message)


@rule("file/unread-members", ERROR, needs=ALWAYS, kinds=ALL_KINDS)
def unread_members(file: File) -> Problems:
    """A zip archive holds more than one file.

    A report is for one file, so an archive fails if another member may be of a kind that
    --kinds asks for, or is damaged. Members that are plainly something else get a warning.

    Mend: Pack each file alone, or unpack the archive and check the folder.
    Source: RINEX 4.00 §8.1
    """
    for problem in noted(file, Flaw.UNREAD_MEMBERS, "The archive has several members: {}"):
        is_harmless = leaves_nothing_unjudged(problem.message)
        yield replace(problem, at_most=WARNING if is_harmless else ERROR)


@rule("file/trailing-bytes", WARNING, needs=DATA, kinds=ALL_KINDS)
def trailing_bytes(file: File) -> Problems:
    """Other bytes follow the end of the packed data.

    They are too few or too plain to be observations; those that may be count as damage.

    Mend: Unpack the file, check that it is whole, and pack it again.
    Source: RFC 1952 §2.2
    """
    yield from noted(file, Flaw.TRAILING_BYTES, "Unread bytes follow the end of the {} stream")
