"""The best curve that the options allow."""

from typing import Any

from netrel import exact
from netrel.connectivity.cuts import CutFinder
from netrel.curves.anchors import anchored
from netrel.curves.binomial import BinomialCurve
from netrel.curves.curve import Curve
from netrel.curves.deletion import sampled_curve
from netrel.curves.evaluated import EvaluatedCurve
from netrel.errors import InputError, TooLargeError
from netrel.options import Options
from netrel.polynomials import Polynomial
from netrel.problem import Problem
from netrel.problem.topology import CurveModel, checked_model, curve_problem
from netrel.runner import Runner


def reliability_curve(
    network: Any, model: str = "link", *, runner: Runner | None = None, **options: Any
) -> Curve:
    """Reliability when every link (or, with model="node", every node) has the same availability.

    The curve is exact if that fits the budgets, and sampled if not. The options are those of
    `netrel.analyze`; `terminals`, `method`, `seed`, `curve_passes` and the budgets apply.

    >>> import networkx as nx
    >>> round(reliability_curve(nx.cycle_graph(9)).mean_failures_to_disconnect().value, 9)
    2.0
    """
    chosen = Options.of(**options)
    return best_curve(curve_problem(network, chosen), checked_model(model), chosen, runner or Runner())


def deletion_curve(
    network: Any, model: str = "link", *, runner: Runner | None = None, **options: Any
) -> BinomialCurve:
    """The curve from the link or node deletion process, with its c_k, s_k and cut-set counts.

    Of the options of `netrel.analyze`, `terminals`, `seed` and `curve_passes` apply.
    """
    chosen = Options.of(**options)
    problem = curve_problem(network, chosen)
    if chosen.method not in ("auto", "sampled"):
        raise InputError(f"The deletion process samples. For method={chosen.method!r} use reliability_curve.")
    return sampled_curve(problem, checked_model(model), chosen, runner or Runner(), CutFinder(problem))


def best_curve(problem: Problem, model: CurveModel, options: Options, runner: Runner) -> Curve:
    return exact_curve(problem, model, options) or anchored(
        sampled_curve(problem, model, options, runner, CutFinder(problem)), problem, options, runner
    )


def exact_curve(problem: Problem, model: CurveModel, options: Options) -> Curve | None:
    """None if the curve is to be sampled. Raises `TooLargeError` if the method forbids that."""
    if options.method == "sampled":
        return None
    # The cheaper kind comes first, so that a network too wide for either is tried only once.
    try:
        by_points = EvaluatedCurve.of(problem, model, options)
    except TooLargeError:
        if options.method == "auto":
            return None
        raise
    try:
        working_sets = exact.working_set_counts(problem, model, options)
    except TooLargeError:
        return by_points
    return BinomialCurve.from_polynomial(Polynomial(model, tuple(working_sets)))
