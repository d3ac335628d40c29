"""Reprs, notebook views and pictures."""

from html.parser import HTMLParser

import cases
import pytest
from matplotlib.figure import Figure

import matroidpop as mp
from matroidpop.plugins.matroids import Dual, Graphic, Uniform

ODD = "<b>$x^$</b>&lt;"


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts = set(), []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)

    def handle_data(self, data):
        self.texts.append(data)


def things(name):
    good, bad = (
        mp.house_allocation({name: [name, "y"]}),
        mp.house_allocation(dict.fromkeys([name, "b", "c"], [name, "y", "z"])),
    )
    market, found = mp.two_sided({name: [name]}, {name: [name]}), mp.solve(good, record=True)
    yield from (Graphic({name: (1, 2)}), Dual(Uniform([name], 1)), mp.Matroid.from_rank([name], len), good, market)
    yield from (found, found.certificate, found.named_rounds()[0], mp.solve(bad), mp.closest(bad), mp.solve(market))
    yield from (mp.verify(good, {name: "y"}), mp.verify(market, {name: None}), mp.lottery(bad), mp.house_sets(good))


def test_names_stay_text_in_a_notebook():
    for odd, plain in zip(things(ODD), things("plain")):
        page = Page(odd._repr_html_())
        assert page.tags == Page(plain._repr_html_()).tags and ODD in "".join(page.texts), repr(odd)
        assert "".join(page.texts).count("<b>") == "".join(page.texts).count(ODD)


def test_a_repr_is_one_short_line():
    for thing in things("two\nlines"):
        assert "\n" not in repr(thing) and "0x" not in repr(thing) and len(repr(thing)) < 200
    large = mp.solve(mp.house_allocation({agent: [agent] for agent in range(5000)}))
    for thing in large, large.problem, large.certificate, Uniform(range(5000), 2):
        assert len(repr(thing)) < 200 and len(thing._repr_html_()) < 6000 and "more rows" in thing._repr_html_()


def texts(figure):
    figure._repr_png_()
    return [text.get_text() for text in figure.axes[0].texts]


def test_a_picture_has_the_names_ranks_and_votes():
    problem = mp.house_allocation(dict.fromkeys([ODD, "b", "c"], ["x", "y", "z"]))
    shown = texts(mp.draw(problem, {ODD: "x", "b": "y", "c": "z"}, rival={ODD: "z", "b": "x", "c": "y"}))
    assert {f"{ODD} (-1)", "b (+1)", "c (+1)", "x", "y", "z"} < set(shown)
    assert [shown.count(rank) for rank in "123"] == [3, 3, 3]
    heavy = dict.fromkeys("ab", {"rankings": [["x", "y"]], "weight": 1000})
    certificate = mp.solve(mp.common_base(heavy, Uniform(["x", "y"], 2))).certificate
    assert {"flats 1 to 1,000", "flat 1,001"} < set(texts(mp.draw(certificate)))


@pytest.mark.parametrize("setting", cases.SETTINGS)
@pytest.mark.slow
def test_every_answer_can_be_drawn(setting):
    for seed in range(3):
        problem = mp.load(cases.document(seed, setting, ["single", "multilayer", "uncertain"][seed]))
        result, near = mp.solve(problem), mp.closest(problem)
        verdicts = [mp.verify(problem, near.assignment)] if near.assignment else []
        for subject in problem, result, near, *verdicts, *result.certificates[:1]:
            figure = Figure()
            assert mp.draw(subject, ax=figure.add_subplot()) is figure and figure.axes[0].texts


@pytest.mark.parametrize(
    "call, words",
    [
        (lambda small: mp.draw("ann"), "expected a problem"),
        (lambda small: mp.draw(small, {"ann": "z"}), "'z'"),
        (lambda small: mp.draw(small, rival={"ann": "x"}), "no solution to draw"),
        (lambda small: mp.draw(small, ax=3), "Axes"),
        (lambda small: mp.draw(mp.house_allocation({agent: [1] for agent in range(61)})), "up to 60"),
    ],
)
def test_what_cannot_be_drawn_is_refused(call, words):
    with pytest.raises(mp.InputError, match=words):
        call(mp.house_allocation({"ann": ["x"]}))


def test_a_picture_shows_every_profile():
    problem = mp.house_allocation({"a": {"rankings": [["x", "y", "z"], [["x", "y", "z"]]]}}, model="multilayer")
    shown = texts(mp.draw(problem))
    assert {"profile 1", "profile 2"} < set(shown) and [shown.count(rank) for rank in "123"] == [4, 1, 1]
    market = mp.two_sided({"a": ["x"], "b": ["x"]}, {"x": {"rankings": [["a", "b"], ["b", "a"]]}}, model="uncertain")
    assert "profile 2" in texts(mp.draw(market))


def test_a_common_base_of_a_graph_shows_the_graph():
    graph = Graphic({"e": ("u", "v"), "f": ("u", "v"), "g": ("v", "w"), "loop": ("w", "w"), "far": (1, 2)})
    shown = texts(mp.draw(mp.solve(mp.common_base({"ann": ["e", "f"], "bob": ["g", "loop"]}, graph))))
    assert {"u", "v", "w", "e: ann", "f", "g: bob", "loop", "far"} < set(shown)
