"""The words of --kinds."""

from collections.abc import Iterable

from rinexqc.common.errors import UsageError
from rinexqc.common.vocabulary import ALL_KINDS, ONLY_OBSERVATIONS, Kind

_WORDS = {kind.value: frozenset([kind]) for kind in Kind} | {"all": ALL_KINDS}


def kinds_named(choices: Iterable[str]) -> frozenset[Kind]:
    """Each choice is a word, or several with commas. Without any, it is observations."""
    words = [word.strip().lower() for choice in choices for word in choice.split(",")]
    for word in words:
        if word not in _WORDS:
            raise UsageError(f"unknown kind '{word}': choose from {', '.join(_WORDS)}")
    return frozenset(kind for word in words for kind in _WORDS[word]) or ONLY_OBSERVATIONS
