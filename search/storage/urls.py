"""Database addresses as people paste them.

No message quotes the text: in a malformed address, nobody can tell which part is the password.
"""

import re
from urllib.parse import quote, quote_plus

import sqlalchemy
from sqlalchemy.exc import ArgumentError

from clevergreedy.search.errors import StudyError

_FORMS = "a folder, postgresql://USER:PASSWORD@HOST/DATABASE or sqlite:///FILE"

# What surrounds a URL in a .env file, on a provider's page or in a Java program.
_WRAPPED = re.compile(r"""\s*(?:(?:export\s+)?\w+=|psql\s+)?(['"]?)(?:jdbc:)?(.*?)\1\s*""", re.DOTALL)

_SECRET = re.compile(r"pass(?!file)|pwd|secret|token", re.IGNORECASE)

# Whichever driver a URL names, the database is the same.
_DRIVERS = {
    **dict.fromkeys(("postgresql", "postgres", "pgsql"), "postgresql"),
    **dict.fromkeys(("sqlite", "sqlite3"), "sqlite"),
}


def parse_url(text: str) -> sqlalchemy.URL:
    """A URL whose driver is `postgresql` or `sqlite`."""
    if re.fullmatch(r"\$\{?\w+\}?|%\w+%", text):
        raise StudyError(f"the storage must be {_FORMS}, but is the name of a variable, not its value")
    if "://" not in text and "=" in text:
        raise StudyError(
            "the storage looks like a list of connection keywords. Write host=HOST port=PORT user=USER "
            "dbname=DATABASE as postgresql://USER@HOST:PORT/DATABASE, add others as ?sslmode=require, and "
            "give the password in PGPASSWORD"
        )
    wrapped = _WRAPPED.fullmatch(text)
    try:
        url = sqlalchemy.make_url(wrapped[2] if wrapped else text)
    except (ArgumentError, ValueError):
        raise StudyError(f"the storage must be {_FORMS}, but this URL is malformed") from None
    if (driver := _DRIVERS.get(url.get_backend_name().lower())) is None:
        raise StudyError(f"the storage must be {_FORMS}, but this URL starts with {url.drivername}")
    url = url.set(drivername=driver)
    return _sqlite(url) if driver == "sqlite" else _postgresql(url, text)


def _sqlite(url: sqlalchemy.URL) -> sqlalchemy.URL:
    if url.database in (None, "", ":memory:") or url.host or url.username:
        raise StudyError("an SQLite URL needs three slashes and a file: sqlite:///outputs/studies.db")
    if "uri" in url.query:
        raise StudyError("write an SQLite URL as sqlite:///FILE, without options; reading never writes to it")
    return url


def _postgresql(url: sqlalchemy.URL, text: str) -> sqlalchemy.URL:
    if text.count("@") > 1:
        raise StudyError("the storage URL has more than one @; write an @ in a name or password as %40")
    if "?" in (url.username or ""):
        raise StudyError("the storage URL has an @ among its options; write it as %40")
    shown = (
        url.username,
        url.host,
        url.database,
        *(v for k, v in url.query.items() if not _SECRET.search(k)),
    )
    if re.search(r"(password|pwd)\s*=", str(shown), re.IGNORECASE):
        raise StudyError(f"the storage must be {_FORMS}, with any options after a ? and joined by &")
    if (ssl := url.query.get("ssl")) is not None:  # As Java's driver and asyncpg write it.
        mode = {"true": "require", "false": "disable"}.get(str(ssl), str(ssl))
        url = url.set(query={"sslmode": mode, **url.difference_update_query(["ssl"]).query})
    return url


def without_secrets(url: sqlalchemy.URL) -> tuple[str, set[str]]:
    """The URL as it may be shown, and the texts that no message may hold."""
    keys = [key for key in url.query if _SECRET.search(key)]
    secrets = [url.password or "", *(value for key in keys for value in url.normalized_query[key])]
    forms = {form for secret in secrets if secret for form in (secret, quote(secret, ""), quote_plus(secret))}
    return url._replace(password=None).difference_update_query(keys).render_as_string(), forms
