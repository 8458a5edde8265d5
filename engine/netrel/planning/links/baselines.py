"""The three strategies of Liu, Kooij and Van Mieghem, section VII-B, under the planner's constraints."""

import numpy as np

from netrel.options import Options
from netrel.options.plan import Strategy
from netrel.planning.links.choices import Choices, Links
from netrel.problem import Problem
from netrel.problem.topology import degrees

BASELINES: dict[Strategy, int] = {"lowest-degree": 1, "highest-degree": -1, "random": 0}
"""What a node's degree is multiplied by before the lowest is taken."""

# Node pairs looked at for one link, before concluding that the constraints leave none.
_MOST_PAIRS = 30_000_000


def pair_by_degree(strategy: Strategy, problem: Problem, choices: Choices, options: Options) -> Links:
    """Again and again, link the first node by degree to the first it may be linked to. Ties go by lot."""
    random = np.random.default_rng(options.seed)
    degree = degrees(problem.link_ends[problem.can_work], problem.node_count)
    is_open = choices.may_end_at.copy()
    chosen: Links = ()
    while len(chosen) < options.link_limit:
        place = BASELINES[strategy] * degree + random.random(problem.node_count)
        for _ in range(min(int(is_open.sum()), 1 + _MOST_PAIRS // problem.node_count)):
            offers = choices.offers(int(np.argmin(np.where(is_open, place, np.inf))), chosen)
            if len(offers):
                break
            is_open[offers.node] = False
        else:
            break
        chosen += (offers[int(np.argmin(place[offers.partners]))],)
        degree[list(chosen[-1].ends)] += 1
    return chosen
