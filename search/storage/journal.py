"""The embedded store: one Optuna journal file for each study, with one run and any number of readers.

The file format is Optuna's own. The backend is not, because the stock one leaves a stale lock when it is
killed, appends after a torn line, and cannot say which line is damaged.
"""

import json
import os
import stat
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO

from filelock import FileLock, Timeout
from optuna.storages import BaseStorage, JournalStorage
from optuna.storages.journal import BaseJournalBackend

from clevergreedy.core.running.deadlines import NEVER, Deadline
from clevergreedy.search.errors import StudyError

from .names import stored_name
from .store import Locks, Mode, Store, quiet_optuna
from .waiting import Patience, holding, is_locked

SUFFIX = ".journal"

# Optuna's codes for the records that create a study and a trial.
_CREATE_STUDY, _CREATE_TRIAL = 0, 4


class JournalFolder:
    def __init__(self, folder: Path) -> None:
        self.folder, self.label = folder, str(folder)

    def names(self, deadline: Deadline = NEVER) -> list[str]:
        try:
            files = os.listdir(self.folder)
        except (FileNotFoundError, NotADirectoryError):
            return []
        except OSError as error:
            raise StudyError(f"cannot read the folder {self.folder}: {error.strerror}") from None
        return sorted(file.removesuffix(SUFFIX) for file in files if file.endswith(SUFFIX))

    def _path(self, name: str, *, create: bool) -> Path:
        try:
            stored = self.names()
        except StudyError:  # A folder may let its files be opened, but not listed.
            stored = [name]
        return self.folder / f"{stored_name(name, stored, create=create)}{SUFFIX}"

    def anchored(self) -> "JournalFolder":
        return JournalFolder(self.folder.absolute())

    def for_optuna(self, name: str) -> BaseStorage:
        return _replay(_GuestBackend(self._path(name, create=False).absolute(), Patience()))

    @contextmanager
    def open(self, name: str, mode: Mode, deadline: Deadline = NEVER) -> Iterator[Store]:
        path = self._path(name, create=mode == "create")
        locks = _SoleWriter(_beside(path, "writer"), Patience(deadline), writing=mode != "read")
        with ExitStack() as stack:
            stack.enter_context(quiet_optuna())
            try:
                if (mode != "create" or path.exists()) and not stat.S_ISREG(path.stat().st_mode):
                    raise StudyError(f"cannot open {path}: it is not a plain file")
                if mode != "read":
                    self.folder.mkdir(parents=True, exist_ok=True)
                    # A reader holds the lock for an instant when it asks whether a writer is alive.
                    stack.enter_context(FileLock(locks.path, timeout=1))
                backend = _Backend(path, locks.patience)
                stack.callback(backend.close)
                storage = _replay(backend)
            except Timeout:
                raise StudyError(
                    f"another process is running the study {name!r}, and a journal takes one writer. "
                    "Wait for it, or share the study through a database (--storage postgresql://...)"
                ) from None
            except OSError as error:
                raise StudyError(f"cannot open {path}: {error.strerror}") from None
            # A journal that was copied or renamed still holds its study under the first name.
            stored = [study.study_name for study in storage.get_all_studies()]
            inner = name if name in stored or not stored else stored[0]
            yield Store(self, storage, inner, locks, backend.flush)


def _beside(journal: Path, purpose: str) -> Path:
    real = Path(os.path.realpath(journal))
    return real.with_name(f".{real.name}.{purpose}")


class _SoleWriter(Locks):
    def __init__(self, path: Path, patience: Patience, *, writing: bool) -> None:
        super().__init__(patience)
        self.path, self._writing = path, writing

    def alive(self, owner: str) -> bool:
        return not self._writing and is_locked(self.path)


def _replay(backend: "_Backend") -> JournalStorage:
    try:
        return JournalStorage(backend)
    except (ValueError, LookupError, TypeError, AttributeError, AssertionError) as error:
        raise (error if isinstance(error, StudyError) else backend.damage("is no journal record")) from None


def _parse(line: bytes) -> Any:
    """The line's JSON, or None if it is cut off or garbled."""
    try:
        return json.loads(line) if line.endswith(b"\n") else None
    except (ValueError, RecursionError):
        return None


def _is_last(line: bytes, file: BinaryIO) -> bool:
    # A line without an end may be one that the writer is adding right now.
    return not line.endswith(b"\n") or not file.read(1)


class _Backend(BaseJournalBackend):
    """Reads whole lines only. An append cuts off a torn last line, and nothing else is ever cut."""

    def __init__(self, path: Path, patience: Patience) -> None:
        self._path, self._patience = path, patience
        self._lock: FileLock | None = None
        self._descriptor: int | None = None
        self._offset = self._lines = self._studies = self._trials = 0

    def damage(self, cause: str) -> StudyError:
        return StudyError(
            f"{self._path} is damaged: line {self._lines} {cause}. The file is left untouched. "
            "Restore it, or copy the lines before that one to a new journal and resume that"
        )

    def read_logs(self, log_number_from: int) -> Iterator[dict[str, Any]]:
        # Optuna always goes on from where it stopped, so the byte offset stands for `log_number_from`.
        if not self._path.exists():
            return
        with self._path.open("rb") as file:
            file.seek(self._offset)
            for line in file:
                record = _parse(line)
                if (
                    record is None
                    and _is_last(line, file)
                    and (self._lines or line.startswith((b"{", b"\0")))
                ):
                    return
                self._offset += len(line)
                self._lines += 1
                yield self._checked(record)

    def _checked(self, record: Any) -> dict[str, Any]:
        if not isinstance(record, dict) or "op_code" not in record:
            raise self.damage("is no journal record")
        # Optuna would skip such a record in silence, and with it a finished trial.
        if record.get("study_id", -1) >= self._studies or record.get("trial_id", -1) >= self._trials:
            raise self.damage("refers to a record that is missing")
        self._studies += record["op_code"] == _CREATE_STUDY
        self._trials += record["op_code"] == _CREATE_TRIAL
        return record

    def append_logs(self, logs: list[dict[str, Any]]) -> None:
        data = "".join(json.dumps(log, separators=(",", ":")) + "\n" for log in logs).encode()
        self._lock = self._lock or FileLock(_beside(self._path, "append"))
        with self._writing(), holding(self._lock, self._patience):
            if self._descriptor is None:
                self._descriptor = self._open()
            if os.fstat(self._descriptor).st_size > self._offset:
                self._cut_torn_line(self._descriptor)
            while data:
                data = data[os.write(self._descriptor, data) :]

    def _cut_torn_line(self, descriptor: int) -> None:
        before = None
        while True:
            with self._path.open("rb") as file:
                file.seek(self._offset)
                unread = file.readlines()
            if not unread or _parse(unread[-1]) is not None:
                return
            if unread == before:
                return os.ftruncate(descriptor, self._offset + sum(map(len, unread[:-1])))
            before = unread
            time.sleep(0.05)  # Optuna's own backend does not know our lock, and may be writing this line.

    def _open(self) -> int:
        flags = os.O_RDWR | os.O_CREAT | os.O_APPEND | getattr(os, "O_BINARY", 0)
        descriptor = os.open(self._path, flags, 0o666)
        if self._offset == 0:
            with suppress(OSError):  # Make the new file's name durable, where the system allows.
                folder = os.open(self._path.parent, os.O_RDONLY)
                try:
                    os.fsync(folder)
                finally:
                    os.close(folder)
        return descriptor

    def flush(self) -> None:
        if self._descriptor is not None:
            with self._writing():
                os.fsync(self._descriptor)

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self.close()
            raise StudyError(
                f"cannot write {self._path}: {error.strerror}. Every finished trial is kept; "
                "resume the study once this is mended"
            ) from None

    def close(self) -> None:
        if self._descriptor is not None:
            descriptor, self._descriptor = self._descriptor, None
            with suppress(OSError):
                os.close(descriptor)
            self._lock = None


class _GuestBackend(_Backend):
    """Nobody closes an `optuna.Study`, so each of its appends is made durable and leaves nothing open."""

    def append_logs(self, logs: list[dict[str, Any]]) -> None:
        try:
            super().append_logs(logs)
            self.flush()
        finally:
            self.close()
