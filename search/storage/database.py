"""The shared store: Optuna's tables in PostgreSQL or SQLite, for any number of processes.

Each process holds a lock of its own while it runs: an advisory lock in PostgreSQL, a file lock beside an
SQLite file. Its trials are recovered as soon as that lock is free, with no heartbeat and no clock.
"""

import hashlib
import os
import re
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from pathlib import Path
from urllib.parse import quote

import sqlalchemy
from filelock import FileLock
from optuna.exceptions import StorageInternalError, UpdateFinishedTrialError
from optuna.storages import BaseStorage, RDBStorage, get_storage
from sqlalchemy.exc import ArgumentError, SQLAlchemyError

from clevergreedy.search.errors import StudyError, UnknownStudy

from .store import Mode, Store, is_locked, quiet_optuna

_FORMS = "a folder, postgresql://USER:PASSWORD@HOST/DATABASE or sqlite:///FILE"


class Database:
    def __init__(self, text: str) -> None:
        url = _parse(text)
        secret_keys = [key for key in url.query if "password" in key.lower()]
        secrets = [url.password or "", *(value for key in secret_keys for value in url.normalized_query[key])]
        self._secrets = {form for secret in secrets if secret for form in (secret, quote(secret, safe=""))}
        public = url._replace(password=None).difference_update_query(secret_keys)
        self.label = public.render_as_string()
        # A folder for each database keeps equally named studies from sharing a file.
        self.folder = Path("outputs", re.sub(r"\W", "-", Path(url.database or "").stem) or "database")
        self._file = None
        if url.get_backend_name() == "sqlite":
            self._file = Path(os.path.realpath(Path(url.database or "").expanduser()))
            self._url = url.set(database=str(self._file))
            self._connect = {"timeout": 60}
        else:
            self._url = url if "+" in url.drivername else url.set(drivername="postgresql+psycopg")
            self._connect = {} if "connect_timeout" in url.query else {"connect_timeout": 10}

    def names(self) -> list[str]:
        with suppress(UnknownStudy), self._connected("", "read") as (storage, _):
            return sorted(study.study_name for study in storage.get_all_studies())
        return []

    @contextmanager
    def open(self, name: str, mode: Mode) -> Iterator[Store]:
        with self._connected(name, mode) as (storage, locks):
            yield Store(storage, name, locks)

    @contextmanager
    def _connected(self, name: str, mode: Mode) -> Iterator[tuple[BaseStorage, "_Locks"]]:
        try:
            with ExitStack() as stack:
                stack.enter_context(quiet_optuna())
                yield self._connect_all(stack, name, mode)
        except (SQLAlchemyError, StorageInternalError, UpdateFinishedTrialError) as error:
            raise self._failure(error) from None

    def _connect_all(self, stack: ExitStack, name: str, mode: Mode) -> tuple[BaseStorage, "_Locks"]:
        if self._file and mode != "create" and not self._file.exists():
            raise UnknownStudy(name)
        try:
            engine = sqlalchemy.create_engine(
                self._url, connect_args=self._connect, isolation_level="AUTOCOMMIT"
            )
            stack.callback(engine.dispose)
            locks = _FileLocks(self._file, name) if self._file else _AdvisoryLocks(engine, name)
            stack.enter_context(locks.held())
            # Two processes that create Optuna's tables at once would crash one of them.
            with locks.exclusive("tables"):
                if mode != "create" and not sqlalchemy.inspect(engine).has_table("studies"):
                    raise UnknownStudy(name)
                options = {"connect_args": self._connect, "pool_pre_ping": True}
                storage = RDBStorage(self._url.render_as_string(hide_password=False), options)
        except ImportError:
            raise StudyError(
                'PostgreSQL needs its extra: run pip install ".[postgres]" in the clone'
            ) from None
        except (OSError, RuntimeError) as error:
            raise self._failure(error) from None
        stack.callback(storage.engine.dispose)
        stack.callback(storage.remove_session)
        return get_storage(storage), locks

    def _failure(self, error: BaseException) -> StudyError:
        cause = error.__cause__ if isinstance(error, StorageInternalError) and error.__cause__ else error
        text = str(getattr(cause, "orig", None) or cause).strip().partition("\n")[0]
        for secret in self._secrets:
            text = text.replace(secret, "***")
        return StudyError(f"cannot use the database {self.label}: {text}")


def _parse(text: str) -> sqlalchemy.URL:
    """No message quotes `text`: in a malformed URL, nobody can tell which part is the password."""
    try:
        url = sqlalchemy.make_url(text)
    except (ArgumentError, ValueError):
        raise StudyError(f"the storage must be {_FORMS}, but this URL is malformed") from None
    if url.get_backend_name() == "sqlite":
        if url.database in (None, "", ":memory:") or url.host or url.username:
            raise StudyError("an SQLite URL needs three slashes and a file: sqlite:///outputs/studies.db")
    elif url.get_backend_name() not in ("postgresql", "postgres"):
        raise StudyError(f"the storage must be {_FORMS}, but this URL starts with {url.drivername}")
    elif text.count("@") > 1:
        raise StudyError("the storage URL has more than one @; write an @ in a name or password as %40")
    return url


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:14]


class _Locks:
    shared = True

    def __init__(self, name: str) -> None:
        self._name = name
        self.owner = os.urandom(7).hex()

    def turn(self) -> AbstractContextManager[object]:
        return self.exclusive(f"study {self._name}")

    def held(self) -> AbstractContextManager[object]:
        """Marks this process as alive."""
        raise NotImplementedError

    def exclusive(self, purpose: str) -> AbstractContextManager[object]:
        raise NotImplementedError

    def alive(self, owner: str) -> bool:
        raise NotImplementedError


class _FileLocks(_Locks):
    def __init__(self, file: Path, name: str) -> None:
        super().__init__(name)
        self._folder = file.with_name(f".{file.name}.locks")
        self._folder.mkdir(parents=True, exist_ok=True)

    @contextmanager
    def held(self) -> Iterator[None]:
        path = self._folder / _digest(self.owner)
        try:
            with FileLock(path):
                yield
        finally:
            path.unlink(missing_ok=True)

    def exclusive(self, purpose: str) -> AbstractContextManager[object]:
        return FileLock(self._folder / _digest(purpose), poll_interval=0.005)

    def alive(self, owner: str) -> bool:
        return is_locked(self._folder / _digest(owner))


class _AdvisoryLocks(_Locks):
    def __init__(self, engine: sqlalchemy.Engine, name: str) -> None:
        super().__init__(name)
        self._connection = engine.connect()

    @contextmanager
    def held(self) -> Iterator[None]:
        with self._connection:
            # A host that vanishes closes no connection. With these, the server notices within a minute.
            for setting in ("idle = 30", "interval = 10", "count = 3"):
                self._connection.exec_driver_sql(f"SET tcp_keepalives_{setting}")
            with self.exclusive(self.owner):
                yield

    @contextmanager
    def exclusive(self, purpose: str) -> Iterator[None]:
        self._call("pg_advisory_lock", purpose)
        try:
            yield
        finally:
            with suppress(SQLAlchemyError):  # A lost connection has released the lock already.
                self._call("pg_advisory_unlock", purpose)

    def alive(self, owner: str) -> bool:
        free = self._call("pg_try_advisory_lock_shared", owner)
        if free:
            self._call("pg_advisory_unlock_shared", owner)
        return not free

    def _call(self, function: str, purpose: str) -> object:
        key = sqlalchemy.literal(int(_digest(purpose), 16), sqlalchemy.BigInteger)
        return self._connection.scalar(sqlalchemy.select(getattr(sqlalchemy.func, function)(key)))
