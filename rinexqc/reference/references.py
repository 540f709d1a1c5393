"""The reference data of a run."""

from dataclasses import dataclass

from rinexqc.reference.biases.catalogue import BiasCatalogue
from rinexqc.reference.orbits.catalogue import OrbitCatalogue
from rinexqc.reference.receivers.antex import Calibrations
from rinexqc.reference.receivers.database import Database
from rinexqc.reference.stations.catalogue import StationCatalogue


@dataclass(frozen=True, slots=True)
class References:
    database: Database
    biases: BiasCatalogue
    stations: StationCatalogue | None
    orbits: OrbitCatalogue | None = None
    antex: Calibrations | None = None
