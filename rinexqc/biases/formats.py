"""Bias files: CODE's .DCB, Bias-SINEX and p1c1bias.hist."""

import re
from calendar import monthrange
from collections import defaultdict
from datetime import date, datetime, timedelta
from pathlib import Path

from rinexqc.biases.table import BiasSet, BiasTable
from rinexqc.common.errors import UsageError
from rinexqc.rinex.containers import read_packed_text
from rinexqc.rinex.times import full_year

_LARGEST_NS = 50  # real values stay within 6 ns
_DAY = timedelta(days=1)
_SINEX_TIME = r"(\d{2,4}):(\d{3}):(\d{5})"
_SINEX_ROW = re.compile(
    rf"^ ?(DSB|DCB|OSB)\s+(?:G\d{{3}}\s+)?G(\d\d)\s+(C1[CWP])\s+(C1[CWP]\s+)?"
    rf"{_SINEX_TIME}\s+{_SINEX_TIME}\s+(\S+)[ \t]*(\S*)",
    re.M,
)


def read_bias_file(path: Path) -> BiasTable:
    """Tell the format by the content. Raises UsageError if there are no GPS P1-C1 values."""
    text = read_packed_text(path).upper()
    try:
        if "+BIAS/SOLUTION" in text:
            sets = _sinex_sets(text, path.name)
        elif re.search(r"(?m)^\s*H\s+\d{4}\s", text):
            sets = history_sets(text, path.name)
        else:
            sets = [_dcb_set(text, path.name)]
        values_ns = [value for bias_set in sets for value in bias_set.ns_by_prn.values()]
        if not values_ns:
            raise ValueError("it holds no P1-C1 (C1W-C1C) biases of GPS satellites")
        if not all(abs(value_ns) < _LARGEST_NS for value_ns in values_ns):
            raise ValueError(f"a value is beyond {_LARGEST_NS} ns, and cannot be a P1-C1 bias")
    except (ValueError, OverflowError) as error:
        raise UsageError(f"{path}: {error}") from None
    return BiasTable(path.name, sets)


def _number(text: str) -> float:
    try:
        return float(text.replace("D", "E").replace("\u2212", "-").replace(",", "."))
    except ValueError:
        raise ValueError(f"'{text}' is not a number") from None


def _day_of_year(year: str, day: str) -> date:
    return date(full_year(int(year)), 1, 1) + (int(day) - 1) * _DAY


def _month(year: str, month: str) -> tuple[date, date]:
    first = date(full_year(int(year)), int(month), 1)
    return first, first.replace(day=monthrange(first.year, first.month)[1])


def _dcb_set(text: str, name: str) -> BiasSet:
    rows = list(re.finditer(r"(?m)^[ \t]*G(\d\d)[ \t]+(\S+)(.*)", text))
    if not rows:
        raise ValueError("not a bias table: expected CODE's .DCB, Bias-SINEX or p1c1bias.hist")
    title = text[: rows[0].start()]
    pair = re.search(r"\b([PC][12]) ?- ?([PC][12])\b", title)
    if pair is None or pair.groups() != ("P1", "C1"):
        found = f"it holds {pair[0]} biases" if pair else "its title names no pair"
        raise ValueError(f"{found}; P1-C1 is needed")
    if (not rows[-1][3].strip() and rows[0][3].strip()) or re.search(r"\nG\d\d? *\n\Z", text):
        raise ValueError("it is cut short")
    values = {int(row[1]): _number(row[2]) for row in rows}
    return BiasSet(name, *_dcb_period(title, name.upper()), values)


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


def _sinex_sets(text: str, name: str) -> list[BiasSet]:
    solution, end, _ = text.partition("+BIAS/SOLUTION")[2].partition("-BIAS/SOLUTION")
    if not end:
        raise ValueError("it is cut short: BIAS/SOLUTION has no end")
    periods: dict[tuple[date, date], dict[int, float]] = defaultdict(dict)
    absolute: dict[tuple[int, bool], list[tuple[date, date, float]]] = defaultdict(list)
    for kind, prn, code, other, *times, unit, value in _SINEX_ROW.findall(solution):
        if unit != "NS":
            raise ValueError(f"G{prn} has a code bias in '{unit.lower()}', not ns")
        first, last = _sinex_period(times)
        is_p1 = code != "C1C"
        if kind == "OSB":
            absolute[int(prn), is_p1].append((first, last, _number(value)))
        elif other and is_p1 == (other.strip() == "C1C"):
            periods[first, last][int(prn)] = _number(value) * (1 if is_p1 else -1)
    for prn in {prn for prn, _ in absolute}:
        for first, last, p1_ns in absolute[prn, True]:
            for c1_first, c1_last, c1_ns in absolute[prn, False]:
                if (shared := (max(first, c1_first), min(last, c1_last)))[0] <= shared[1]:
                    periods[shared][prn] = p1_ns - c1_ns
    return [BiasSet(name, *period, values) for period, values in sorted(periods.items())]


def _sinex_period(times: list[str]) -> tuple[date, date]:
    """An end at second 0 excludes its day; one of all zeros is open."""
    first = _day_of_year(*times[:2]) if int(times[1]) else date(1980, 1, 6)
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
    for first, end, block in zip(
        starts, [*starts[1:], starts[-1] + 30 * _DAY], blocks, strict=True
    ):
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
