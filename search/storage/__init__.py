"""Where studies live: a folder of journal files, or an SQL database. Internal to `clevergreedy.search`."""

import os
import re
from pathlib import Path

from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import brief
from clevergreedy.instances.formats.files import PathLike

from .journal import JournalFolder
from .store import Location

DEFAULT_FOLDER = "outputs"

_FILE_ENDINGS = (".db", ".sqlite", ".sqlite3", ".journal")
_NAME = re.compile(r"\w[\w .,+=@()-]{0,99}")


def locate_storage(storage: PathLike | None) -> Location:
    text = DEFAULT_FOLDER if storage is None else os.fspath(storage)
    # A mistyped URL must not become a folder with a password in its name.
    if re.search(r"://|^\w\w[\w+]*:|:.*@|password=", text):
        from .database import Database  # SQLAlchemy is slow to import.

        return Database(text)
    folder = Path(text).expanduser()
    if not os.path.isdir(folder) and (os.path.exists(folder) or folder.suffix in _FILE_ENDINGS):
        raise InputError(
            f"the storage {text} is a file's name. Give the folder that holds the journals, "
            "or sqlite:///FILE for an SQLite database"
        )
    return JournalFolder(folder)


def is_study_name(name: object) -> bool:
    return isinstance(name, str) and bool(_NAME.fullmatch(name)) and len(name.encode()) <= 200


def require_study_name(name: object) -> None:
    if not is_study_name(name):
        raise InputError(
            f"{brief(name)} is no study name. A name is never a path (--storage sets the folder): it has up "
            "to 100 letters, digits, blanks and . , + = @ ( ) - _, and starts with a letter or digit"
        )
