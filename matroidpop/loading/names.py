"""Matching names that people spell in slightly different ways."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Any

from ..core.errors import InputError, quote, suggestion

_WHOLE_NUMBER = re.compile(r"(-?\d+)[.,]0+")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad"))


def tidy(text: str) -> str:
    """Without stray spaces, and with the id 1.0 as 1."""
    text = " ".join((text if text.isascii() else text.translate(_INVISIBLE)).split())
    whole = text.endswith("0") and _WHOLE_NUMBER.fullmatch(text)
    return whole[1] if whole else text


def likeness(text: str) -> str:
    """The same for names that differ only in letter case, spaces or Unicode form."""
    text = tidy(text)
    return (text if text.isascii() else unicodedata.normalize("NFKC", text)).casefold().replace(" ", "")


class Spellings:
    """Gives every name as it was first spelt."""

    def __init__(self) -> None:
        self._first: dict[str, str] = {}
        self._seen: dict[str, str] = {}

    def __call__(self, text: str) -> str:
        if (name := self._seen.get(text)) is None:
            name = self._seen[text] = self._first.setdefault(likeness(text), tidy(text))
        return name

    def fix(self, name: str) -> str:
        """Spell this name exactly so, unless it has been met already."""
        return self._first.setdefault(likeness(name), name)


class Lookup:
    """Finds a problem's label from text: exactly, or else by likeness if that is unique."""

    def __init__(self, labels: Iterable[Any], noun: str) -> None:
        self._exact, self._noun = {str(label): label for label in labels}, noun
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

    def find(self, text: str, place: str) -> Any:
        if (label := self.get(text)) is None:
            raise InputError(f"{place}: {self.missing(text)}")
        return label
