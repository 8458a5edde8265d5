"""How much searching a network gets.

Seconds here are modelled from sizes and never read from a clock, so a busy machine makes the same plan.
"""

from dataclasses import dataclass

from netrel.errors import TooLargeError
from netrel.exact.decomposition import decompose
from netrel.exact.solver import EXACT_SHARE, PAIRS_PER_SECOND, SEARCH_SHARE
from netrel.options import Options
from netrel.problem import Problem

_SECONDS_PER_SOLUTION = 3.5e-4
_SECONDS_PER_ELEMENT_SOLVED = 4e-6
_SECONDS_PER_ELEMENT_SAMPLED = 1.2e-8
_SECONDS_PER_GROWTH_STEP = 1e-8


@dataclass(frozen=True)
class Effort:
    """What is named per_… is in seconds."""

    size: int
    """Nodes and links."""
    time_budget: float

    @property
    def per_link(self) -> float:
        """Seconds for each link of the plan. A small network is settled long before the time budget."""
        return self.time_budget * min(0.3, max(0.009, 0.005 + 4e-5 * self.size))

    @property
    def per_figure(self) -> float:
        """The time budget of one unreliability."""
        return self.time_budget / 20

    def figure_options(self, options: Options) -> dict[str, float]:
        """What changes in the options for one such figure. An exact one may take the whole budget."""
        return {} if options.method == "exact" else {"time_budget": self.per_figure}

    @property
    def growth_steps(self) -> int:
        """Steps for one search for islands."""
        return int(min(0.02 * self.per_link / _SECONDS_PER_GROWTH_STEP, 2e7))

    @property
    def per_shortlist(self) -> float:
        return 0.07 * self.per_link + 1e-6 * self.size

    @property
    def per_sample(self) -> float:
        return 1e-6 + _SECONDS_PER_ELEMENT_SAMPLED * self.size

    @property
    def sample_pairs(self) -> int:
        return max(16, int(self.per_link / 10 / self.per_sample))

    @property
    def per_pass(self) -> float:
        """Seconds to solve a tree of this size."""
        return _SECONDS_PER_SOLUTION + _SECONDS_PER_ELEMENT_SOLVED * self.size

    @property
    def is_too_large_to_solve(self) -> bool:
        """Whether even a tree of this size is too slow to solve again for every link."""
        return self.per_pass > 3 * self.per_figure + 0.1

    def per_solution(self, problem: Problem, options: Options) -> float:
        """Seconds for one exact or bounded figure of a problem much like this one."""
        pairs = options.time_budget * PAIRS_PER_SECOND
        try:
            joins = (
                decompose(problem, EXACT_SHARE * pairs, SEARCH_SHARE * pairs).predicted_pairs
                / PAIRS_PER_SECOND
            )
        except TooLargeError:
            joins = options.time_budget
        return self.per_pass + min(1.5 * joins, 0.7 * options.time_budget)
