"""The report on a network, for the terminal, as JSON and as a page."""

from collections import Counter
from collections.abc import Iterator
from typing import TextIO

from rinexqc.common.physics import METRES_PER_NS
from rinexqc.common.vocabulary import Format
from rinexqc.common.wording import counted, listed
from rinexqc.network.model import NetworkReport, Solution
from rinexqc.reports import phrases
from rinexqc.reports.formats.json import as_json
from rinexqc.reports.pages import plots
from rinexqc.reports.phrases import STYLE_NAMES
from rinexqc.reports.screen_text import ScreenText
from rinexqc.rinex.codes import SYSTEM_NAMES

_MIX_TITLES = ("Receiver class", "Verdict", ">Stations", ">Files")
_SIGNAL_TITLES = ("System", "IGS clocks", "Held", "Biases", ">Files", "Stations")
_NEEDS = {True: "needed", False: "not needed", None: "cannot tell"}
_BIAS_TITLES = ("PRN", ">Mean", ">Highest", ">Lowest", ">Spread", ">Sigma", ">Hours")
_COMPARISON_TITLES = (">Mean ns", ">Diff. ns")


def _headline(report: NetworkReport) -> str:
    usable = [group for group in report.groups if group.pair != "unusable"]
    stations = counted(len({file.station for file in report.files}), "station")
    if len(usable) > 1:
        return f"{stations} in {len(usable)} groups that cannot be combined as they stand"
    if usable and any(
        len(groups) > 1 for system, groups in report.signals.items() if system != "G"
    ):
        return f"{stations}; the usable files can be combined for GPS, but differ in other systems"
    return f"{stations}; " + ("the usable files can be combined" if usable else "no usable file")


def _mix_rows(report: NetworkReport) -> list[list[str]]:
    files = Counter((file.style, file.verdict) for file in report.files)
    stations = Counter(key[:2] for key in {(f.style, f.verdict, f.station) for f in report.files})
    return [[STYLE_NAMES[k[0]], k[1].value, str(stations[k]), str(files[k])] for k in sorted(files)]


def _signal_rows(report: NetworkReport, stations_shown: int) -> list[list[str]]:
    return [
        [
            SYSTEM_NAMES[system],
            "/".join(group.reference or ["none named"]),
            "/".join(group.held) + " alone" * (len(group.held) == 1),
            _NEEDS[group.needs_biases] if group.reference and len(group.held) > 1 else "-",
            str(group.files),
            listed(group.stations, at_most=stations_shown),
        ]
        for system, groups in report.signals.items()
        for group in groups
    ]


def _advice(report: NetworkReport) -> dict[str, list[str]]:
    """The commands under their titles, those for the IGS convention first."""
    return {
        f"To bring all usable files to {STYLE_NAMES[to]}, for GPS": report.commands[to]
        for to in sorted(report.commands, key=lambda to: to != report.convention)
    }


def _conflicts(report: NetworkReport) -> Iterator[str]:
    names = {group.pair: group.description for group in report.groups}
    for conflict in report.conflicts:
        size = "by the satellites' biases, for which there is no table of that date"
        if conflict.rms_ns is not None:
            size = f"by {conflict.rms_ns} ns RMS, and up to {conflict.largest_ns} ns"
        one, other = (names[pair] for pair in conflict.pairs)
        yield f"Ionosphere-free ranges of {one} and {other} differ {size}."


def _bias_table(solution: Solution) -> tuple[list[str], list[list[str]]]:
    in_parts = solution.parts > 1
    holders = Counter(bias.satellite for bias in solution.satellites)
    rows = [
        [
            bias.satellite + f" (SVN {bias.svn})" * (holders[bias.satellite] > 1),
            *(f"{value_m:+.3f}" for value_m in (bias.mean_m, bias.highest_m, bias.lowest_m)),
            *(f"{value_m:.3f}" for value_m in (bias.spread_m, bias.sigma_m)),
            str(bias.count),
            f"{bias.mean_ns:+.3f}",
            "" if bias.difference_ns is None else f"{bias.difference_ns:+.3f}",
            *([str(bias.part)] if in_parts else []),
        ]
        for bias in solution.satellites
    ]
    return [*_BIAS_TITLES, *_COMPARISON_TITLES, *([">Part"] if in_parts else [])], rows


def _solution_notes(solution: Solution) -> Iterator[str]:
    days = dict.fromkeys(map(str, (solution.first_day, solution.last_day)))
    yield (
        f"From {counted(len(solution.receivers), 'receiver')}, {' to '.join(days)}. "
        f"Datum: {solution.datum}. "
        f"Outliers rejected: {counted(solution.rejected_station_hours, 'hourly mean')}."
    )
    if solution.parts > 1:
        yield (
            f"The network falls into {solution.parts} parts that share no satellite. Values of "
            "different parts cannot be compared, and --dcb writes only part 1."
        )
    rms = solution.rms_difference_ns
    agreement = "" if rms is None else f": {rms:.3f} ns RMS with the means removed"
    yield f"Compared with {solution.compared_with}{agreement}."
    if outliers := [bias.satellite for bias in solution.satellites if bias.stands_out]:
        yield f"Standing out: {listed(outliers)}."


def _left_out(report: NetworkReport) -> dict[str, list[str]]:
    by_reason: dict[str, list[str]] = {}
    for file in report.files:
        if file.left_out:
            by_reason.setdefault(file.left_out, []).append(file.path)
    return by_reason


def _write_terminal(stream: TextIO, report: NetworkReport) -> None:
    out = ScreenText(stream)
    out.paragraph(_headline(report), style="bold")
    out.table(_MIX_TITLES, _mix_rows(report), indent=2)
    for sentence in _conflicts(report):
        out.paragraph(sentence, style="yellow")
    if report.convention:
        out.paragraph(f"The IGS convention for these data is {STYLE_NAMES[report.convention]}.")
    for group in report.groups:
        out.line()
        out.paragraph(
            listed(group.stations, at_most=60), (f"{group.description}: ", "bold"), hang=2
        )
    for title, commands in _advice(report).items():
        out.line()
        out.paragraph(f"{title}:")
        for command in commands:
            out.line("  ", (command, "cyan"))
    if report.signals:
        out.line()
        out.paragraph("Signals by system", style="bold")
        out.table(_SIGNAL_TITLES, _signal_rows(report, stations_shown=2), indent=2)
    out.line()
    if report.solution:
        out.paragraph("P1 - C1 by satellite, in metres", style="bold")
        out.table(*_bias_table(report.solution), indent=2)
        for sentence in _solution_notes(report.solution):
            out.paragraph(sentence)
    else:
        out.paragraph("No biases were estimated: no file has a true C1 and P1.")
    for reason, paths in _left_out(report).items():
        out.paragraph(reason, ("Left out of the solution: ", "dim"), hang=2)
        for path in paths:
            out.line("  ", path)
    if report.passed_over:
        out.paragraph(f"{counted(report.passed_over, 'other file')} passed over.", style="dim")
    for line in phrases.settings(report.tool):
        out.paragraph(line, style="dim")


def _write_json(stream: TextIO, report: NetworkReport) -> None:
    stream.write(as_json(report, indent=2) + "\n")


def _write_html(stream: TextIO, report: NetworkReport) -> None:
    from rinexqc.reports.pages.environment import render

    solution = report.solution
    page = render(
        "network.html",
        report=report,
        run=report.tool,
        plots=plots,
        metres_per_ns=METRES_PER_NS,
        headline=_headline(report),
        convention=STYLE_NAMES.get(report.convention or ""),
        mix=(_MIX_TITLES, _mix_rows(report)),
        signals=(_SIGNAL_TITLES, _signal_rows(report, stations_shown=60)),
        advice=_advice(report),
        conflicts=list(_conflicts(report)),
        bias_table=_bias_table(solution) if solution else None,
        notes=list(_solution_notes(solution)) if solution else [],
        left_out=_left_out(report),
    )
    stream.writelines(page)


WRITERS = {Format.TERMINAL: _write_terminal, Format.JSON: _write_json, Format.HTML: _write_html}
