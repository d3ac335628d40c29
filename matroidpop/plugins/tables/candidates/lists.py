"""Several options in one cell: what separates them, and whether their order means anything."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import combinations, pairwise
from math import comb

from attrs import evolve, field, frozen

from ....loading.names import likeness
from ..cells import brackets
from ..cells.separators import separator_of_known, split_keeping
from ..header.column import Column
from .facts import Facts

SEPARATORS = ">", ";", r"\|", "\n", ","
_ANY_SEPARATOR = re.compile("|".join(SEPARATORS))
SPACES = r"\s+"
COMPARED = 12  # items of a list whose order is compared


@frozen
class Lists:
    separator: str  # a regular expression
    tied: bool = False
    known: frozenset[str] = frozenset()
    #: Where brackets group items: whether the outer ones enclose a whole list. Otherwise all of them mark ties.
    enclosed: bool | None = None
    #: The tie classes of the cells that were lists in their source.
    given: Mapping[str, list[list[str]]] = field(factory=dict, eq=False)
    #: Whether each item stands in brackets of its own. The separator then parts the members of a tie.
    wraps_items: bool = False

    def ties(self, text: str) -> list[list[str]]:
        """Split a text into its tie classes. Where `>` separates items, `=` ties them."""
        if text in self.given:
            ties = self.given[text]
        elif self.wraps_items and brackets.WRAPPED_ITEMS.fullmatch(text):
            ties = [split_keeping(item, self.separator, self.known) for item in brackets.wrapped_items(text)]
        elif self.wraps_items:
            ties = [[text]]
        elif self.enclosed is not None and not (self.known and likeness(text) in self.known):
            ties = brackets.ties_in(text, self.separator, is_enclosed=self.enclosed)
        else:
            has_ties = self.separator == ">"
            ties = [
                item.split("=") if has_ties and "=" in item.strip()[1:] else [item]
                for item in split_keeping(text, self.separator, self.known)
            ]
        return [[item for tie in ties for item in tie]] if self.tied else ties

    def names(self, texts: Iterable[str]) -> list[list[str]]:
        """Each text's items, in the form in which names are compared."""
        return [[name for tie in self.ties(text) for name in map(likeness, tie) if name] for text in texts]


def texts_of(columns: Sequence[Column]) -> list[str]:
    return list(dict.fromkeys(text for column in columns for text in column.sample.values()))


def has_separator(text: str) -> bool:
    return bool(_ANY_SEPARATOR.search(text))


def separated(texts: Collection[str], facts: Facts) -> Lists | None:
    """Lists that are split at the first separator that occurs outside a known name. Spaces are not tried."""
    known = facts.known
    given = facts.table.sheet.lists
    if given:
        plain = [text for text in texts if text not in given]
        if len(plain) < len(texts):
            return evolve(separated(plain, facts) or Lists("\0"), given=given)
    others = [text for text in texts if not known or likeness(text) not in known]
    unknown = "\0".join(others)
    if brackets.are_wrapped_items(others):
        return Lists("," if _hold_ties(others) else "\0", known=known, wraps_items=True)
    wrapped = list(filter(brackets.is_bracketed, others))
    if brackets.are_lists(others) or (facts.reading.lists and 0 < len(wrapped) == len(others)):
        is_enclosed = not has_separator("".join(set(others).difference(wrapped)))
        return Lists(brackets.separator_of(others), known=known, enclosed=is_enclosed)
    found = [Lists(separator, known=known) for separator in SEPARATORS if re.search(separator, unknown)]
    best = max(found, key=lambda lists: are_lists(lists, texts)) if len(found) > 1 else next(iter(found), None)
    if best and all(map(known.issuperset, best.names(others))):
        return best
    by_names = separator_of_known(others, known)
    return Lists(by_names, known=known) if by_names else best


def _hold_ties(texts: Collection[str]) -> bool:
    """Whether commas inside brackets part names, which then turn up in other company too."""
    groups = {item for text in texts for item in brackets.wrapped_items(text)}
    pieces = Counter(likeness(piece) for group in groups for piece in group.split(","))
    return any(all(pieces[likeness(piece)] > 1 for piece in group.split(",")) for group in groups if "," in group)


def are_lists(lists: Lists, texts: Collection[str]) -> bool:
    """Do most items turn up in other company too? Those of "Maths, Monday" and of a sentence do not."""
    if (
        lists.given
        or lists.wraps_items
        or (lists.enclosed is not None and brackets.are_lists([text for text in texts if "[" in text or "{" in text]))
    ):
        return True  # Round brackets may hold a name, such as an edge's.
    places = defaultdict(set)
    for names in lists.names(texts):
        for place, name in enumerate(names):
            places[name].add((place, len(names)))
    in_lists = [positions for positions in places.values() if any(length > 1 for _, length in positions)]
    moving = sum(len(positions) > 1 for positions in in_lists)
    return moving > 1 and 2 * moving > len(in_lists)


def some_word_moves(texts: Collection[str]) -> bool:
    places = {(word, place) for text in texts for place, word in enumerate(text.split())}
    return len({word for word, _ in places}) < len(places)


def are_codes(texts: Collection[str]) -> bool:
    """Words of one shape, such as P12 or B, are names by themselves."""
    shapes = {re.sub(r"^\w$|\d+", "0", word) for text in texts for word in text.split()}
    return all("0" in shape for shape in shapes) and len({len(shape) for shape in shapes}) == 1


def agreements(lists: Lists, texts: Collection[str]) -> int | None:
    """How often the lists repeat the order of two items; None if two lists disagree.

    Ticks come in the order of the form's boxes, so they never disagree.
    """
    pairs = Counter(pair for names in lists.names(texts) for pair in combinations(names[:COMPARED], 2))
    return None if any((second, first) in pairs for first, second in pairs) else pairs.total() - len(pairs)


def inseparable(lists: Lists, texts: Collection[str]) -> tuple[str, str] | None:
    """Two items that come only together and in this order, more often than chance explains: one name, perhaps."""
    found = lists.names(texts)
    alone = Counter(name for names in found for name in names)
    shuffles = 1 if agreements(lists, texts) is not None else 3  # ways to miss each other within one list
    for pair, count in Counter(pair for names in found for pair in pairwise(names)).items():
        if 2 < count == alone[pair[0]] == alone[pair[1]] <= len(found) and not lists.known.issuperset(pair):
            odds = comb(len(found), count) * shuffles**count
            if odds > 20 * len(alone):
                return pair
    return None
