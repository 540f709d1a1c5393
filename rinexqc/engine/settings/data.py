"""The names and biases of a run: the user's files, else newer downloads, else the built-in ones."""

from functools import cached_property

from rinexqc.engine.settings.options import Options
from rinexqc.model import Editions
from rinexqc.reference.biases.catalogue import BiasCatalogue
from rinexqc.reference.downloads.folder import DataFolder
from rinexqc.reference.downloads.newer import Downloads, read_downloads
from rinexqc.reference.receivers.database import Database


class RunData:
    """`files` are the options after `with_configured_files`. Raises UsageError."""

    def __init__(self, files: Options, downloads: Downloads | None = None) -> None:
        self.files = files
        if downloads is None and not files.built_in_data:
            wanted = {"names": not files.equipment, "biases": not files.biases}
            downloads = read_downloads(DataFolder.of_user(), **wanted)
        self.downloads = downloads or Downloads()

    @cached_property
    def database(self) -> Database:
        return Database(self.files.receivers, self.files.equipment or self.downloads.equipment)

    @cached_property
    def biases(self) -> BiasCatalogue:
        months, vehicles = self.downloads.bias_files, self.downloads.vehicles
        return BiasCatalogue(self.files.biases, downloaded=months, vehicles=vehicles)

    @property
    def editions(self) -> Editions:
        return Editions(
            names=self.database.edition,
            satellites=self.biases.vehicles.edition,
            biases=None if self.biases.choices else self.biases.edition,
            downloaded=self.downloads.kinds,
            downloaded_months=len(self.downloads.bias_files),
        )
