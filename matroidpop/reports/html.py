"""One self-contained HTML page for an answer: no script, and nothing fetched."""

from collections.abc import Iterable, Iterator
from html import escape
from pathlib import Path
from typing import Any, NamedTuple

from attrs import evolve

from .. import registry
from ..base.account import Account
from ..base.errors import counted
from ..base.shell import command_line
from ..hookspecs import Setting
from ..model.comparison import Comparison
from ..model.lottery import Lottery
from . import comparisons, plain_words, views
from .svg import LARGEST_DRAWING, draw_forest

OPTIONS_CHARTED = 30
# A report is read back by these two.
ALLOCATION_HEADING = "<h2>The allocation</h2>"
LEFT_OUT = '<span class="note">left out</span>'

STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1c2430; max-width: 56rem; margin: 2rem auto; padding: 0 1rem }
h1 { font-size: 1.5rem; line-height: 1.3 } h2 { font-size: 1.15rem; margin-top: 2.2rem }
p, td, h1 { overflow-wrap: anywhere } .note { color: #566070 }
table { border-collapse: collapse; width: 100% } th { text-align: left; border-bottom: 2px solid #c6ccd6 }
td, th { padding: .2rem .6rem } td { border-bottom: 1px solid #e6e9ee; white-space: pre-wrap }
.chart td { border: 0 } .chart td:first-child { width: 26% } .chart td:last-child { width: 26%; white-space: nowrap }
.track { position: relative; height: 1.1rem } .bar { height: 100%; background: #2f6db3; print-color-adjust: exact }
.over { background: #c8571b } .mark { position: absolute; top: -2px; bottom: -2px; border-left: 3px solid #1c2430 }
.drawing { overflow-x: auto }
svg text { font-size: 13px; text-anchor: middle } svg rect { fill: #e8f0fa; stroke: #2f6db3 }
"""


class Bar(NamedTuple):
    name: str
    value: float
    text: str
    #: Where a line crosses the track.
    mark: int | None = None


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
    yield f"<h1>{escape(plain_words.title(answer))}</h1>"
    if answer.status == "found":
        yield from _ranks_received(answer)
    yield f"<h2>{'What is guaranteed' if answer.status == 'found' else 'What this means'}</h2><ul>"
    yield from (f"<li>{escape(sentence)}</li>" for sentence in plain_words.guarantees(answer))
    yield "</ul>"
    yield from opening
    yield from _changes(answer)
    if problem.places() is not None:
        yield from _demand(answer)
    if answer.status == "found" and views.quotas(answer):
        yield from _quotas(answer)
    yield from _allocation(answer)
    yield "<h2>For the record</h2>"
    yield f'<p class="note">{escape("; ".join(f"{name}: {value}" for name, value in views.facts(answer)))}</p>'
    if problem.accounts:
        yield "<h2>How the files were read</h2>"
    for account in problem.accounts:
        yield from _account(account)
    yield "</body></html>"


def _ranks_received(answer: views.Answer) -> Iterator[str]:
    expected = ", on average" if answer.solution is None else ""
    yield f"<h2>Ranks received{expected}{' (first profile)' if answer.problem.preferences.profiles > 1 else ''}</h2>"
    counts = views.rank_counts(answer)
    total = sum(count for _, count in counts) or 1
    yield from _chart([Bar(name, count, f"{views.amount(count)} ({_share(count / total)})") for name, count in counts])


def _share(share: float) -> str:
    """A share is rounded to all or to none only if it is that."""
    if 1e-9 < share < 0.005:
        return "under 1%"
    return "over 99%" if 0.995 <= share < 1 - 1e-9 else f"{share:.0%}"


def _changes(answer: views.Answer) -> Iterator[str]:
    rows = list(views.enlarged(answer))
    if rows:
        yield "<h2>Places to add</h2>"
        yield from _grid(rows[0], ([escape(option), *capacities] for option, *capacities in rows[1:]))
    rows = list(views.moved(answer))
    if rows:
        yield f"<h2>Who moved</h2><p>{escape(' '.join(views.moves_in_words(answer)))}</p>"
    if len(rows) > 1:
        yield from _grid(rows[0], ([LEFT_OUT if name is None else escape(name) for name in row] for row in rows[1:]))


def _allocation(answer: views.Answer) -> Iterator[str]:
    problem = answer.problem
    has_rows = answer.status == "found"
    is_forest = registry.current().get(Setting, problem.setting).options_are_agents
    if is_forest and answer.solution is not None and 0 < len(answer.solution) <= LARGEST_DRAWING:
        yield '<h2>Parents</h2><p class="note">Each agent hangs below its parent.</p>'
        yield f'<div class="drawing">{draw_forest(problem.preferences.assignment(answer.solution))}</div>'
    if has_rows and answer.solution is not None:
        yield ALLOCATION_HEADING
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
    """Only those whose one first choice an option is can crowd it. Those with a tie would as gladly go elsewhere."""
    _, *loads = views.loads(answer)
    sole = views.sole_first_choices(answer.problem.preferences).tolist()
    bars = []
    for (name, _, places, first, _), own in zip(loads, sole):
        text = f"{own:,} for {counted(places, 'place')}"
        if first > own:
            text += f", and {first - own:,} tied"
        bars.append(Bar(name, own, text, places))
    bars.sort(key=lambda bar: ((bar.mark or 0) - bar.value, -bar.value))
    notes = ["A bar counts those who want the option most, and the black mark is its capacity. Orange bars pass it."]
    if sum(sole) < sum(first for _, _, _, first, _ in loads):
        notes.append("Those who are tied like another option just as much, so the bars leave them out.")
    if len(bars) > OPTIONS_CHARTED:
        notes.append(f"These are the {OPTIONS_CHARTED} most crowded of {len(bars):,} options.")
    yield f'<h2>Demand against capacity</h2><p class="note">{" ".join(notes)}</p>'
    yield from _chart(bars[:OPTIONS_CHARTED])


def _quotas(answer: views.Answer) -> Iterator[str]:
    header, *rows = views.quota_table(answer)
    yield f"<h2>Minimums and groups{', in expectation' if answer.solution is None else ''}</h2>"
    cells = (
        [escape(name), kind, *("" if number is None else views.amount(number) for number in numbers)]
        for name, kind, *numbers in rows
    )
    yield from _grid(header, cells)


def _chart(bars: list[Bar]) -> Iterator[str]:
    longest = max((bar.value for bar in bars), default=0) or 1
    longest = max(longest, min(2 * longest, max((bar.mark or 0 for bar in bars), default=0)))
    yield '<table class="chart">'
    for name, value, text, mark in bars:
        over = " over" if mark is not None and value > mark else ""
        parts = [f'<div class="bar{over}" style="width:{100 * value / longest:.1f}%"></div>']
        if mark is not None and mark <= longest:
            parts.append(f'<div class="mark" style="left:{100 * mark / longest:.1f}%"></div>')
        yield f'<tr><td>{escape(name)}</td><td><div class="track">{"".join(parts)}</div></td><td>{text}</td></tr>'
    yield "</table>"


def _table(rows: Iterable[list[Any]]) -> Iterator[str]:
    header, *body = rows
    cells = (
        [escape(agent), LEFT_OUT if option is None else escape(option), *map(views.number_cell, numbers)]
        for agent, option, *numbers in body
    )
    yield from _grid(header, cells)


def _grid(header: list[Any], rows: Iterable[list[Any]]) -> Iterator[str]:
    """Cells go in as markup, so the caller escapes users' text."""
    yield "<table><thead><tr>" + "".join(f"<th>{name}</th>" for name in header) + "</tr></thead><tbody>"
    for cells in rows:
        yield "<tr>" + "".join(f"<td>{text}</td>" for text in cells) + "</tr>"
    yield "</tbody></table>"
