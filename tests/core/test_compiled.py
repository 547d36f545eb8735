"""Numba's cache only saves time, so nothing that happens to it may fail a kernel."""

import runpy
from pathlib import Path

import numba
import pytest

KERNELS = """
from clevergreedy.core.compiled import compiled

@compiled
def inner(x):
    return x + 1

@compiled
def outer(x):
    return 2 * inner(x)
"""


def loads_from_cache():
    outer = runpy.run_path("kernels.py", run_name=__name__)["outer"]
    assert outer(3) == 8
    return bool(outer.stats.cache_hits)


def unreadable(path):
    path.unlink()
    path.mkdir()


@pytest.mark.slow
@pytest.mark.parametrize("files", ["*.nbi", "*.nbc"])
@pytest.mark.parametrize(
    "damage",
    [
        lambda path: path.write_bytes(b""),
        lambda path: path.write_bytes(path.read_bytes()[:60]),
        lambda path: path.write_bytes(b"no pickle"),
        unreadable,
    ],
    ids=["empty", "cut", "garbled", "unreadable"],
)
def test_a_damaged_cache_is_passed_over_and_mended(monkeypatch, files, damage):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(Path("cache").absolute()))
    Path("kernels.py").write_text(KERNELS)
    assert [loads_from_cache(), loads_from_cache()] == [False, True]
    cached = list(Path("cache").rglob(files))
    assert len(cached) == 2
    for path in cached:
        damage(path)
    assert [loads_from_cache(), loads_from_cache()] == [False, damage is not unreadable]
