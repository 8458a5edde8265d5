"""Risk groups as further variables of the joins.

A group is numbered after the nodes, and is in the scope of each of its links. Like a node it can be down,
which takes those links out, but it connects nothing: while it is up, its byte is 0. So a group doubles only
the tables that have some of its links and not all.
"""

import numpy as np

from netrel.arrays import Integers
from netrel.errors import TooLargeError
from netrel.exact.tree import MAX_WIDTH, scopes_of

MOST_GROUPS_OF_A_LINK = 12
"""The link's own table has a state for every subset of them."""


def with_groups(
    children: Integers, leaf_nodes: Integers, group_links: Integers, group_count: int
) -> tuple[Integers, Integers]:
    """The tree with a leaf for each group before the empty one, joined first to one of its links.

    Returns its `children` and `leaf_nodes`.
    """
    empty, node_count = len(leaf_nodes) - 1, int(leaf_nodes.max()) + 1
    links, groups = group_links[np.argsort(group_links[:, 0], kind="stable")].T
    place = np.arange(len(links)) - np.searchsorted(links, links)
    if place.max(initial=0) >= MOST_GROUPS_OF_A_LINK:
        raise TooLargeError(f"A link is in more than {MOST_GROUPS_OF_A_LINK} risk groups.")
    leaves = np.full((len(leaf_nodes) + group_count, 3 + place.max(initial=0)), -1)
    leaves[:empty, :2] = leaf_nodes[:empty]
    leaves[links, 2 + place] = node_count + groups
    leaves[empty:-1, 0] = node_count + np.arange(group_count)

    # What stands for each old table: a host is replaced by its join with the group.
    table = np.arange(len(children))
    table[empty] += group_count
    table[empty + 1 :] += 2 * group_count
    hosts = np.full(group_count, empty)
    hosts[groups] = links
    grown = np.empty((len(children) + 2 * group_count, 2), np.int64)
    for group, host in enumerate(hosts.tolist()):
        grown[len(leaves) + group] = table[host], empty + group
        table[host] = len(leaves) + group
    grown[len(leaves) + group_count :] = table[children[empty + 1 :]]

    scopes = scopes_of(grown, leaves, node_count + group_count)
    if (scopes.width + scopes.forgotten_count).max() > MAX_WIDTH:
        raise TooLargeError(
            f"The risk groups are too interwoven: no way was found to split the network at {MAX_WIDTH} "
            "nodes and groups or fewer."
        )
    return grown, leaves
