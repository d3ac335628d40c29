"""One self-contained HTML page for an answer: no script, and nothing fetched."""

from collections.abc import Iterable, Iterator
from html import escape
from pathlib import Path
from typing import Any

from attrs import evolve

from .. import registry
from ..base.account import Account
from ..base.shell import command_line
from ..hookspecs import Setting
from ..model.comparison import Comparison
from ..model.lottery import Lottery
from ..model.result import Result
from . import comparisons, views
from .svg import LARGEST_DRAWING, draw_forest

OPTIONS_CHARTED = 30

STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1c2430; max-width: 56rem; margin: 2rem auto; padding: 0 1rem }
h1 { font-size: 1.5rem; line-height: 1.3 } h2 { font-size: 1.15rem; margin-top: 2.2rem }
p, td, h1 { overflow-wrap: anywhere } .note { color: #566070 }
table { border-collapse: collapse; width: 100% } th { text-align: left; border-bottom: 2px solid #c6ccd6 }
td, th { padding: .2rem .6rem } td { border-bottom: 1px solid #e6e9ee; white-space: pre-wrap }
.chart td { border: 0 } .chart td:first-child { width: 26% } .chart td:last-child { width: 20%; white-space: nowrap }
.track { position: relative; height: 1.1rem } .bar { height: 100%; background: #2f6db3; print-color-adjust: exact }
.over { background: #c8571b } .mark { position: absolute; top: -2px; bottom: -2px; border-left: 3px solid #1c2430 }
.drawing { overflow-x: auto }
svg text { font-size: 13px; text-anchor: middle } svg rect { fill: #e8f0fa; stroke: #2f6db3 }
"""


def write(answer: views.Answer, path: Path) -> None:
    _write(_page(answer), path)


def write_comparison(comparison: Comparison, path: Path) -> None:
    """The report of our answer, with the other methods beside it."""
    _write(_page(comparison[0].result, _beside_others(comparison)), path)


def _write(parts: Iterable[str], path: Path) -> None:
    with path.open("w", encoding="utf-8", errors="backslashreplace") as file:
        file.writelines(part + "\n" for part in parts)


def _beside_others(comparison: Comparison) -> Iterator[str]:
    yield "<h2>Beside other methods</h2>"
    header, *rows = comparisons.as_text(comparison)
    yield from _grid(header, rows)
    yield f'<p class="note">{escape(" ".join(comparisons.notes(comparison)))}</p>'
    yield f"<p>{escape(comparisons.HEAD_TO_HEAD)}</p>"
    header, *rows = comparisons.head_to_head(comparison)
    yield from _grid(header, rows)


def _page(answer: views.Answer, opening: Iterable[str] = ()) -> Iterator[str]:
    problem = answer.problem
    yield (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8"><meta name="viewport" '
        'content="width=device-width">'
    )
    yield """<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">"""
    yield f"<title>Allocation report</title><style>{STYLE}</style></head><body>"
    yield f"<h1>{escape(views.headline(answer))}</h1>"
    yield f"<p>{escape(problem.meaning)}</p>"
    yield f'<p class="note">{escape("; ".join(f"{name}: {value}" for name, value in views.facts(answer)))}</p>'
    yield from opening
    yield from _reasons(answer)
    yield from _outcome(answer)
    yield from _allocation(answer)
    if problem.accounts:
        yield "<h2>How the files were read</h2>"
    for account in problem.accounts:
        yield from _account(account)
    yield "</body></html>"


def _reasons(answer: views.Answer) -> Iterator[str]:
    if answer.reason:
        yield f"<h2>Why</h2><p>{escape(answer.reason.text)}</p>"
    if isinstance(answer, Result):
        steps = answer.proof_in_words()
        if steps:
            yield "<h2>The proof</h2>"
            yield from (f"<p>{escape(step)}</p>" for step in steps)


def _outcome(answer: views.Answer) -> Iterator[str]:
    problem = answer.problem
    has_rows = answer.status == "found"
    rows = list(views.enlarged(answer))
    if rows:
        yield "<h2>Places to add</h2>"
        yield from _grid(rows[0], ([escape(option), *capacities] for option, *capacities in rows[1:]))
    if has_rows:
        expected = ", in expectation" if answer.solution is None else ""
        yield f"<h2>Ranks received{expected}{' (first profile)' if problem.preferences.profiles > 1 else ''}</h2>"
        yield from _chart([(name, count, None, views.amount(count)) for name, count in views.rank_counts(answer)])
    if problem.places() is not None:
        yield from _demand(answer)
    if has_rows and views.quotas(answer):
        yield from _quotas(answer)


def _allocation(answer: views.Answer) -> Iterator[str]:
    problem = answer.problem
    has_rows = answer.status == "found"
    is_forest = registry.current().get(Setting, problem.setting).options_are_agents
    if is_forest and answer.solution is not None and 0 < len(answer.solution) <= LARGEST_DRAWING:
        yield '<h2>Parents</h2><p class="note">Each agent hangs below its parent.</p>'
        yield f'<div class="drawing">{draw_forest(problem.preferences.assignment(answer.solution))}</div>'
    if has_rows and answer.solution is not None:
        yield "<h2>The allocation</h2>"
        yield from _table(views.table(answer))
    if has_rows and isinstance(answer, Lottery):
        yield "<h2>Everyone's chances</h2>"
        yield from _table(views.table(evolve(answer, seed=None)))


def _account(account: Account) -> Iterator[str]:
    yield f"<p><b>{escape(account.place)}</b>: {escape(account.summary)}</p>"
    if account.first_row:
        yield f"<p>The first row is read as <code>{escape(account.first_row)}</code></p>"
    if account.columns:
        cells = ([number, escape(heading), escape(role)] for number, heading, role in account.columns)
        yield from _grid(["column", "heading", "role"], cells)
    if account.options:
        yield f'<p class="note">Options that pin this reading: <code>{escape(command_line(account.options))}</code></p>'


def _demand(answer: views.Answer) -> Iterator[str]:
    _, *options = views.loads(answer)
    options.sort(key=lambda row: (row[2] - row[3], -row[3]))
    rest = (
        f" These are the {OPTIONS_CHARTED} most crowded of {len(options):,} options."
        if len(options) > OPTIONS_CHARTED
        else ""
    )
    yield "<h2>Demand against capacity</h2>"
    yield (
        '<p class="note">A bar counts first choices, and the black mark is the capacity. Orange bars pass '
        f"it.{rest}</p>"
    )
    yield from _chart(
        [(name, first, places, f"{first:,} for {places:,}") for name, _, places, first, _ in options[:OPTIONS_CHARTED]]
    )


def _quotas(answer: views.Answer) -> Iterator[str]:
    header, *rows = views.quota_table(answer)
    yield f"<h2>Minimums and groups{', in expectation' if answer.solution is None else ''}</h2>"
    cells = (
        [escape(name), kind, *("" if number is None else views.amount(number) for number in numbers)]
        for name, kind, *numbers in rows
    )
    yield from _grid(header, cells)


def _chart(bars: list[tuple[str, float, int | None, str]]) -> Iterator[str]:
    longest = max((value for _, value, _, _ in bars), default=0) or 1
    longest = max(longest, min(2 * longest, max((mark or 0 for _, _, mark, _ in bars), default=0)))
    yield '<table class="chart">'
    for name, value, mark, text in bars:
        over = " over" if mark is not None and value > mark else ""
        line = (
            ""
            if mark is None or mark > longest
            else f'<div class="mark" style="left:{100 * mark / longest:.1f}%"></div>'
        )
        bar = f'<div class="track"><div class="bar{over}" style="width:{100 * value / longest:.1f}%"></div>{line}</div>'
        yield f"<tr><td>{escape(name)}</td><td>{bar}</td><td>{text}</td></tr>"
    yield "</table>"


def _table(rows: Iterable[list[Any]]) -> Iterator[str]:
    header, *body = rows
    left_out = '<span class="note">left out</span>'
    cells = (
        [escape(agent), left_out if option is None else escape(option), *map(views.number_cell, numbers)]
        for agent, option, *numbers in body
    )
    yield from _grid(header, cells)


def _grid(header: list[Any], rows: Iterable[list[Any]]) -> Iterator[str]:
    """Cells go in as markup, so the caller escapes users' text."""
    yield "<table><thead><tr>" + "".join(f"<th>{name}</th>" for name in header) + "</tr></thead><tbody>"
    for cells in rows:
        yield "<tr>" + "".join(f"<td>{text}</td>" for text in cells) + "</tr>"
    yield "</tbody></table>"
