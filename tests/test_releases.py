"""Whatever a release has offered is still there, and takes the same arguments."""

import json
from importlib import import_module
from pathlib import Path

import pytest
from surface import losses, members, resolve

from matroidpop._moved import MOVED
from matroidpop.core.flow_network import FlowNetwork

RELEASES = sorted(Path(__file__).with_name("stored").iterdir())
#: Scratch fields that no manual named, and that were gone before this comparison began. Nothing may join them.
NEVER_OFFERED = {
    "loading.Reading": "__init__ accounts categories minimums option_details parsed ranked_options",
    "core.preferences.Preferences": "__init__ pool pooled refuse_if_pooled",
}


@pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)
def test_no_member_or_parameter_is_lost(release):
    released = json.loads((release / "surface.json").read_text())
    for path, names in NEVER_OFFERED.items() if release.name in ("1", "4599a21") else ():
        released[path] = {name: taken for name, taken in released[path].items() if name not in names.split()}
    lost = [f"{path}.{loss}" for path in released for loss in losses(released[path], members(resolve(path)))]
    assert not lost, "\n".join(lost)


@pytest.mark.parametrize(
    ("present", "loss"),
    [
        ({}, "is gone"),
        ({"f": ["a"]}, "b is gone"),
        ({"f": ["a", "*b="]}, "b has lost its position"),
        ({"f": ["a", "b"]}, "b is now required"),
        ({"f": ["a", "b=", "*c"]}, "c is now required"),
    ],
)
def test_each_kind_of_loss_is_noticed(present, loss):
    (found,) = losses({"f": ["a", "b="]}, present)
    assert loss in found


@pytest.mark.parametrize("old", MOVED)
def test_a_moved_module_keeps_its_old_name(old):
    assert import_module(f"matroidpop.{old}") is import_module(f"matroidpop.{MOVED[old]}")


def test_the_flows_of_an_independent_set():
    network = FlowNetwork(node=[0, 0, 1], tail=[0, 1], head=[1, 2], capacity=[1, 2], sink=2)
    assert network.flows([0, 2]).tolist() == [1, 2]
