"""What every kind of run shares of the verdict."""

from __future__ import annotations

from collections.abc import Mapping

from .._calls import core_names
from .._errors import warn
from .._gof import lib
from .._models.base import Model
from .._results.report import listed, statistic_text

#: In the order of GOF_EFFECT_*. A result has the first two as fields of its own.
EFFECTS = tuple(core_names(lib.gof_effect_name))


def warn_of_levels(
    levels: Mapping[str, float], model: Model, *, covered: bool, where: str = "here"
) -> None:
    """Warn of the unreliable statistics, given their levels. `covered` is whether the overall
    test had to keep them."""
    if not levels:
        return
    names = listed([statistic_text(name) for name in levels])
    one = len(levels) == 1
    overall = "so is the overall P-value" if covered else "the overall P-value leaves {} out"
    remedy = (
        f"test with conditional=True, which holds {model._held} fixed"
        if model._held
        else "merge bins, fit fewer parameters or collect more draws"
    )
    warn(
        f"{names} {'is' if one else 'are'} unreliable {where}, and "
        f"{overall.format('it' if one else 'them')}: with so much fitted to so few draws, a true "
        f"model is rejected about {min(*levels.values(), 0.9):.0%} of the time or more "
        f"at the 5% level; for a test that holds its level, {remedy}"
    )
