from datetime import datetime

import pytest

from simulator.rinex import header_line
from tests.support import CC, plus_record, report_on, run, save, sound, with_receiver, without

IN_1999, IN_2020 = {"start": datetime(1999, 8, 1)}, {"start": datetime(2020, 1, 1)}
CONVERTED = {"comments": ["CC2nonCC executed 2015"]}


def one_epoch(types, *satellites, version="3.04"):
    """Each satellite is its name and the codes that it fills."""
    codes, names = types.split(), [satellite[:3] for satellite in satellites]
    rows = [
        "".join(f"{2.2e7:14.3f}  " if code in satellite.split() else " " * 16 for code in codes)
        for satellite in satellites
    ]
    if version < "3":
        listed = f"{len(codes):6}" + "".join(f"{code:>6}" for code in codes), "# / TYPES OF OBSERV"
        body = [f" 20  1  1  0  0  0.0000000  0{len(names):3}{''.join(names)}", *rows]
    else:
        listed = f"{names[0][0]}{len(codes):5} {types}", "SYS / # / OBS TYPES"
        body = [f"> 2020 01 01 00 00  0.0000000  0{len(names):3}", *map(str.__add__, names, rows)]
    first = f"{version:>9}{'':11}{'OBSERVATION DATA':20}{names[0][0]}", "RINEX VERSION / TYPE"
    header = "".join(header_line(*line) for line in (first, listed, ("", "END OF HEADER")))
    return header + "\n".join(body) + "\n"


def filled(system, types, version="3.04"):
    return one_epoch(types, f"{system}01 {types}", version=version)


def answer(text, **options):
    (signals,) = report_on(text, **options).signals.values()
    return "/".join(signals.held), signals.needs_biases


@pytest.mark.parametrize(
    ("text", "held", "needs_biases"),
    [
        (filled("E", "C1X C7X C5X"), "C1X/C5X", True),
        (filled("E", "C1X C5X C1C C5Q"), "C1C/C5Q", False),
        (filled("E", "C1 C5", "2.11"), "C1/C5", None),
        (filled("E", "C1 C7", "2.11"), "C1/C7", True),
        (filled("E", "C1C"), "C1C", None),
        (plus_record(filled("E", "C1X C5X"), "SYS / DCBS APPLIED", "E MINE"), "C1X/C5X", None),
        (filled("R", "C1 P1 P2", "2.11"), "C1P/C2P", False),
        (filled("R", "C1 P2", "2.11"), "C1C/C2P", True),
        (filled("C", "C1I C6I", "3.02"), "C2I/C6I", False),
        (filled("S", "C1C C5I"), "C1C/C5I", None),
        (filled("G", "C1C C2L"), "C1C/C2L", True),
        (filled("G", "C1 C2", "2.11"), "C1C/C2", True),
        (filled("G", "P1 C2", "2.11"), "C1W/C2", True),
        (filled("G", "C1C C2L C2W"), "C1C/C2W", True),
        (filled("G", "C1C C1P C2P"), "C1P/C2P", False),
        (one_epoch("C1W C2W", "G01 C1W C2W", "G02 C1W", "G03 C1W"), "C1W", None),
        (sound(**IN_2020), "C1W/C2W", False),
        (sound(**IN_1999), "C1W/C2W", False),
        (sound(**CC, **IN_1999), "C1C/C2D", False),
        (sound(**CC, **IN_2020), "C1C/C2D", True),
        (sound(**CC, **IN_2020, **CONVERTED), "C1W/C2W", False),
        (sound(**CC, **IN_1999, **CONVERTED), "C1W/C2W", True),
        (with_receiver(sound(**CC, **IN_1999), "MY BOX"), "C1/P2", None),
        (with_receiver(sound(**CC, **IN_2020), "MY BOX"), "C1/P2", True),
        (with_receiver(sound(**IN_2020), "ROGUE SNR-8000"), "P1/P2", None),
    ],
    ids=lambda value: "" if len(str(value)) > 20 else None,
)
def test_the_held_pair(text, held, needs_biases):
    assert answer(text) == (held, needs_biases)


def test_declared_types_count_only_when_no_values_are_read():
    text = one_epoch("C1C C5Q C1X C5X", "E01 C1X C5X")
    assert answer(text) == ("C1X/C5X", True)
    assert answer(text, header_only=True) == ("C1C/C5Q", False)


def test_a_signal_of_few_satellites_does_not_stand_for_the_system():
    old = [f"C0{prn} C2I C7I" for prn in (1, 2)]
    new = [f"C2{prn} C2I C6I" for prn in (1, 2, 3)]
    mostly_old = report_on(one_epoch("C2I C6I C7I", *old, new[0])).signals["C"]
    assert (mostly_old.held, mostly_old.needs_biases) == (["C2I", "C7I"], True)
    assert mostly_old.remark == "some records of 1 satellite have that pair"
    save("mixed.rnx", one_epoch("C2I C6I C7I", *old, *new))
    line = "BeiDou C2I/C6I on 3 of 5 satellites needs no biases (but C2I/C7I on C01 and C02)."
    assert line in " ".join(run("check", "mixed.rnx").stdout.split())
    assert line in run("check", "mixed.rnx", "--format", "html").stdout


def test_a_reference_older_than_its_source_is_said_to_be_assumed():
    assert "assumed" in report_on(filled("E", "C1X C5X")).signals["E"].reference_source


@pytest.mark.parametrize("text", ["no RINEX", without(filled("E", "C1X"), "SYS / # / OBS TYPES")])
def test_an_unreadable_file_has_no_signals(text):
    assert report_on(text).signals == {}
