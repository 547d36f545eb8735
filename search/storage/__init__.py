"""Where studies live: a folder of journal files, or an SQL database. Internal to `clevergreedy.search`."""

import os
import re
from pathlib import Path

from clevergreedy.core.errors import InputError
from clevergreedy.instances.formats.files import PathLike

from .journal import JournalFolder
from .store import Location

DEFAULT_FOLDER = "outputs"

_FILE_ENDINGS = (".db", ".sqlite", ".sqlite3", ".journal")

# A mistyped URL must not become a folder with a password in its name.
_URL = re.compile(r"://|^\W*\w\w[\w+]*:|:.*@|(password|pwd)\s*=", re.IGNORECASE)

# Unless a folder has this name: keywords for a driver, a host and port, or a variable that no shell expanded.
_ADDRESS = re.compile(
    r"(^|[\s;'\"])(host|hostaddr|port|dbname|user|service|sslmode|server|database|data source)\s*="
    r"|^[\w.-]{2,}:\d+(/|$)|^\$\{?\w+\}?$|^%\w+%$",
    re.IGNORECASE,
)


def locate_storage(storage: PathLike | None) -> Location:
    if not isinstance(storage, str | os.PathLike | None):
        raise InputError(
            f"the storage must be a folder or a database's URL as text, but is a {type(storage).__name__}"
        )
    text = DEFAULT_FOLDER if storage is None else os.fspath(storage)
    if not text.strip():
        raise InputError("the storage is empty; is a variable unset? The present folder is written as .")
    folder = Path(os.path.expanduser(text))
    if _URL.search(text) or (_ADDRESS.search(text) and not os.path.isdir(folder)):
        from .database import Database  # SQLAlchemy is slow to import.

        return Database(text)
    if not os.path.isdir(folder) and (os.path.exists(folder) or folder.suffix in _FILE_ENDINGS):
        raise InputError(
            f"the storage {text} is a file's name. Give the folder that holds the journals, "
            "or sqlite:///FILE for an SQLite database"
        )
    return JournalFolder(folder)
