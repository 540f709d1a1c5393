"""A slow, plain reader of sound files, and the fast reader's output in the same form.

Both give {(time in ns, satellite, code): (thousandths, LLI, SSI)} for every value that is not zero.
"""

from datetime import datetime, timedelta
from decimal import Decimal

import numpy as np

from rinexqc.rinex.observation.reader import Reader


def read_plainly(text):
    lines = iter(text.replace("\r", "").split("\n"))
    types, values, old, default_system = {}, {}, None, "G"
    for line in lines:
        if "RINEX VERSION" in line[60:]:
            old, default_system = float(line[:9]) < 3, line[40].strip(" M") or "G"
        _follow_types(line, types)
        if "END OF HEADER" in line[60:]:
            break
    for line in filter(str.strip, lines):
        flag_at = 28 if old else 31
        flag, count = int(line[flag_at]), int(line[flag_at + 1 : flag_at + 4])
        if 2 <= flag <= 5:
            for _ in range(count):
                _follow_types(next(lines), types)
            continue
        records = _old_records(line, count, lines, types) if old else _records(count, lines)
        records, time_ns = list(records), _time_ns(line[1 : flag_at - 2])
        for satellite, record in records if flag < 2 else []:
            system = satellite[0].strip() or default_system
            name = f"{system}{int(satellite[1:]):02d}"
            for index, code in enumerate(types.get(system) or types[""]):
                field = record[16 * index : 16 * index + 16].ljust(16)
                if field[:14].strip() and (value := round(float(field[:14]) * 1000)):
                    values[time_ns, name, code] = (
                        value,
                        int(field[14].strip() or 0),
                        int(field[15].strip() or 0),
                    )
    return values


def _follow_types(line, types):
    if "TYPES OF OBSERV" in line[60:] or "OBS TYPES" in line[60:]:
        if line[:6].strip():
            system = line[0].strip()
            types.pop(system, None)
            types[system] = []
        types[next(reversed(types))] += line[6:60].split()


def _records(count, lines):
    return ((line[:3], line[3:]) for line in [next(lines) for _ in range(count)])


def _old_records(epoch_line, count, lines, types):
    names = epoch_line[32:68] + "".join(next(lines)[32:68] for _ in range((count - 1) // 12))
    for index in range(count):
        parts = [next(lines)[:80].ljust(80) for _ in range((len(types[""]) + 4) // 5)]
        yield names[3 * index : 3 * index + 3], "".join(parts)


def _time_ns(text):
    year, month, day, hour, minute, *second = text.split()
    year = int(year) + (0 if len(year) == 4 else 1900 if int(year) >= 80 else 2000)
    since = datetime(year, int(month), int(day), int(hour), int(minute)) - datetime(1980, 1, 6)
    return since // timedelta(seconds=1) * 10**9 + int(Decimal("".join(second)) * 10**9)


def read_fast(source, **settings):
    """The values, and the flaws that were noted."""
    values = {}
    with Reader(source, **settings) as reader:
        for block in reader.blocks():
            for part in block.observations:
                rows, columns = cells = np.nonzero(part.thousandths)
                names = [f"{part.system}{prn:02d}" for prn in range(100)]
                keys = zip(
                    block.time_ns[part.epoch[rows]].tolist(),
                    map(names.__getitem__, part.prn[rows].tolist()),
                    map(part.types.__getitem__, columns.tolist()),
                    strict=True,
                )
                found = (array[cells].tolist() for array in (part.thousandths, part.lli, part.ssi))
                values.update(zip(keys, zip(*found, strict=True), strict=True))
    return values, reader.flaws
