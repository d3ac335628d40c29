"""`to_latex`, and the writers of .tex and .tikz files. The output is a fragment. It needs at most TikZ or booktabs."""

from pathlib import Path
from typing import Any

from ...base.errors import InputError
from ..pictures import figure_of
from .escaping import with_fallback
from .sweep_tables import is_sweep, sweep_tables
from .tables import tables_of
from .tabular import tabulars
from .tikz import tikzpicture


def to_latex(subject: Any, *, picture: bool, columns: Any = None) -> str:
    if is_sweep(subject) and not picture:
        return with_fallback(sweep_tables(subject, columns))
    if columns is not None:
        raise InputError("to_latex: `columns` is for the table of a sweep's rows")
    if not picture:
        return with_fallback(
            "\n\\par\\medskip\n".join(part for table in tables_of(subject) for part in tabulars(table))
        )
    drawing, title, notes = figure_of(subject, None, None, "to_latex")
    return with_fallback(tikzpicture(drawing, [title, *notes]))


def write_table(subject: Any, path: Path) -> None:
    path.write_text(to_latex(subject, picture=False), encoding="utf-8")


def write_picture(subject: Any, path: Path) -> None:
    path.write_text(to_latex(subject, picture=True), encoding="utf-8")
