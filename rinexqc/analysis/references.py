"""The reference data of a run."""

from dataclasses import dataclass

from rinexqc.biases.catalogue import BiasCatalogue
from rinexqc.receivers.database import Database
from rinexqc.stations.catalogue import StationCatalogue


@dataclass(frozen=True, slots=True)
class References:
    database: Database
    biases: BiasCatalogue
    stations: StationCatalogue | None
