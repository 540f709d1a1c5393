"""The satellites' biases from a network's hourly means, set beside the published table."""

from dataclasses import dataclass
from datetime import date
from functools import cache

import numpy as np

from rinexqc.analysis.cc.code_bias import HOUR_NS
from rinexqc.analysis.robust import SIGMA_PER_MAD, median
from rinexqc.common.errors import RefusalError, UsageError, unknown_name
from rinexqc.common.physics import METRES_PER_NS
from rinexqc.network.least_squares import Fit, fit_biases
from rinexqc.network.model import ReceiverBias, SatelliteBias, Solution
from rinexqc.network.sample import Sample
from rinexqc.reference.biases.catalogue import BiasCatalogue
from rinexqc.reference.biases.formats import dcb_text
from rinexqc.reference.biases.table import REACH_DAYS
from rinexqc.reference.biases.vehicles import Vehicles
from rinexqc.rinex.input.lines import Floats, Integers
from rinexqc.rinex.times import to_datetime

_HOURLY_FLOOR_M = 0.05  # what multipath leaves in an hourly mean, however many epochs it has
_LEAST_STANDOUT_NS = 0.3


@dataclass(frozen=True, slots=True)
class _Measurements:
    """One row for each station, satellite and hour."""

    satellites: list[tuple[int, int]]  # PRN and holder: a PRN that changes hands is two satellites
    receivers: list[tuple[str, str, str]]  # station, model and serial number
    satellite: Integers
    receiver: Integers
    hour: Integers
    value_m: Floats
    sigma_m: Floats


@cache
def _day(hour: int) -> date:
    return to_datetime(hour * HOUR_NS).date()


def _gather(samples: list[Sample], vehicles: Vehicles) -> _Measurements:
    satellites: dict[tuple[int, int], int] = {}
    receivers: dict[tuple[str, str, str], int] = {}
    columns: list[Floats] = []
    holder = cache(vehicles.holder_of)
    for sample in samples:
        if (rows := sample.differences) is None:
            continue
        key = (sample.file.station, sample.file.receiver or "", sample.serial)
        receiver = receivers.setdefault(key, len(receivers))
        satellite = [
            satellites.setdefault((prn, holder(prn, _day(hour))), len(satellites))
            for prn, hour in zip(rows.prn.tolist(), rows.hour.tolist(), strict=True)
        ]
        sigma_m = _sigma_m(rows.scatter_m, rows.count)
        indices = np.array([satellite, [receiver] * len(satellite), rows.hour.tolist()])
        columns.append(np.vstack([indices, rows.mean_m, sigma_m]))
    table = np.concatenate(columns, axis=1)
    satellite_index, receiver_index, hours = table[:3].astype(np.int64)
    return _Measurements(
        list(satellites), list(receivers), satellite_index, receiver_index, hours, *table[3:]
    )


def _sigma_m(scatter_m: Floats, count: Integers) -> Floats:
    """Scatter serves as well as elevation, and needs no orbits. A few epochs understate it."""
    scatter_m = np.where(count < 10, np.maximum(scatter_m, 2 * median(scatter_m)), scatter_m)
    return np.sqrt(scatter_m**2 / np.minimum(count, 120) + _HOURLY_FLOOR_M**2)


def solve(
    samples: list[Sample], catalogue: BiasCatalogue, reference: str | None
) -> Solution | None:
    if all(sample.differences is None for sample in samples):
        return None
    data = _gather(samples, catalogue.vehicles)
    fit = fit_biases(data.satellite, data.receiver, data.value_m, data.sigma_m)
    parts, datum = int(fit.satellite_part.max()), "the satellites' mean is zero"
    if reference:
        datum = _hold_fixed(reference, data, fit) + (f"; elsewhere {datum}" if parts > 1 else "")
    first_day, last_day = _day(int(data.hour.min())), _day(int(data.hour.max()))
    order = sorted(range(len(data.satellites)), key=data.satellites.__getitem__)
    satellites = [_satellite_bias(index, data, fit) for index in order]
    compared_with = "nothing: no one table holds for data that span more than a year"
    if (last_day - first_day).days <= REACH_DAYS:
        middle_day = first_day + (last_day - first_day) / 2
        compared_with, satellites = _compared(satellites, catalogue, middle_day)
    differences_ns = [s.difference_ns for s in satellites if s.difference_ns is not None]
    return Solution(
        first_day=first_day,
        last_day=last_day,
        datum=datum,
        parts=parts,
        rejected_station_hours=int((fit.weights == 0).sum()),
        satellites=satellites,
        receivers=[
            ReceiverBias(station=station, receiver=model, part=int(part), bias_m=round(bias_m, 4))
            for (station, model, _), part, bias_m in zip(
                data.receivers, fit.receiver_part, fit.receiver_m, strict=True
            )
        ],
        compared_with=compared_with,
        rms_difference_ns=round(float(np.std(differences_ns)), 4) if differences_ns else None,
    )


def _hold_fixed(reference: str, data: _Measurements, fit: Fit) -> str:
    """Move the datum of the reference station's part, and describe it."""
    stations = [station for station, _, _ in data.receivers]
    wanted = reference.upper()
    matches = [
        at for at, name in enumerate(stations) if wanted in (name, name[:4]) or name == wanted[:4]
    ]
    if not matches:
        known = [station.lower() for station in stations]
        raise UsageError(unknown_name("station with a true C1 and P1", reference, known))
    offset_m, part = fit.receiver_m[matches[0]], fit.receiver_part[matches[0]]
    fit.satellite_m[fit.satellite_part == part] += offset_m
    fit.receiver_m[fit.receiver_part == part] -= offset_m
    return f"the receiver at {stations[matches[0]]} has no bias"


def _satellite_bias(index: int, data: _Measurements, fit: Fit) -> SatelliteBias:
    own = data.satellite == index
    weights = fit.weights[own] if fit.weights[own].any() else np.ones(own.sum())
    hour = data.hour[own] - data.hour[own].min()
    total = np.bincount(hour, weights * (data.value_m[own] - fit.receiver_m[data.receiver[own]]))
    weight = np.bincount(hour, weights)
    hourly_m = total[weight > 0] / weight[weight > 0]
    prn, holder = data.satellites[index]
    return SatelliteBias(
        satellite=f"G{prn:02d}",
        svn=holder if holder > 0 else None,
        part=int(fit.satellite_part[index]),
        mean_m=round(fit.satellite_m[index], 4),
        mean_ns=round(fit.satellite_m[index] / METRES_PER_NS, 4),
        highest_m=round(hourly_m.max(), 4),
        lowest_m=round(hourly_m.min(), 4),
        spread_m=round(np.ptp(hourly_m), 4),
        sigma_m=round(hourly_m.std(ddof=1), 4) if len(hourly_m) > 1 else 0,
        count=len(hourly_m),
    )


def _compared(
    satellites: list[SatelliteBias], catalogue: BiasCatalogue, day: date
) -> tuple[str, list[SatelliteBias]]:
    try:
        published = catalogue.to_compare(day)
    except RefusalError as refusal:
        return f"nothing: {refusal}", satellites
    holder_of = catalogue.vehicles.holder_of
    by_svn = {holder_of(prn, day): value_ns for prn, value_ns in published.ns_by_prn.items()}
    published_ns = np.array(
        [by_svn.get(s.svn or -int(s.satellite[1:]), np.nan) for s in satellites]
    )
    difference_ns = np.array([s.mean_ns for s in satellites]) - published_ns
    part = np.array([s.part for s in satellites])
    centred_ns = np.full(len(satellites), np.nan)  # about the median, which outliers do not move
    for number in set(part[np.isfinite(difference_ns)].tolist()):
        members = part == number
        difference_ns[members] -= np.nanmean(difference_ns[members])
        centred_ns[members] = abs(difference_ns[members] - median(difference_ns[members]))
    limit_ns = max(_LEAST_STANDOUT_NS, 3 * SIGMA_PER_MAD * median(centred_ns))
    return published.source, [
        satellite
        if np.isnan(published_ns[at])
        else satellite.model_copy(
            update={
                "published_ns": round(float(published_ns[at]), 4),
                "difference_ns": round(float(difference_ns[at]), 4),
                "stands_out": bool(centred_ns[at] > limit_ns),
            }
        )
        for at, satellite in enumerate(satellites)
    ]


def solution_as_dcb(solution: Solution, vehicles: Vehicles) -> str:
    """The largest part only, since the layout has one datum; and one vehicle for each PRN."""
    period = (solution.first_day, solution.last_day)
    values = {
        int(s.satellite[1:]): (s.mean_ns, s.sigma_m / METRES_PER_NS / s.count**0.5)
        for s in solution.satellites
        if s.part == 1 and s.svn in (None, vehicles.holder_of(int(s.satellite[1:]), *period))
    }
    return dcb_text(*period, values)
