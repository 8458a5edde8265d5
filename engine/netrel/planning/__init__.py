"""Which links to add, and what a change would do.

Users reach it through `netrel.analyze` and `netrel.what_if`.

In reading order: `choices` says what may be built; `islands` and `shortlist` find the promising links;
`solving` and `common_samples` compare them; `search` picks a plan; `planner` reports it.
"""

from netrel.planning.comparison import what_if
from netrel.planning.planner import recommend

__all__ = ["recommend", "what_if"]
