"""`rinexqc biases`."""

import sys

from rinexqc.cli import shared_options as shared


def biases(day: shared.Day = None, biases: shared.BiasFile = None) -> int:
    """Show the P1-C1 biases that a conversion would apply; by default, the table's latest."""
    from rinexqc.biases.catalogue import BiasCatalogue
    from rinexqc.reports.conversion import write_biases

    catalogue = BiasCatalogue(biases)
    write_biases(sys.stdout, catalogue.to_apply(day.date() if day else catalogue.last_day))
    return 0
