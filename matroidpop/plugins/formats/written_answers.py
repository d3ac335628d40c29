"""Reading an allocation back from the HTML report or the LaTeX table that we wrote of it."""

import re
from collections.abc import Iterable
from html import unescape
from pathlib import Path
from typing import Any

from ...base.errors import InputError, quote
from ...base.showing import option_text
from ...loading import Reading
from ...loading.names import Lookup, option_lookup
from ...loading.text import read_text
from ...reports.html import ALLOCATION_HEADING, LEFT_OUT
from ...reports.latex.tabular import Cell
from ..tables.parts.costs_and_solutions import read_solution as read_table

_HTML_ROW = re.compile(r"<tr><td>(.*?)</td><td>(.*?)</td>", re.DOTALL)
_LATEX_TABLE = re.compile(r"\\begin\{tabular\}[^\n]*\n\\hline\n([^\n]*)\n\\hline\n(.*?)\\hline\n\\end", re.DOTALL)
_LATEX_LAYOUT = re.compile(r"\\raggedright | \\\\$| \\tabularnewline$")


def read_report(path: Path, reading: Reading) -> dict[Any, Any]:
    _, heading, rest = read_text(path, "utf-8").partition(ALLOCATION_HEADING)
    table, end, _ = rest.partition("</table>")
    if not heading or not end:
        raise InputError(f"{path}: is no whole report of an allocation; give the .json, .csv or .xlsx of that run")
    rows = _HTML_ROW.findall(table)
    pairs = ((unescape(agent), None if option == LEFT_OUT else unescape(option)) for agent, option in rows)
    return _assignment(pairs, path, reading)


def read_latex(path: Path, reading: Reading) -> dict[Any, Any]:
    """A name is found by its LaTeX. A file with no LaTeX in it is a plain table, whatever its suffix."""
    text = read_text(path, reading.encoding).replace("\r\n", "\n")
    if "\\begin{" not in text:
        return read_table(path, reading)
    rows = [
        _latex_cells(line)
        for header, body in _LATEX_TABLE.findall(text)
        if _latex_cells(header)[:2] == ["agent", "option"] and len(_latex_cells(header)) == 3
        for line in body.splitlines()
    ]
    if not rows or any(len(row) != 3 for row in rows):
        raise InputError(f"{path}: has no table of an allocation; give the .json, .csv or .xlsx of that run")
    assert reading.problem is not None
    prefs = reading.problem.preferences
    names = {Cell.of(str(name)).latex: str(name) for name in (*prefs.agents, *prefs.options)}
    pairs = (
        (names.get(agent, agent), None if option == option_text(None) and not rank else names.get(option, option))
        for agent, option, rank in rows
    )
    return _assignment(pairs, path, reading)


def _latex_cells(line: str) -> list[str]:
    return _LATEX_LAYOUT.sub("", line).split(" & ")


def _assignment(pairs: Iterable[tuple[str, str | None]], path: Path, reading: Reading) -> dict[Any, Any]:
    problem = reading.problem
    assert problem is not None
    agents = Lookup(problem.preferences.agents, "agent")
    options = option_lookup(problem.preferences)
    assignment: dict[Any, Any] = {}
    for agent, option in pairs:
        if not reading.keeps_unknown_names:
            agent = agents.find(agent, str(path))
            option = None if option is None else options.find(option, str(path))
        if problem.gives_lists:
            assignment.setdefault(agent, []).extend([] if option is None else [option])
        elif agent in assignment:
            raise InputError(f"{path}: {quote(agent)} is in two rows")
        else:
            assignment[agent] = option
    return assignment
