"""Study names. They become file names, so they follow rules under which all systems agree."""

import re
import unicodedata
from collections.abc import Collection

from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import brief
from clevergreedy.search.errors import StudyError, UnknownStudy

_NAME = re.compile(r"\w[\w .,+=@()-]{0,99}")

# Windows takes these for devices, whatever follows a dot.
_DEVICE = re.compile(r"(con|prn|aux|nul|(com|lpt)[0-9¹²³]) *(\..*)?", re.IGNORECASE)


def is_study_name(name: object) -> bool:
    if not isinstance(name, str):
        return False
    letters = name[:1] + "".join(c for c in name[1:] if not unicodedata.category(c).startswith("M"))
    return bool(_NAME.fullmatch(letters)) and min(len(form.encode()) for form in (name, _nfc(name))) <= 200


def require_study_name(name: object) -> None:
    if not is_study_name(name):
        raise InputError(
            f"{brief(name)} is no study name. A name is never a path (--storage sets the folder): it has up "
            "to 100 letters, digits, blanks and . , + = @ ( ) - _, and starts with a letter or digit"
        )


def stored_name(name: str, stored: Collection[str], *, create: bool) -> str:
    """The name under which a storage that holds `stored` has this study, or is to get it.

    A study always opens under its exact name, so one from before these rules does too.
    """
    if name in stored:
        return name
    for other in stored:
        if _nfc(other) == _nfc(name):
            return other
    for other in stored:
        if _folded(other) == _folded(name):
            raise StudyError(
                f"the name {name!r} differs only in letter case from the study {other!r}, and some disks "
                "cannot tell them apart. Write that name, or choose another"
            )
    if not create:
        raise UnknownStudy(name)
    if _DEVICE.fullmatch(name):
        raise StudyError(f"Windows reserves the name {name!r} for a device; choose another study name")
    return _nfc(name)


def _nfc(name: str) -> str:
    return unicodedata.normalize("NFC", name)


def _folded(name: str) -> str:
    """Windows compares capitals, and macOS folded letters."""
    return _nfc(unicodedata.normalize("NFD", name).upper().casefold())
