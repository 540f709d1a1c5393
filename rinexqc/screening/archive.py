"""Where a checked file goes, given what the archive holds already. Nothing is moved here."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from os.path import lexists
from pathlib import Path, PurePath

from rinexqc.common.wording import visible
from rinexqc.engine.batch.work import CHECK
from rinexqc.engine.settings.policy import Policy
from rinexqc.engine.targets import Target
from rinexqc.model import FileReport
from rinexqc.rinex.names import named_kind, parse_name
from rinexqc.screening.journal import Entry, Outcome
from rinexqc.screening.layout import Layout
from rinexqc.screening.resubmission import content_of, doubt_about, plain_name, usual_spellings
from rinexqc.screening.storage import disk
from rinexqc.screening.storage.places import HELD, REPLACED, Places, companion, find_place
from rinexqc.screening.storage.replacing import Predecessor


@dataclass(frozen=True, slots=True)
class Habits:
    """How a centre keeps its archive. `released` are held files that a person has let through."""

    layout: Layout | None = None
    replace: bool = False
    released: tuple[Path, ...] = ()


@dataclass(frozen=True, slots=True)
class Placement:
    outcome: Outcome
    destination: Path
    folder: str | None = None  # of an accepted file, below its side and above any version-N
    version: int | None = None
    predecessors: tuple[Predecessor, ...] = ()
    same_as: str | None = None  # the checksum of the file that a duplicate is a repacking of
    reason: str | None = None


class Archive:
    """The journal says in which folders to look, whatever the layout was. The disk decides."""

    def __init__(
        self, places: Places, habits: Habits, policy: Policy, earlier: Iterable[Entry]
    ) -> None:
        self._places, self._habits, self._policy = places, habits, policy
        self._accepted: dict[str, list[Entry]] = defaultdict(list)
        self.arrivals_of_held: dict[str, datetime | None] = {}  # by checksum
        for entry in earlier:
            self.remember(entry)

    def remember(self, entry: Entry) -> None:
        if entry.outcome == "accepted":
            self._accepted[plain_name(entry.name)].append(entry)
        elif entry.outcome == "held":
            self.arrivals_of_held[entry.sha256] = entry.arrival

    def place(self, path: Path, report: FileReport, sha256: str) -> Placement:
        places, layout = self._places, self._habits.layout
        if report.status != "pass":
            destination, is_duplicate = find_place(places.rejected, path.name, sha256)
            return Placement("duplicate" if is_duplicate else "rejected", destination)
        own_folder = layout.folder_of(path.name, report) if layout else ""
        earlier = self._earlier(path.name, report, own_folder)
        folders = dict.fromkeys([*(entry.folder or "" for entry in reversed(earlier)), own_folder])
        present = [(f, file) for f in folders for file in self._files_in(f, path.name, earlier)]
        version = max([bool(present), *(e.version or n for n, e in enumerate(earlier, 1))]) + 1
        if present and self._habits.replace:
            return self._resubmitted(path, report, sha256, present, earlier, version)
        folder = present[0][0] if present else own_folder
        home = places.below(places.accepted, folder)
        destination, is_duplicate = find_place(home, path.name, sha256)
        if is_duplicate:
            return Placement("duplicate", destination)
        return Placement("accepted", destination, folder, version)

    def _earlier(self, name: str, report: FileReport, own_folder: str) -> list[Entry]:
        """A name such as 'today.obs' means one file only within a folder, or with one start."""
        is_standard = parse_name(name, report.kind) is not None
        return [
            entry
            for entry in self._accepted.get(plain_name(visible(name)), [])
            if self._habits.replace or entry.name == visible(name)
            if is_standard
            or (entry.folder or "") == own_folder
            or (entry.station, entry.first_epoch) == (report.station.code, report.first_epoch)
        ]

    def _files_in(self, folder: str, name: str, earlier: list[Entry]) -> list[Path]:
        """Those that the journal lacks count too, if their name cannot be that of a report."""
        home = self._places.below(self._places.accepted, folder)
        names = {
            name if entry.name == visible(name) else entry.name
            for entry in earlier
            if (entry.folder or "") == folder and not entry.is_beside_its_name
        }
        if named_kind(name) or name.lower().endswith(".rnx"):
            names |= usual_spellings(name) if self._habits.replace else {name}
        files: dict[tuple[str, disk.Signature], Path] = {}
        for other in sorted(names, key=lambda other: (other != name, other)):
            if found := disk.signature(home / other):  # once, where the disk ignores case
                files.setdefault((other.lower(), found), home / other)
        return list(files.values())

    def _resubmitted(
        self,
        path: Path,
        report: FileReport,
        sha256: str,
        present: list[tuple[str, Path]],
        earlier: list[Entry],
        version: int,
    ) -> Placement:
        checksums = {old: disk.checksum(old) or "" for _, old in present}
        if same := next((old for old in checksums if checksums[old] == sha256), None):
            return Placement("duplicate", same)
        content, doubts = content_of(path, report.kind), []
        for old, checksum in checksums.items():
            old_content = content_of(old, report.kind)
            if content.digest and content.digest == old_content.digest:
                return Placement("duplicate", old, same_as=checksum)
            if path not in self._habits.released:
                doubts.append((old, self._doubt(report, old, content.values, old_content.values)))
        folder, current = present[0]
        destination = current.with_name(path.name)
        if destination in checksums:
            is_taken = lexists(companion(destination)) and not disk.signature(
                companion(destination)
            )
        else:
            is_taken = lexists(destination) or lexists(companion(destination))
        if is_taken:
            doubts.append((current, f"something else has the name of {destination} or its report"))
        for old, doubt in doubts:
            if doubt:
                return self._held(path.name, sha256, f"it would replace {old}, but {doubt}")
        versions = {e.sha256: e.version or number for number, e in enumerate(earlier, 1)}
        predecessors = tuple(
            self._predecessor(old, checksums[old], place, versions.get(checksums[old], 1))
            for place, old in present
        )
        return Placement("accepted", destination, folder, version, predecessors)

    def _doubt(self, report: FileReport, old: Path, values: int, old_values: int) -> str | None:
        # Checked anew: its stored report may be missing, or rest on the header alone.
        old_report = CHECK(Target(str(old)), self._policy)
        if not isinstance(old_report, FileReport) or old_report.tool_failed:
            return "that file could not be compared with it"
        return doubt_about(report, old_report, values, old_values)

    def _held(self, name: str, sha256: str, reason: str) -> Placement:
        held = self._places.below(self._places.rejected, HELD)
        destination, is_duplicate = find_place(held, name, sha256)
        return Placement("duplicate" if is_duplicate else "held", destination, reason=reason)

    def _predecessor(self, old: Path, sha256: str, folder: str, version: int) -> Predecessor:
        aside = str(PurePath(REPLACED, folder, f"version-{version}"))
        kept, _ = find_place(self._places.below(self._places.accepted, aside), old.name)
        return Predecessor(old, sha256, kept)
