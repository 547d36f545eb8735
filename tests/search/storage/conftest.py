import ctypes
import os
import uuid
from contextlib import contextmanager
from pathlib import Path

import pytest
import sqlalchemy


@pytest.fixture
def postgres():
    """An empty database, so that processes also race to create its tables."""
    server, name = sqlalchemy.make_url(os.environ["DATABASE_URL"]), f"test_{uuid.uuid4().hex}"
    engine = sqlalchemy.create_engine(
        server.set(drivername="postgresql+psycopg"), isolation_level="AUTOCOMMIT"
    )
    with engine.connect() as connection:
        connection.exec_driver_sql(f"CREATE DATABASE {name}")
    engine.dispose()
    return server.set(database=name).render_as_string(hide_password=False)


@pytest.fixture(params=["sqlite", pytest.param("postgresql", marks=pytest.mark.services)])
def url(request):
    return "sqlite:///data/studies.db" if request.param == "sqlite" else request.getfixturevalue("postgres")


@pytest.fixture(params=["journal", "sqlite", pytest.param("postgresql", marks=pytest.mark.services)])
def storage(request):
    local = {"journal": "data", "sqlite": "sqlite:///data/studies.db"}
    return local.get(request.param) or request.getfixturevalue("postgres")


@contextmanager
def _bound_by_permissions():
    """Root may write anywhere, unless this thread lays down its Linux capabilities for a while."""
    if os.geteuid() != 0:
        yield
        return
    libc, header, before = ctypes.CDLL(None), (ctypes.c_uint32 * 2)(0x20080522, 0), (ctypes.c_uint32 * 6)()
    assert libc.capget(header, before) == 0
    assert libc.capset(header, (ctypes.c_uint32 * 6)(0, *before[1:3], 0, *before[4:])) == 0
    try:
        yield
    finally:
        assert libc.capset(header, before) == 0


@pytest.fixture
def read_only():
    """Within `with read_only(*paths)`, the system refuses to write these files and folders."""

    @contextmanager
    def protect(*paths):
        modes = {Path(path): Path(path).stat().st_mode for path in paths}
        for path, mode in modes.items():
            path.chmod(mode & ~0o222)
        try:
            with _bound_by_permissions():
                for path in modes:
                    with pytest.raises(PermissionError):
                        (path / "new" if path.is_dir() else path).open("a")
                yield
        finally:
            for path, mode in modes.items():
                path.chmod(mode)

    return protect
