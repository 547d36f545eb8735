"""Studies in an SQLite file, with file locks in a hidden folder beside it."""

import functools
import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager, suppress
from pathlib import Path
from typing import Any

import sqlalchemy
from filelock import FileLock
from sqlalchemy.pool import QueuePool

from .link import GIVE_UP, Link, digest
from .store import Mode
from .waiting import Patience, holding, is_locked

# SQLite waits for a busy file without a look at the deadline or at Ctrl-C, so it waits this long at a time.
_BUSY_SECONDS = 0.25

_NOT_WRITABLE = (sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_IOERR)


class SQLiteLink(Link):
    dialect = "sqlite://"
    errors = (*Link.errors, sqlite3.Error)

    def __init__(self, url: sqlalchemy.URL, patience: Patience, mode: Mode) -> None:
        super().__init__(url, patience, mode)
        self._file, self._mode = Path(url.database or ""), mode
        self._folder = self._file.parent / f".{self._file.name}.locks"
        self._connection: sqlite3.Connection | None = None

    def connect(self) -> None:
        if self._mode == "create" or (self._mode == "write" and self._file.exists()):
            self._folder.mkdir(parents=True, exist_ok=True)

    def connection(self) -> sqlite3.Connection:
        if self._connection is None or _is_closed(self._connection):
            connect = _reader if self._mode == "read" else _connect
            self._connection = connect(self._file, _BUSY_SECONDS)
        return self._connection

    def close(self) -> None:
        if self._connection is not None:
            self._connection.close()

    def engine_options(self) -> dict[str, Any]:
        return {"creator": functools.partial(_reader, self._file, GIVE_UP), "poolclass": QueuePool}

    def rows(self, statement: str) -> list[Any]:
        return self.connection().execute(statement).fetchall()

    def has_studies(self) -> bool:
        return self._file.exists() and bool(self.rows("SELECT 1 FROM sqlite_master WHERE name = 'studies'"))

    def is_passing(self, error: BaseException) -> bool:
        return _code(error) in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED)

    @contextmanager
    def held(self) -> Iterator[None]:
        try:
            with self.exclusive(self.owner):
                yield
        finally:
            with suppress(OSError):
                (self._folder / digest(self.owner)).unlink()

    def exclusive(self, purpose: str) -> AbstractContextManager[object]:
        return holding(FileLock(self._folder / digest(purpose)), self.patience)

    def alive(self, owner: str) -> bool:
        return is_locked(self._folder / digest(owner))


def _code(error: BaseException) -> int:
    code: int = getattr(error, "sqlite_errorcode", 0)
    return code & 0xFF


def _is_closed(connection: sqlite3.Connection) -> bool:
    """SQLAlchemy closes a connection on which Ctrl-C has interrupted it."""
    try:
        connection.cursor().close()
    except sqlite3.ProgrammingError:
        return True
    return False


def _connect(file: Path | str, timeout: float) -> sqlite3.Connection:
    return sqlite3.connect(file, timeout, check_same_thread=False)


def _reader(file: Path, timeout: float) -> sqlite3.Connection:
    """After a crash, or in WAL mode, SQLite must write before it reads. Where it may not, a copy serves."""
    connection = _connect(file, timeout)
    try:
        connection.execute("SELECT count(*) FROM sqlite_master").fetchall()
        return connection
    except sqlite3.Error as error:
        connection.close()
        if _code(error) not in _NOT_WRITABLE:
            raise
    snapshot = _connect(":memory:", timeout)
    with tempfile.TemporaryDirectory() as scratch:
        for ending in ("", "-journal", "-wal"):
            with suppress(FileNotFoundError):
                shutil.copyfile(f"{file}{ending}", Path(scratch, f"copy{ending}"))
        with closing(_connect(Path(scratch, "copy"), timeout)) as copy:
            copy.backup(snapshot)
    snapshot.execute("PRAGMA query_only = ON")
    return snapshot
