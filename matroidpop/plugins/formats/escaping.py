"""Keeping names as text in a CSV file, where a spreadsheet would run `=1+1` as a formula."""

RISKY = ("=", "+", "-", "@", "'", " ", "\t", "\r", "\n", "\uff1d", "\uff0b", "\uff0d", "\uff20")


def escaped(name: str) -> str:
    return "'" + name if name.startswith(RISKY) else name


def unescaped(text: str) -> str:
    return text[1:] if text.startswith("'") and text[1:].startswith(RISKY) else text
