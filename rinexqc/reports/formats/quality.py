"""The quality figures as CSV, with one row for each file, system and signal."""

from collections.abc import Iterator
from functools import cached_property

from rinexqc.model import FileReport, Summary, SystemQuality, SystemSky
from rinexqc.reports.formats.table import Row, Table
from rinexqc.reports.writer import Writer

# Figures of a file or a system repeat in each of its rows; their prefix warns against a sum.
_COLUMNS = (
    "path station first_epoch system signal "
    "observations completeness multipath_m multipath_above_mask_m mean_strength "
    "system_satellites system_records system_slips system_observations_per_slip "
    "system_frequencies_known system_expected_above_mask system_present_above_mask "
    "system_slips_above_mask system_observations_per_slip_above_mask system_without_orbit "
    "system_lowest_elevation_deg "
    "file_epochs_expected file_epochs_present file_gaps file_longest_gap_s file_clock_jumps "
    "file_code_jumps file_phase_breaks "
    "mask_deg interval_s last_epoch receiver antenna rinex_version kind status editions"
)


class QualityWriter(Writer):
    @cached_property
    def _table(self) -> Table:
        return Table(self.stream, _COLUMNS.split())

    def add(self, report: FileReport) -> None:
        of_file = {**_of_file(report), "editions": self.run.info.editions}
        for row in list(_signal_rows(report)) or [{}]:
            self._table.add({**of_file, **row})

    def finish(self, summary: Summary) -> None:
        _ = self._table  # a run without files still gets the titles


def _of_file(report: FileReport) -> Row:
    row: dict[str, object] = {
        "path": report.path,
        "station": report.station.code,
        "first_epoch": _with_fraction(report.first_epoch),
        "last_epoch": _with_fraction(report.last_epoch),
        "interval_s": report.interval_s,
        "mask_deg": report.sky.mask_deg if report.sky else None,
        "receiver": report.receiver.reported,
        "antenna": report.station.antenna,
        "rinex_version": report.rinex_version,
        "kind": report.kind,
        "status": report.status,
    }
    figures = report.quality.model_dump(exclude={"systems"}) if report.quality else {}
    return row | {f"file_{name}": value for name, value in figures.items()}


def _with_fraction(epoch: str | None) -> str | None:
    """pandas leaves a column as text if only some of its times have a fraction."""
    return f"{epoch}.000" if epoch and "." not in epoch else epoch


def _signal_rows(report: FileReport) -> Iterator[Row]:
    for system, figures in report.quality.systems.items() if report.quality else ():
        sky = report.sky.systems.get(system) if report.sky else None
        of_system = {"system": system, **_of_system(figures), **(_above_mask(sky) if sky else {})}
        if not figures.signals:
            yield of_system
        for code, signal in figures.signals.items():
            yield of_system | {
                "signal": code,
                "observations": signal.count,
                "completeness": signal.completeness,
                "multipath_m": signal.multipath_m,
                "multipath_above_mask_m": sky.multipath_m.get(code) if sky else None,
                "mean_strength": signal.mean_strength,
            }


def _of_system(figures: SystemQuality) -> Row:
    return {
        "system_satellites": len(figures.satellites),
        "system_records": figures.records,
        "system_slips": figures.slips.total,
        "system_observations_per_slip": figures.observations_per_slip,
        "system_frequencies_known": int(figures.frequencies_known),  # a number, even beside blanks
    }


def _above_mask(sky: SystemSky) -> Row:
    if not sky.expected:  # no orbit served, so zeros would pass for a result
        return {"system_without_orbit": sky.no_orbit}
    return {
        "system_expected_above_mask": sky.expected,
        "system_present_above_mask": sky.present,
        "system_slips_above_mask": sky.slips,
        "system_observations_per_slip_above_mask": sky.observations_per_slip,
        "system_without_orbit": sky.no_orbit,
        "system_lowest_elevation_deg": sky.lowest_elevation_deg,
    }
