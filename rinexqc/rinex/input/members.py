"""Archives of which a rewritten file would keep only a part."""

from rinexqc.common.errors import RefusalError
from rinexqc.rinex.flaws import Flaw, Flaws
from rinexqc.rinex.input.archives import NO_OBSERVATIONS


def has_other_members(flaws: Flaws) -> bool:
    """Whether an archive may hold more observations than were read."""
    found = flaws.get(Flaw.UNREAD_MEMBERS)
    return found is not None and not found.places[0].detail.endswith(NO_OBSERVATIONS)


def require_one_member(flaws: Flaws) -> None:
    if has_other_members(flaws):
        raise RefusalError("the archive holds several files, and only one would be kept; unpack it")
