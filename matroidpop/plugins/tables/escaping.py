"""Keeping names as text in a CSV file, where a spreadsheet would run `=1+1` as a formula."""

RISKY = ("=", "+", "-", "@", "'", " ", "\t", "\r", "\n", "\uff1d", "\uff0b", "\uff0d", "\uff20")
_SPECIAL = frozenset(',"\r\n')


def escaped(name: str) -> str:
    return "'" + name if name.startswith(RISKY) else name


def as_cells(names: list[str]) -> list[str]:
    """Names as the cells of a CSV file. One look at them all usually shows that they can stay as they are."""
    joined = "\0".join(["", *names])
    if any(letter in joined and "\0" + letter in joined for letter in RISKY):
        names = list(map(escaped, names))
    return list(map(_quoted, names)) if any(letter in joined for letter in _SPECIAL) else names


def _quoted(cell: str) -> str:
    return cell if _SPECIAL.isdisjoint(cell) else '"' + cell.replace('"', '""') + '"'


def unescaped(text: str) -> str:
    return text[1:] if text.startswith("'") and text[1:].startswith(RISKY) else text
