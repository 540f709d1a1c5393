"""`rinexqc biases`."""

import sys

from rinexqc.cli.support import options as shared


def biases(
    day: shared.Day = None, biases: shared.BiasFile = None, config: shared.ConfigFile = None
) -> int:
    """Show the P1-C1 biases that a conversion would apply; by default, the table's latest."""
    options = shared.options_from(locals())

    from rinexqc.engine.settings.options import with_configured_files
    from rinexqc.reference.biases.catalogue import BiasCatalogue
    from rinexqc.reports.views.conversion import write_biases

    catalogue = BiasCatalogue(with_configured_files(options).biases)
    values = catalogue.to_apply(day.date() if day else catalogue.last_day)
    write_biases(sys.stdout, values, options.config)
    return 0
