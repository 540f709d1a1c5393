"""Where the biases fall short of a file's day or satellites, and what the user can do."""

from collections.abc import Iterator, Sequence

from rinexqc.common.wording import counted, listed
from rinexqc.reference.biases.catalogue import BiasCatalogue
from rinexqc.reference.biases.table import Biases


def distance_advice(catalogue: BiasCatalogue, biases: Biases) -> Iterator[str]:
    """Between two solutions the vehicles are known. After the last, a PRN may have a new one."""
    if catalogue.choices or biases.day <= catalogue.edition:
        return
    yield (
        f"The nearest measurement is {counted(biases.days_away, 'day')} before this file, and a "
        "PRN may have passed to another vehicle since. `rinexqc update` gets newer biases."
    )


def lacking_advice(catalogue: BiasCatalogue, biases: Biases, prns: Sequence[int]) -> Iterator[str]:
    if not prns:
        return
    causes = (f"G{prn:02d} {catalogue.why_lacking(prn, biases)}" for prn in prns)
    may_be_new = not catalogue.choices and biases.day > catalogue.vehicles.edition
    renew = "run `rinexqc update`, " if may_be_new else ""
    yield (
        f"{listed(causes, at_most=5)}. Leave {'it' if len(prns) == 1 else 'them'} out of the "
        f"analysis, {renew}or give a table that has a value with --biases."
    )
