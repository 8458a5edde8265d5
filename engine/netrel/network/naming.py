"""Naming nodes and links inside a sentence."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from operator import countOf
from typing import Any

from netrel.arrays import Integers
from netrel.network.multigraph import Network
from netrel.wording import listing

MOST_NAMED = 3


def distinct_name(network: Network, node: int) -> str:
    """The node's name, with its id if another node has the same name."""
    name, identifier = network.node_name(node), str(network.node_ids[node])
    if name == identifier:
        return name
    names = network.node_properties["name"]
    return _with_id(name, identifier) if countOf(names, names[node]) > 1 else name


def namesakes(rows: Sequence[Mapping[str, Any]]) -> dict[str, str]:
    """By id, what to call those of an analysis's nodes that share their name."""
    uses = Counter(row["name"] for row in rows)
    return {row["id"]: _with_id(row["name"], row["id"]) for row in rows if uses[row["name"]] > 1}


def _with_id(name: str, identifier: str) -> str:
    return f"{name} (id {identifier})"


def pair_name(network: Network, ends: Iterable[int], between: str = " – ") -> str:
    return between.join(distinct_name(network, end) for end in ends)


def link_name(network: Network, link: int) -> str:
    """The names of its ends, with its id if another link joins the same two."""
    ends = network.link_ends[link]
    beside = network.link_ends[(network.link_ends[:, 0] == ends[0]) | (network.link_ends[:, 1] == ends[0])]
    name = pair_name(network, ends)
    return _with_id(name, network.link_ids[link]) if (beside == ends[1]).sum() > 1 else name


def some_names(network: Network, nodes: Integers) -> str:
    return listing([distinct_name(network, node) for node in nodes[:MOST_NAMED]], len(nodes))
