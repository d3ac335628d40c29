"""Margin builders: the five models, and the forms in which one agent's votes can be written."""

from collections.abc import Iterator

from ...hookspecs import Key, Model, PreferenceForm, hookimpl
from . import forms, models


@hookimpl
def matroidpop_margin_builders() -> Iterator[Model | PreferenceForm]:
    yield Model("single", models.single, takes_profiles=False, compares_ranks=True)
    yield Model("aggregate", models.aggregate, compares_ranks=True)
    yield Model("multilayer", models.multilayer, has_lotteries=False, compares_ranks=True)
    yield Model(
        "uncertain",
        models.uncertain,
        witness=models.keenest_ranking,
        has_lotteries=False,
        draws_rankings=True,
        compares_ranks=True,
    )
    yield Model(
        "robust",
        models.robust,
        keys=(Key("swaps", "for the model robust: the swaps that each ranking may undergo", "K"),),
        witness=models.swapped_ranking,
        takes_profiles=False,
        has_lotteries=False,
    )
    yield PreferenceForm("prefers", forms.partial_order)
    yield PreferenceForm("margins", forms.table)
    yield PreferenceForm("vote", forms.function)
