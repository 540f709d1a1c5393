"""`rinexqc biases`."""

from rinexqc.cli.support import options as shared
from rinexqc.common.errors import RefusalError
from rinexqc.common.vocabulary import DataFormat


def biases(
    day: shared.Day = None,
    biases: shared.BiasFile = None,
    config: shared.ConfigFile = None,
    built_in_data: shared.BuiltInData = False,
    format: shared.ResultFormat = DataFormat.TERMINAL,
) -> int:
    """Show the P1-C1 biases that a conversion would apply; by default, the table's latest."""
    options = shared.options_from(locals())

    from rinexqc.cli.support.outputs import text_output
    from rinexqc.engine.settings.data import RunData
    from rinexqc.engine.settings.options import with_configured_files
    from rinexqc.reports.views import biases as view

    data = RunData(with_configured_files(options))
    catalogue = data.biases
    wanted = day.date() if day else catalogue.last_day
    with text_output(None, format) as stream:
        if format is DataFormat.TERMINAL:
            view.write_biases(stream, catalogue.to_apply(wanted), options.config, data.editions)
            return 0
        write = view.write_biases_json if format is DataFormat.JSON else view.write_biases_csv
        try:
            values = catalogue.to_apply(wanted)
        except RefusalError as refusal:
            write(stream, view.bias_report(wanted, refusal, options.config, data.editions))
            raise
        write(stream, view.bias_report(wanted, values, options.config, data.editions))
    return 0
