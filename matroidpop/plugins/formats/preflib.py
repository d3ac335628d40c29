"""PrefLib's ballots, in the current format and the one before September 2022."""

import re
from pathlib import Path
from typing import Any, NamedTuple

from ...base import limits
from ...base.account import Account
from ...base.errors import InputError, counted, quote, warn
from ...loading import Reading
from ...loading.files import suffix_of
from ...loading.text import lines, read_text
from .. import tables

_NUMBER = r"\d{1,18}"
_TIE = rf"\{{ *+(?:{_NUMBER} *+(?:, *+{_NUMBER} *+)*+)?\}}"
_BALLOT = re.compile(rf" *+(?:(?:{_NUMBER}|{_TIE}) *+(?:, *+|$))*+", re.ASCII)
_COUNTED = re.compile(r"(\d{1,400}) *(?:[:,]|$)(.*)", re.ASCII)

Line = tuple[int, str]


class _Header(NamedTuple):
    names: dict[int, str]
    voters: int | None
    ballots: int | None
    categories: dict[int, str]
    current: bool


def read_problem(path: Path, reading: Reading) -> dict[str, Any]:
    suffix = suffix_of(path)
    if suffix == ".wmd":
        raise InputError(
            f"{path}: a PrefLib .wmd file holds weighted edges, not ballots. To rank by weight, give the edges as a "
            "CSV file with the columns agent, option and score"
        )
    reading.warn_if_meant_for_tables(path)
    numbered = enumerate(lines(read_text(path, reading.encoding)), 1)
    rows = [(number, stripped) for number, line in numbered if (stripped := line.strip().replace("\t", " "))]
    if not rows:
        raise InputError(f"{path}: the file is empty")
    header, body = (_current_header if rows[0][1].startswith("#") else _old_header)(rows, path)
    conflicts = {number - 1 for number, name in header.categories.items() if name.lower().startswith("conflict")}

    ballots = _ballots(body, header, conflicts, reading.top, path)
    voters = sum(count for count, _ in ballots)
    _check_totals(header, voters, len(ballots), path)

    if len(reading.sources) > 1 and (header.current or len(ballots) < voters):
        warn(f"{path}: PrefLib merges and sorts ballots, so voter n here need not be voter n of the other files")
    vetoed = "; the category 'conflict' is unacceptable" if conflicts else ""
    account = Account(str(path), f"PrefLib, {counted(voters, 'voter')}{vetoed}")
    first = next((ranking for count, ranking in ballots if count), None)
    reading.record(account if first is None else account.with_first_row("1", first))
    rankings = (ranking for count, ranking in ballots for _ in range(count))
    return {"agents": {str(voter): ranking for voter, ranking in enumerate(rankings, 1)}}


def read_groups(path: Path, reading: Reading) -> dict[str, Any]:
    """A .dat lists supervisors, and its project k is the alternative named "Project k"."""
    groups = tables.read_groups(path, reading)
    for group in groups.values():
        words = " ".join(group["houses"]).split()
        if all(word.isdecimal() for word in words):
            group["houses"] = [f"Project {word}" for word in words]
    return groups


def _whole(text: str, place: str) -> int:
    if not re.fullmatch(r"[0-9]{1,400}", text.strip()):
        raise InputError(f"{place}: expected a whole number, got {quote(text.strip())}")
    return int(text.strip())


def _current_header(rows: list[Line], path: Path) -> tuple[_Header, list[Line]]:
    totals: dict[str, int] = {}
    names: dict[str, dict[int, str]] = {"ALTERNATIVE": {}, "CATEGORY": {}}
    for number, line in rows:
        if not line.startswith("#"):
            continue
        key, _, value = line[1:].partition(":")
        words = key.upper().split()
        place = f"{path}, line {number}"
        if len(words) == 3 and words[0] in names and words[1] == "NAME":
            index = _whole(words[2], place)
            if index in names[words[0]]:
                raise InputError(f"{place}: {words[0].lower()} {index} is named twice")
            names[words[0]][index] = value.strip() or words[2]
        elif len(words) > 1 and words[0] == "NUMBER" and words[1] in ("ALTERNATIVES", "VOTERS", "UNIQUE"):
            totals[words[1]] = _whole(value, place)
    if "ALTERNATIVES" not in totals and not names["ALTERNATIVE"]:
        raise InputError(f"{path}: the header has no NUMBER ALTERNATIVES; is the file cut short?")
    alternatives = names["ALTERNATIVE"]
    declared = totals.get("ALTERNATIVES", len(alternatives))
    limits.within(declared, limits.OPTIONS, f"{path}: alternatives")
    limits.within(totals.get("VOTERS", 0), limits.AGENTS, f"{path}: voters")
    if len(alternatives) != declared:
        raise InputError(
            f"{path}: the header declares {declared:,} alternatives but names {len(alternatives):,}; is it cut short?"
        )
    header = _Header(
        _distinct(alternatives, path), totals.get("VOTERS"), totals.get("UNIQUE"), names["CATEGORY"], current=True
    )
    return header, [row for row in rows if not row[1].startswith("#")]


def _old_header(rows: list[Line], path: Path) -> tuple[_Header, list[Line]]:
    count = _whole(rows[0][1].rstrip(","), f"{path}, line {rows[0][0]} (the number of alternatives)")
    limits.within(count, limits.OPTIONS, f"{path}: alternatives")
    if len(rows) < count + 2:
        raise InputError(
            f"{path}: ends at line {rows[-1][0]}, before its {count:,} alternatives and totals; it seems cut short"
        )
    names = {}
    for number, line in rows[1 : count + 1]:
        text, _, name = line.partition(",")
        index = _whole(text, f"{path}, line {number}")
        if index in names:
            raise InputError(f"{path}, line {number}: alternative {index} is named twice")
        names[index] = name.strip() or text.strip()
    number, line = rows[count + 1]
    totals = [_whole(total, f"{path}, line {number} (the totals)") for total in line.rstrip(",").split(",")]
    if len(totals) != 3:
        raise InputError(f"{path}, line {number}: expected three totals, got {quote(line)}")
    return _Header(_distinct(names, path), totals[0], totals[2], {}, current=False), rows[count + 2 :]


def _distinct(names: dict[int, str], path: Path) -> dict[int, str]:
    first: dict[str, int] = {}
    for index, name in names.items():
        if first.setdefault(name, index) != index:
            raise InputError(f"{path}: alternatives {first[name]} and {index} are both named {quote(name)}")
    return names


def _ballots(
    body: list[Line], header: _Header, conflicts: set[int], top: int | None, path: Path
) -> list[tuple[int, list[Any]]]:
    """Each line's count and ranking, without the categories in `conflicts`."""
    suffix = suffix_of(path)
    ballots = []
    voters = 0
    ranked = 0
    for number, line in body:
        place = f"{path}, line {number}"
        count, classes = _ballot(line, header, suffix, place)
        kept = classes[:top] if suffix == ".cat" else classes
        ranking = [tie if len(tie) > 1 else tie[0] for index, tie in enumerate(kept) if tie and index not in conflicts]
        voters += count
        ranked += count * sum(map(len, kept))
        limits.within(voters, limits.AGENTS, f"{place}: voters")
        limits.within(ranked, limits.RANKED, f"{place}: ranked options")
        ballots.append((count, ranking))
    return ballots


def _ballot(line: str, header: _Header, suffix: str, place: str) -> tuple[int, list[list[str]]]:
    match = _COUNTED.fullmatch(line)
    if not match or not _BALLOT.fullmatch(match[2]) or (header.current and (":" not in line or line.endswith(","))):
        form = "count: a,b,{c,d}" if header.current else "count,a,b,{c,d}"
        raise InputError(f"{place}: expected '{form}', got {quote(line)}; is the file cut short?")
    ties = [list(map(int, re.findall(r"\d+", tie))) for tie in re.findall(r"\{[^}]*\}|\d+", match[2])]
    _check_ballot(ties, header, suffix, place)
    return int(match[1]), [[header.names[index] for index in tie] for tie in ties]


def _check_ballot(ties: list[list[int]], header: _Header, suffix: str, place: str) -> None:
    seen: set[int] = set()
    for index in (index for tie in ties for index in tie):
        if index in seen or index not in header.names:
            raise InputError(
                f"{place}: alternative {index} is " + ("listed twice" if index in seen else "not in the header")
            )
        seen.add(index)
    if suffix in (".soc", ".toc") and len(seen) < len(header.names):
        raise InputError(
            f"{place}: a {suffix} ballot ranks all {len(header.names)} alternatives, not {len(seen)}; is it cut short?"
        )
    if header.categories and len(ties) != len(header.categories):
        raise InputError(f"{place}: expected {len(header.categories)} categories, got {len(ties)}")


def _check_totals(header: _Header, voters: int, ballots: int, path: Path) -> None:
    """Old files' totals can be off, so there only missing lines count as damage."""
    if header.voters in (None, voters):
        return
    message = f"{path}: the header declares {header.voters:,} voters, but the ballots add up to {voters:,}"
    if header.current or (voters < (header.voters or 0) and ballots < (header.ballots or 0)):
        raise InputError(message + ("; the file seems cut short" if voters < (header.voters or 0) else ""))
    warn(message + "; all ballots were read")
