"""One column: its headings, and what a sample of its cells shows."""

import re
from collections import Counter
from decimal import Decimal
from functools import cached_property, lru_cache

from ....base.errors import quote
from ....loading.names import likeness
from .. import words
from ..cells import contents

LONGEST_HEADING = 1_000  # characters that are searched for wording
_NUMBER = re.compile(r"\d+")


@lru_cache(maxsize=1024)
def _matches_of(wording: str) -> dict[tuple[str, bool], bool]:
    """What has been matched so far, shared by headings that differ only in their numbers."""
    return {}


class Column:
    """`headings` run from the top, and `sample` maps rows to the cells there that say something."""

    def __init__(self, index: int, headings: list[str], sample: dict[int, str], *, filled: bool = True) -> None:
        self.index = index
        self.headings = headings
        self.sample = sample
        self.filled = filled
        #: The columns of the file that it was joined from, if it is none itself.
        self.parts: tuple[Column, ...] = ()
        #: The lowest, which is the most specific.
        self.heading = headings[-1] if headings else ""
        self.wording = self.heading[:LONGEST_HEADING]
        self._matches = _matches_of(_NUMBER.sub("1", self.wording))

    def __str__(self) -> str:
        return quote(self.heading) if self.heading else str(self.index + 1)

    def __repr__(self) -> str:
        return f"<column {self}>"

    def says(self, pattern: re.Pattern[str]) -> bool:
        return self._match(pattern, whole=False)

    def is_called(self, *patterns: re.Pattern[str]) -> bool:
        return any(self._match(pattern, whole=True) for pattern in patterns)

    def _match(self, pattern: re.Pattern[str], *, whole: bool) -> bool:
        key = (pattern.pattern, whole)
        found = self._matches.get(key)
        if found is None:
            found = self._matches[key] = bool((pattern.fullmatch if whole else pattern.search)(self.wording))
        return found

    @cached_property
    def kind(self) -> str:
        return contents.common_kind(self.sample.values())

    @cached_property
    def names(self) -> dict[int, str]:
        """The sample as names are compared, without the cells that mean no choice."""
        alike = {text: likeness(text) for text in set(self.sample.values())}
        nothing = contents.NO_CHOICE | contents.NO_CHOICE_IN_WORDS
        return {row: alike[text] for row, text in self.sample.items() if alike[text] not in nothing}

    @cached_property
    def counts(self) -> Counter[str]:
        return Counter(self.names.values())

    @property
    def repeats(self) -> int:
        """How many cells read like an earlier one."""
        return len(self.names) - len(self.counts)

    @cached_property
    def is_dated(self) -> bool:
        """Whether its cells are dates or times, in any spelling."""
        return self.kind == "text" and 3 * sum(map(contents.has_date, self.sample.values())) > 2 * len(self.sample)

    @cached_property
    def numbers(self) -> dict[int, Decimal]:
        """The cells that are numbers, or placings such as "2nd"."""
        found = {}
        for row, text in self.sample.items():
            value = contents.number(text)
            if value is not None:
                found[row] = value
                continue
            rank = contents.placing(text)
            if rank is not None:
                found[row] = Decimal(rank)
        return found

    @property
    def holds_placings(self) -> bool:
        return self.kind == "text" and 2 * len(self.numbers) > len(self.sample)

    @cached_property
    def choice_number(self) -> int | None:
        """The place in a ranking that the heading names. In "Rank 3 topics [Chess]", the part in brackets decides."""
        if not self.says(words.COULD_NUMBER_CHOICE) or self.says(words.REASON) or self.holds_placings:
            return None
        part = re.search(r"\[([^\[\]]*)\]$|\S - (.*)$", self.wording)
        if part:
            number = words.choice_number(part[1] or part[2] or "")
            if number is not None:
                return number
        is_grid = part and (part[1] is not None or words.RANK.search(self.wording[: part.start() + 1]))
        return None if is_grid else words.choice_number(self.wording)
