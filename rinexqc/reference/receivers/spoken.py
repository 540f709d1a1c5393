"""The official names that a spoken one, such as 'Z-12' or 'Septentrio PolaRx5', may mean."""

import re
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache

from rinexqc.common.resources import data_folder
from rinexqc.common.toml import read_toml, validated
from rinexqc.reference.receivers.models import SpokenFile


def meant_by(spoken: str, official_names: Iterable[str]) -> list[str]:
    """The likeliest comes first."""
    key = _key(spoken)
    return list(_names_by_saying(frozenset(official_names)).get(key, ())) if key else []


@lru_cache(maxsize=8)
def _names_by_saying(known: frozenset[str]) -> dict[str, list[str]]:
    models = [(model, name) for model, names in _table().models.items() for name in names]
    models += [(name.partition(" ")[2], name) for name in sorted(known)]
    meant: dict[str, list[str]] = {}
    for model, name in models:
        for saying in _ways_to_say(model, name) if name in known else ():
            if name not in meant.setdefault(saying, []):
                meant[saying].append(name)
    return meant


def _ways_to_say(model: str, official_name: str) -> Iterator[str]:
    first_word = official_name.partition(" ")[0]
    return (maker + _key(model) for maker in _maker_keys(first_word))


@lru_cache(maxsize=1024)
def _maker_keys(first_word: str) -> list[str]:
    makers = (maker for maker, words in _table().makers.items() if first_word in words)
    return [_key(maker) for maker in ("", first_word, *makers)]


@lru_cache(maxsize=4096)
def _key(name: str) -> str:
    return re.sub(r"[^A-Z0-9]", "", name.upper().replace("+", "PLUS")).replace("XII", "12")


@cache
def _table() -> SpokenFile:
    path = data_folder("receiver_db") / "spoken.toml"
    return validated(SpokenFile, read_toml(path), path)
