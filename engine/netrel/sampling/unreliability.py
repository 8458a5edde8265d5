"""The probability that the network works."""

import math

import numpy as np

from netrel.errors import InputError
from netrel.options import Options
from netrel.problem import Problem
from netrel.results.estimate import Estimate
from netrel.runner import Runner
from netrel.sampling.failures import Design, count_failures
from netrel.sampling.intervals import share_interval
from netrel.sampling.layout import Layout
from netrel.sampling.reductions import Reduction, reduce_connectivity, with_perfect_terminals
from netrel.sampling.rounds import Session, Totals

_STAGE = "Sampling reliability"
_ROUNDING = 1e-12
_HOPELESS_AFTER = 20_000
"""Samples without a working state after which the logarithm of the reliability is given up."""


def estimate(problem: Problem, options: Options, runner: Runner) -> Estimate:
    """The unreliability with a 95% interval, at about the same cost however rare failures are."""
    session = Session(_STAGE, options, runner)
    if options.further_conditions:
        problem, reduction = with_perfect_terminals(problem)
        layout = Layout.of(problem)
    else:
        layout, reduction = reduce_connectivity(problem)
    if reduction.log_factor == -math.inf:
        return _combine(reduction, Design.crude(layout), 0, 0)
    return _sample(session, reduction, Design.best(problem, layout, options))


def crude_estimate(problem: Problem, options: Options, runner: Runner) -> Estimate:
    """The baseline: the share of failures among states drawn as they come, many to a machine word."""
    if options.further_conditions:
        raise InputError(f"Crude sampling cannot honour {' and '.join(options.further_conditions)}.")
    session = Session(_STAGE, options, runner)
    problem, reduction = with_perfect_terminals(problem)
    return _sample(session, reduction, Design.crude(Layout.of(problem)))


def _sample(session: Session, reduction: Reduction, design: Design) -> Estimate:
    def shortfall(totals: Totals, samples: int) -> float:
        hits = float(totals["hits"][0])
        result = _combine(reduction, design, hits, samples)
        error = max(
            result.unreliability_high - result.unreliability, result.unreliability - result.unreliability_low
        )
        excess = error / result.unreliability if result.unreliability else math.inf
        if result.unreliability > 0.5:
            # Near 1 the unreliability is known at once, and the logarithm is what tells networks apart.
            if result.log_reliability is None:
                return max(excess / session.options.relative_error, math.sqrt(_HOPELESS_AFTER / samples))
            log_least = _log_reliability(reduction, design, share_interval(hits, samples)[1])
            excess = max(excess, log_least / result.log_reliability - 1)
        return excess / session.options.relative_error

    if not design.scale:
        return _combine(reduction, design, 0, 0)
    totals, samples = session.draw(count_failures, design.shared, design.batch, shortfall)
    return _combine(reduction, design, float(totals["hits"][0]), samples)


def _combine(reduction: Reduction, design: Design, hits: float, samples: int) -> Estimate:
    def unreliability(share: float, rounding: float = 0) -> float:
        reduced = float(design.known["hits"][0]) + design.scale * share
        return min((reduction.lost + math.exp(reduction.log_factor) * reduced) * (1 + rounding), 1.0)

    share = hits / samples if samples else 0.0
    low, high = share_interval(hits, samples)
    failure = unreliability(share)
    if failure < 0.5:
        log_reliability = math.log1p(-failure)
    else:
        log_reliability = min(_log_reliability(reduction, design, share), 0)
        failure = -math.expm1(log_reliability)
    # With no working state seen, what the reductions won is only a lower limit.
    unseen = samples and hits == samples and not design.known["misses"][0] and failure >= 0.5
    return Estimate(
        reliability=math.exp(log_reliability),
        unreliability=failure,
        unreliability_low=min(unreliability(low, -_ROUNDING), failure),
        unreliability_high=max(unreliability(high, _ROUNDING), failure),
        method="sampled",
        log_reliability=None if unseen or log_reliability == -math.inf else log_reliability,
        samples=samples,
    )


def _log_reliability(reduction: Reduction, design: Design, share: float) -> float:
    reduced = float(design.known["misses"][0]) + design.scale * (1 - share)
    log_reduced = math.log(reduced) if reduced > 0 else -math.inf
    return float(np.logaddexp(reduction.log_won, reduction.log_factor + log_reduced))
