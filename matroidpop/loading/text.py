"""The one place where bytes become text."""

import codecs
import re
import zlib
from pathlib import Path

from ..base import limits
from ..base.errors import InputError, quote, warn

MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
ALWAYS_UNPACKED = 64 * 2**20
MOST_COMPRESSION = 200


def unpacked_limit(packed: int) -> int:
    return min(limits.FILE_BYTES, max(ALWAYS_UNPACKED, MOST_COMPRESSION * packed))


def too_large_unpacked(path: Path, packed: int) -> InputError:
    return InputError(
        f"{path}: unpacks to more than the limit of {unpacked_limit(packed):,} bytes for an archive of its size"
    )


def read_bytes(path: Path) -> bytes:
    if "\0" in str(path):
        raise InputError(f"{quote(str(path))}: a file name cannot have a NUL character")
    limits.within(path.stat().st_size, limits.FILE_BYTES, f"{path}: size in bytes")
    with path.open("rb") as file:
        data = file.read(None if path.is_file() else limits.FILE_BYTES + 1)  # a pipe has no size
    limits.within(len(data), limits.FILE_BYTES, f"{path}: size in bytes")
    if not data.startswith(b"\x1f\x8b"):
        return data
    import gzip
    import io

    try:
        unpacked = gzip.GzipFile(fileobj=io.BytesIO(data)).read(unpacked_limit(len(data)) + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{path}: the gzip file is damaged or cut short ({error})") from None
    if len(unpacked) > unpacked_limit(len(data)):
        raise too_large_unpacked(path, len(data))
    return unpacked


def read_text(path: Path, encoding: str | None) -> str:
    return decode(read_bytes(path), path, encoding)


def decode(data: bytes, path: Path, encoding: str | None) -> str:
    """A byte-order mark outranks `encoding`, which is often meant for another of the files."""
    chosen = next((name for mark, name in MARKS if data.startswith(mark)), None) or encoding or _unmarked(data)
    try:
        text = data.decode(chosen)
    except LookupError:
        raise InputError(f"encoding: {quote(encoding)} is not a known text encoding") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        if encoding or chosen != "utf-8" or not _looks_western(data):
            raise InputError(
                f"{path}, line {line}: is not {chosen} text; name its encoding, as in --encoding cp1251"
            ) from None
        text = data.decode("cp1252")
        example = re.search(r"\w*[^\x00-\x7f]\w*", text)
        warn(
            f"{path}: is not UTF-8, so it was read as Windows-1252; if {quote(example and example[0])} looks "
            "wrong, set --encoding"
        )
    if "\0" in text:
        raise InputError(f"{path}: is not a text file (it has NUL characters)")
    return text.lstrip("\ufeff").removesuffix("\x1a")


def _unmarked(data: bytes) -> str:
    start = data[:400]
    for name, zeros in ("utf-16-le", start[1::2]), ("utf-16-be", start[::2]):
        if 4 * zeros.count(0) > len(zeros) and 2 * zeros.count(0) > start.count(0):
            return name
    return "utf-8"


def _looks_western(data: bytes) -> bool:
    """Western text has accented letters here and there. Other scripts, and damaged UTF-8, have runs of high bytes."""
    return not re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]|[\xc2-\xc5][\x80-\xbf]", data)


def lines(text: str) -> list[str]:
    """Unlike `splitlines`, this leaves form feeds and the like inside names."""
    return re.split(r"\r*\n|\r", text)
