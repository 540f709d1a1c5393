"""A progress bar on standard error, if that is a terminal."""

import sys
import time
from collections.abc import Iterable, Iterator
from datetime import timedelta
from typing import TypeVar

from rinexqc.cli.support.talking import show_status

Item = TypeVar("Item")
_REDRAW_S = 0.1
_BAR_COLUMNS = 24


def with_progress(items: Iterable[Item], total: int) -> Iterator[Item]:
    if total < 2 or not sys.stderr.isatty():
        yield from items
        return
    started = drawn = time.monotonic()
    shares_screen = sys.stdout.isatty()
    try:
        for done, item in enumerate(items, start=1):
            if shares_screen:  # a report is about to be printed where the bar is
                show_status("")
            yield item
            if (now := time.monotonic()) - drawn >= _REDRAW_S or shares_screen:
                left = timedelta(seconds=round((now - started) / done * (total - done)))
                bar = ("#" * (_BAR_COLUMNS * done // total)).ljust(_BAR_COLUMNS, "-")
                show_status(f"[{bar}] {done:,} of {total:,} files, {left} left")
                drawn = now
    finally:
        show_status("")
