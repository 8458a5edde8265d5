"""Curves sampled by deleting links, or nodes, in random order.

Sources: Brown, Kolokolnikov and Kooij, §2; Liu, Kooij and Van Mieghem, §III.
"""

import math
from itertools import pairwise

import numpy as np
from scipy.sparse.csgraph import breadth_first_order
from scipy.special import stdtrit

from netrel.arrays import Floats, Integers
from netrel.connectivity.cuts import CutFinder
from netrel.curves.binomial import BinomialCurve
from netrel.curves.passes import delete_links, delete_nodes
from netrel.curves.small_cuts import fill_unseen_shares, known_shares
from netrel.options import Options
from netrel.problem import Problem
from netrel.problem.topology import CurveModel, adjacency, element_count
from netrel.results.estimate import Measure
from netrel.runner import Runner
from netrel.sampling.intervals import share_interval

FEWEST_PASSES, MOST_PASSES = 100, 20_000
DEFAULT_STEPS = 2 * 10**7
"""Nodes and links visited for one curve, over all passes."""
PIECE_STEPS = 10**7
PIECES_PER_THREAD = 2


def sampled_curve(
    problem: Problem, model: CurveModel, options: Options, runner: Runner, finder: CutFinder
) -> BinomialCurve:
    """c_k from the deletion process, apart from the first few, which the minimum cuts give exactly.

    Those are the ones that sampling would hardly ever see, and they decide the curve near 1.
    """
    size = problem.node_count + problem.link_count
    passes = options.curve_passes or min(MOST_PASSES, max(FEWEST_PASSES, DEFAULT_STEPS // size))
    working, working_steps = _run(problem, model, passes, options.seed, runner)
    failing = (passes - working) / passes
    low, high = share_intervals(passes - working, passes)
    count = element_count(problem, model)
    # There is one way to delete nothing, and one to delete everything.
    known: list[tuple[int | slice, float]] = [(0, failing[0]), (count, failing[count])]
    if problem.terminals is None:
        cuts = finder.cuts(model)
        fill_unseen_shares(problem, model, cuts, failing, 1 / passes)
        known += known_shares(problem, model, cuts)
    for deleted, share in known:
        failing[deleted] = low[deleted] = high[deleted] = share
    if model == "link":
        low, high = np.maximum.accumulate(low), np.minimum.accumulate(high[::-1])[::-1]
        failing = np.maximum.accumulate(failing)
        high = np.maximum(high, failing)
    area = _mean(working_steps, count + 1)
    return BinomialCurve(model, count, "sampled", 1 - failing, failing, low, high, area, passes)


def share_intervals(hits: Integers, trials: int) -> tuple[Floats, Floats]:
    """95% limits for each share. Mixing them gives an interval for the curve that errs on the wide side."""
    distinct, position = np.unique(hits, return_inverse=True)
    low, high = np.array([share_interval(count, trials) for count in distinct.tolist()]).T
    return low[position], high[position]


def _run(
    problem: Problem, model: CurveModel, passes: int, seed: int, runner: Runner
) -> tuple[Integers, Integers]:
    """The number of working states met, by number of elements deleted and by pass."""
    terminals = problem.terminals
    required = np.ones(problem.node_count, np.int32) if terminals is None else terminals.astype(np.int32)
    if model == "link":
        work, shared = delete_links, {"required": required, "ends": _tree_last(problem)}
    else:
        matrix = adjacency(problem.link_ends, problem.node_count)
        starts, neighbours = matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32)
        work, shared = delete_nodes, {"required": required, "starts": starts, "neighbours": neighbours}
    piece_count = min(passes, math.ceil(passes * (problem.node_count + problem.link_count) / PIECE_STEPS))
    common = {"seed": seed, "terminals": 0 if terminals is None else int(terminals.sum())}
    pieces = [
        common | {"first": first, "count": end - first}
        for first, end in pairwise(passes * piece // piece_count for piece in range(piece_count + 1))
    ]
    working = np.zeros(element_count(problem, model) + 1, np.int64)
    steps = []
    batch = PIECES_PER_THREAD * runner.threads
    for start in range(0, piece_count, batch):
        runner.report(f"Sampling the {model} curve", start / piece_count)
        for result in runner.map(work, shared, pieces[start : start + batch]):
            steps.append(result["working_steps"])
            working += result.get("working", 0)
    working_steps = np.concatenate(steps)
    if model == "link":
        working = passes - np.bincount(working_steps, minlength=len(working) + 1).cumsum()[:-1]
    return working, working_steps


def _tree_last(problem: Problem) -> Integers:
    """The links in an order that is quick to put back from the last: a breadth-first tree, then the rest."""
    ends, count = problem.link_ends, problem.node_count
    visited, parent = breadth_first_order(adjacency(ends, count), 0)
    rank = np.full(count, count)
    rank[visited] = np.arange(len(visited))
    in_tree = (parent[ends[:, 0]] == ends[:, 1]) | (parent[ends[:, 1]] == ends[:, 0])
    return np.array(ends[np.lexsort((-rank[ends].max(axis=1), in_tree))], np.int32)


def _mean(working_steps: Integers, step_count: int) -> Measure:
    """The share of a pass's states that work, whose mean is the area under the curve."""
    passes, mean = len(working_steps), working_steps.mean()
    # The second term allows for outcomes too rare to have been seen, as when all passes agree.
    error = stdtrit(passes - 1, 0.975) * working_steps.std(ddof=1) / math.sqrt(passes) + 3 / passes
    low, high = max(0.0, mean - error), min(step_count, mean + error)
    return Measure(value=mean / step_count, low=low / step_count, high=high / step_count, method="sampled")
