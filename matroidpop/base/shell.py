"""Commands and options that a user can paste into a shell."""

import csv
import io
import re
import shlex
import sys
from collections.abc import Iterable, Mapping


def option(flag: str, value: object) -> list[str]:
    """The words of an option. A list is one line of CSV, and a value that looks like a flag is attached to its own."""
    if isinstance(value, list | tuple):
        line = io.StringIO()
        csv.writer(line).writerow(value)
        value = line.getvalue().removesuffix("\r\n")
    return [f"{flag}={value}"] if str(value).startswith("-") else [flag, str(value)]


def options(values: Mapping[str, object]) -> list[str]:
    """The words of these keywords as options. True is a switch, and None and False are left out."""
    given = {flag_of(name): value for name, value in values.items() if value is not None and value is not False}
    return [word for flag, value in given.items() for word in ([flag] if value is True else option(flag, value))]


def flag_of(name: str) -> str:
    return "--" + name.replace("_", "-")


def file_argument(path: object) -> str:
    """A path as a word that no parser takes for a flag."""
    return f"./{path}" if str(path).startswith("-") else str(path)


def command_line(words: Iterable[str]) -> str:
    """The words, quoted for a POSIX shell, or on Windows for cmd.exe."""
    return " ".join(map(_for_cmd if sys.platform == "win32" else shlex.quote, words))


def _for_cmd(word: str) -> str:
    """Quote a word as the C runtime parses it. Quotes do not hide % and ! from cmd.exe, so those need its carets."""
    if re.fullmatch(r"[\w+=:./\\-]+", word):
        return word
    quoted = '"' + re.sub(r'(\\*)("|\Z)', lambda match: 2 * match[1] + ('\\"' if match[2] else ""), word) + '"'
    return re.sub(r'[()%!^"<>&|]', r"^\g<0>", quoted) if re.search('[%!"]', word) else quoted
