"""Lists as programs print them: `[204, 101]`, `['Maps', ['Clay', 'Music']]`, `[204 101]` or `{a,b}`."""

import json
import re
from collections.abc import Collection
from contextlib import suppress
from functools import lru_cache

_OPENING = "[({"
_CLOSING = "])}"
_MISSING = frozenset(["nan", "none", "null", "<na>"])
_QUOTED = r"""'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.|"")*+\""""
_GROUP = r"[\[({][^\[\](){}]*+[\])}]"
#: Items that each stand in braces or square brackets, as in `{Maps} {Clay}`.
WRAPPED_ITEMS = re.compile(r"(?:\{[^{}]*+\}[\s,;]*+)++|(?:\[[^\[\]]*+\]\s*+)++")
_HOLDS_LIST = re.compile(
    r"""(?:^|[,;>|] ?)[\[({][^\[\](){}]*?(?:[,;>|]|[\d'"] +[\d'"])[^\[\](){}]*+[\])}]+ ?(?:$|[,;>|])"""
)


def is_bracketed(text: str) -> bool:
    """Whether one pair of brackets encloses the whole text."""
    if text[:1] + text[-1:] not in ("[]", "()", "{}"):
        return False
    depth = 0
    marks = re.findall(r"[\[\](){}]", re.sub(_QUOTED, "", text))
    for mark in marks[:-1]:
        depth += 1 if mark in _OPENING else -1
        if depth == 0:
            return False
    return depth == 1


def are_lists(texts: Collection[str]) -> bool:
    """Whether brackets group several items in some of the texts."""
    enclosed = (text for text in texts if text.startswith("[") and is_bracketed(text))
    return any(map(_HOLDS_LIST.search, texts)) or any(text[1] == "[" or set(text) & set(",;>|") for text in enclosed)


def wrapped_items(text: str) -> list[str]:
    return re.findall(r"\{([^{}]*)\}" if text.startswith("{") else r"\[([^\[\]]*)\]", text)


def are_wrapped_items(texts: Collection[str]) -> bool:
    """Whether most texts are such items, and some have several. `{a,b},{c}` is not, but a printed list with a tie."""
    wrapped = list(filter(WRAPPED_ITEMS.fullmatch, texts))
    is_printed = any(re.search(r"\}[,;]", text) for text in wrapped) and are_lists(texts)
    return 2 * len(wrapped) > len(texts) and not is_printed and any(len(wrapped_items(text)) > 1 for text in wrapped)


def separator_of(texts: Collection[str]) -> str:
    """The marks that separate the items, for a character class. Spaces do so only where nothing else does."""
    bare = re.sub(_QUOTED, "", "\0".join(texts))
    return next((mark for mark in ">;|," if mark in bare), r"\s" if are_lists(texts) else ",")


def ties_in(text: str, separator: str, *, is_enclosed: bool) -> list[list[str]]:
    """A list's tie classes: its items, of which those in further brackets tie. Outer brackets may enclose it."""
    ties: list[list[str]] = []
    depth = 0
    for token in _tokens(separator).findall(text[1:-1] if is_enclosed and is_bracketed(text) else text):
        if token in _OPENING:
            if depth == 0:
                ties.append([])
            depth += 1
        elif token in _CLOSING:
            depth = max(depth - 1, 0)
        elif token.strip().lower() not in _MISSING:
            item = token.strip()
            if depth == 0:
                ties.append([])
            ties[-1] += [_unquoted(item)] if separator != ">" else map(_unquoted, map(str.strip, item.split("=")))
    return [tie for tie in ties if tie]


@lru_cache
def _tokens(separator: str) -> re.Pattern[str]:
    """An item is quoted, or bare. A bare one may hold brackets, as "Yoga [am]" and "(New) Chess" do."""
    plain = rf"[^\[\](){{}}{separator}]"
    ends = rf"(?=\s*(?:[\])}}{separator}]|$))"
    first = rf"(?:(?!\s){plain}|{_GROUP}(?!{ends}))"
    return re.compile(rf"(?:{_QUOTED}){ends}|{first}(?:{plain}|{_GROUP})*+|[\[\](){{}}]", re.DOTALL)


def _unquoted(item: str) -> str:
    item = re.sub(r"^np\.\w+\((.*)\)$", r"\1", item)
    if item:  # This is how numpy prints a scalar.
        with suppress(ValueError):
            if item[0] == item[-1] == '"':
                text = json.loads(item)
                if "\0" not in text:
                    return text.encode(errors="replace").decode()
    return re.sub(r"""\\(['"\\])""", r"\1", item[1:-1]) if re.fullmatch(_QUOTED, item) else item
