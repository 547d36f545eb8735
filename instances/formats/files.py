"""Reading a file's text in any encoding, and writing so that a file is never left half done."""

import codecs
import gzip
import io
import os
import sys
import time
import uuid
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from clevergreedy.core.errors import InputError, notify

PathLike = str | os.PathLike[str]

STANDARD_INPUT = "-"

# For JSON and code, and for coverage data in any other layout.
MAX_FILE_BYTES = 64 * 2**20
MAX_DATA_BYTES = 256 * 2**20

_PACKED = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b", b"\xfd7zXZ", b"BZh91AY", b"\x28\xb5\x2f\xfd")

# How the files begin that a command writes, and so may replace.
_OUR_OUTPUTS = {".csv": (b"k,OPT,", b"instance,element", b"option,value,rat"), ".tex": (b"% clevergreedy",)}

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def read_text(path: PathLike, encoding: str | None = None) -> str:
    """The text of a file, with `\\n` line ends and no byte-order mark."""
    return text_of(read_bytes(path, MAX_FILE_BYTES), encoding, path)


def read_bytes(path: PathLike, limit: int) -> bytes:
    """The content of a file or of standard input, unpacked if it is gzipped."""
    try:
        if path == STANDARD_INPUT:
            if not hasattr(sys.stdin, "buffer"):
                raise InputError("it is closed")
            data = _drained(getattr(sys.stdin.buffer, "raw", sys.stdin.buffer), limit, "is")
        else:
            with Path(path).expanduser().open("rb", buffering=0) as file:
                data = _drained(file, limit, "is")
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror}") from None
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        return _drained(gzip.GzipFile(fileobj=io.BytesIO(data)), limit, "unpacks to a size")
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"the gzip file is damaged or cut short ({error})") from None


def _drained(stream: Any, limit: int, verb: str) -> bytes:
    """In pieces, so that an endless stream ends at the limit."""
    data = io.BytesIO()
    while (piece := stream.read(2**20)) != b"":
        if piece is None:  # A pipe that does not block has nothing yet.
            time.sleep(0.01)
        elif data.write(piece) and data.tell() > limit:
            raise InputError(f"the file {verb} past the limit of {limit // 2**20} MB")
    return data.getvalue()


def text_of(data: bytes, encoding: str | None, path: PathLike) -> str:
    if data.startswith(_PACKED) or data[257:263] == b"ustar\0" or data[257:265] == b"ustar  \0":
        raise InputError(
            "this is a spreadsheet or an archive, not text; unpack it, or save it as CSV or .xlsx"
        )
    text = _decode(data, encoding, path)
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"line {line} has a zero byte, which text does not")
    if not text.strip():
        raise InputError("the file is empty")
    return text


def _decode(data: bytes, encoding: str | None, path: PathLike) -> str:
    known = next((name for mark, name in _MARKS if data.startswith(mark)), encoding or _wide_encoding(data))
    try:
        return data.decode(known or "utf-8")
    except LookupError:
        raise InputError(f"there is no encoding {known!r}; try utf-8, cp1252, cp1251 or shift_jis") from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        if known:
            raise InputError(f"line {line} is not valid {known}") from None
    notify(f"{path}: line {line} is not UTF-8, so it is read as Windows-1252; --encoding names another")
    # UTF-8 with a few stray bytes stays UTF-8 around them.
    mixed = data.decode("utf-8", "surrogateescape")
    strays = len(data) - len(mixed.encode("utf-8", "ignore"))
    if len(mixed) - len(mixed.encode("ascii", "ignore")) < 2 * strays:
        mixed = data.decode("ascii", "surrogateescape")
    # Five bytes have no meaning in Windows-1252. They keep their Latin-1 value, so that names stay distinct.
    for byte in range(0x80, 0x100):
        mixed = mixed.replace(chr(0xDC00 + byte), bytes([byte]).decode("cp1252", "ignore") or chr(byte))
    return mixed


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32 without a mark shows in where the zero bytes stand."""
    head = data[:4096]
    if 5 * head.count(0) < len(head) or not head:
        return None
    if not any(head[2::4] + head[3::4]):
        return "utf-32-le"
    if not any(head[0::4] + head[1::4]):
        return "utf-32-be"
    return "utf-16-le" if head[1::2].count(0) > head[0::2].count(0) else "utf-16-be"


@contextmanager
def naming(path: PathLike) -> Iterator[None]:
    """Put the file's name before any complaint about its content."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def write_atomically(path: PathLike, data: bytes) -> None:
    """Replace `path` in one step, creating its folder. On any failure the old content stays."""
    with _scratch_file(path) as (scratch, target):
        with scratch.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        scratch.replace(target)


def require_other_file(out: PathLike, source: PathLike) -> None:
    if os.path.realpath(Path(out).expanduser()) == os.path.realpath(Path(source).expanduser()):
        raise InputError(f"cannot write {out}: it is the input; choose a new name")


def require_writable(path: PathLike) -> None:
    """Fail before a long computation, not after it."""
    with _scratch_file(path) as (scratch, _):
        scratch.touch()


@contextmanager
def _scratch_file(path: PathLike) -> Iterator[tuple[Path, Path]]:
    target = Path(os.path.realpath(Path(path).expanduser()))
    scratch = target.parent / f".{uuid.uuid4().hex}.tmp"
    try:
        _require_replaceable(path, target)
        target.parent.mkdir(parents=True, exist_ok=True)
        yield scratch, target
    except (FileExistsError, NotADirectoryError):
        raise InputError(f"cannot write {path}: a part of its folder's path is a file") from None
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    finally:
        with suppress(OSError):
            scratch.unlink()


def _require_replaceable(path: PathLike, target: Path) -> None:
    if target.suffix == ".journal":
        raise InputError(f"cannot write {path}: names that end in .journal are kept for studies")
    if not target.exists():
        return
    if not target.is_file():
        raise InputError(
            f"cannot write {path}: it is {'a folder' if target.is_dir() else 'not a plain file'}"
        )
    with target.open("r+b") as file:
        head = file.read(16)
    if head == b"SQLite format 3\0":
        raise InputError(f"cannot write {path}: it is a database")
    ours = _OUR_OUTPUTS.get(target.suffix.lower(), (b"{",))
    if head and not head.startswith(ours) and target.suffix.lower() not in (".json", ".png", ".svg", ".pdf"):
        raise InputError(f"cannot write {path}: it holds other data; choose a new name, or delete it first")
