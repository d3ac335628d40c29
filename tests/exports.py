"""Random preferences, written as each survey tool exports them, among random other questions."""

import csv
import io
import json
import random
import re
from dataclasses import dataclass, field

TOPICS = (
    "Robots|Maps|Music|Café culture|Deep Sea|Big Data|Data Ethics|Open Source|Number Theory|Stone Age|Star Wars|"
    "Student Radio|Time Travel|Chess|Pottery|C++|First Aid|Year of the Dragon|Child Psychology|Lab - Monday|Yoga [am]"
).split("|")
GIVEN = "Ada Bo Cleo Dev Eli Fay Gus Hana Ivo Jun Kai Lea Milo Noor Oli Pia Quin Rui Sol Tara Uma Vik Wen Zoë".split()
FAMILY = "Abara Berg Cruz Dahl Endo Faro Gill Hale Ito Joshi Kerr Lund Mora Nagy Okoro Park".split()
DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri"]
RANKING = [
    *("Rank the topics", "Please rank these workshops", "Put these in order of preference", "Your preference"),
    *("Order the projects, best first", "Which courses do you want?", "Seminars", "Rank your top 3 - best first"),
]
LISTING = [*RANKING[:6], "Workshops you want", "Choices", "Topics", "What shall it be?"]
NUMBERED = ["Choice {n}", "choice{n}", "{th} choice", "Preference {n}", "Voeu {n}", "{n}. Wahl", "pref_{n}"]
NUMBERED += ["Your {word} choice", "Project {n}", "Rank {n}", "Choice {n} (2026)", "Your choices [{th} choice]"]
NAME = ["Name", "Full name", "Your name", "Student", "What is your name?", "Participant", "Student name"]
SMALL_NUMBERS = "Year", "School year", "Year of study", "Which year are you in?", "GPA"
SCRIPTS = [
    "абвгдежзиклмнопрстуфхцчшщэ",
    "あいうえおかきくけこさしすせそたちつてとなにぬねのは",
    "qzxjkvwyhgbdfmplrtnscuoiea",
]
WORDS = ["first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth"]


@dataclass
class Case:
    rng: random.Random
    people: list  # (given, family)
    options: list
    rankings: list  # per person, its ties, best first
    header: list = field(default_factory=list)
    rows: list = field(default_factory=list)
    reading: dict = field(default_factory=dict)  # what the file cannot say, and its user must
    labels: list = field(default_factory=list)  # further right ways to name the people
    agent_heading: tuple = ()  # in a long table
    endings: list = field(default_factory=list)  # delimiters and ends of rows, if not the usual ones

    @property
    def names(self):
        return [f"{given} {family}" for given, family in self.people]

    @property
    def emails(self):
        return [f"u{number}@example.org" for number in range(len(self.people))]

    def each(self, cell):
        return [cell() for _ in self.people]

    def text(self):
        out = io.StringIO()
        delimiter, end = self.rng.choice(self.endings or [(mark, "\r\n") for mark in ",,,;\t"])
        csv.writer(out, delimiter=delimiter, lineterminator=end).writerows([*self.header, *self.rows])
        return out.getvalue()

    def is_read_as(self, agents):
        expected = [[sorted(tie) for tie in ranking] for ranking in self.rankings]
        found = {a: [sorted(tie) if isinstance(tie, list) else [tie] for tie in own] for a, own in agents.items()}
        return any(found == dict(zip(labels, expected)) and len(found) == len(labels) for labels in self.all_labels)

    def has_the_rankings_of(self, agents):
        """Whether each person's ranking is there, under whatever name. An option may keep a part of its question."""
        known = {option for ranking in self.rankings for tie in ranking for option in tie}

        def spelt(name):
            return next((option for option in known if name.endswith(f" - {option}")), name)

        found = [
            [sorted(map(spelt, tie if isinstance(tie, list) else [tie])) for tie in own] for own in agents.values()
        ]
        return sorted(found) == sorted([sorted(tie) for tie in ranking] for ranking in self.rankings)

    @property
    def all_labels(self):
        return [self.names, self.emails, *self.labels]


def ordinal(number):
    return f"{number}{['st', 'nd', 'rd', 'th'][min(number, 4) - 1]}"


def in_another_language(case):
    """Respell the headings letter by letter in another script. Names of options, digits and punctuation stay.

    What only a word could tell is given by the order of the columns, as people do: a long table starts with its agents,
    and a choice that is numbered in words gets a digit. Small numbers beside a bare grid keep their known heading.
    """
    if case.agent_heading:
        order = sorted(range(len(case.header[0])), key=lambda at: case.header[0][at] not in case.agent_heading)
        case.header, case.rows = ([[row[at] for at in order] for row in rows] for rows in (case.header, case.rows))
    for number, word in enumerate(WORDS, 1):
        case.header = [
            [heading.replace(f"{word} choice", f"{number}. choice") for heading in row] for row in case.header
        ]
    letters = case.rng.choice(SCRIPTS)
    is_bare_grid = bool(case.header) and set(case.options) <= set(case.header[0])
    kept = [*case.options, *(SMALL_NUMBERS if is_bare_grid else ())]
    kept = "|".join(map(re.escape, sorted(kept, key=len, reverse=True)))

    def respelt(match):
        return match[0] if match[1] else letters[ord(match[0].lower()) % len(letters)]

    pattern = re.compile(rf"(\b(?:{kept})(?!\w)|\{{.*\}})|[^\W\d_]")
    case.header = [[pattern.sub(respelt, heading) for heading in row] for row in case.header]


def draw(seed):
    rng = random.Random(seed)
    count = rng.choice([3, 4, 5, 6, 8, 12, 20, 40])
    people = rng.sample([(given, family) for given in GIVEN for family in FAMILY], count)
    size, style = rng.randint(3, 8), rng.random()
    options = rng.sample(TOPICS, size) if style < 0.7 else [f"{rng.choice('ABP')}{n}" for n in range(1, size + 1)]
    options = [str(n) for n in rng.sample(range(101, 400), size)] if style > 0.92 else options
    length = rng.randint(2, size)
    lengths = [length if rng.random() < 0.8 else rng.randint(1, length) for _ in people]
    case = Case(rng, people, options, [[[option] for option in rng.sample(options, own)] for own in lengths])
    shape = rng.choice(SHAPES)
    shape(case)
    return shape.__name__, case


# A question is its text and its parts; a part is its name ("" if there is only one) and a cell per person.


def other_questions(case, *, grids=True):
    rng, pick = case.rng, lambda *answers: case.each(lambda: case.rng.choice(answers))
    remarks = ["", "", "", "Thanks!", "No, thanks", "I would like to be with my friends, if that is possible", "5"]
    single = {
        rng.choice(["Year", "School year", "Year of study", "Which year are you in?"]): pick(*"1234"),
        rng.choice(["Class", "Form", "Tutor group", "Kohorte"]): pick("7a", "7b", "Senior", "Junior"),
        rng.choice(["Age", "How old are you?", "Lebensjahre"]): pick(*map(str, range(18, 26))),
        "GPA": case.each(lambda: f"{rng.uniform(2, 4):.2f}"),
        rng.choice(["Comments", "Anything else?", "Why these?"]): pick(*remarks),
        rng.choice(["I agree to the terms", "Consent", "Confirmed"]): pick("Yes"),
        rng.choice(["Do you need a laptop?", "Have you been before?"]): pick("Yes", "No"),
        "Will you stay for lunch?": pick("Yes", "No"),
        rng.choice(["Preferred pronouns", "T-shirt size", "Preferred contact"]): pick("one", "other", "either"),
        "Phone number": case.each(lambda: f"0{rng.randrange(10**9, 10**10)}"),
        rng.choice(["Dietary preferences", "Which days are you free?", "Hobbies"]): case.each(
            lambda: ", ".join(day for day in DAYS if rng.random() < 0.4)
        ),
        "Name of your supervisor": pick("Dr Vale", "Dr Wolf", "Prof Young"),
        "Previous project": pick("", *case.options),
        "Backup contact": case.each(lambda: f"{rng.choice(GIVEN)} {rng.choice(FAMILY)}son"),
    }
    found = [(text, [("", cells)]) for text, cells in single.items()]
    if grids:
        agreeing = "Agree", "Neutral", "Disagree"
        found += [
            ("How confident are you", [(skill, pick(*"12345")) for skill in ("Python", "Writing", "Maths")]),
            ("How far do you agree", [(claim, pick(*agreeing)) for claim in ("I work alone", "I plan ahead")]),
            ("Teammates", [(f"Mate {n}", pick("", *case.names)) for n in (1, 2)]),
        ]
    return rng.sample(found, rng.choice([0, 1, 1, 2, 2, 3, 4]))


def ranks(case, spell=str):
    places = [{option: n for n, tie in enumerate(own, 1) for option in tie} for own in case.rankings]
    return [(option, [spell(own[option]) if option in own else "" for own in places]) for option in case.options]


def by_place(case):
    longest = max(map(len, case.rankings))
    return [[own[place][0] if place < len(own) else "" for own in case.rankings] for place in range(longest)]


def grid(case):
    rng, text = case.rng, case.rng.choice(RANKING)
    if rng.random() < 0.3:
        return text, ranks(case, rng.choice([ordinal, lambda n: f"{ordinal(n)} choice", "Choice {}".format]))
    if rng.random() < 0.5:
        case.reading["better"] = "lower"
    elif "ank" not in text and "rder" not in text:
        text += " (1 = best)"
    return text, ranks(case)


def scores(case):
    rng, rows = case.rng, [{option: case.rng.randint(0, 5) for option in case.options} for _ in case.people]
    case.rankings = [[tie for score in range(5, 0, -1) if (tie := [o for o in row if row[o] == score])] for row in rows]
    spell = str
    if rng.random() < 0.3:
        grades = ["no way", "bad", "meh", "fine", "good", "great"]
        spell, case.reading["scale"] = grades.__getitem__, grades[:0:-1]
    else:
        case.reading["better"] = "higher"
    text = rng.choice(["Rate the projects", "How much do you want each topic?", "Your interest in the courses"])
    return text, [(option, [spell(row[option]) for row in rows]) for option in case.options]


def numbered(case):
    form, columns = case.rng.choice(NUMBERED), by_place(case)
    headings = [form.format(n=n, th=ordinal(n), word=WORDS[n - 1]) for n in range(1, len(columns) + 1)]
    if form.startswith("Project") and case.options[0].isdecimal():
        case.reading["layout"] = "choices"
    return [(heading, [("", cells)]) for heading, cells in zip(headings, columns)]


def listed(case, separator, end=""):
    cells = [separator.join(tie[0] for tie in own) + end for own in case.rankings]
    return case.rng.choice(LISTING), [("", cells)]


def ticked(case, separator):
    case.rankings = [[[o for o in case.options if [o] in own]] for own in case.rankings]
    text = case.rng.choice(["Tick the workshops you want", "Which topics? Select all that apply", "Workshops you want"])
    if text == "Workshops you want" and len(case.people) < 12:
        case.reading["lists"] = "tied"  # a few lists in the boxes' order could as well be rankings
    return text, [("", [separator.join(own[0]) for own in case.rankings])]


def times(case, form="2026-09-{:02} 10:{:02}:00"):
    return case.each(lambda: form.format(case.rng.randint(10, 28), case.rng.randint(0, 59)))


def serials(case, first=1):
    case.labels.append(numbers := [str(first + number) for number in range(len(case.people))])
    return numbers


def identity(case):
    if case.rng.random() < 0.2:
        return [
            (heading, [("", list(cells))]) for heading, cells in zip(("First name", "Last name"), zip(*case.people))
        ]
    return [(case.rng.choice(NAME), [("", case.names)])]


def mixed(case, *questions, grids=True):
    questions = [*questions, *other_questions(case, grids=grids)]
    case.rng.shuffle(questions)
    return questions


def lay_out(case, columns):
    """`columns` are pairs of headings, one per header row, and cells."""
    case.header = [list(row) for row in zip(*(headings for headings, _ in columns))]
    case.rows = [list(row) for row in zip(*(cells for _, cells in columns))]


def flat(questions, form="{} [{}]"):
    return [([form.format(text, part) if part else text], cells) for text, parts in questions for part, cells in parts]


def spreadsheet(case):
    rng = case.rng
    if rng.random() < 0.5:
        own = numbered(case)
    elif rng.random() < 0.5:
        own, case.reading["better"] = [(option, [("", cells)]) for option, cells in ranks(case)], "lower"
    else:
        own = [(option, [("", cells)]) for option, cells in scores(case)[1]]
    lay_out(case, flat([*identity(case), *mixed(case, *own, grids=False)]))


def google_forms(case):
    rng, separator = case.rng, case.rng.choice([", ", ";"])
    own = rng.choice([grid, grid, scores, numbered, lambda c: listed(c, separator), lambda c: ticked(c, separator)])(
        case
    )
    first = [(["Timestamp"], times(case, "2026/09/{:02} 10:{:02}:00"))]
    first += [(["Email Address"], case.emails)] * (rng.random() < 0.5)
    lay_out(case, first + flat(mixed(case, *identity(case), *(own if isinstance(own, list) else [own]))))


def microsoft_forms(case):
    anonymous, blank = case.rng.random() < 0.4, case.each(str)
    first = {
        "ID": serials(case),
        "Start time": times(case, "9/{}/26 10:{:02}:00"),
        "Completion time": times(case, "9/{}/26 11:{:02}:00"),
        "Email": case.each(lambda: "anonymous") if anonymous else case.emails,
        "Name": blank if anonymous else case.names,
        "Last modified time": blank,
    }
    if case.rng.random() < 0.7:
        case.rankings = [[[o] for o in case.rng.sample(case.options, len(case.options))] for _ in case.people]
    questions = mixed(case, listed(case, ";", ";"), *[("Your name", [("", case.names)])] * anonymous, grids=False)
    lay_out(case, [([heading], cells) for heading, cells in first.items()] + flat(questions))


def qualtrics(case):
    first = {
        "Start Date": times(case),
        "End Date": times(case),
        "Response Type": case.each(lambda: "IP Address"),
        "IP Address": case.each(lambda: f"192.0.2.{case.rng.randrange(256)}"),
        "Progress": case.each(lambda: "100"),
        "Duration (in seconds)": case.each(lambda: str(case.rng.randint(20, 900))),
        "Finished": case.each(lambda: "True"),
        "Response ID": case.each(lambda: f"R_{case.rng.getrandbits(48):x}"),
        "Recipient Last Name": case.each(str),
        "Location Latitude": case.each(lambda: f"{case.rng.uniform(40, 50):.4f}"),
        "Distribution Channel": case.each(lambda: "anonymous"),
        "User Language": case.each(lambda: "EN"),
    }
    columns = [([text.replace(" ", ""), text], cells) for text, cells in first.items()]
    own = case.rng.choice([grid, grid, scores, lambda c: ticked(c, ",")])(case)
    for number, (text, parts) in enumerate(mixed(case, *identity(case), own), 1):
        for n, (part, cells) in enumerate(parts, 1):
            columns.append(([f"Q{number}_{n}", f"{text} - {part}"] if part else [f"Q{number}", text], cells))
    ids = ['{"ImportId":"QID"}'] * (case.rng.random() < 0.7)
    lay_out(case, [(headings + ids, cells) for headings, cells in columns])


def survey_monkey(case):
    def boxes(case):
        text, _ = ticked(case, "")
        case.reading.pop("lists", None)
        return text, [(o, [o if o in own[0] else "" for own in case.rankings]) for o in case.options]

    first = {"Respondent ID": serials(case, 11_000_000_001), "Collector ID": case.each(lambda: "402000001")}
    first |= {"Start Date": times(case), "End Date": times(case), "Email Address": case.each(str)}
    columns = [([text, ""], cells) for text, cells in first.items()]
    for text, parts in mixed(case, *identity(case), case.rng.choice([grid, grid, scores, boxes])(case)):
        filler = case.rng.choice(["Response", "Open-Ended Response"])
        columns += [(["" if n else text, part or filler], cells) for n, (part, cells) in enumerate(parts)]
    lay_out(case, columns)


def lime_survey(case):
    def ranking(case):
        return case.rng.choice(RANKING), [(f"Rank {n}", cells) for n, cells in enumerate(by_place(case), 1)]

    coded = case.rng.random() < 0.3
    headings = (
        "id,submitdate,lastpage,startlanguage,seed"
        if coded
        else "Response ID,Date submitted,Last page,Start language,Seed"
    )
    seeds = case.each(lambda: str(case.rng.getrandbits(31)))
    first = serials(case), times(case), case.each(lambda: "1"), case.each(lambda: "en"), seeds
    questions = mixed(case, *identity(case), case.rng.choice([ranking, ranking, grid, scores])(case))
    lay_out(case, [([heading], cells) for heading, cells in zip(headings.split(","), first)] + flat(questions))


def moodle(case):
    case.labels.append(logins := [f"u{number}" for number in range(len(case.people))])
    first = {"ID": serials(case, 31), "Username": logins} | dict(zip(("First name", "Last name"), zip(*case.people)))
    columns = [([heading], cells) for heading, cells in first.items()]
    columns += [(["Email address"], case.emails)] * (case.rng.random() < 0.5)
    for option, cells in ranks(case):
        columns.append(([option], [cell and str(len(case.options) + 1 - int(cell)) for cell in cells]))
        columns.append(([f"{option} - Text"], [f"{cell}. Choice" if cell else "Unrated" for cell in cells]))
        columns.append(([f"{option} - Allocation"], case.each(lambda: case.rng.choice(["Yes", "No"]))))
    lay_out(case, columns)


def with_namesakes(case):
    if case.rng.random() < 0.4:
        case.people[-1] = case.people[0]


def long_rows(case, header, rows):
    case.agent_heading = (*NAME, "member name", "email")
    order = case.rng.sample(range(len(header)), len(header)) if case.rng.random() < 0.5 else range(len(header))
    if case.rng.random() < 0.5:
        case.rng.shuffle(rows)
    case.header, case.rows = [[header[at] for at in order]], [[row[at] for at in order] for row in rows]


def easychair(case):
    with_namesakes(case)
    case.options, rows = [str(n) for n in range(1, len(case.options) + 1)], []
    case.reading["scale"], case.rankings = ["yes", "maybe"], []
    for number, name in zip(serials(case), case.names):
        papers = case.rng.sample(case.options, case.rng.randint(2, len(case.options)))
        bids = {paper: case.rng.choice(["yes", "maybe", "no", "conflict"]) for paper in papers}
        rows += [[number, name, paper, bid] for paper, bid in bids.items()]
        case.rankings.append([tie for grade in ("yes", "maybe") if (tie := [p for p in bids if bids[p] == grade])])
    long_rows(case, ["member #", "member name", "submission #", "bid"], rows)


def hotcrp(case):
    with_namesakes(case)
    rng, titles, rows, case.rankings = case.rng, dict(enumerate(case.options, 1)), [], []
    for person, email in zip(case.people, case.emails):
        liked = {}
        for paper in rng.sample(list(titles), rng.randint(2, len(titles))):
            preference, conflict = rng.choice([-100, -5, 0, 1, 2, 3, 10, 20]), rng.random() < 0.1
            rows.append(
                [paper, titles[paper], *person, email, preference or "", rng.randint(-4, 8), "conflict" * conflict]
            )
            if preference > 0 and not conflict:
                liked.setdefault(preference, []).append(str(paper))
        case.rankings.append([liked[preference] for preference in sorted(liked, reverse=True)])
    names = rng.choice([["first", "last"], ["given_name", "family_name"]])
    long_rows(case, ["paper", "title", *names, "email", "preference", "topic_score", "conflict"], rows)


def database(case):
    rng, others = case.rng, flat(other_questions(case, grids=False))
    header = [
        rng.choice(NAME[:4]),
        rng.choice(["project", "Course", "option", "Thema"]),
        rng.choice(["rank", "Position"]),
    ]
    rows = [
        [name, tie[0], place, *(cells[person] for _, cells in others)]
        for person, (name, own) in enumerate(zip(case.names, case.rankings))
        for place, tie in enumerate(own, 1)
    ]
    header += [heading for (heading,), _ in others]
    if rng.random() < 0.3:
        header, rows = ["id", *header], [[number, *row] for number, row in enumerate(rows, 1)]
    long_rows(case, header, rows)


def without_header(case):
    """Names and their choices, perhaps beside a count, a score or a status."""
    rng, columns = case.rng, by_place(case)
    extra = rng.choice([None, case.each(lambda: str(rng.randint(1, 40))), [str(len(r)) for r in case.rankings]])
    if case.options[0].isdecimal():
        extra, case.reading["layout"] = None, "choices"
    columns = [case.names, *rng.choice([[extra, *columns], [*columns, extra]] if extra else [columns])]
    if rng.random() < 0.3:
        columns, case.reading["agent_column"] = [rng.choice([case.each(lambda: "ok"), serials(case)]), *columns], "2"
    case.rows, case.reading["header_rows"] = [list(row) for row in zip(*columns)], 0


def printed_by_a_program(case):
    rng = case.rng
    if rng.random() < 0.3:
        number = {option: str(at) for at, option in enumerate(case.options)}
        case.options = list(number.values())
        case.rankings = [[[option] for option in rng.sample(case.options, len(case.options))] for _ in range(8)]
        case.people = [(given, FAMILY[0]) for given in GIVEN[:8]]
        case.rankings[:2] = [[[option] for option in case.options]] * 2
    spell = rng.choice([repr, json.dumps, lambda ranking: f"[{', '.join(ranking)}]"])
    cells = [spell([tie[0] for tie in ranking]) for ranking in case.rankings]
    lay_out(case, flat([*identity(case), ("Choices", [("", cells)])]))
    case.reading |= {"lists": "ranked"} if max(map(len, case.rankings)) == 1 else {}


def written_by_r(case):
    lay_out(
        case, [([""], case.names), *(([option], [cell or "NA" for cell in cells]) for option, cells in ranks(case))]
    )
    case.header, case.reading["better"] = [case.header[0][1:]], "lower"


def ending_in_semicolons(case):
    lay_out(case, flat([*identity(case), *numbered(case)]))
    case.endings = [(",", ";\r\n"), ("\t", ";\n")]


def two_header_rows(case):
    filler, case.reading["better"] = case.rng.choice(["", "?", "-"]), "lower"
    first = [(["Start Date", filler], times(case)), (["Name", filler], case.names)]
    question = [(["" if at else "Rank them", option], cells) for at, (option, cells) in enumerate(ranks(case))]
    lay_out(case, first + question)


def wide_database(case):
    database(case)
    case.header[0] += [f"feature {letter}{letter}" for letter in "abcdefghijklmnopqrstuvwxyz"]
    case.rows = [[*row, *(case.rng.randint(0, 9) for _ in range(26))] for row in case.rows]


def anonymised_export(case):
    case.labels.append(ids := case.each(lambda: f"R_{case.rng.getrandbits(48):x}"))
    first = {"Status": case.each(lambda: "0"), "Progress": case.each(lambda: "100"), "ResponseId": ids}
    lay_out(case, [([heading], cells) for heading, cells in first.items()] + flat([grid(case)]))


SHAPES = [spreadsheet, spreadsheet, google_forms, google_forms, microsoft_forms, qualtrics, survey_monkey]
SHAPES += [lime_survey, moodle, easychair, hotcrp, database]
SHAPES += [without_header, printed_by_a_program, written_by_r, ending_in_semicolons, two_header_rows]
SHAPES += [wide_database, anonymised_export]
