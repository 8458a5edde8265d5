"""Monte Carlo methods, for networks and conditions that the exact method cannot serve.

In reading order:

- `layout` numbers the elements, and `reductions` takes out what needs no sampling;
- `strata`, or `fans` with `packing`, say where to look for failures;
- `draws` and `batches` make the states, and `reach` and `conditions` test them;
- `failures` counts the hits, and `rounds` draws until the `intervals` are narrow enough;
- `unreliability`, `sensitivity` with `pivots`, and `cut_off` with `dominators` and `largest` give results;
- `gains` compares sets of new links on the same states;
- `isolating` sharpens each node's isolation with the `islands` behind broken fans, which `local_states`
  draws and `island_counts` counts.
"""

from netrel.sampling.cut_off import supply
from netrel.sampling.isolating import isolation
from netrel.sampling.sensitivity import importance
from netrel.sampling.unreliability import crude_estimate, estimate

__all__ = ["crude_estimate", "estimate", "importance", "isolation", "supply"]
