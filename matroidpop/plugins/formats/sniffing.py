"""A file of preferences whose suffix does not say what it is: GraphMatching's format, or else a table."""

import re
from pathlib import Path
from typing import Any

from ...loading import Reading
from ...loading.text import decode, read_bytes

# The zeros are for UTF-16, and the high bytes for its mark.
_OPENING = re.compile(
    rb"(?:[\s\0\x80-\xff]|#[^\n]*+)*+@(?:[\s\0]|#[^\n]*+)*+(?:P\0*a\0*r\0*t|P\0*r\0*e\0*f)[\0a-zL]*[AB]\b"
)


def read_problem(path: Path, reading: Reading) -> dict[str, Any]:
    if isinstance(path, Path):
        if path not in reading.workspace.parsed:  # a pipe can be read only once
            reading.workspace.parsed[path] = read_bytes(path)
        data = reading.workspace.parsed[path]
        if isinstance(data, bytes) and _is_graphmatching(data):
            from .graphmatching import read_market

            reading.warn_if_meant_for_tables(path)
            return read_market(decode(data, path, reading.encoding), path)
    from .. import tables

    return tables.read_problem(path, reading)


def _is_graphmatching(data: bytes) -> bool:
    """Recognise a GraphMatching file by its first word or, if that is damaged, by its sections."""
    return bool(_OPENING.match(data)) or (b"\n@End" in data and b"\n@PreferenceLists" in data)
