"""Bias files: CODE's .DCB, Bias-SINEX and p1c1bias.hist, alone or joined."""

import math
import re
from calendar import monthrange
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from itertools import product
from typing import NamedTuple

from rinexqc.common.errors import UsageError
from rinexqc.common.wording import listed
from rinexqc.reference.biases.table import BiasSet
from rinexqc.rinex.times import GPS_ORIGIN, full_year

_DAY = timedelta(days=1)
_SINEX_TIME = r"(\d{2,4}):(\d{3}):(\d{5})"
_SINEX_ROW = re.compile(
    rf"^ ?(DSB|DCB|OSB)\s+(?:G(\d{{3}})\s+)?G(\d\d)\s+(C1[CWP])\s+(C1[CWP]\s+)?"
    rf"{_SINEX_TIME}\s+{_SINEX_TIME}\s+(\S+)[ \t]*(\S*)[ \t]*(\S*)",
    re.M,
)
_SINEX_SOLUTION = re.compile(r"(?ms)^[ \t]*\+BIAS/SOLUTION(.*?)-BIAS/SOLUTION")
_DCB_ROW = re.compile(r"[ \t]*G(\d\d)[ \t]+(\S+)[ \t]*(\S*)")
_PAIR = re.compile(r"\b([PC][125]) ?- ?([PC][125])\b")
_DCB_HEADING = re.compile(rf"{_PAIR.pattern}|^#SAT|\bDCB SOLUTION")


class OtherContentError(UsageError):
    """A file that may be sound, but is not a table of P1-C1 biases."""


class _Estimate(NamedTuple):
    prn: int
    svn: int | None
    first: date
    last: date
    ns: float
    rms_ns: float


def read_sets(text: str, name: str) -> tuple[list[BiasSet], list[str]]:
    """The P1-C1 sets, and the other pairs that have a section. Raises ValueError for damage."""
    text = text.upper()
    solutions = _SINEX_SOLUTION.findall(text)
    if len(solutions) != len(re.findall(r"(?m)^[ \t]*\+BIAS/SOLUTION", text)):
        raise ValueError("it is cut short: BIAS/SOLUTION has no end")
    sets = [bias_set for solution in solutions for bias_set in _sinex_sets(solution, name)]
    text = re.sub(r"(?s)%=BIA.*?-BIAS/SOLUTION", "", text)
    if re.search(r"(?m)^\s*H\s+\d{4}\s", text):
        sets += history_sets(text, name)
    sections = list(_dcb_sections(text))
    other_pairs: dict[str, None] = {}
    if not (sets or solutions or sections):
        raise OtherContentError(
            "not a bias table: expected CODE's .DCB, Bias-SINEX or p1c1bias.hist"
        )
    for title, rows in sections:
        pairs = {"-".join(pair) for pair in _PAIR.findall(title)} or {"unnamed"}
        if pairs == {"P1-C1"}:
            # A file's name dates its first section only.
            period = _dcb_period(title, name.upper() if rows is sections[0][1] else "")
            sets.append(_dcb_set(rows, name, period))
        else:
            other_pairs |= dict.fromkeys(sorted(pairs - {"P1-C1"}))
    if not any(bias_set.ns_by_prn for bias_set in sets):
        if list(other_pairs) == ["unnamed"]:
            raise OtherContentError("its title names no pair; P1-C1 is needed")
        if other_pairs:
            raise OtherContentError(f"it holds {listed(other_pairs)} biases; P1-C1 is needed")
        raise OtherContentError("it holds no P1-C1 (C1W-C1C) biases of GPS satellites")
    if re.search(r"\nG\d\d? *\n\Z", text):
        raise ValueError("it is cut short")
    return sets, list(other_pairs)


def _number(text: str) -> float:
    if set(text) == {"*"}:  # how Fortran writes what is too large for its field
        return math.inf
    try:
        return float(text.replace("D", "E").replace("\u2212", "-").replace(",", "."))
    except ValueError:
        raise ValueError(f"'{text}' is not a number") from None


def _rms_ns(text: str) -> float:
    """Zero where none is given, as where a remark stands in its place."""
    try:
        rms_ns = _number(text)
    except ValueError:
        return 0
    return math.inf if math.isnan(rms_ns) else rms_ns


def _day_of_year(year: str, day: str) -> date:
    return date(full_year(int(year)), 1, 1) + (int(day) - 1) * _DAY


def _month(year: str, month: str) -> tuple[date, date]:
    first = date(full_year(int(year)), int(month), 1)
    return first, first.replace(day=monthrange(first.year, first.month)[1])


def _dcb_sections(text: str) -> Iterator[tuple[str, list[re.Match[str]]]]:
    """Each title with its GPS satellites. A heading after values starts the next section."""
    title, has_values = "", False
    rows: list[re.Match[str]] = []
    # A file without a last line end runs into the title of the next.
    for line in re.sub(r"(\d\.\d{3})(?=\ufeff?[A-Z#]{3})", "\\1\n", text).splitlines():
        if row := _DCB_ROW.match(line):
            rows.append(row)
        if row or re.search(r"\.\d{3} +\d+\.\d{3} *$", line):
            has_values = True
        elif not has_values:
            title += f"{line}\n"
        elif _DCB_HEADING.search(line):
            if rows:
                yield title, rows
            title, rows, has_values = f"{line}\n", [], False
    if rows:
        yield title, rows


def _dcb_set(rows: list[re.Match[str]], name: str, period: tuple[date, date]) -> BiasSet:
    if rows[0][3] and not rows[-1][3]:
        raise ValueError("it is cut short")
    values: dict[int, float] = {}
    for row in rows:
        value_ns = _number(row[2])
        if int(row[1]) in values and values[int(row[1])] != value_ns:
            raise ValueError(f"G{row[1]} has two values under one title")
        values[int(row[1])] = value_ns
    rms_ns = {int(row[1]): _rms_ns(row[3]) for row in rows}
    return BiasSet(name, *period, values, rms_ns_by_prn=rms_ns)


def _dcb_period(title: str, name: str) -> tuple[date, date]:
    if match := re.search(r"(\d{4}-\d\d-\d\d) TO (\d{4}-\d\d-\d\d)", title):
        return date.fromisoformat(match[1]), date.fromisoformat(match[2])
    if match := re.search(r"YEAR(?:-MONTH)? +(\d{2,4})(?:-|, *MONTH +)(\d\d?)", title):
        return _month(*match.groups())
    if match := re.search(r"ENDING D(?:AY)? *(\d+), *(\d{4})", title):
        last = _day_of_year(match[2], match[1])
    elif match := re.match(r"P1C1(\d\d)(\d\d)\D", name):
        return _month(*match.groups())
    elif match := re.search(r"\d\d-[A-Z]{3}-\d\d", title):  # when a running solution was made
        last = datetime.strptime(match[0], "%d-%b-%y").date()
    else:
        raise ValueError("neither its title nor its name (P1C1yymm.DCB) gives its date")
    return last - 29 * _DAY, last


def _sinex_sets(solution: str, name: str) -> list[BiasSet]:
    by_period: dict[tuple[date, date], list[_Estimate]] = defaultdict(list)
    for estimate in _sinex_estimates(solution):
        by_period[estimate.first, estimate.last].append(estimate)
    return [
        BiasSet(
            name,
            *period,
            {estimate.prn: estimate.ns for estimate in estimates},
            rms_ns_by_prn={estimate.prn: estimate.rms_ns for estimate in estimates},
            svn_by_prn={estimate.prn: estimate.svn for estimate in estimates if estimate.svn},
        )
        for period, estimates in sorted(by_period.items())
    ]


def _sinex_estimates(solution: str) -> Iterator[_Estimate]:
    """P1 - C1, as it is given or as the difference of one vehicle's absolute biases."""
    absolute: dict[bool, dict[int, list[_Estimate]]] = defaultdict(lambda: defaultdict(list))
    for kind, svn, prn, code, other, *times, unit, value, rms in _SINEX_ROW.findall(solution):
        if unit != "NS":
            raise ValueError(f"G{prn} has a code bias in '{unit.lower()}', not ns")
        period, is_p1 = _sinex_period(times), code != "C1C"
        row = _Estimate(int(prn), int(svn or 0) or None, *period, _number(value), _rms_ns(rms))
        if kind == "OSB":
            absolute[is_p1][row.prn].append(row)
        elif other and is_p1 == (other.strip() == "C1C"):
            yield row if is_p1 else row._replace(ns=-row.ns)
    for prn, p1_rows in absolute[True].items():
        for p1, c1 in product(p1_rows, absolute[False][prn]):
            first, last = max(p1.first, c1.first), min(p1.last, c1.last)
            if first <= last and p1.svn == c1.svn:
                yield _Estimate(prn, p1.svn, first, last, p1.ns - c1.ns, max(p1.rms_ns, c1.rms_ns))


def _sinex_period(times: list[str]) -> tuple[date, date]:
    """An end at second 0 excludes its day; one of all zeros is open."""
    first = _day_of_year(*times[:2]) if int(times[1]) else GPS_ORIGIN.date()
    if not int(times[4]):
        return first, date(2199, 1, 1)
    return first, max(first, _day_of_year(*times[3:5]) - (0 if int(times[5]) else 1) * _DAY)


def history_sets(text: str, name: str) -> list[BiasSet]:
    """Each set holds until the next; the last, for 30 days rather than for ever."""
    text = re.sub(r"(?m)^\*.*\n", "", text)
    blocks = re.findall(r"(?m)^\s*H\s+(\d{4})\s+(\d+)\s+(\d+)\s+DATA\s+BIAS\s*/([^/]*)/", text)
    if len(blocks) != len(re.findall(r"(?m)^\s*H\s+\d{4}\s", text)):
        raise ValueError("a set of biases is cut short or malformed")
    starts = [date(*map(int, block[:3])) for block in blocks]
    sets = []
    for first, block in zip(starts, blocks, strict=True):
        end = min((start for start in starts if start > first), default=first + 30 * _DAY)
        values = (_number(word.strip("+ \t\n")) for word in block[3].split(","))
        # -9.999d9 means no value, and 0.000 stands in where nothing was measured.
        known = {prn: value for prn, value in enumerate(values, 1) if value and value > -1e9}
        sets.append(BiasSet(name, first, end - _DAY, known, history_measured(first)))
    return sets


def history_measured(first: date) -> tuple[date, date] | None:
    """From March 2009, the history's sets are 30-day solutions that end where they take effect."""
    return (first - 30 * _DAY, first - _DAY) if first >= date(2009, 3, 1) else None


def dcb_text(first: date, last: date, values: dict[int, tuple[float, float]]) -> str:
    """CODE's layout, from the value and its RMS in nanoseconds by PRN."""
    lines = [
        f"RINEXQC GPS P1-C1 DCB SOLUTION, {first} TO {last}",
        "-" * 80,
        "",
        "DIFFERENTIAL (P1-C1) CODE BIASES FOR SATELLITES AND RECEIVERS:",
        "",
        "PRN / STATION NAME        VALUE (NS)  RMS (NS)",
        "***   ****************    *****.***   *****.***",
        *(f"G{prn:02d}{ns:32.3f}{rms_ns:12.3f}" for prn, (ns, rms_ns) in sorted(values.items())),
    ]
    return "\n".join(lines) + "\n"
