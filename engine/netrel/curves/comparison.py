"""Which of two networks is more reliable, and where that changes. Source: Yu, §3."""

from itertools import pairwise
from typing import Any

import numpy as np

from netrel import methods
from netrel.approximations.bracketing import root_between
from netrel.arrays import Floats, Integers
from netrel.curves.curve import AVAILABILITIES, Curve, CurvePoints, common_grid, exactly
from netrel.curves.description import summarise
from netrel.curves.selection import best_curve
from netrel.network import as_network
from netrel.options import Options
from netrel.polynomials.roots import difference
from netrel.problem import Problem
from netrel.problem.topology import CurveModel, component_labels, curve_problem
from netrel.results.comparison import ComparedCurves, ComparedNetwork, Comparison
from netrel.results.estimate import Measure
from netrel.runner import Runner

ROUNDING = 1e-10
"""Curves that differ by less than this share count as equal."""


def compare(
    first: Any,
    second: Any,
    *,
    runner: Runner | None = None,
    first_options: Options | None = None,
    second_options: Options | None = None,
    **options: Any,
) -> Comparison:
    """Both networks' link and node curves, and where they cross.

    The options are those of `netrel.analyze`. They override any that one network has of its own.
    """
    runner = runner or Runner()
    networks = [as_network(first), as_network(second)]
    typed = Options.of(**options)
    overrides = {name: getattr(typed, name) for name in typed.model_fields_set}
    chosen = [(own or typed).model_copy(update=overrides) for own in (first_options, second_options)]
    problems = list(map(curve_problem, networks, chosen))
    target = chosen[0].target_reliability

    def curves(model: CurveModel) -> ComparedCurves:
        runner.report(f"Computing the {model} curves")
        one, other = (
            best_curve(problem, model, own, runner) for problem, own in zip(problems, chosen, strict=True)
        )
        found, lead, has_all = _crossings(one, other)
        return ComparedCurves(
            first=summarise(one, target),
            second=summarise(other, target),
            crossings=tuple(found),
            has_all_crossings=has_all,
            better_near_one="first" if lead > 0 else "second" if lead < 0 else None,
        )

    sides, warnings = [], []
    for place, network, problem, own in zip(("first", "second"), networks, problems, chosen, strict=True):
        as_it_is = Problem.of(network, own)
        warnings += [
            f"In the {place} network: {text}"
            for text in (*network.notices, *(one.text for one in as_it_is.assumed.notices))
        ]
        sides.append(
            ComparedNetwork(
                name=network.name,
                node_count=network.node_count,
                link_count=network.link_count,
                combined=methods.estimate(as_it_is, own, runner),
            )
        )
        if problem.terminals is None and component_labels(problem.link_ends, problem.node_count).any():
            warnings.append(f"The {place} network is disconnected, so its link reliability is 0 throughout.")
    if chosen[0].terminals != chosen[1].terminals:
        warnings.append("The two networks have different terminals, and each curve uses its own.")
    return Comparison(
        first=sides[0],
        second=sides[1],
        availabilities=AVAILABILITIES,
        target_reliability=target,
        link=curves("link"),
        node=curves("node"),
        warnings=tuple(warnings),
    )


def _crossings(first: Curve, second: Curve) -> tuple[list[Measure], int, bool]:
    """The crossings, a number that is positive if the first curve ends above, and whether none is missed."""
    one, other = getattr(first, "polynomial", None), getattr(second, "polynomial", None)
    if one and other:
        gaps = difference(one.working_sets, other.working_sets)
        return list(map(exactly, one.crossings(other))), next(filter(None, reversed(gaps)), 0), True

    is_exact = first.method == second.method == "exact"
    grid = common_grid(first, second)
    leads = _certain_lead(first.at(grid), second.at(grid), is_exact)
    grid, leads = grid[leads != 0].tolist(), leads[leads != 0].tolist()
    found = []
    for (low, before), (high, after) in pairwise(zip(grid, leads, strict=True)):
        if before != after:
            at = root_between(lambda p: float(_lead(first.at(p), second.at(p))[0]), low, high, 1e-14)
            found.append(exactly(at) if is_exact else Measure(value=at, low=low, high=high, method="sampled"))
    return found, leads[-1] if leads else 0, False


def _lead(first: CurvePoints, second: CurvePoints) -> Floats:
    """R₁ − R₂, from whichever of reliability and unreliability is small and so has kept its digits."""
    return np.where(
        first.unreliability < 0.5,
        second.unreliability - first.unreliability,
        first.reliability - second.reliability,
    )


def _certain_lead(first: CurvePoints, second: CurvePoints, is_exact: bool) -> Integers:
    """1 where the first is more reliable beyond doubt, −1 where the second is, and 0 elsewhere."""
    if is_exact:
        lead = _lead(first, second)
        doubt = ROUNDING * np.minimum(first.reliability, first.unreliability) + 1e-290
        return np.where(np.abs(lead) > doubt, np.sign(lead), 0).astype(np.int64)
    above = first.unreliability_high * (1 + ROUNDING) < second.unreliability_low
    below = second.unreliability_high * (1 + ROUNDING) < first.unreliability_low
    return above.astype(np.int64) - below
