"""Matching names that people spell in slightly different ways."""

import re
import unicodedata
from collections.abc import Iterable
from itertools import chain, count
from typing import Any

import numpy as np

from ..base.arrays import Array
from ..base.errors import InputError, quote, suggestion
from ..model.preferences import Preferences
from .factorize import END, first_equal

LARGE_BATCH = 10_000
_WHOLE_NUMBER = re.compile(r"(-?\d+)[.,]0+")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad"))


def tidy(text: str) -> str:
    """The name without stray spaces, and with an id such as 1.0 written as 1."""
    text = " ".join((text if text.isascii() else text.translate(_INVISIBLE)).split())
    whole = text.endswith("0") and _WHOLE_NUMBER.fullmatch(text)
    return whole[1] if whole else text


def likeness(text: str) -> str:
    """The same for names that differ only in letter case, spaces or Unicode form."""
    text = tidy(text)
    return (text if text.isascii() else unicodedata.normalize("NFKC", text)).casefold().replace(" ", "")


def tidy_all(texts: list[str]) -> list[str]:
    """`tidy` for many names. A few passes over them all, joined, usually show that none needs it."""
    joined = END.join(["", *texts, ""])
    spaced = " ".join(joined.split()) != joined or " \0" in joined or "\0 " in joined
    invisible = not joined.isascii() and any(chr(letter) in joined for letter in _INVISIBLE)
    whole = any(mark + "0" in joined for mark in ".,") and re.search(r"[.,]0+\0", joined)
    return list(map(tidy, texts)) if spaced or invisible or whole else texts


def likenesses(tidied: list[str]) -> list[str]:
    """`likeness` for many tidy names."""
    keys = _joined_likenesses(tidied).split(END)[1:-1]
    return keys if len(keys) == len(tidied) else list(map(likeness, tidied))


def _joined_likenesses(tidied: list[str]) -> str:
    return unicodedata.normalize("NFKC", END.join(["", *tidied, ""])).casefold().replace(" ", "")


class Spellings:
    """Gives every name as it was first spelt, or as its number: an index into `names`."""

    def __init__(self) -> None:
        self.names: list[str] = []
        self._numbers: dict[str, int] = {}
        # The likenesses of a first, large batch, joined. Often no other name follows, and no dict is needed.
        self._unindexed = ""

    def __call__(self, text: str) -> str:
        return self.fix(tidy(text))

    def fix(self, name: str) -> str:
        """Spell this name exactly so, unless it has been met already."""
        number = self._index().setdefault(likeness(name), len(self.names))
        if number == len(self.names):
            self.names.append(name)
        return self.names[number]

    def numbers(self, texts: list[str]) -> Array:
        """For a table's cells, which hold no NUL character."""
        tidied = tidy_all(texts)
        first = len(self.names)
        self.names += tidied
        if first == 0 and len(texts) >= LARGE_BATCH:
            self._unindexed = _joined_likenesses(tidied)
            return first_equal(self._unindexed[1:].encode(errors="surrogatepass"))[0]
        return np.fromiter(map(self._index().setdefault, likenesses(tidied), count(first)), np.int32, len(texts))

    def number(self, key: str) -> int | None:
        """The number of the name with this likeness, if it has been met."""
        at = self._unindexed.find(END + key + END)
        if at >= 0:
            return self._unindexed.count(END, 0, at)
        return self._numbers.get(key)

    def equate(self, name: str, other: str) -> None:
        """Let two spellings be one name, unless both have been met as different ones."""
        known = self.fix(name if self.number(likeness(other)) is None else other)
        for text in name, other:
            self._numbers.setdefault(likeness(text), self._numbers[likeness(known)])

    def _index(self) -> dict[str, int]:
        if self._unindexed:
            keys = self._unindexed.split(END)[1:-1]
            self._unindexed = ""
            self._numbers = dict(zip(reversed(keys), reversed(range(len(keys)))))
        return self._numbers


class Lookup:
    """Finds a problem's label from text: exactly, or else by likeness if that is unique."""

    def __init__(self, labels: Iterable[Any], noun: str) -> None:
        self._exact = {str(label): label for label in labels}
        self._noun = noun
        self._alike: dict[str, Any] | None = None

    def get(self, text: str) -> Any:
        if text in self._exact:
            return self._exact[text]
        if self._alike is None:
            self._alike = {}
            for spelt, label in self._exact.items():
                key = likeness(spelt)
                self._alike[key] = None if key in self._alike else label
        return self._alike.get(likeness(text))

    def missing(self, text: str) -> str:
        return f"there is no {self._noun} {quote(text)}{suggestion(text, self._exact)}"

    def split(self, text: str, others: "Lookup", flag: str) -> tuple[str, str]:
        """NAME=OTHER. Names may hold "=" themselves, so every place to split is tried."""
        splits = [(text[:at], text[at + 1 :]) for at, letter in enumerate(text) if letter == "="]
        if not splits:
            raise InputError(f"{flag}: expected AGENT=OPTION, got {quote(text)}")
        known = [(a, o) for a, o in splits if self.get(a) is not None and (not o or others.get(o) is not None)]
        return (known or splits)[0]

    def find(self, text: str, place: str) -> Any:
        label = self.get(text)
        if label is None:
            raise InputError(f"{place}: {self.missing(text)}")
        return label


def option_lookup(prefs: Preferences) -> Lookup:
    """A lookup of a problem's options, in either spelling."""
    return Lookup(chain(prefs.twins, prefs.options), "option")
