"""Runs of days, months or columns without a gap."""

from collections.abc import Callable, Iterable, Iterator
from itertools import groupby
from typing import TypeVar

Item = TypeVar("Item")


def unbroken_runs(items: Iterable[Item], number: Callable[[Item], int]) -> Iterator[list[Item]]:
    """Cut wherever an item's number is not one more than the last."""
    for _, run in groupby(enumerate(items), lambda pair: number(pair[1]) - pair[0]):
        yield [item for _, item in run]
