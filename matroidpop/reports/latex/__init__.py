"""`to_latex`, and the writers of .tex and .tikz files. The output is a fragment that needs no package but TikZ."""

from pathlib import Path
from typing import Any

from ..pictures import figure_of
from .escaping import with_fallback
from .tables import tables_of
from .tabular import tabulars
from .tikz import tikzpicture


def to_latex(subject: Any, *, picture: bool) -> str:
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
