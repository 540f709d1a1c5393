"""What commands say on standard error, beside their reports."""

import shutil
import sys

from rinexqc.common.wording import inert_in_logs, visible


def say(line: str) -> None:
    print(inert_in_logs(visible(line)), file=sys.stderr)


def show_status(line: str) -> None:
    """In a terminal, write over the last status. An empty one erases it."""
    if sys.stderr.isatty():
        sys.stderr.write("\r\x1b[K" + visible(line)[: shutil.get_terminal_size().columns - 1])
        sys.stderr.flush()
