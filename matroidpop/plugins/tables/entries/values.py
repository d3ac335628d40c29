"""Ranks, scores, ticks and grades in cells, and which way they point."""

from collections.abc import Collection
from decimal import Decimal

import numpy as np

from ....base.arrays import Array
from ....base.errors import listing, quote, warn
from ....loading.names import likeness
from .. import words
from ..candidates.facts import Facts
from ..candidates.plan import Plan
from ..cells import contents

UNACCEPTABLE = -1


def sampled(plan: Plan) -> set[Decimal]:
    return {value for column in plan.value_columns for value in column.numbers.values()}


def grades(plan: Plan, facts: Facts) -> list[str]:
    """The words in the cells, if they hold words and not numbers."""
    texts = [text for column in plan.value_columns if column not in facts.ticked for text in column.sample.values()]
    worded = [text for text in texts if _number(text, "lower") is None]
    return list({likeness(text): text for text in worded}.values()) if 2 * len(worded) > len(texts) else []


def direction(plan: Plan, facts: Facts, values: Collection[Decimal]) -> str | None:
    """Whether "lower" or "higher" is better, if the user, the cells or the headings say."""
    columns = plan.value_columns
    if facts.scale or facts.reading.better or plan.better:
        return "lower" if facts.scale else facts.reading.better or plan.better
    if any(column.kind == "text" and any(map(contents.placing, column.sample.values())) for column in columns):
        return "lower"
    wording = _wording(plan, facts)
    labels = " ".join({text for column in columns for text in column.sample.values() if contents.labelled_number(text)})
    stated = words.stated_direction(f"{wording} {labels.replace(' - ', ' = ')}")
    if stated:
        return stated
    if bool(words.RANK.search(wording)) != bool(words.SCORE.search(wording)):
        return "lower" if words.RANK.search(wording) else "higher"
    could_be_costs = len(columns) == 1 and columns[0].says(words.VALUE)
    is_no_rank = all(0 <= value <= 1 for value in values) and not could_be_costs
    return "higher" if is_no_rank or not values else None


def _wording(plan: Plan, facts: Facts) -> str:
    """What is said about the values. An option's own name, such as "Star Wars", says nothing."""
    columns = plan.value_columns
    if plan.layout == "long" or len(columns) == 1:
        return " ".join(columns[0].headings)
    corner = [heading for column in plan.agent for heading in column.headings]
    question = facts.question(columns)
    return question.text if question else " ".join(corner)


class Values:
    """The value cells of a table, each distinct text read once."""

    def __init__(self, plan: Plan, facts: Facts, row: Array, place: Array, code: Array) -> None:
        self._plan = plan
        self._facts = facts
        self._table = facts.table
        self._row = row
        self._place = place
        texts, self._index = facts.table.distinct(code)
        self._texts = [text.strip() for text in texts]
        self._ticks = _ticks(plan, facts)
        self._values = list(map(self._read, self._texts))
        self._distinct = {value for value in self._values if value is not None}
        self.better = direction(plan, facts, self._distinct)
        if facts.scale:
            self._warn_of_other_words()
        else:
            self._complain(
                [value is None and not contents.is_blank(text) for text, value in zip(self._texts, self._values)],
                "expected a number, got {} (for words, give --scale BEST,NEXT,...)",
            )
            self._check_numbers()

    def ranks(self) -> Array:
        """Per cell, a number that is lower for better values, or `UNACCEPTABLE`."""
        acceptable = sorted((value for value in self._distinct if value > 0), reverse=self.better == "higher")
        ranks: dict[Decimal | None, int] = {value: rank for rank, value in enumerate(acceptable)}
        return np.array([ranks.get(value, UNACCEPTABLE) for value in self._values], np.int32)[self._index]

    def _read(self, text: str) -> Decimal | None:
        if self._facts.scale:
            rank = self._facts.scale.get(likeness(text))
            return None if rank is None else Decimal(rank)
        if self._ticks and likeness(text) in self._ticks:
            return Decimal(1)
        return _number(text, self._facts.reading.better)

    def _complain(self, faulty: list[bool], message: str) -> None:
        for cell in np.flatnonzero(np.array(faulty, bool)[self._index]).tolist():
            text = quote(self._texts[self._index[cell]]) if self._table.shows_more_problems else ""
            self._table.complain(self._row[cell], self._plan.value_columns[self._place[cell]], message.format(text))

    def _check_numbers(self) -> None:
        broken = [value for value in self._distinct if not contents.is_whole(value)]
        like_thousands = broken and all(value > 1 and value.as_tuple().exponent == -3 for value in broken)
        if like_thousands and any(value >= 100 for value in self._distinct.difference(broken)):
            raise self._table.error(
                f"{min(broken)} could be thousands or a decimal; write the numbers without separators"
            )
        if self.better == "lower":
            self._complain([(value or 0) < 0 for value in self._values], "a rank cannot be negative, got {}")
            if 0 in self._distinct:
                warn(f"{self._table.place}: the rank 0 is read as 'no choice'; ranks count from 1")

    def _warn_of_other_words(self) -> None:
        others = {
            text for text, value in zip(self._texts, self._values) if value is None and not contents.is_blank(text)
        }
        if others:
            warn(f"{self._table.place}: not on the scale, and so unacceptable: {listing(map(quote, sorted(others)))}")


def _ticks(plan: Plan, facts: Facts) -> set[str]:
    """The marks that tick an option. Beside numbers there are none: an x is as likely to strike it out."""
    if any(column.numbers and column not in facts.ticked for column in plan.value_columns):
        return set()
    return {name for column in plan.value_columns if column in facts.ticked for name in column.counts}


def _number(text: str, better: str | None) -> Decimal | None:
    value = contents.number(text)
    if value is not None:
        return value
    rank = contents.placing(text)
    if rank is not None:
        return None if better == "higher" else Decimal(rank)
    return contents.labelled_number(text)
