"""Any text as LaTeX that prints it, under pdfLaTeX, XeLaTeX and LuaLaTeX, and without a package."""

import re
import unicodedata

from ...base.errors import one_line, warn

FALLBACK = r"\matroidpopchar"
#: It prints a character if the engine and the font have it, and otherwise its code point.
DEFINITION = (
    rf"\providecommand{{{FALLBACK}}}[2]"
    r'{\ifdefined\Umathchar\iffontchar\font\string"#1 #2\else[U+#1]\fi\else[U+#1]\fi\allowbreak}'
)


def _commands(characters: str, names: str, form: str) -> dict[str, str]:
    return {character: form % name for character, name in zip(characters, names.split(), strict=True)}


# Brackets and stars would be read as arguments at the start of a row, and babel makes some punctuation active.
_SYMBOLS = {character: "\\" + character for character in "#$%&_{}"} | {
    character: f"{{{character}}}" for character in "[]*"
}
_SYMBOLS |= {'"': r"\texttt{\char34}", "`": r"\textasciigrave{}", "\xa0": "~"}
_SYMBOLS |= _commands(
    "\\~^<>|\u2013\u2014\u2018\u2019\u201c\u201d\u2026\xa1\xbf\xb0\xb7\xa3\u20ac\xa7\xa9\xae",
    "backslash asciitilde asciicircum less greater bar endash emdash quoteleft quoteright quotedblleft quotedblright "
    "ellipsis exclamdown questiondown degree periodcentered sterling euro section copyright registered",
    r"\text%s{}",
)
_SYMBOLS |= _commands("ßæÆœŒøØłŁı", "ss ae AE oe OE o O l L i", r"{\%s}")
_SYMBOLS |= _commands(
    "ðÐþÞđĐŋŊ«»„",
    "dh DH th TH dj DJ ng NG guillemotleft guillemotright quotedblbase",
    r"{\fontencoding{T1}\selectfont\%s}",
)
_SYMBOLS |= _commands(
    "αβγδεζηθικλμνξπρςστυφχψωΓΔΘΛΞΠΣΥΦΨΩ→←×±≤≥∞∅",
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho varsigma sigma tau upsilon "
    "varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega "
    "to gets times pm le ge infty emptyset",
    r"\ensuremath{\%s}",
)
_SYMBOLS |= _commands("οΑΒΕΖΗΙΚΜΝΟΡΤΧ", "o A B E Z H I K M N O P T X", "%s")  # These Greek letters look Latin.
_ABOVE = _commands(
    "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c", "` ' ^ ~ = u . \" r H v", r"\%s{@}"
)
_BELOW = {"\u0323": r"\d{@}", "\u0326": r"\textcommabelow{@}", "\u0327": r"\c{@}", "\u0331": r"\b{@}"}
_BELOW["\u0328"] = r"{\fontencoding{T1}\selectfont\k{@}}"
_LIGATURES = re.compile(r"([-,'])(?=\1)|( )(?= )")


def escaped(value: object) -> str:
    text = unicodedata.normalize("NFC", one_line(str(value)))
    return _LIGATURES.sub(lambda match: match[0] + r"\kern0pt{}", "".join(map(_character, text)))


def printed_length(text: str) -> int:
    """About how many letters wide a text is, where a code point stands for each rare character."""
    return sum(1 if c.isascii() or not _character(c).startswith((FALLBACK, "{[U")) else 11 for c in one_line(text))


def _character(character: str) -> str:
    if character in _SYMBOLS:
        return _SYMBOLS[character]
    if " " <= character <= "~":
        return character
    accented = _accented(character)
    if accented:
        return accented
    if character.isprintable() and character != "\ufffd":  # LuaTeX takes that one for a broken file.
        return f"{FALLBACK}{{{ord(character):04X}}}{{{character}}}"
    return rf"{{[U+{ord(character):04X}]}}\allowbreak{{}}"


def _accented(character: str) -> str | None:
    """A Latin letter with accents that every TeX engine can set, or None."""
    letter, *marks = list(unicodedata.normalize("NFD", character))
    above, below = ([mark for mark in marks if mark in accents] for accents in (_ABOVE, _BELOW))
    can_stack = len(marks) == 1 or (len(above) == 1 and below == ["\u0323"] and len(marks) == 2)
    is_in_fonts = "\u0327" not in marks or letter.lower() in "cgklnrst"  # LuaLaTeX's default font has no other cedilla.
    if letter.isascii() and letter.isalpha() and (above or below) and can_stack and is_in_fonts:
        letter = "\\" + letter if above and letter in "ij" else letter
        for mark in above + below:
            letter = (_ABOVE | _BELOW)[mark].replace("@", letter)
        return letter
    return None


def with_fallback(latex: str) -> str:
    """A whole fragment, with the definition that its rare characters need."""
    if FALLBACK + "{" not in latex:
        return latex + "\n"
    warn(
        "some names have characters that pdfLaTeX prints as code points; XeLaTeX and LuaLaTeX print them if the font "
        "has them"
    )
    return f"{DEFINITION}%\n{latex}\n"
