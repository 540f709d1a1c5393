"""`rinexqc receiver`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from rinexqc.cli.support import options as shared
from rinexqc.common.errors import RefusalError, replaces_input
from rinexqc.common.wording import listed


class TableFormat(StrEnum):
    TERMINAL = "terminal"
    JSON = "json"
    CSV = "csv"
    HTML = "html"


def receiver(
    name: Annotated[
        list[str] | None,
        Argument(
            metavar="[NAME]",
            help="An official or spoken name, a part of one, or a pattern such as 'ROGUE*'.",
        ),
    ] = None,
    day: shared.Day = None,
    format: Annotated[
        TableFormat | None, Option("--format", "-f", help="The kind of table.")
    ] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE", help="Write here.")
    ] = None,
    config: shared.ConfigFile = None,
    receivers: shared.ReceiverFile = None,
    equipment: shared.EquipmentFile = None,
    built_in_data: shared.BuiltInData = False,
) -> int:
    """Explain one receiver, or list receivers with their CC / non-CC class."""
    options = shared.options_from(locals())

    from rinexqc.cli.support.outputs import text_output
    from rinexqc.engine.settings.data import RunData
    from rinexqc.engine.settings.options import with_configured_files
    from rinexqc.reports.views.receivers import ReceiverTable

    files, written = with_configured_files(options), " ".join(name or ())
    used = {
        "configuration": files.config,
        "receivers": files.receivers,
        "equipment": files.equipment,
    }
    if output and output.resolve() in [path.resolve() for path in used.values() if path]:
        raise replaces_input(output)
    database = RunData(files).database
    match, found = database.receiver_names.match(written), database.look_up(written)
    if not found:
        nearest = [f"'{other}'" for other in database.receiver_names.nearest(written)]
        offer = f"; did you mean {listed(nearest, 'or')}?" if nearest else "."
        absence = f"'{written}' is not in the IGS list of {database.edition}"
        raise RefusalError(f"{absence}{offer} `rinexqc update` gets the newest list.")
    remark = None
    if not match.is_exact:
        how = "a retired name for" if match.retired else "not the official name of"
        remark = f"'{written}' is {how} this receiver."
    table = ReceiverTable(database, found, day.date() if day else None, used)
    kind = format or (output.suffix[1:].lower() if output else "")
    writers = {"json": table.write_json, "csv": table.write_csv, "html": table.write_html}
    with text_output(output, kind if kind in writers else TableFormat.TERMINAL) as stream:
        writers.get(kind, lambda stream: table.write_terminal(stream, remark))(stream)
    return 0
