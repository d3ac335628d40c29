"""What `inspect` shows: how files were read, and what came of it."""

from typing import Any

import numpy as np

from ..base.errors import counted
from ..base.plain import plain
from ..base.shell import command_line
from ..model.problem import FORMAT, Problem
from ..reports import views
from .console import printable
from .summary import aligned, ranking_text

AGENTS_SHOWN = 5
OPTIONS_SHOWN = 5
COLUMNS_SHOWN = 200
LONGEST_LIST = 200


def as_dict(problem: Problem) -> dict[str, Any]:
    prefs = problem.preferences
    first, listed = views.demand(prefs)
    order = np.lexsort((-listed, -first))

    def options(indices: Any) -> list[dict[str, Any]]:
        return [{"option": prefs.options[i], "first_choices": first[i], "ranked_by": listed[i]} for i in indices]

    files = [
        {
            "place": account.place,
            "summary": account.summary,
            "columns": [dict(zip(("column", "heading", "role"), column)) for column in account.columns],
            "options": list(account.options),
            "first_row": account.first_row,
        }
        for account in problem.accounts
    ]
    shown = range(min(len(prefs.agents), AGENTS_SHOWN))
    fields = {
        "format": FORMAT,
        "files": files,
        "agents": len(prefs.agents),
        "options": len(prefs.options),
        "first_agents": {prefs.agents[agent]: prefs.entry(agent) for agent in shown},
        "most_wanted": options(order[:OPTIONS_SHOWN].tolist()),
        "least_wanted": options(order[::-1][:OPTIONS_SHOWN].tolist()),
    }
    return plain(fields)


def as_text(problem: Problem, found: dict[str, Any]) -> str:
    lines = []
    for account in problem.accounts:
        lines.append(account.place)
        rows = [[str(number), heading, role] for number, heading, role in account.columns[:COLUMNS_SHOWN]]
        lines += aligned([["column", "heading", "role"], *rows]) if rows else [f"  {account.summary}"]
        if len(rows) < len(account.columns):
            lines.append(f"  ... and {len(account.columns) - len(rows):,} more; --json lists them all")
        lines += [f"  The first row is read as  {account.first_row}"] if account.first_row else []
        lines += [f"  To pin this reading: {command_line(account.options)}", ""] if account.options else [""]
    lines.append(f"{counted(found['agents'], 'agent')} and {counted(found['options'], 'option')}. The first agents:")
    lines += aligned([[str(agent), _entry_text(entry)] for agent, entry in found["first_agents"].items()])
    is_all = found["options"] <= OPTIONS_SHOWN
    titles = {"most_wanted": "The options, most wanted first"} if is_all else {}
    for key, title in (titles or {"most_wanted": "Most wanted", "least_wanted": "Least wanted"}).items():
        rows = [[str(o["option"]), f"{o['first_choices']:,}", f"{o['ranked_by']:,}"] for o in found[key]]
        lines += ["", f"{title}:", *aligned([["option", "first choices", "ranked by"], *rows])]
    return printable(lines)


def _entry_text(entry: Any) -> str:
    if isinstance(entry, dict) and "rankings" not in entry:
        text = "no ranking, but votes on " + ", ".join(map(str, entry["options"]))
    else:
        rankings = entry["rankings"] if isinstance(entry, dict) else [entry]
        text = "  |  ".join(ranking_text(ranking) or "(nothing)" for ranking in rankings)
    return text if len(text) <= LONGEST_LIST else text[: LONGEST_LIST - 3] + "..."
