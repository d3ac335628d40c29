"""Ranks, scores and grades in cells, and which way they point."""

from decimal import Decimal
from itertools import groupby
from typing import Any, TypeVar

from ....core.errors import listing, quote, warn
from ....loading import Reading
from ....loading.names import likeness
from . import words
from .plans import Plan
from .table import Table, cell

K = TypeVar("K")


class Values:
    def __init__(self, table: Table, plan: Plan, reading: Reading) -> None:
        self.table, self.plan, self.reading = table, plan, reading
        self._scale = {likeness(word): Decimal(rank) for rank, word in enumerate(reading.scale or (), 1)}
        self.better = "lower" if self._scale else reading.better

    def read(self, row: int, cells: list[str], column: int) -> Decimal | None:
        text = cell(cells, column)
        if self._scale:
            return self._scale.get(likeness(text))
        if (value := words.number(text)) is not None or words.is_blank(text):
            return value
        if (rank := words.placing(text)) is not None and self.better != "higher":
            self.better = "lower"
            return Decimal(rank)
        self.table.complain(
            row, column, f"expected a number, got {quote(text)} (for words, give --scale BEST,NEXT,...)"
        )
        return None

    def ranked(self, values: dict[K, dict[str, Decimal]], columns: list[int]) -> dict[K, list[Any]]:
        distinct = {value for own in values.values() for value in own.values()}
        self.better = self.better or self._direction(distinct, columns)
        self._check_values(distinct, columns)
        rankings = {}
        for key, own in values.items():
            acceptable = [option for option, value in own.items() if value > 0]
            acceptable.sort(key=own.__getitem__, reverse=self.better == "higher")
            ties = (list(tie) for _, tie in groupby(acceptable, key=own.__getitem__))
            rankings[key] = [tie if len(tie) > 1 else tie[0] for tie in ties]
        return rankings

    def _check_values(self, distinct: set[Decimal], columns: list[int]) -> None:
        broken = [value for value in distinct if value != value.to_integral_value()]
        if (
            broken
            and all(value > 1 and value.as_tuple().exponent == -3 for value in broken)
            and any(value >= 100 for value in distinct.difference(broken))
        ):
            raise self.table.error(
                f"{min(broken)} could be thousands or a decimal; write the numbers without separators"
            )
        if self.better == "lower" and min(distinct, default=1) < 0:
            for row, cells in self.table.rows:
                for column in (c for c in columns if (words.number(cell(cells, c)) or 0) < 0):
                    self.table.complain(row, column, f"a rank cannot be negative, got {cells[column]}")
        elif self.better == "lower" and 0 in distinct:
            warn(f"{self.table.place}: the rank 0 is read as 'no choice'; ranks count from 1")
        if self._scale:
            texts = {cell(cells, column) for _, cells in self.table.rows for column in columns}
            if others := sorted(
                text for text in texts if likeness(text) not in self._scale and not words.is_blank(text)
            ):
                warn(f"{self.table.place}: not on the scale, and so unacceptable: {listing(map(quote, others))}")

    def _direction(self, values: set[Decimal], columns: list[int]) -> str:
        table = self.table
        headed = (
            columns
            if self.plan.layout == "long"
            else [*columns, *([] if self.plan.agent is None else [self.plan.agent])]
        )
        common = (
            [c for c in headed if c not in columns]
            if len(columns) > 1 and not all(words.question(table.heading(c)) for c in columns)
            else headed
        )
        ranks, scores = (any(table.says(column, pattern) for column in common) for pattern in (words.RANK, words.SCORE))
        if ranks != scores:
            return "lower" if ranks else "higher"
        if not values or (
            all(0 <= value <= 1 for value in values)
            and not any(table.says(c, words.VALUE) for c in columns if len(columns) == 1)
        ):
            return "higher"  # no rank lies between 0 and 1
        table.raise_problems()
        raise table.error(
            "its numbers could be ranks or scores; add --better lower (1 is best) or --better higher"
            + (
                "; if they name options, add --layout choices"
                if self.plan.layout == "grid" and not self.reading.layout
                else ""
            )
        )
