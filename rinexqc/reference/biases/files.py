"""From the bias files and folders that a user names to their tables."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from statistics import median

from rinexqc.common.errors import UsageError
from rinexqc.common.wording import listed
from rinexqc.reference.biases.formats import OtherContentError, read_sets
from rinexqc.reference.biases.table import BiasSet, BiasTable
from rinexqc.rinex.input.containers import read_packed_text

_LARGEST_NS = 6  # from the set's median; real values stay within 3.5 ns
_LARGEST_DATUM_NS = 6
_LARGEST_RMS_NS = 2  # the size of the biases themselves
_VALUES_FOR_A_MEDIAN = 5
_BIAS_NAME = re.compile(r"(?i)\.(dcb|bia|bsx|hist)(\.(gz|z|bz2|zip))?$")


def read_bias_file(path: Path) -> BiasTable:
    """Raises UsageError if the file is damaged, or has no GPS P1-C1 values."""
    try:
        sets, other_pairs = read_sets(read_packed_text(path), path.name)
    except OtherContentError as error:
        raise OtherContentError(f"{path}: {error}") from None
    except (ValueError, OverflowError) as error:
        raise UsageError(f"{path}: {error}") from None
    sets = [without_wild_values(bias_set) for bias_set in sets]
    if not any(bias_set.ns_by_prn for bias_set in sets):
        first = next(why for bias_set in sets for why in bias_set.dropped.values())
        raise UsageError(f"{path}: it has no usable value; {first}")
    remarks = [f"The {pair} biases in {path.name} were passed over." for pair in other_pairs]
    return BiasTable(path.name, sets, files=(path,), remarks=tuple(remarks))


def read_bias_folder(folder: Path) -> BiasTable:
    """Other files are passed over, but a bias file that is damaged raises UsageError."""
    tables, others = [], []
    for path in _files_in(folder):
        try:
            tables.append(read_bias_file(path))
        except UsageError as error:
            if _BIAS_NAME.search(path.name) and not isinstance(error, OtherContentError):
                raise
            others.append(path.name)
    if not tables:
        raise UsageError(f"{folder}: no file in it holds P1-C1 biases of GPS satellites")
    table = BiasTable.joined(tables)
    remark = f"Passed over in {folder}, for want of P1-C1 biases: {listed(others, at_most=5)}."
    return replace(table, name=str(folder), remarks=table.remarks + (remark,) * bool(others))


def _files_in(folder: Path) -> Iterator[Path]:
    for path in sorted(folder.rglob("*")):
        is_hidden = any(part.startswith(".") for part in path.relative_to(folder).parts)
        if path.is_file() and not is_hidden:
            yield path


def without_wild_values(bias_set: BiasSet) -> BiasSet:
    values = bias_set.ns_by_prn
    # A datum other than the zero mean moves all values alike. A few values do not show by how much.
    centre_ns, limit_ns = 0.0, _LARGEST_NS + _LARGEST_DATUM_NS
    near_ns = [value_ns for value_ns in values.values() if abs(value_ns) <= limit_ns]
    if len(near_ns) >= _VALUES_FOR_A_MEDIAN:
        centre_ns, limit_ns = median(near_ns), _LARGEST_NS
    dropped = {}
    for prn, value_ns in values.items():
        if (rms_ns := bias_set.rms_ns_by_prn.get(prn, 0)) > _LARGEST_RMS_NS:
            why = f"{value_ns:+.3f} ns has an RMS of {rms_ns:.4g} ns"
        elif not abs(value_ns - centre_ns) <= limit_ns:
            why = f"{value_ns:+.3f} ns is too large for a P1-C1 bias"
        else:
            continue
        dropped[prn] = f"G{prn:02d} in {bias_set.label} is left out: {why}"
    kept = {prn: value_ns for prn, value_ns in values.items() if prn not in dropped}
    return replace(bias_set, ns_by_prn=kept, dropped=dropped)
