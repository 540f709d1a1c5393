"""Opens a history, and refuses every other file without touching it."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from importlib.resources import files
from pathlib import Path

from rinexqc.common.errors import UsageError
from rinexqc.rinex.names import named_kind

FORMAT_VERSION = 1
APPLICATION_ID = int.from_bytes(b"RxQC")
_MAGIC = b"SQLite format 3\0"
_WAIT_S = 600  # for another writer


@contextmanager
def explained(path: Path) -> Iterator[None]:
    """Turn a full disk, a lock or damage into a message that names the history."""
    try:
        yield
    except sqlite3.DatabaseError as error:
        raise UsageError(f"{path}: the history cannot be used: {error}") from error


@contextmanager
def transaction(connection: sqlite3.Connection) -> Iterator[None]:
    """All or nothing. The lock is taken first, so that two writers queue and never deadlock."""
    connection.execute("BEGIN IMMEDIATE")
    with connection:
        yield


def is_database(path: Path) -> bool:
    with path.open("rb") as stream:
        return stream.read(len(_MAGIC)) == _MAGIC


def require_history(path: Path, may_be_new: bool) -> None:
    """Judge by the first bytes: SQLite itself may write to a database that it only opens."""
    if named_kind(path.name) or path.name == "-":
        raise UsageError(f"{path}: that is the name of an input; name the history's own file")
    if not path.exists():
        if not may_be_new:
            raise UsageError(f"{path}: no such history; `check` and `screen` make one by --history")
        return
    if not path.is_file():
        raise UsageError(f"{path}: a history is a file, such as {path / 'history.sqlite'}")
    with path.open("rb") as stream:
        head = stream.read(100)
    if not head:
        return
    if not head.startswith(_MAGIC):
        raise UsageError(f"{path}: not a history of rinexqc; it was left as it is")
    if int.from_bytes(head[68:72]) != APPLICATION_ID:
        raise UsageError(f"{path}: another program's database; it was left as it is")
    if int.from_bytes(head[60:64]) > FORMAT_VERSION:
        raise UsageError(f"{path}: written by a newer rinexqc; upgrade this one")


def connect(path: Path, create: bool) -> sqlite3.Connection:
    """The rollback journal is kept, since WAL fails on network disks and in read-only folders."""
    require_history(path, may_be_new=create)
    if create:
        path.parent.mkdir(parents=True, exist_ok=True)
    with explained(path):
        connection = sqlite3.connect(path.absolute(), _WAIT_S, isolation_level=None)
        if _version(connection):
            return connection
        connection.close()
        if not create:
            raise UsageError(f"{path}: the file is empty, and no history yet")
        _create(path)
    return connect(path, create=False)


def _version(connection: sqlite3.Connection) -> int:
    return int(connection.execute("PRAGMA user_version").fetchone()[0])


def _create(path: Path) -> None:
    schema = files("rinexqc.history").joinpath("schema.sql").read_text()
    with closing(sqlite3.connect(path.absolute(), _WAIT_S, isolation_level=None)) as connection:
        connection.execute("PRAGMA page_size = 16384")  # several lists of figures to a page
        with transaction(connection):
            if _version(connection):  # another writer was quicker
                return
            for statement in schema.split(";\n"):
                connection.execute(statement)
            connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
            connection.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
