"""How a value shows itself: one line in a terminal, and a table in a notebook."""

from collections.abc import Iterable, Sequence
from html import escape
from itertools import islice
from typing import NamedTuple

from .errors import one_line

ROWS_SHOWN = 20
LETTERS_SHOWN = 200


class View(NamedTuple):
    """`rows` may be lazy, as only the first few are read. `row_count` says how many there are."""

    title: str
    notes: Sequence[str] = ()
    header: Sequence[str] = ()
    rows: Iterable[Sequence[object]] = ()
    row_count: int = 0


class Shown:
    __slots__ = ()

    def _shown_title(self) -> str:
        raise NotImplementedError

    def _shown_view(self) -> View:
        return View(self._shown_title())

    def __repr__(self) -> str:
        return f"<{one_line(self._shown_title())}>"

    def _repr_html_(self) -> str:
        """The classes keep MathJax from reading a name with dollar signs as a formula."""
        view = self._shown_view()
        parts = [f"<p><b>{_text(view.title)}</b></p>", *(f"<p>{escape(one_line(note))}</p>" for note in view.notes)]
        if view.row_count:
            rows = (_row("td", row) for row in islice(view.rows, ROWS_SHOWN))
            parts.append(f"<table><thead>{_row('th', view.header)}</thead><tbody>{''.join(rows)}</tbody></table>")
        if view.row_count > ROWS_SHOWN:
            parts.append(f"<p>and {view.row_count - ROWS_SHOWN:,} more rows</p>")
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def first_few(items: Iterable[object], count: int, limit: int = 5) -> str:
    """List the first few items as `errors.listing` does, without reading the rest."""
    shown = ", ".join(shortened(str(item), 60) for item in islice(items, limit))
    return f"{shown} and {count - limit:,} more" if count > limit else shown


def option_text(option: object) -> str:
    return "(left out)" if option is None else str(option)


def shortened(text: str, letters: int) -> str:
    return text if len(text) <= letters else text[: letters - 1] + "\u2026"


def _text(value: object) -> str:
    return escape(one_line(shortened(str(value), LETTERS_SHOWN)))


def _row(tag: str, cells: Sequence[object]) -> str:
    return "<tr>" + "".join(f'<{tag} style="text-align:left">{_text(cell)}</{tag}>' for cell in cells) + "</tr>"
