"""Saving a figure as PGF, whose texts LaTeX sets. matplotlib hands them over unescaped, so they are escaped here."""

import re
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from ..base.errors import InputError, one_line
from ..reports.latex.escaping import DEFINITION, escaped, with_fallback

ENGINES = "pdflatex", "lualatex", "xelatex"
#: The id of a text that is a spec's own label, and so may hold math between dollar signs.
LABEL = "matroidpop-label"
_DOLLAR = re.compile(r"(?<!\\)\$")


def engine_for(path: Path) -> str:
    """matplotlib runs LaTeX to measure the texts."""
    engine = next(filter(shutil.which, ENGINES), None)
    if engine is None:
        raise InputError(f"{path}: a .pgf figure needs LaTeX, and none of {', '.join(ENGINES)} is installed")
    return engine


def save(figure: Any, draft: Path, path: Path) -> None:
    """Write the draft of `path`. Texts that the user has added to the figure are left as matplotlib takes them."""
    from matplotlib import rc_context, rcParams
    from matplotlib.backends.backend_pgf import LatexError

    style: Any = {"pgf.preamble": f"{rcParams['pgf.preamble']}\n{DEFINITION}"}
    if not shutil.which(rcParams["pgf.texsystem"]):
        style["pgf.texsystem"] = engine_for(path)
    try:
        with rc_context(style), _in_latex(figure):
            figure.savefig(draft, format="pgf")
    except (LatexError, ValueError, RuntimeError) as error:
        lines = str(error).splitlines()
        cause = next((line for line in lines if "! " in line), lines[0])
        raise InputError(f"{path}: LaTeX could not set the figure's texts: {one_line(cause)}") from None
    header, opening, picture = draft.read_text(encoding="utf-8").partition("\\begingroup")
    header = "".join(line for line in header.splitlines(keepends=True) if DEFINITION not in line)
    draft.write_text(header + with_fallback(opening + picture.rstrip()), encoding="utf-8")


@contextmanager
def _in_latex(figure: Any) -> Iterator[None]:
    """While it is open, the labels of specs and the texts that are not read as math are written in LaTeX."""
    from matplotlib.text import Text
    from matplotlib.ticker import FuncFormatter

    with ExitStack() as undo:
        for axes in figure.axes:
            labels = axes.get_xticklabels()
            if labels and not any(label.get_parse_math() for label in labels):
                plain = axes.xaxis.get_major_formatter()
                undo.callback(axes.xaxis.set_major_formatter, plain)
                axes.xaxis.set_major_formatter(FuncFormatter(lambda x, at, plain=plain: escaped(plain(x, at))))
        for text in set(figure.findobj(Text)):
            if not text.get_parse_math() or text.get_gid() == LABEL:
                undo.callback(text.set_text, text.get_text())
                text.set_text(_with_math(text.get_text()) if text.get_parse_math() else escaped(text.get_text()))
        yield


def _with_math(label: str) -> str:
    """Every second piece between dollar signs is math."""
    pieces = _DOLLAR.split(label)
    return "$".join(piece if index % 2 else escaped(piece.replace(r"\$", "$")) for index, piece in enumerate(pieces))
