"""`rinexqc biases`."""

from rinexqc.cli.support import options as shared
from rinexqc.common.errors import RefusalError
from rinexqc.common.vocabulary import DataFormat


def biases(
    day: shared.Day = None,
    biases: shared.BiasFile = None,
    config: shared.ConfigFile = None,
    format: shared.ResultFormat = DataFormat.TERMINAL,
) -> int:
    """Show the P1-C1 biases that a conversion would apply; by default, the table's latest."""
    options = shared.options_from(locals())

    from rinexqc.cli.support.outputs import text_output
    from rinexqc.engine.settings.options import with_configured_files
    from rinexqc.reference.biases.catalogue import BiasCatalogue
    from rinexqc.reports.views import biases as view

    catalogue = BiasCatalogue(with_configured_files(options).biases)
    wanted = day.date() if day else catalogue.last_day
    with text_output(None, format) as stream:
        if format is DataFormat.TERMINAL:
            view.write_biases(stream, catalogue.to_apply(wanted), options.config)
            return 0
        write = view.write_biases_json if format is DataFormat.JSON else view.write_biases_csv
        try:
            values = catalogue.to_apply(wanted)
        except RefusalError as refusal:
            write(stream, view.bias_report(wanted, refusal, options.config))
            raise
        write(stream, view.bias_report(wanted, values, options.config))
    return 0
