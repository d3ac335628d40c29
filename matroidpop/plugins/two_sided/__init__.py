"""Two-sided markets: popular, dominant and stable matchings under every model."""

from collections.abc import Iterator

from ...hookspecs import Setting, hookimpl
from .market import two_sided
from .solving import solve
from .verifying import verify


@hookimpl
def matroidpop_settings() -> Iterator[Setting]:
    yield Setting(
        "two-sided",
        two_sided,
        ("goal",),
        {"solve": solve, "verify": verify},
        sides=("left", "right"),
        takes_any_mapping=True,
    )
