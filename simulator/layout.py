"""Finds the epochs and fields of a sound, plain observation file, apart from rinexqc's reader."""

import re
from dataclasses import dataclass
from functools import lru_cache

FIELD_WIDTH, VALUE_WIDTH = 16, 14
SLOTS_LABEL = "GLONASS SLOT / FRQ #"
_OLD_FIELDS_A_LINE, _OLD_SATELLITES_A_LINE = 5, 12


@dataclass(frozen=True)
class Epoch:
    """An epoch of observations. Events are passed over."""

    lines: range
    records: dict[str, int]  # the first line of each satellite


class Layout:
    """Where things are in `lines`, which are counted from 0 and have no line feeds."""

    def __init__(self, text: str) -> None:
        self.lines = text.split("\n")
        end = next(at for at, line in enumerate(self.lines) if line[60:73] == "END OF HEADER")
        self.header = self.lines[: end + 1]
        self.version = round(float(self.header[0][:9]) * 100)
        self.is_old = self.version < 300
        self._types = self._read_types()
        self.channels = {
            slot.replace(" ", "0"): int(channel)
            for content in self._contents(SLOTS_LABEL)
            for slot, channel in re.findall(r"(R[ \d]\d) ([ +-]\d)", content)
        }
        self.epochs = self._read_epochs()

    def types(self, system: str) -> list[str]:
        return self._types.get("" if self.is_old else system, [])

    def place(self, system: str, code: str) -> tuple[int, int]:
        """A field's line within a record, and its column."""
        if code not in self.types(system):
            raise ValueError(f"the file has no {code} for system {system}")
        index = self.types(system).index(code)
        if self.is_old:
            return index // _OLD_FIELDS_A_LINE, index % _OLD_FIELDS_A_LINE * FIELD_WIDTH
        return 0, 3 + index * FIELD_WIDTH

    def values(self, satellite: str, code: str) -> dict[int, float]:
        """The values that are there, by the number of their epoch."""
        row, column = self.place(satellite[0], code)
        fields = (
            (number, self.lines[epoch.records[satellite] + row][column : column + VALUE_WIDTH])
            for number, epoch in enumerate(self.epochs)
            if satellite in epoch.records
        )
        return {number: value for number, field in fields if (value := float(field.strip() or 0))}

    def satellites(self, system: str) -> list[str]:
        return sorted(
            {name for epoch in self.epochs for name in epoch.records if name[0] == system}
        )

    def _contents(self, label: str) -> list[str]:
        return [line[:60] for line in self.header if line[60:].strip() == label]

    def _read_types(self) -> dict[str, list[str]]:
        types: dict[str, list[str]] = {}
        system = ""
        for content in self._contents(
            "# / TYPES OF OBSERV" if self.is_old else "SYS / # / OBS TYPES"
        ):
            system = content[0].strip() or system
            types.setdefault(system, []).extend(content[6:].split())
        return types

    def _read_epochs(self) -> list[Epoch]:
        epochs, at = [], len(self.header)
        flag_column = 28 if self.is_old else 31
        while at < len(self.lines):
            line = self.lines[at]
            flag = int(line[flag_column : flag_column + 1].strip() or 0)
            count = int(line[flag_column + 1 : flag_column + 4].strip() or 0)
            if 2 <= flag <= 5 or not line.strip():
                at += 1 + count
                continue
            epoch = self._old_epoch(at, count) if self.is_old else self._new_epoch(at, count)
            if flag < 2:
                epochs.append(epoch)
            at = epoch.lines.stop
        return epochs

    def _new_epoch(self, at: int, count: int) -> Epoch:
        lines = range(at, at + 1 + count)
        return Epoch(lines, {_name(self.lines[number][:3]): number for number in lines[1:]})

    def _old_epoch(self, at: int, count: int) -> Epoch:
        first = at + max(1, -(-count // _OLD_SATELLITES_A_LINE))
        listed = "".join(line[32:68] for line in self.lines[at:first])
        height = -(-len(self._types[""]) // _OLD_FIELDS_A_LINE)
        records = {_name(listed[3 * n : 3 * n + 3]): first + n * height for n in range(count)}
        return Epoch(range(at, first + count * height), records)


@lru_cache(maxsize=16)
def layout_of(text: str) -> Layout:
    """Many faults are planted in the same few texts, so their layouts are kept."""
    return Layout(text)


def _name(written: str) -> str:
    return (written[0].strip() or "G") + written[1:].replace(" ", "0")
