"""The wording by which headings say what their columns hold."""

import re
from functools import lru_cache


def _any_of(words: str) -> re.Pattern[str]:
    """Matches a whole word, where digits and underscores also end words."""
    return re.compile(rf"(?<![^\W\d_])(?:{'|'.join(words.split())})(?![^\W\d_])", re.IGNORECASE)


def _pattern(text: str) -> re.Pattern[str]:
    return re.compile(text, re.IGNORECASE)


# Who answers.
AGENT = _any_of(
    r"agents? students?(?:id)? (?:full|first|last|sur|user|nick)?names? applicants? participants? persons? voters? "
    r"respondents? reviewers? bidders? ^source$ ^from$ child ^who$ who\sare\syou pupils? candidates? "
    r"nom nombre nome naam (?:vor|nach|benutzer|anmelde)name pr[ée]nom [ée]tudiante?s? [ée]l[èe]ves? estudiantes? "
    r"alumnos? alunos? studente studierender? sch[üu]ler(?:in)? teilnehmer(?:in)? "
    r"matrikel\w* имя студент 姓名 学生 氏名"
)
NAME = _any_of("names? title")
ID = _any_of(r"id no\.?$ nr number$ \#$ [us]id login matric\w*")
ID_WORD = _any_of("id no nr number")
BARE_ID = _pattern(r"id|no\.?|nr\.?|number|#")
PERSON = _pattern(
    rf"(?:your |full )?(?:(?:{AGENT.pattern}|member|user)[ _]?(?:id|no\.?|nr\.?|number|#|code|name)?|{BARE_ID.pattern})"
)
EMAIL = _pattern(r"(?:your |recipient )?e-?mail(?:[ -]add?ress?e?)?")
USERNAME = _pattern(r"user ?name|benutzername|anmeldename")
GIVEN_NAME = _pattern(r"(?:your )?(?:first|given|fore)[ _]?name|vorname|pr[ée]nom|voornaam|nombre|nome")
SURNAME = _pattern(r"(?:your )?(?:last|family|sur)[ _]?name|nachname|nom(?: de famille)?|achternaam|apellidos?|cognome")
OTHER_PEOPLE = _any_of(
    r"(?:team|room|class)?\s?mates? friends? partners? supervisors? advis[eo]rs? tutors? teachers? parents? guardians?"
)

# What is wanted, and how much.
OPTION = _any_of(
    r"options? projects?(?:id)? houses? courses? items? target ^to$ ^parent$ seminars? topics? papers? submissions? "
    r"rooms? ^partner$ workshops? electives? modules? activit(?:y|ies) clubs? sessions? placements? "
    r"projekte? projets? proyectos? kurse? cours cursos? them(?:a|en) sujets? ateliers? talleres"
)
CHOICE = _pattern(
    r"choice|pref|pick|wish|priorit|ranking|wahl|wunsch|wünsch|choix|v(?:oe|œ)u|préf|opci[oó]n|elecci[oó]n|scelta"
    r"|escolha|op[cç][aã]o|keuze|voorkeur|wyb[oó]r|volba|valinta|выбор|志愿|志望|希望|지망"
)
WANTING = _any_of(r"want(?:ed)? like choose select tick favou?rites? interest(?:ed)? rate")
RANK = _any_of(r"ranks? rank(?:ing|ed) position order rang platz reihenfolge rango posici[oó]n classez")
SCORE = _any_of(r"scores? ratings? points? utility stars punkte bewertung puntuaci[oó]n puntos punteggio")
VALUE = _any_of(r"capacity values? weights? bids? costs? wert")
INSTRUCTION = _any_of("best first most top please drag selected")
TICKING = _pattern(r"\btick\b|all that apply|(?:select|check|choose|mark) (?:all|any)\b|in any order")
NOT_A_WISH = _any_of(
    r"avoid veto not (?<!at\s)(?<!to\s)least (?<!to\s)worst never unwanted exclud\w+ conflicts? "
    r"previous\w* last\syear past taken current\w* "
    r"already assign\w+ allocat\w+ result outcome received"
)
PROFILE = _any_of(r"profiles? layers? scenarios? situation criterion profil perfil")

# What else a form asks or records.
ABOUT_AGENT = _pattern(
    r"(?:(?:what|which|is|are|do|in|any|you|your|have|the|of|study|school|academic|current|student|home|birth|entry"
    r"|graduation|mobile|cell|t-?shirt|shirt|shoe|special|average|max(?:imum)?|degree)[ _]+)*+"
    r"(?:years?|age|gpa|grades?|marks?|semester|term|level|class|form|group|cohort|section|load|weight|credits|ects"
    r"|gender|sex|size|major|degree|program(?:me)?|department|faculty|campus|country|city|nationality|house number"
    r"|(?:post|postal|zip) ?code|zip|(?:tele)?phone|mobile|address ?\d?|consent|(?:preferred|native|first) language"
    r"|(?:preferred )?pronouns?|diet(?:ary)?(?: \w+)?|allerg\w+|jahr(?:gang)?|klasse|alter|studiengang|classe|ann[ée]e"
    r"|âge|edad|año)"
    r"(?:[ _]+(?:of|study|studies|birth|group|level|number|no|name|are|is|do|you|in|study|have))*+[ .?:*]*"
)
QUESTION = _pattern(r"\byour?\b|^(?:how|i (?:agree|confirm|consent))\b|^anything\b|\bnumber of\b")
REMARK = _any_of(
    r"comments? remarks? notes feedback kommentar bemerkung(?:en)? commentaires? comentarios? timestamp time date"
)
REASON = _any_of(r"why reasons? motivation explain justif\w+ comments? remarks? begründung")
SURVEY_FIELD = _pattern(
    r"status|progress|finished|duration.*|(?:response|respondent|collector|submission) ?id|ip ?addr(?:ess)?"
    r"|location ?l\w+tude|distribution ?channel|(?:user|start) ?language|external ?(?:data )?reference|total points"
    r"|quiz feedback|total score|last ?page|seed|token|access code|response type|custom data ?\d*"
    r"|(?:points|feedback) - .*|q_\w+|(?:total|group|question) time.*"
)
RESPONSE_ID = _pattern(r"(?:response|respondent) ?id")
SURVEY_FILLER = _pattern(r'\{"ImportId".*|(?:open-ended )?response')
PLACEHOLDER = _pattern(r"[?.*_\-\u2013\u2014]+")
TOTAL = _pattern(r"(?:grand )?totals?:?|sum(?:me)?:?|gesamt:?|```")

# The other tables.
CAPACITY = _pattern(
    r"capacit|capacidad|kapazit|places|seats|slots|spots|quota|pl[äa]tze|plazas|posti|vagas|max|limit|size"
)
LOAD = _any_of("load size")
MINIMUM = _any_of(r"min m[ií]nim\w+ min(?:size|cap|dest)\w* least lower lb")
AT_MOST = _any_of("most upper ub")
OTHER_MINIMUM = _any_of(
    r"grades? marks? gpa scores? age years? semesters? levels? credits? ects points? hours? duration length time "
    r"cost price fee note notenschnitt alter dauer"
)
CATEGORY = _any_of(r"categor\w+ kategorie catégorie kinds? types? years? departments? programmes? programs?")
GROUP = _any_of(r"groups? supervisors? advis[eo]rs? lecturers? labs? departments? gruppe betreuer(?:in)? groupe grupo")
DESCRIPTION = _any_of(r"title description abstract room year semester credits ects url link e-?mail phone office")

_ORDINALS = [
    r"first erst(?:e[rs]?|wunsch|wahl) premi(?:er|ère) primer[ao]?",
    r"second zweit(?:e[rs]?|wunsch|wahl) deuxi[èe]me segund[ao]",
    r"third dritt(?:e[rs]?|wunsch|wahl) troisi[èe]me tercer[ao]?",
    r"fourth viert(?:e[rs]?|wunsch|wahl) quatri[èe]me cuart[ao]",
    r"fifth fünft(?:e[rs]?|wunsch|wahl) cinqui[èe]me quint[ao]",
    *("sixth", "seventh", "eighth", "ninth", "tenth"),
]
_ORDINAL = _any_of(" ".join(f"({'|'.join(words.split())})" for words in _ORDINALS))
_SUFFIX = r"(?:st|nd|rd|th|er|re|ème|e|ª|º|°)"
_CHOICE_NUMBER = _pattern(
    rf"(?:{CHOICE.pattern}|rank)[^\W\d_]*+(?:(?<=preferred) \w+)?[\W_]{{0,3}}"
    rf"(?:n[or]\W{{0,2}})?(\d{{1,2}})(?!\d| ?=| is\b| \w+s\b)"
    rf"|(?<!\d)(\d{{1,3}})(?:{_SUFFIX}\W*(?:\w+ )?|\. ?)(?:{CHOICE.pattern}|rank)"
    rf"|^第?(\d{{1,3}})(?:{_SUFFIX}$|\W?(?:{CHOICE.pattern}))"
)
COULD_NUMBER_CHOICE = _pattern(rf"{CHOICE.pattern}|rank|\d{_SUFFIX}|{_ORDINAL.pattern}")
_FILLERS = _any_of("what which is are would be please select choose enter list the your my top of no nr [a-z]")
_END_OF_SCALE = _pattern(
    r"(\d+) ?(?:=|:|\(|is|being|means|as|for) ?(?:the |your |my )?"
    r"(?:(best|most|highest|top|first|favou?rite)|worst|least|lowest|last)"
)


@lru_cache(maxsize=2**14)
def ordinal(text: str) -> int | None:
    """The 2 in "Choice 2 of 5", "Q1_2", "2nd" or "second pick"."""
    word = _ORDINAL.search(text)
    if word:
        return word.lastindex
    digits = re.findall(r"[0-9]{1,6}", re.sub(r"(?:of|/) ?\d+", "", text))
    return int(digits[-1]) if digits else None


def is_ordinal_word(text: str) -> bool:
    return bool(_ORDINAL.fullmatch(text))


def choice_number(heading: str) -> int | None:
    """The place in the list, where the wording leaves no doubt.

    >>> [choice_number(h) for h in ("Choice 2 (2026)", "2nd project choice", "Second", "Preference for project 2")]
    [2, 2, 2, None]
    """
    word = _ORDINAL.search(heading)
    if word:
        rest = _ORDINAL.sub("", heading).strip()
        if not rest or CHOICE.search(heading) or OPTION.fullmatch(rest):
            return word.lastindex
    numbered = list(_CHOICE_NUMBER.finditer(heading))
    return int(numbered[-1][numbered[-1].lastindex or 0]) if numbered else None


@lru_cache(maxsize=2**14)
def stem(heading: str) -> str:
    """What is left of a heading without its numbers."""
    return re.sub(rf"\d+{_SUFFIX}?|[\W_]", "", _ORDINAL.sub("", heading.lower()))


def stated_direction(question: str) -> str | None:
    """Which end is better, where a question spells it out, as in "(5 = best)"."""
    ends = {"lower" if (int(end[1][:9]) <= 1) == bool(end[2]) else "higher" for end in _END_OF_SCALE.finditer(question)}
    return ends.pop() if len(ends) == 1 else None


@lru_cache(maxsize=1024)
def asks_for_preferences(wording: str) -> bool:
    """Is this plainly the question about the options, and not one about days, friends or diets?

    >>> [asks_for_preferences(text) for text in ("Your first choice?", "Workshops you want", "Preferred days")]
    [True, True, False]
    """
    if OTHER_PEOPLE.search(wording) and not OPTION.search(wording):
        return False
    if RANK.search(wording):
        return True
    if NOT_A_WISH.search(wording):
        return False
    wording = re.sub(r"\([^()]*\)", "", wording).strip()
    if OPTION.search(wording):
        is_bare_plural = OPTION.fullmatch(wording) and wording.endswith("s")
        return bool(is_bare_plural) or any(pattern.search(wording) for pattern in (CHOICE, WANTING, SCORE))
    rest = re.findall(r"[^\W\d_]+", _FILLERS.sub("", re.sub(rf"\d{_SUFFIX}\b", "", _ORDINAL.sub("", wording))))
    return len(rest) <= 1 and bool(CHOICE.search(wording)) and all(map(CHOICE.search, rest))
