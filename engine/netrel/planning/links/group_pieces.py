"""The parts of a network that the failure of one risk group cuts off."""

from typing import NamedTuple

import numpy as np

from netrel.arrays import Integers
from netrel.problem.topology import component_labels
from netrel.questions.question import Stakes
from netrel.supply.dependence import Dependence

_MOST_GROUPS = 64
"""Each takes a search of the whole network, so only those that do most harm are looked at."""


class GroupPiece(NamedTuple):
    group: int
    nodes: Integers
    link_count: int
    """How many of the group's links lead out of it."""


def group_pieces(stakes: Stakes) -> list[GroupPiece]:
    """Those with something at stake that lose the sources, or else the piece with most at stake."""
    problem, stake = stakes.problem, stakes.worth
    if not len(problem.group_down):
        return []
    ends, count, works, down = problem.link_ends, problem.node_count, problem.can_work, problem.group_down
    before = component_labels(ends[works], count)
    anchors = stakes.sources
    if anchors is None:
        anchors = np.arange(count) == np.argmax(np.bincount(before, stake)[before] * (stake > 0))
    behind = Dependence(problem, anchors).behind_groups()
    harm = {group: down[group] * stake[nodes].sum() for group, nodes in behind}
    pieces = []
    for group in sorted(filter(harm.get, harm), key=lambda group: -harm[group])[:_MOST_GROUPS]:
        taken = np.zeros(problem.link_count, np.bool_)
        taken[problem.group_links[problem.group_links[:, 1] == group, 0]] = True
        label = component_labels(ends[works & ~taken], count)
        at_stake = np.bincount(label, stake * np.isin(before, before[anchors]))
        at_stake[at_stake.argmax() if stakes.sources is None else label[anchors]] = 0
        sides = label[ends[works & taken]]
        leaving = np.bincount(sides[sides[:, 0] != sides[:, 1]].ravel(), minlength=len(at_stake))
        pieces += [
            GroupPiece(group, np.flatnonzero(label == at), int(leaving[at]))
            for at in np.flatnonzero(at_stake)
        ]
    return pieces
