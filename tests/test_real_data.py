"""Known answers on public data. CONTRIBUTING.md says where the files come from."""

import pytest

import matroidpop as mp

BREAKFAST = " ".join(f"preflib-old/00035-0000000{i}.soc" for i in range(1, 7))
WPI = "wpi/{0}/student_preference.csv --capacities wpi/{0}/project_capacity.csv"
UCL = "ucl-ihi/student_preferences.csv --capacities ucl-ihi/project_capacities.csv"
CORNELL = "cornell/fws_f09_ballots.csv --capacity "
TRUST = " --setting branching --layout long --better higher"
ROBUST = "preflib/00038-00000001.soi --model robust --swaps 1"

#: The arguments, and the size of the largest popular solution: None if there is none, 0 if not known.
ANSWERS = [
    *((f"preflib/00038-0000000{i}.soi", size) for i, size in enumerate([35, 36, 32, 34, 31, 38], 1)),
    *((f"preflib/00038-0000000{i}.soi --groups preflib/00038-0000000{i}.dat", 0) for i in (4, 5, 6)),
    ("preflib-old/00038-00000004.soi", 34),
    ("preflib-old/00038-00000004.soi --groups preflib/00038-00000004.dat", 0),
    (ROBUST, None),
    ("preflib/00009-00000001.soc --capacity 17", None),
    ("preflib/00009-00000001.soc --capacity 30", 146),
    ("preflib/00037-00000001.cat --top 2", 201),
    ("preflib/00037-00000003.cat --top 2", 524),
    ("preflib/00037-00000003.cat", None),
    ("preflib/00037-00000003.csv --layout long --scale yes,maybe", 524),
    (WPI.format("2017-2018"), 928),
    (WPI.format("2019-2020"), 1126),
    *((CORNELL + capacity, None) for capacity in ("16", "18", "20")),
    (CORNELL + "24", 2886),
    (UCL, None),
    (BREAKFAST + " --capacity 3 --model aggregate", 0),
    (BREAKFAST + " --capacity 5 --model uncertain", None),
]


@pytest.mark.parametrize(("everyone", "places"), [(False, 50), (True, 289)])
def test_the_fewest_places_for_cornell(data, everyone, places):
    result = mp.expand(mp.load(data / "cornell/fws_f09_ballots.csv", capacity=16), everyone)
    assert sum(result.added.values()) == places and result.optimal and result.check()


@pytest.fixture
def run(cli, data, monkeypatch):
    monkeypatch.chdir(data)
    return lambda command: cli(*command.split(), "--json")


@pytest.mark.parametrize(("arguments", "largest"), ANSWERS)
@pytest.mark.slow
def test_known_answers(run, arguments, largest):
    done = run(f"solve {arguments} --largest")
    assert (done.status, done.json()["status"]) == ((1, "none") if largest is None else (0, "found"))
    assert largest is not None or "The refutation is checked." in done.err
    if largest:
        assert sum(option is not None for option in done.json()["assignment"].values()) == largest


@pytest.mark.parametrize(("name", "agents"), [("soc-sign-bitcoinalpha.csv.gz", 3783), ("out.advogato", 6539)])
@pytest.mark.slow
def test_trust_networks(run, tmp_path, name, agents):
    assert len(run(f"solve trust/{name}{TRUST} -o {tmp_path}/out.csv").json()["assignment"]) == agents
    assert run(f"verify trust/{name}{TRUST} --solution {tmp_path}/out.csv").json()["holds"]


@pytest.mark.parametrize(
    ("arguments", "margin"), [(UCL, 1), (ROBUST, 18), (BREAKFAST + " --capacity 5 --model uncertain", 42)]
)
@pytest.mark.slow
def test_least_margins(run, arguments, margin):
    answer = run(f"closest {arguments} --time-limit 300").json()
    assert answer["margin"] == answer["lower_bound"] == margin


def test_old_and_current_formats_agree(data):
    for old, new in ("00038-00000004.soi", "00038-00000004.soi"), ("00039-00000001.toi", "00039-00000001.cat"):
        ballots = [
            mp.load(path).to_dict()["agents"].values() for path in (data / "preflib-old" / old, data / "preflib" / new)
        ]
        assert sorted(map(repr, ballots[0])) == sorted(map(repr, ballots[1]))


@pytest.mark.parametrize(
    ("name", "sizes"),
    [
        ("hrlq_m6", [3, 4, 4, 4]),
        ("P_mat_level_up", [6, 6, 6, 6]),
        ("many_many_promotion", [3, 3, 3, 3]),
        ("mp_lq", [4, 4, 4, 4]),
        ("yokoi_diff_R_H", [4, 4, 4, 4]),
    ],
)
def test_graphmatching_samples(data, name, sizes):
    path = data / "graphmatching" / f"{name}.txt"
    problems = [*(mp.load(path, goal=goal, minimums=0) for goal in ("stable", "popular", "maximum")), mp.load(path)]
    results = [mp.solve(problem, largest=problem.goal == "popular") for problem in problems]
    assert [result.size for result in results] == sizes and all(result.check() for result in results)


@pytest.mark.parametrize(
    ("year", "stable", "everyone"), [("2017-2018", (868, 876), 928), ("2019-2020", (1005, 1015), 1126)]
)
@pytest.mark.slow
def test_wpi_as_a_market(data, year, stable, everyone):
    """The sizes depend on the lottery, and some seeds fall just outside these."""
    folder = data / "wpi" / year
    tables = [folder / "student_preference.csv", folder / "project_preference.csv"]
    document = mp.load(tables, setting="two-sided", capacities=folder / "project_capacity.csv", break_ties=3).to_dict()
    results = [mp.solve(mp.load(document, goal=goal)) for goal in ("stable", "popular", "maximum")]
    assert stable[0] <= results[0].size <= stable[1] and results[1].size == results[2].size == everyone
    assert all(result.check() and mp.verify(result.problem, result.assignment).holds for result in results)
