"""Exact and bounded results, by dynamic programming over a decomposition of the network.

Every node and link starts as a small table of its possible states. Tables are joined two at a time,
and a node is forgotten once everything that touches it has been joined. In reading order:

- `reduction`, `orders`, `annealing` and `decomposition` choose a cheap order of joins;
- `groups` adds the risk groups to it;
- `states`, `joining` and `tables` carry the joins out, optionally dropping improbable states;
- `packed` does the same more quickly, where only links fail;
- `solver` keeps that within the budgets;
- `sensitivity`, `supplying` with `supply_passes`, and `uniform` replay the joins for further results.
"""

from netrel.exact.sensitivity import importance
from netrel.exact.solver import estimate
from netrel.exact.supplying import supply, supply_causes
from netrel.exact.uniform import uniform_evaluator, working_set_counts

__all__ = ["estimate", "importance", "supply", "supply_causes", "uniform_evaluator", "working_set_counts"]
