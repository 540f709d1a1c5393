"""What a history holds, read back as plainly as can be."""

from rinexqc.history.reading import _FILES


def files_in(history, first, last, kind="observation"):
    """The versions that count, by station and time."""
    query = f"{_FILES} WHERE kind = ? AND day BETWEEN ? AND ? AND current"
    files = history._files(query, str(kind), first.isoformat(), last.isoformat())
    return sorted(files, key=lambda file: (file.station, file.start))


def figures_in(history, first, last):
    """By station."""
    rows = history._all(
        """SELECT station, day, span, files, layout_id, numbers, x_m, y_m, z_m FROM days
        WHERE day BETWEEN ? AND ? ORDER BY day""",
        first.isoformat(),
        last.isoformat(),
    )
    codes = sorted({row[0] for row in rows})
    return {code: history._series(code, [row for row in rows if row[0] == code]) for code in codes}
