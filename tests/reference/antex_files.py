"""Synthetic ANTEX files."""


def _line(content, label):
    return f"{content:60}{label:20}\n"


def entry(name):
    return "".join(
        [
            _line("", "START OF ANTENNA"),
            _line(name, "TYPE / SERIAL NO"),
            _line("ROBOT", "METH / BY / # / DATE"),
            _line("   G01", "START OF FREQUENCY"),
            "   NOAZI" + "   -0.25" * 19 + "\n",
            _line("   G01", "END OF FREQUENCY"),
            _line("", "END OF ANTENNA"),
        ]
    )


def antex(*names, kind="A", version="1.4"):
    header = [
        _line(f"{version:>8}            M", "ANTEX VERSION / SYST"),
        _line(kind, "PCV TYPE / REFANT"),
        _line("Synthetic", "COMMENT"),
        _line("", "END OF HEADER"),
    ]
    return "".join([*header, *map(entry, names)])
