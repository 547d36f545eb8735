"""The shared store: Optuna's tables in PostgreSQL or SQLite, for any number of processes.

Each process holds a lock of its own while it runs: an advisory lock in PostgreSQL, a file lock beside an
SQLite file. Its trials are recovered as soon as that lock is free, with no heartbeat and no clock.
"""

import os
import re
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

import sqlalchemy
from optuna.storages import BaseStorage, RDBStorage, get_storage
from sqlalchemy.engine import ExceptionContext
from sqlalchemy.pool import StaticPool

from clevergreedy.core.running.deadlines import NEVER, Deadline
from clevergreedy.search.errors import StudyError

from .link import Link, cause_of
from .names import stored_name
from .sqlite import SQLiteLink
from .store import Mode, Store, quiet_optuna
from .urls import parse_url, without_secrets
from .waiting import Patience


class Database:
    def __init__(self, text: str) -> None:
        self._url = parse_url(text)
        self.label, self._secrets = without_secrets(self._url)
        # A folder for each database keeps equally named studies from sharing a file.
        self.folder = Path("outputs", re.sub(r"\W", "-", Path(self._url.database or "").stem) or "database")
        if self._url.drivername == "sqlite":
            self._url = self._url.set(database=os.path.realpath(os.path.expanduser(self._url.database or "")))

    def names(self, deadline: Deadline = NEVER) -> list[str]:
        with self._linked("read", deadline) as link:
            return link.persist(lambda: _names(link))

    @contextmanager
    def open(self, name: str, mode: Mode, deadline: Deadline = NEVER) -> Iterator[Store]:
        """Reading takes no lock and writes nothing."""
        with self._linked(mode, deadline) as link, ExitStack() as stack:
            link.study = stored_name(name, link.persist(lambda: _names(link)), create=mode == "create")
            if mode != "read":
                stack.enter_context(link.held())
            with ExitStack() as creating:
                if mode == "create":  # Two processes that create Optuna's tables at once would crash one.
                    creating.enter_context(link.exclusive("tables"))
                storage = link.persist(lambda: self._storage(link, mode))
            stack.callback(storage.remove_session)
            yield Store(self, get_storage(storage), link.study, link)

    def anchored(self) -> "Database":
        return self

    def for_optuna(self, name: str) -> BaseStorage:
        with self._linked("read", NEVER) as link:
            return RDBStorage(link.dialect, link.engine_options(), skip_table_creation=True)

    def _storage(self, link: Link, mode: Mode) -> RDBStorage:
        options = {"creator": link.connection, "poolclass": StaticPool}
        try:
            storage = RDBStorage(link.dialect, options, skip_table_creation=mode != "create")
        except RuntimeError as error:  # The tables are another Optuna release's.
            raise self._failure(error) from None

        @sqlalchemy.event.listens_for(storage.engine, "handle_error")
        def pass_on(context: ExceptionContext) -> None:
            # Optuna would sleep, and then add a trial again without asking whether it is there already.
            if link.is_passing(context.original_exception):
                raise context.original_exception

        return storage

    @contextmanager
    def _linked(self, mode: Mode, deadline: Deadline) -> Iterator[Link]:
        link = self._kind()(self._url, Patience(deadline), mode)
        try:
            with quiet_optuna(), closing(link):
                try:
                    link.connect()
                except OSError as error:
                    raise self._failure(error) from None
                yield link
        except link.errors as error:
            raise self._failure(error) from None

    def _kind(self) -> type[Link]:
        if self._url.drivername == "sqlite":
            return SQLiteLink
        try:
            from .postgres import PostgresLink
        except ImportError:
            raise StudyError(
                'PostgreSQL needs its extra: run pip install ".[postgres]" in the clone'
            ) from None
        return PostgresLink

    def _failure(self, error: BaseException) -> StudyError:
        text = str(cause_of(error)).strip().partition("\n")[0]
        for secret in self._secrets:
            text = text.replace(secret, "***")
        return StudyError(f"cannot use the database {self.label}: {text}")


def _names(link: Link) -> list[str]:
    """Optuna would read every study's attributes too, and fail on a single damaged one."""
    if not link.has_studies():
        return []
    return sorted(name for (name,) in link.rows("SELECT study_name FROM studies"))
