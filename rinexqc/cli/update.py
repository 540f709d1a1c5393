"""`rinexqc update`."""

from datetime import UTC, date, datetime
from typing import Annotated

from typer import Option

from rinexqc.cli.support.options import day_named
from rinexqc.cli.support.talking import say, show_status
from rinexqc.common.errors import UsageError
from rinexqc.common.wording import inert_in_logs, visible
from rinexqc.rinex.times import GPS_ORIGIN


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
    voice = Voice(_news, _warning, show_status)
    try:
        return 0 if run_update(DataFolder.of_user(), mirror, days, today, timeout, voice) else 1
    finally:
        show_status("")


def _day(text: str, today: date) -> date:
    if (day := day_named(text, today)) is None:
        raise UsageError(f"--orbits takes a day as YYYY-MM-DD or yesterday, not '{text}'")
    if not GPS_ORIGIN.date() <= day <= today:
        raise UsageError(f"--orbits: there are no broadcast orbits for {day}")
    return day


def _news(line: str) -> None:
    show_status("")
    print(inert_in_logs(visible(line)), flush=True)


def _warning(line: str) -> None:
    show_status("")
    say(line)
