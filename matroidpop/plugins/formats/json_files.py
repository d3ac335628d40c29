"""Problems, results and their parts as JSON."""

import json
import re
from collections import Counter
from collections.abc import Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np

from ...base import limits
from ...base.errors import InputError, blaming, mapping, quote, record, sequence
from ...base.plain import plain
from ...core.matroid import Matroid
from ...loading import Reading
from ...loading.probabilities import LongDecimal
from ...loading.text import read_text
from ...model.problem import FORMAT, Problem

#: Under these keys, a list holds names. JSON's keys are text, so a name written as a number is text too.
NAME_LISTS = {"rankings", "options", "prefers", "houses", "agents", "elements", "bases"}


class _Repeated(dict[str, Any]):
    """An object in which `key` came twice. It is reported later, when its place is known."""

    key: str


def read_problem(path: Path, reading: Reading) -> dict[str, Any]:
    reading.warn_if_meant_for_tables(path)
    document = dict(mapping(_parse(path, reading), str(path)))
    for key, value in document.items():
        place = f"{path}: {key}"
        if key in ("agents", "left", "right", "groups") and isinstance(value, dict):
            document[key] = {name: _with_names(entry, f"{place}[{quote(name)}]") for name, entry in value.items()}
        elif key == "fixed" and isinstance(value, dict):
            document[key] = _places(value, place)
        elif key == "root":
            document[key] = _names(value, place)
        elif key == "matroid":
            document[key] = _matroid(value, place)
    return document


def read_capacities(path: Path, reading: Reading) -> Any:
    return _part(path, reading, "capacities")


def read_groups(path: Path, reading: Reading) -> Any:
    groups = {}
    for name, group in _part(path, reading, "groups").items():
        place = f"{path}: groups[{quote(name)}]"
        groups[name] = _with_names(record(group, place, ["houses"], ["capacity", "minimum", "agents"]), place)
        if not all(isinstance(house, str) for house in sequence(groups[name]["houses"], f"{place}.houses")):
            raise InputError(f"{place}.houses: expected a list of names")
    return groups


def read_fixed(path: Path, reading: Reading) -> Any:
    return _places(_part(path, reading, "fixed"), f"{path}: fixed")


def _places(fixed: Mapping[str, Any], place: str) -> dict[str, Any]:
    return {agent: _names(house, f"{place}[{quote(agent)}]") for agent, house in fixed.items()}


def read_matroid(path: Path, reading: Reading) -> Any:
    return _matroid(dict(_part(path, reading, "matroid")), f"{path}: matroid")


def read_costs(path: Path, reading: Reading) -> Any:
    return _part(path, reading, "costs")


def read_solution(path: Path, reading: Reading) -> Any:
    """A result as we write it, or just its assignment."""
    value = mapping(_parse(path, reading), str(path))
    if type(value.get("format")) is int and "status" in value:
        if value["format"] != FORMAT:
            raise InputError(f"{path}: this version reads format {FORMAT}, not {value['format']}")
        if value.get("assignment") is None:
            raise InputError(f"{path}: this result (status {quote(value['status'])}) holds no assignment")
    if isinstance(value.get("assignment"), dict):
        value = value["assignment"]
    return {
        agent: None if option is None else _names(option, f"{path}: {quote(agent)}") for agent, option in value.items()
    }


def read_value(path: Path) -> Any:
    with blaming(path):
        return _parse(path, Reading())


def write(value: Any, path: Path) -> None:
    with path.open("w", encoding="utf-8", errors="backslashreplace") as file:
        file.write(dumps(value) + "\n")


def dumps(value: Any, *, ascii_only: bool = False) -> str:
    if not isinstance(value, Problem):
        return json.dumps(value.to_dict(), ensure_ascii=ascii_only)
    document = value.to_dict()
    if isinstance(document.get("matroid"), Matroid):
        raise InputError(
            "a matroid given by an oracle is too large to be written as its bases; describe it by its type and keys"
        )
    for key in "capacities", "minimums", "left_capacities":
        if isinstance(value.details.get(key), np.ndarray):
            document[key] = dict(enumerate(document[key]))

    def line(key: Any, item: Any) -> str:
        return f"{json.dumps(str(key), ensure_ascii=ascii_only)}: {json.dumps(item, ensure_ascii=ascii_only)}"

    def block(key: str, item: Any) -> str:
        if not (isinstance(item, dict) and item):
            return line(key, item)
        return f'"{key}": {{\n    ' + ",\n    ".join(line(*entry) for entry in item.items()) + "\n  }"

    return "{\n  " + ",\n  ".join(block(*entry) for entry in plain(document).items()) + "\n}"


def _part(path: Path, reading: Reading, key: str) -> Mapping[str, Any]:
    value = mapping(_parse(path, reading), str(path))
    return value[key] if isinstance(value.get(key), dict) and (len(value) == 1 or "agents" in value) else value


def _parse(path: Path, reading: Reading) -> Any:
    text = read_text(path, reading.encoding)
    repeats = []
    _check_nesting(text, path)

    def build(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        built = dict(pairs)
        if len(built) == len(pairs):
            return built
        marked = _Repeated(built)
        repeats.append(marked)
        marked.key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        return marked

    try:
        value = json.loads(text, object_pairs_hook=build, parse_float=_number)
    except json.JSONDecodeError as error:
        cut = " (the file seems cut short)" if error.pos >= len(text.rstrip()) or "Unterminated" in error.msg else ""
        raise InputError(
            f"{path}, line {error.lineno}, column {error.colno}: not valid JSON: {error.msg}{cut}"
        ) from None
    except ValueError:
        raise InputError(f"{path}: holds a number with thousands of digits") from None
    if repeats:
        _report_repeat(value, f"{path}: ", "")
    if re.search(r"\\u[dD][89a-fA-F]", text) and re.search("[\ud800-\udfff]", json.dumps(value, ensure_ascii=False)):
        raise InputError(f"{path}: holds half of a surrogate pair (\\ud800 to \\udfff), which is not text")
    return value


def _number(text: str) -> float:
    """Tables exported through floats write 2 as 2.0."""
    number = float(text)
    if len(text) > 16 and 0 < number <= 1 and Decimal(text) != Decimal(repr(number)):  # it may be a probability
        number = LongDecimal(number)
        number.text = text
        return number
    return int(number) if number.is_integer() and abs(number) < 2**53 else number


def _check_nesting(text: str, path: Path) -> None:
    """Refuse deep nesting before parsing, because the parser recurses."""
    bare = re.sub(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?', "", text).encode("ascii", "ignore")
    brackets = np.frombuffer(bare.translate(None, bytes(set(range(256)) - set(b"[]{}"))), np.uint8)
    depth = np.cumsum((brackets & 2).astype(np.int8) - 1, dtype=np.int32)  # bit 1 is set in [ and { only
    limits.within(int(depth.max(initial=0)), limits.NESTING, f"{path}: depth of nesting")


def _report_repeat(value: Any, file: str, place: str) -> None:
    if isinstance(value, _Repeated):
        raise InputError(f"{file}{place or 'the document'}: {quote(value.key)} appears twice")
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            _report_repeat(item, file, f"{place}[{quote(key)}]" if place else str(key))


def _matroid(value: Any, place: str) -> Any:
    if not isinstance(value, dict):
        return value
    matroid = _with_names(value, place)
    for key in {"blocks", "matroids"}.intersection(value):
        if isinstance(value[key], list):
            matroid[key] = [_matroid(part, f"{place}.{key}") for part in value[key]]
    return matroid | ({"matroid": _matroid(value["matroid"], f"{place}.matroid")} if "matroid" in value else {})


def _with_names(entry: Any, place: str) -> Any:
    if isinstance(entry, Mapping):
        return {key: _names(value, f"{place}.{key}") if key in NAME_LISTS else value for key, value in entry.items()}
    return _names(entry, place) if isinstance(entry, list) else entry


def _names(value: Any, place: str) -> Any:
    if isinstance(value, list):
        return [item if type(item) is str else _names(item, place) for item in value]
    if type(value) not in (str, int):
        raise InputError(f"{place}: expected a name, as text or a whole number, got {json.dumps(value)[:80]}")
    return str(value)
