"""Holds GeodesyML files against the text logs of the same date, and counts what differs.

Usage: python -m benchmarks.geodesyml [-v]. With -v it lists each difference.
"""

import sys
import tarfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.processes import CORPUS
from rinexqc.reference.stations.catalogue import StationCatalogue
from rinexqc.reference.stations.history import AXES, Period, StationHistory
from rinexqc.reference.stations.lengths import read_metres

STATIONS = CORPUS.parent / "current" / "stations"


def unpacked(archive: str, suffix: str, folder: Path) -> list[Path]:
    with tarfile.open(STATIONS / archive) as packed:
        for member in packed:
            if member.name.endswith(suffix) and (content := packed.extractfile(member)):
                (folder / Path(member.name).name).write_bytes(content.read())
    return sorted(folder.glob(f"*{suffix}"))


def history_of(path: Path) -> StationHistory:
    return StationCatalogue(path).find(path.name[:4].upper())[0]


def fields(period: Period) -> dict[str, object]:
    found: dict[str, object] = {"start": period.first.text, "end": period.last.text}
    for name, value in period.values.items():
        text = " ".join(value.text.upper().split())
        found[name] = read_metres(text) if name in AXES else text or None
    return found


def differences(log: StationHistory, xml: StationHistory) -> Iterator[tuple[str, str]]:
    """The kind of each, and what the two say."""
    if log.fault or xml.fault:
        yield "unreadable", str(log.fault or xml.fault)
        return
    for kind in ("receivers", "antennas", "eccentricities"):
        ours, theirs = getattr(log, kind), getattr(xml, kind)
        if len(ours) != len(theirs):
            lacks_last = [p.first for p in ours[:-1]] == [p.first for p in theirs]
            what = "the XML lacks the newest" if lacks_last else "another number of entries"
            yield f"{kind}: {what}", f"{len(ours)} and {len(theirs)}"
            if not lacks_last:
                continue
        for in_log, in_xml in zip(map(fields, ours), map(fields, theirs), strict=False):
            for name in sorted(in_log.keys() | in_xml.keys()):
                if (one := in_log.get(name)) != (other := in_xml.get(name)):
                    how = "only in one" if None in (one, other) else "differs"
                    yield f"{kind}: {name} {how}", f"{one!r} and {other!r}"


def main() -> None:
    kinds: dict[str, dict[str, str]] = defaultdict(dict)
    with TemporaryDirectory() as pairs, TemporaryDirectory() as all_logs:
        logs = unpacked("igs-geodesyml-pairs.tar.gz", ".log", Path(pairs))
        by_code = {path.name[:4].upper(): path for path in logs}
        documents = unpacked("igs-geodesyml-pairs.tar.gz", ".xml", Path(pairs))
        for path in documents:
            twin = path.with_suffix(".log")
            log = history_of(twin if twin.exists() else by_code[path.name[:4].upper()])
            for kind, detail in differences(log, history_of(path)):
                kinds[kind][path.name] = detail
        logs = unpacked("igs-site-logs-2024-04.tar.gz", ".log", Path(all_logs))
        print(f"{sum(not history_of(path).fault for path in logs)} of {len(logs)} text logs load")
    differing = {name for files in kinds.values() for name in files}
    print(f"{len(documents) - len(differing)} of {len(documents)} pairs give the same equipment")
    for kind, files in sorted(kinds.items()):
        print(f"{len(files):4}  {kind}")
        if "-v" in sys.argv:
            print("\n".join(f"        {name}: {detail}" for name, detail in files.items()))


if __name__ == "__main__":
    main()
