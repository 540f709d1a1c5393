"""`rinexqc update`."""

import shutil
import sys
from datetime import UTC, date, datetime, timedelta
from typing import Annotated

from typer import Option

from rinexqc.common.errors import UsageError
from rinexqc.common.wording import inert_in_logs, visible

_ERASE = "\r\x1b[K"
_GPS_START = date(1980, 1, 6)


def update(
    mirror: Annotated[
        str | None,
        Option("--from", metavar="ADDRESS|FOLDER", help="A mirror, in place of the publishers."),
    ] = None,
    orbits: Annotated[
        list[str] | None,
        Option(metavar="DATE", help="Also get the orbits of YYYY-MM-DD or yesterday. Repeatable."),
    ] = None,
    timeout: Annotated[
        float, Option(metavar="SECONDS", min=0, max=86400, help="The limit for all downloads.")
    ] = 600,
) -> int:
    """Download newer equipment names, satellite metadata and biases into the data folder."""
    from rinexqc.reference.downloads.folder import DataFolder
    from rinexqc.updating.update import Voice, run_update

    today = datetime.now(UTC).date()
    days = sorted({_day(text, today) for text in orbits or ()})
    voice = Voice(_news, _warning, _progress)
    try:
        return 0 if run_update(DataFolder.of_user(), mirror, days, today, timeout, voice) else 1
    finally:
        _progress("")


def _day(text: str, today: date) -> date:
    named = {"yesterday": today - timedelta(days=1), "today": today}
    try:
        day = named.get(text.strip().lower()) or date.fromisoformat(text.strip())
    except ValueError:
        raise UsageError(f"--orbits takes a day as YYYY-MM-DD or yesterday, not '{text}'") from None
    if not _GPS_START <= day <= today:
        raise UsageError(f"--orbits: there are no broadcast orbits for {day}")
    return day


def _news(line: str) -> None:
    _progress("")
    print(inert_in_logs(visible(line)), flush=True)


def _warning(line: str) -> None:
    _progress("")
    print(inert_in_logs(visible(line)), file=sys.stderr)


def _progress(line: str) -> None:
    if sys.stderr.isatty():
        sys.stderr.write(_ERASE + visible(line)[: shutil.get_terminal_size().columns - 1])
        sys.stderr.flush()
