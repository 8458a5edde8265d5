"""Which elements a change makes single points of failure, and which it relieves."""

from collections.abc import Hashable, Sequence

import numpy as np

from netrel.arrays import Flags
from netrel.measures.study import Study

Points = tuple[Flags, Flags]
"""Flags for the nodes, and for the links."""


def turned(
    before: Study, after: Study, was: Points, now: Points, prefix: str = ""
) -> dict[str, tuple[str, ...]]:
    """The fields of `WhatIf` that list the new ones, and those that still work but stopped being one."""
    fields = {}

    def ids(keys: Sequence[Hashable], flags: Flags) -> list[Hashable]:
        return [keys[index] for index in np.flatnonzero(flags).tolist()]

    for kind, old_ids, new_ids, is_present, was_weak, is_weak in zip(
        ("cut_nodes", "bridges"),
        *((study.network.node_ids, study.network.link_ids) for study in (before, after)),
        (after.problem.node_down < 1, after.problem.can_work),
        was,
        now,
        strict=True,
    ):
        formerly, others = set(ids(old_ids, was_weak)), ids(new_ids, is_present & ~is_weak)
        fields[f"new_{prefix}{kind}"] = tuple(
            str(key) for key in ids(new_ids, is_weak) if key not in formerly
        )
        fields[f"former_{prefix}{kind}"] = tuple(str(key) for key in others if key in formerly)
    return fields
