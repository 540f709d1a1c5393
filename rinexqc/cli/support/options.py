"""The options that several commands take."""

import sys
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from rinexqc.common.vocabulary import DataFormat, FailOn, Format, Profile, Verdict

if TYPE_CHECKING:
    from rinexqc.engine.settings.options import Options
    from rinexqc.engine.settings.policy import Policy

Paths = Annotated[
    list[str], Argument(metavar="PATH...", help="Files, folders, globs, or - for standard input.")
]
ReportFormat = Annotated[
    Format | None, Option("--format", "-f", help="The kind of report.  [default: terminal]")
]
ResultFormat = Annotated[
    DataFormat, Option("--format", "-f", help="How the result goes to standard output.")
]
Outputs = Annotated[
    list[str] | None,
    Option(
        "--output",
        "-o",
        metavar="FILE",
        help="A report by its suffix, or a folder of pages. Repeatable.",
    ),
]
ProfileName = Annotated[
    Profile | None, Option(help="The format with the IGS rules, or alone.  [default: igs]")
]
ConfigFile = Annotated[
    Path | None, Option(metavar="FILE", help="Use this file, not the nearest rinexqc.toml.")
]
Selected = Annotated[
    list[str] | None, Option(metavar="NAME", help="Run only this rule or family. Repeatable.")
]
Ignored = Annotated[
    list[str] | None, Option(metavar="NAME", help="Leave out this rule or family. Repeatable.")
]
FailingLevel = Annotated[
    FailOn | None, Option(help="The mildest severity that fails a file.  [default: error]")
]
RequiredVerdict = Annotated[
    Verdict | None,
    Option(
        metavar="VERDICT",
        help="Fail files with a worse verdict: ready, then synthesizable, then needs-bias-table.",
    ),
]
HeaderOnly = Annotated[bool, Option("--header-only", help="Read no observations.")]
Kinds = Annotated[
    list[str] | None,
    Option(
        metavar="KIND",
        help="observation, navigation, weather or all. Repeatable.  [default: observation]",
    ),
]
ReceiverFile = Annotated[
    Path | None, Option(metavar="FILE", help="Add or override receiver entries.")
]
EquipmentFile = Annotated[Path | None, Option(metavar="FILE", help="A newer rcvr_ant.tab.")]
BiasFile = Annotated[
    list[Path] | None,
    Option(
        metavar="PATH",
        help="A .DCB, Bias-SINEX or p1c1bias.hist file, a folder of them, or jpl-1999. Repeatable.",
    ),
]
BuiltInData = Annotated[
    bool, Option("--built-in-data", help="Pass over what `rinexqc update` downloaded.")
]
SiteLogs = Annotated[
    Path | None,
    Option(
        metavar="PATH",
        help="A site log, GeodesyML, SINEX, station.info or .STA file, or a folder of them.",
    ),
]
AntexFile = Annotated[
    Path | None, Option(metavar="FILE", help="Antenna calibrations, such as igs20.atx.")
]
OrbitFiles = Annotated[
    list[Path] | None,
    Option(metavar="PATH", help="A navigation or SP3 file, or a folder of them. Repeatable."),
]
Mask = Annotated[
    float | None,
    Option(metavar="DEGREES", help="With --orbits, the elevation mask.  [default: 10]"),
]
Jobs = Annotated[
    int | None,
    Option(
        "--jobs",
        "-j",
        metavar="N",
        min=1,
        help="Worker processes.  [default: every core, where it pays]",
    ),
]
Timeout = Annotated[
    float | None,
    Option(
        metavar="SECONDS",
        min=0,
        help="When a worker counts as hung.  [default: 60, and 10 for each MB]",
    ),
]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster.")]
HistoryFile = Annotated[
    Path | None, Option(metavar="FILE", help="Keep each result in this database, for `monitor`.")
]
Force = Annotated[bool, Option("--force", help="Replace OUT if it exists.")]
Day = Annotated[
    datetime | None,
    Option("--date", metavar="DATE", formats=["%Y-%m-%d"], help="A day, as YYYY-MM-DD."),
]


def policy_from(arguments: dict[str, Any]) -> "Policy":
    from rinexqc.engine.settings.policy import Policy

    policy = Policy(options_from(arguments))
    if arguments.get("mask") is not None and not policy.references.orbits:
        print("--mask has no effect without --orbits: no elevation is known", file=sys.stderr)
    return policy


def options_from(arguments: dict[str, Any]) -> "Options":
    """Those of a command's arguments that `Options` has a field for, and the configuration."""
    from dataclasses import fields

    from rinexqc.engine.settings.options import Options, find_config

    given = {field.name: arguments.get(field.name) for field in fields(Options)}
    given["config"] = given["config"] or find_config(Path.cwd())
    values: dict[str, Any] = {
        name: tuple(value) if isinstance(value, list) else value
        for name, value in given.items()
        if value is not None
    }
    return Options(**values)


def day_named(text: str, today: date) -> date | None:
    """From YYYY-MM-DD, yesterday or today; None for anything else."""
    named = {"yesterday": today - timedelta(days=1), "today": today}
    try:
        return named.get(text.strip().lower()) or date.fromisoformat(text.strip())
    except ValueError:
        return None
