"""The official names that a spoken one, such as 'Z-12' or 'Septentrio PolaRx5', may mean."""

import re
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache

from rinexqc.common.resources import data_folder
from rinexqc.common.toml import read_toml, validated
from rinexqc.reference.receivers.models import SpokenFile


def meant_by(spoken: str, official_names: Iterable[str]) -> list[str]:
    """The likeliest comes first."""
    key, known = _key(spoken), frozenset(official_names)
    models = [(model, name) for model, names in _table().models.items() for name in names]
    models += [(name.partition(" ")[2], name) for name in sorted(known)]
    meant = (name for model, name in models if name in known and key in _ways_to_say(model, name))
    return list(dict.fromkeys(meant)) if key else []


def _ways_to_say(model: str, official_name: str) -> Iterator[str]:
    first_word = official_name.partition(" ")[0]
    makers = (maker for maker, words in _table().makers.items() if first_word in words)
    return (_key(maker) + _key(model) for maker in ("", first_word, *makers))


@lru_cache(maxsize=4096)
def _key(name: str) -> str:
    return re.sub(r"[^A-Z0-9]", "", name.upper().replace("+", "PLUS")).replace("XII", "12")


@cache
def _table() -> SpokenFile:
    path = data_folder("receiver_db") / "spoken.toml"
    return validated(SpokenFile, read_toml(path), path)
