"""What a cell or a heading looks like."""

import re
import unicodedata
from decimal import Decimal
from functools import lru_cache

NO_CHOICE = frozenset(["", "0", "-", "--", "\u2013", "\u2014", "n/a", "na", "#n/a", "n.a."])


def _any_of(words: str) -> re.Pattern[str]:
    """Matches a whole word, where digits and underscores also end words."""
    return re.compile(rf"(?<![^\W\d_])(?:{'|'.join(words.split())})(?![^\W\d_])", re.IGNORECASE)


AGENT = _any_of(
    r"agents? students?(?:id)? (?:full|first|last|sur|user)?names? applicants? participants? persons? voters? "
    r"respondents? "
    r"reviewers? bidders? source from child who pupils? candidates? nom nombre nome naam [ée]tudiante?s? [ée]l[èe]ves? "
    r"estudiantes? alumnos? alunos? studente studierender? sch[üu]ler(?:in)? teilnehmer(?:in)? matrikel\w* "
    r"имя студент 姓名 学生 氏名"
)
BARE_ID = _any_of("id no nr number")
OPTION = _any_of(
    r"options? projects?(?:id)? houses? courses? items? target to parent seminars? topics? papers? submissions? rooms? "
    r"partner projekte? projets? proyectos? kurse? cours cursos? thema"
)
CHOICE = re.compile(
    r"choice|pref|pick|wish|priorit|ranking|wahl|wunsch|choix|v(?:oe|œ)u|préf|opci[oó]n|elecci[oó]n|scelta|escolha|op[cç][aã]o"
    r"|keuze|voorkeur|wyb[oó]r|volba|valinta|выбор|志愿|志望|希望|지망",
    re.IGNORECASE,
)
RANK = _any_of(r"ranks? ranking position rang platz rango posici[oó]n")
SCORE = _any_of(r"scores? ratings? points? utility stars punkte bewertung puntuaci[oó]n puntos punteggio")
VALUE = _any_of(r"capacity values? weights? bids? costs? wert")
PROFILE = _any_of(r"profiles? layers? scenarios? situation criterion profil perfil")
CAPACITY = re.compile(
    r"capacit|capacidad|kapazit|places|seats|slots|spots|quota|pl[äa]tze|plazas|posti|vagas|max|limit|size", re.I
)
GROUP = _any_of(r"groups? supervisors? labs? departments? gruppe groupe grupo")
REMARK = _any_of(
    r"comments? remarks? notes feedback kommentar bemerkung(?:en)? commentaires? comentarios? timestamp time date"
)
SURVEY_FIELD = re.compile(
    r"status|progress|finished|duration.*|(?:response|respondent|collector|submission) ?id|ip "
    r"?address|location ?l\w+tude"
    r"|distribution ?channel|user ?language|external ?(?:data )?reference|total points|quiz feedback",
    re.IGNORECASE,
)
GIVEN_NAME = re.compile(r"(?:first|given) ?name|vorname|prénom", re.IGNORECASE)
SURNAME = re.compile(r"(?:last|family|sur) ?name|nachname|nom", re.IGNORECASE)
GRADES = frozenset(
    ["yes", "no", "maybe", "y", "n", "true", "false", "ja", "nein", "oui", "non", "high", "medium", "low"]
)
TOTAL = re.compile(r"(?:grand )?totals?:?|sum(?:me)?:?|gesamt:?|```", re.IGNORECASE)
SURVEY_FILLER = re.compile(r'\{"ImportId".*|(?:open-ended )?response', re.IGNORECASE)

_NUMBER = re.compile(r"[+-]?(?:\d{1,40}(?:[.,]\d{0,40})?|[.,]\d{1,40})(?:[eE][+-]?\d{1,3})?", re.ASCII)
_MOMENT = re.compile(
    r"\d{1,4}([-/.]) ?\d{1,2}\1 ?\d{2,4}(?:[ T,]+\d{1,2}[:.]\d\d.{0,30})?|\d{4}/\d\d?/\d .*|.{0,25}\d{4},? "
    r"\d{1,2}:\d\d.{0,20}|\d\d?:\d\d:\d\d"
)
_EMAIL = re.compile(r"[^@\s]+@[^@\s]+\.\w+")
_ORDINALS = ["first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth"]
_ORDINAL = _any_of(" ".join(_ORDINALS))
_PLACING = re.compile(
    r"(?:(?:rank|choice|preference|priority) ?#?)?(?:\d+(?:st|nd|rd|th|\.)?|\w+)(?: (?:choice|preference|wahl))?", re.I
)


def is_blank(cell: str) -> bool:
    """Blank, or one of the ways to write "no choice" other than 0."""
    return len(cell) < 5 and cell != "0" and cell.lower() in NO_CHOICE


@lru_cache(maxsize=2**16)
def number(cell: str) -> Decimal | None:
    """Exact, so that scores tie only if they are equal."""
    if not cell.isascii():  # full-width digits, a true minus, or no-break spaces between thousands
        cell = re.sub(r"(?<=\d) (?=\d{3}\b)", "", unicodedata.normalize("NFKC", cell)).replace("\u2212", "-")
    return Decimal(cell.replace(",", ".")) if _NUMBER.fullmatch(cell) else None


def kind(cell: str) -> str:
    if len(cell) > 200:
        return "text"
    return (
        "number"
        if number(cell) is not None
        else "moment"
        if _MOMENT.fullmatch(cell)
        else "email"
        if _EMAIL.fullmatch(cell)
        else "text"
    )


def ordinal(text: str) -> int | None:
    """The 2 in "Choice 2 of 5", "Q1_2", "2nd" or "second pick"."""
    if word := _ORDINAL.search(text):
        return _ORDINALS.index(word[0].lower()) + 1 if word[0].lower() in _ORDINALS else None
    digits = re.findall(r"[0-9]{1,6}", re.sub(r"(?:of|/) ?\d+", "", text))
    return int(digits[-1]) if digits else None


def placing(cell: str) -> int | None:
    """The rank in a cell such as "2nd" or "Choice 2", as a form's grid question gives it."""
    worded = (
        CHOICE.search(cell)
        or RANK.search(cell)
        or re.fullmatch(r"\d+(?:st|nd|rd|th)", cell)
        or cell.lower() in _ORDINALS
    )
    return ordinal(cell) if worded and _PLACING.fullmatch(cell) else None


def question(heading: str) -> tuple[str, str] | None:
    """Forms head a grid's columns "Question [option]" or "Question - option"."""
    match = re.fullmatch(r"(.*?)\[(.+)\]|(.{12,}?) - (.+)", heading[:1000], re.DOTALL)
    return None if match is None else (match[1], match[2]) if match[2] else (match[3], match[4])


def stem(heading: str) -> str:
    return re.sub(r"\d+(?:st|nd|rd|th|er|e|ème)?|[\W_]", "", _ORDINAL.sub("", heading.lower()))
