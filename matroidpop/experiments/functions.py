"""Telling a user's functions and objects apart, alike in every process."""

import re
from functools import partial
from types import CodeType
from typing import Any

_ADDRESS = re.compile(r" at 0x[0-9a-fA-F]+")


def steady_text(value: object) -> str:
    """The value's text, without the address in memory that would differ from run to run."""
    return _ADDRESS.sub("", str(value))


def name_of(function: Any) -> str:
    return str(getattr(getattr(function, "func", function), "__name__", type(function).__name__))


def code_of(value: Any) -> Any:
    """What a function does, as data: its instructions and the constants bound to it. Globals are not followed."""
    if isinstance(value, partial):
        return [code_of(value.func), code_of(value.args), code_of(tuple(sorted(value.keywords.items())))]
    if isinstance(value, CodeType):
        return [value.co_code.hex(), value.co_names, code_of(value.co_consts)]
    if isinstance(value, tuple):
        return list(map(code_of, value))
    if isinstance(value, frozenset):
        return sorted(map(steady_text, value))
    code = getattr(value, "__code__", None)
    if isinstance(code, CodeType):
        keywords = tuple((value.__kwdefaults__ or {}).items())
        return [code_of(code), code_of(value.__defaults__), code_of(keywords), _enclosed(value)]
    return repr(value) if isinstance(value, str | bytes | int | float) else name_of(value)


def _enclosed(function: Any) -> list[Any]:
    values = []
    for cell in function.__closure__ or ():
        try:
            values.append(cell.cell_contents)
        except ValueError:  # not assigned yet
            continue
    return [name_of(value) if callable(value) else code_of(value) for value in values]  # one may enclose itself
