"""The curves, connectivity and approximations that are part of every analysis."""

import math
from typing import Any, get_args

import numpy as np

from netrel import approximations
from netrel.connectivity import algebraic_connectivity
from netrel.connectivity.cuts import CutFinder
from netrel.curves.anchors import anchored, nearest_availability
from netrel.curves.binomial import BinomialCurve
from netrel.curves.curve import AVAILABILITIES, Curve
from netrel.curves.deletion import sampled_curve
from netrel.curves.selection import exact_curve
from netrel.errors import TooLargeError
from netrel.options import Options
from netrel.problem import Problem
from netrel.problem.topology import CurveModel, component_labels
from netrel.results.curves import ApproximateCurve, Approximations, Connectivity, Curves, ModelCurve
from netrel.runner import Runner
from netrel.wording import in_words

EXACT_SHARES = {200: 0.007, 1500: 0.04}
"""With method auto, the share of the time budget that an exact curve may take, by nodes plus links.
Curves are not the headline, so it is small."""
LARGEST_EXACT = 20_000
"""With more nodes and links than this, not even a tree fits in that share."""

FORMULAS = {
    "link_stochastic": approximations.link_stochastic,
    "link_harmonic": approximations.link_harmonic,
    "link_first_order": approximations.link_first_order,
    "link_second_order": approximations.link_second_order,
    "link_chains": approximations.link_chains,
    "link_bridge_product": approximations.link_bridge_product,
    "node_stochastic": approximations.node_stochastic,
    "node_arithmetic": approximations.node_arithmetic,
    "node_geometric": approximations.node_geometric,
}


def describe(problem: Problem, options: Options, runner: Runner) -> tuple[Curves | None, tuple[str, ...]]:
    """What a planner can use of the papers' methods, and warnings about what had to be left out."""
    if not options.curves:
        return None, ()
    if options.beyond_curves:
        return None, (f"The curves are left out: they cannot honour {in_words(options.beyond_curves)}.",)
    warnings: list[str] = []
    whole = problem
    if problem.terminals is None:
        problem = _largest_component(problem)
    else:
        warnings.append(
            "The curves honour the terminals. Connectivity and the degree approximations cannot, "
            "and are left out."
        )

    finder, connectivity = CutFinder(problem), None
    if problem.terminals is None:
        runner.report("Finding the smallest cuts")
        connectivity = _connectivity(problem, finder)
        if missing := [name for name, value in connectivity if value is None]:
            warnings.append(f"Left out, as too slow at this size: {in_words(missing)}.")

    curves: dict[str, ModelCurve] = {}
    for model in get_args(CurveModel):
        runner.report(f"Computing the {model} curve")
        try:
            curves[model] = _model_curve(problem, model, options, runner, finder)
        except TooLargeError:
            warnings.append(
                f"The {model} curve is left out: an exact one does not fit the budgets, "
                f"and method {options.method} allows no sampling."
            )

    runner.report("Evaluating the degree approximations")
    described = Curves(
        availabilities=AVAILABILITIES,
        link_availability=nearest_availability(problem.link_down),
        node_availability=nearest_availability(problem.node_down),
        target_reliability=options.target_reliability,
        largest_component_only=problem is not whole,
        link=curves.get("link"),
        node=curves.get("node"),
        connectivity=connectivity,
        approximations=_approximations(problem, curves) if problem.terminals is None else None,
    )
    return described, tuple(warnings)


def summarise(curve: Curve, target_reliability: float) -> ModelCurve:
    """The curve on the reporting grid, with its figures."""
    points = curve.at(AVAILABILITIES)
    return ModelCurve(
        method=curve.method,
        passes=curve.passes if isinstance(curve, BinomialCurve) else None,
        reliabilities=tuple(points.reliability.tolist()),
        unreliabilities=tuple(points.unreliability.tolist()),
        unreliabilities_low=tuple(points.unreliability_low.tolist()),
        unreliabilities_high=tuple(points.unreliability_high.tolist()),
        average_reliability=curve.average_reliability(),
        mean_failures_to_disconnect=curve.mean_failures_to_disconnect() if curve.model == "link" else None,
        availability_needed=curve.availability_needed(target_reliability),
        critical_availability=curve.critical_availability(),
        transition_width=curve.transition_width(),
        cut_sets=curve.cut_sets() if isinstance(curve, BinomialCurve) else None,
    )


def _model_curve(
    problem: Problem, model: CurveModel, options: Options, runner: Runner, finder: CutFinder
) -> ModelCurve:
    size, limited = problem.node_count + problem.link_count, options
    if options.method == "auto":
        share = float(np.interp(size, list(EXACT_SHARES), list(EXACT_SHARES.values())))
        limits: dict[str, Any] = (
            {"method": "sampled"} if size > LARGEST_EXACT else {"time_budget": share * options.time_budget}
        )
        limited = options.model_copy(update=limits)
    curve = exact_curve(problem, model, limited) or anchored(
        sampled_curve(problem, model, options, runner, finder), problem, options, runner
    )
    summary = summarise(curve, options.target_reliability)
    if isinstance(curve, BinomialCurve) or options.method != "auto":
        return summary
    # Exact values at some points do not give the coefficients.
    cut_sets = sampled_curve(problem, model, options, runner, finder).cut_sets()
    return summary.model_copy(update={"cut_sets": cut_sets})


def _connectivity(problem: Problem, finder: CutFinder) -> Connectivity:
    links, nodes = finder.cuts("link"), finder.cuts("node")
    return Connectivity(
        link_connectivity=links.size,
        minimum_link_cuts=links.count,
        node_connectivity=nodes.size,
        minimum_node_cuts=nodes.count,
        algebraic_connectivity=algebraic_connectivity(problem),
    )


def _approximations(problem: Problem, curves: dict[str, ModelCurve]) -> Approximations:
    described = {}
    for name, formula in FORMULAS.items():
        approximation = formula(problem)
        values, area = approximation.unreliability(AVAILABILITIES), approximation.average_reliability()
        best = curves.get(approximation.model)
        described[name] = ApproximateCurve(
            unreliabilities=tuple(values.tolist()),
            average_reliability=area,
            mean_failures_to_disconnect=(problem.link_count + 1) * area
            if approximation.model == "link"
            else None,
            largest_error=None if best is None else np.abs(values - best.unreliabilities)[1:].max(),
        )
    return Approximations(
        **described,
        critical_availability=approximations.critical_availability(problem),
        first_order_unreliability=0.0 - math.expm1(approximations.first_order_log_reliability(problem)),
    )


def _largest_component(problem: Problem) -> Problem:
    labels = component_labels(problem.link_ends, problem.node_count)
    if not labels.any():
        return problem
    return problem.part(labels == np.bincount(labels).argmax())
