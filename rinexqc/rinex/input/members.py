"""Archives of which a rewritten file would keep only a part."""

from rinexqc.common.errors import RefusalError
from rinexqc.rinex.flaws import Flaw, Flaws
from rinexqc.rinex.input.identify import leaves_nothing_unjudged


def has_other_members(flaws: Flaws) -> bool:
    """Whether an archive may hold more of what was asked for than was read."""
    found = flaws.get(Flaw.UNREAD_MEMBERS)
    return found is not None and not leaves_nothing_unjudged(found.places[0].detail)


def require_one_member(flaws: Flaws) -> None:
    if has_other_members(flaws):
        raise RefusalError("the archive holds several files, and only one would be kept; unpack it")
