"""The simulator writes rows by SQL, so they are held against what the history itself derives."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from rinexqc.history.days import Days
from simulator.network import Event, Happening, write_network


def days_of(connection):
    return connection.execute("SELECT * FROM days ORDER BY day, station").fetchall()


def test_its_days_are_those_that_the_history_derives_from_its_files():
    events = [Event(Happening.GAP, 1, 0, 1), Event(Happening.DECLARED, 2, 1)]
    write_network(Path("network.sqlite"), 3, 4, events, file_figures=True)
    with closing(sqlite3.connect("network.sqlite")) as connection:
        written, derived = days_of(connection), Days(connection)
        for day, station, *_ in written:
            derived.touch(station, "observation", day)
        derived.refresh()
        assert (len(written), days_of(connection)) == (11, written)


def test_it_adds_to_no_history_that_exists():
    Path("history.sqlite").touch()
    with pytest.raises(FileExistsError):
        write_network(Path("history.sqlite"))
