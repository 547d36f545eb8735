"""Studies in PostgreSQL, with advisory locks.

The locks and the data share one connection, so a process that has lost a lock cannot write as if it held it.
A new connection takes all the locks again before anything else.
"""

import math
import time
from collections.abc import Generator, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import Any

import psycopg
import sqlalchemy
from psycopg import waiting

from clevergreedy.core.running.deadlines import LEAST_SECONDS

from .link import Link, digest
from .store import Mode
from .waiting import OutOfTime, Patience

# A host that vanishes closes no connection. With these, either end notices within a minute. Keep-alives
# pause while sent data is unacknowledged, which is where the user timeout takes over.
_KEEP_ALIVE = {"keepalives_idle": 30, "keepalives_interval": 10, "keepalives_count": 3}
_USER_TIMEOUT = {"tcp_user_timeout": 60_000}

_CONNECT_SECONDS = 10

# A lost connection, a conflict, a timeout that the server sets, a shutdown.
_PASSING = ("08", "25P03", "40", "55P03", "57")

# The server may not know yet that an earlier connection is lost, and would keep its locks.
_END_EARLIER = """
SELECT pg_terminate_backend(pid) FROM pg_locks
WHERE locktype = 'advisory' AND mode = 'ExclusiveLock' AND granted AND pid <> pg_backend_pid()
AND (classid::bigint << 32 | objid::bigint) = {key}
"""


class _Connection(psycopg.Connection[Any]):
    """It leaves a server that does not answer, at the deadline or on Ctrl-C."""

    patience: Patience

    def wait(self, gen: Any, *_: Any, **__: Any) -> Any:
        since = time.monotonic()

        def watched() -> Generator[Any, Any, Any]:
            try:
                state = next(gen)
                while True:
                    if not (ready := (yield state)):
                        self.patience.check(since, "the database")
                    state = gen.send(ready)
            except StopIteration as end:
                return end.value

        try:
            return waiting.wait(watched(), self.pgconn.socket, interval=0.1)
        except psycopg.Error:
            raise
        except BaseException:
            self.patience.spent |= time.monotonic() > since + LEAST_SECONDS
            self.pgconn.finish()
            raise


class PostgresLink(Link):
    dialect = "postgresql+psycopg://"
    errors = (*Link.errors, psycopg.Error)

    def __init__(self, url: sqlalchemy.URL, patience: Patience, mode: Mode) -> None:
        super().__init__(url, patience, mode)
        self._url = url.set(drivername="postgresql+psycopg")
        self._options: dict[str, Any] = {}
        self._connection: _Connection | None = None
        self._held: list[str] = []

    def connect(self) -> None:
        _, given = sqlalchemy.create_engine(self._url).dialect.create_connect_args(self._url)
        self._options = {"connect_timeout": _CONNECT_SECONDS, **_KEEP_ALIVE, **_USER_TIMEOUT, **given}
        self._options.pop("context", None)
        self.connection()

    def connection(self) -> _Connection:
        if self._connection is not None and not self._connection.closed:
            return self._connection
        self.patience.check(time.monotonic(), "the database")
        options = dict(self._options)
        if (left := self.patience.deadline.left) < math.inf:
            # Two seconds are the least that libpq takes.
            options["connect_timeout"] = int(max(2, min(left, _CONNECT_SECONDS)))
        self._connection = _Connection.connect(**options)
        self._connection.patience = self.patience
        try:
            self._prepare()
        except BaseException:
            self.close()
            raise
        return self._connection

    def _prepare(self) -> None:
        settings = {**{f"tcp_{name}": value for name, value in _KEEP_ALIVE.items()}, **_USER_TIMEOUT}
        self.rows("SELECT " + ", ".join(f"set_config('{n}', '{v}', false)" for n, v in settings.items()))
        if self._held:
            self.rows(_END_EARLIER.format(key=_key(self.owner)))
        for purpose in self._held:
            self._call("pg_advisory_lock", purpose)

    def close(self) -> None:
        if self._connection is not None:
            self._connection.close()

    def engine_options(self) -> dict[str, Any]:
        return {"connect_args": self._options, "pool_pre_ping": True}

    def rows(self, statement: str) -> list[Any]:
        connection = self.connection()
        try:
            return connection.execute(statement).fetchall()
        finally:
            if not connection.closed:
                connection.commit()

    def has_studies(self) -> bool:
        return self.rows("SELECT to_regclass('studies')")[0][0] is not None

    def is_passing(self, error: BaseException) -> bool:
        if (state := getattr(error, "sqlstate", None)) is not None:
            return str(state).startswith(_PASSING)
        return isinstance(error, psycopg.OperationalError)

    def held(self) -> AbstractContextManager[object]:
        return self.exclusive(self.owner)

    def finishing(self, trial_id: int) -> AbstractContextManager[object]:
        return self.exclusive(f"trial {trial_id}")

    @contextmanager
    def exclusive(self, purpose: str) -> Iterator[None]:
        self.persist(lambda: self._call("pg_advisory_lock", purpose))
        self._held.append(purpose)
        try:
            yield
        finally:
            self._held.remove(purpose)
            self._unlock(purpose)

    def _unlock(self, purpose: str) -> None:
        """A lost connection has released the lock already, and closing one does."""
        if self._connection is not None and not self._connection.closed:
            with suppress(psycopg.Error, OutOfTime):
                self._call("pg_advisory_unlock", purpose)
                return
            self.close()

    def alive(self, owner: str) -> bool:
        return not self._call("pg_try_advisory_xact_lock_shared", owner)

    def _call(self, function: str, purpose: str) -> object:
        return self.rows(f"SELECT {function}({_key(purpose)})")[0][0]


def _key(purpose: str) -> int:
    return int(digest(purpose), 16)
