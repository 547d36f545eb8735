"""A process's link to an SQL database: one connection, its locks, and steps that outlast a passing fault."""

import hashlib
import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any

import sqlalchemy
from optuna.exceptions import StorageInternalError
from sqlalchemy.exc import SQLAlchemyError

from .store import Locks, Mode, Result
from .waiting import Patience

# A database that stays busy or out of reach for this many seconds ends the run.
GIVE_UP = 60.0


class Link(Locks, ABC):
    """`dialect` is a URL that names only the driver. `errors` are all that the database can raise."""

    shared = True
    dialect: str
    errors: tuple[type[Exception], ...] = (SQLAlchemyError, StorageInternalError)

    def __init__(self, url: sqlalchemy.URL, patience: Patience, mode: Mode) -> None:
        super().__init__(patience)
        self.study = ""

    @abstractmethod
    def connect(self) -> None:
        """The first contact, which is not tried again: a wrong address must fail at once."""

    @abstractmethod
    def connection(self) -> Any:
        """The driver's connection, which is a new one if the last was lost."""

    @abstractmethod
    def close(self) -> None: ...

    @abstractmethod
    def engine_options(self) -> dict[str, Any]:
        """For an SQLAlchemy engine that is independent of this link."""

    @abstractmethod
    def has_studies(self) -> bool:
        """Whether Optuna's table of studies exists."""

    @abstractmethod
    def is_passing(self, error: BaseException) -> bool:
        """Whether this error of the driver may be gone on another try."""

    @abstractmethod
    def held(self) -> AbstractContextManager[object]:
        """Marks this process as alive."""

    @abstractmethod
    def exclusive(self, purpose: str) -> AbstractContextManager[object]: ...

    @abstractmethod
    def rows(self, statement: str) -> list[Any]: ...

    def turn(self) -> AbstractContextManager[object]:
        return self.exclusive(f"study {self.study}")

    def persist(self, step: Callable[[], Result]) -> Result:
        since, pause = 0.0, 0.0
        while True:
            try:
                return step()
            except self.errors as error:
                since = since or time.monotonic()
                if not self.is_passing(cause_of(error)) or time.monotonic() > since + GIVE_UP:
                    raise
            self.patience.check(since, "the database")
            time.sleep(pause)
            pause = min(2 * pause + 0.01, 0.25)


def cause_of(error: BaseException) -> BaseException:
    """The driver's own error, which Optuna and SQLAlchemy each wrap."""
    cause = error.__cause__ if isinstance(error, StorageInternalError) and error.__cause__ else error
    return getattr(cause, "orig", None) or cause


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:14]
