"""The part of the answer that needs no sampling: pendant trees, and elements that must all be up."""

import math
from dataclasses import dataclass, replace

import numpy as np

from netrel.arrays import Flags, Floats, Integers
from netrel.kernels.compiling import tight_kernel
from netrel.problem import Problem
from netrel.sampling.dominators import find_dominators
from netrel.sampling.layout import Layout
from netrel.structure.depth_first import sum_upwards


@dataclass(frozen=True)
class Reduction:
    """How the answer follows from that of the reduced problem, with no subtraction.

    unreliability = lost + factor × reduced unreliability
    reliability = won + factor × reduced reliability
    """

    lost: float = 0.0
    log_factor: float = 0.0
    log_won: float = -math.inf

    def in_series(self, down: Floats) -> "Reduction":
        """After elements that must all be up have been made perfect, too."""
        with np.errstate(divide="ignore"):
            log_all_up = float(np.log1p(-down).sum())
        lost = self.lost - math.exp(self.log_factor) * math.expm1(log_all_up)
        return Reduction(lost, self.log_factor + log_all_up, self.log_won)


def with_perfect_terminals(problem: Problem) -> tuple[Problem, Reduction]:
    if problem.terminals is None:
        return problem, Reduction()
    perfect = replace(problem, node_down=np.where(problem.terminals, 0.0, problem.node_down))
    return perfect, Reduction().in_series(problem.node_down[problem.terminals])


def reduce_connectivity(problem: Problem) -> tuple[Layout, Reduction]:
    """A smaller problem, for the condition of being connected."""
    trim = _without_pendant_trees if problem.terminals is None else with_perfect_terminals
    problem, reduction = trim(problem)
    layout = Layout.of(problem)

    # Whatever lies between two nodes that are always up, and required, must be up itself.
    certain = layout.required & (layout.down[: layout.node_count] == 0)
    if certain.sum() < 2:
        return layout, reduction
    attached, dominator, bridge = find_dominators(layout, np.arange(layout.node_count) == certain.argmax())
    if certain[attached].sum() < certain.sum():
        return layout, reduction.in_series(np.ones(1))
    beyond = certain.astype(np.int32)
    sum_upwards(attached, dominator, beyond)
    series = np.unique(np.concatenate([dominator[beyond > 0], bridge[beyond > 0]]))
    series = series[series >= 0]
    down = layout.down.copy()
    down[series] = 0
    return layout._replace(down=down), reduction.in_series(layout.down[series])


def _without_pendant_trees(problem: Problem) -> tuple[Problem, Reduction]:
    ends = problem.link_ends.astype(np.int32)
    kept = problem.link_down < 1
    live = np.flatnonzero(kept)
    degree = np.bincount(ends[live].ravel(), minlength=problem.node_count)
    link_sum = np.bincount(ends[live].ravel(), np.repeat(live, 2), problem.node_count).astype(np.int64)
    grouped = np.zeros(problem.link_count, dtype=np.bool_)
    grouped[problem.group_links[:, 0]] = True
    node_down = problem.node_down.astype(np.float64)
    totals = _peel(ends, problem.link_down.astype(np.float64), grouped, degree, link_sum, node_down, kept)

    remains = degree >= 0
    member, group = problem.group_links[kept[problem.group_links[:, 0]]].T
    core = Problem(
        (np.cumsum(remains) - 1)[ends[kept]],
        problem.link_down[kept],
        node_down[remains],
        group_down=problem.group_down,
        group_links=np.column_stack([(np.cumsum(kept) - 1)[member], group]),
    )
    return core, Reduction(*totals)


@tight_kernel
def _peel(
    ends: Integers,
    link_down: Floats,
    grouped: Flags,
    degree: Integers,
    link_sum: Integers,
    node_down: Floats,
    kept: Flags,
) -> tuple[float, float, float]:
    """Fold each leaf into its neighbour, the hub, and mark it with degree −1.

    Beside a hub that is up, the leaf must be down or linked; beside one that is down, it must be down.
    That reweighs the hub. The one working state left out has the leaf as the only survivor.
    """
    perfect, log_down = 0, 0.0
    for node in range(len(node_down)):
        perfect += node_down[node] == 0
        log_down += math.log(node_down[node]) if node_down[node] else 0.0
    lost, log_factor, log_won = 0.0, 0.0, -np.inf
    for node in range(len(node_down)):
        leaf = node
        while degree[leaf] == 1 and not grouped[link_sum[leaf]] and log_factor > -np.inf:
            link = link_sum[leaf]
            hub = ends[link, 0] + ends[link, 1] - leaf
            leaf_down, hub_down, cut = node_down[leaf], node_down[hub], link_down[link]
            for down in (leaf_down, hub_down):
                perfect -= down == 0
                log_down -= math.log(down) if down else 0.0
            log_rest_down = -np.inf if perfect else min(log_down, 0.0)

            leaf_up, hub_up = 1 - leaf_down, 1 - hub_down
            lost += math.exp(log_factor) * leaf_up * (hub_up * cut - hub_down * math.expm1(log_rest_down))
            log_alone = log_factor + math.log(leaf_up) + math.log(hub_down) + log_rest_down
            if log_alone > -np.inf:
                log_won = max(log_won, log_alone) + math.log1p(math.exp(-abs(log_won - log_alone)))
            factor = hub_up * (leaf_down + leaf_up * (1 - cut)) + hub_down * leaf_down
            dropped = leaf_up * (hub_up * cut + hub_down)
            log_factor += math.log1p(-dropped) if dropped < 0.5 else math.log(factor)

            node_down[hub] = hub_down * leaf_down / factor if factor else 0.0
            perfect += node_down[hub] == 0
            log_down += math.log(node_down[hub]) if node_down[hub] else 0.0
            kept[link] = False
            degree[leaf] = -1
            degree[hub] -= 1
            link_sum[hub] -= link
            leaf = hub
    return lost, log_factor, log_won
