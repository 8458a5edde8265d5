"""Naming nodes inside a sentence."""

from collections.abc import Iterable
from operator import countOf

from netrel.arrays import Integers
from netrel.network import Network
from netrel.wording import listing

MOST_NAMED = 3


def distinct_name(network: Network, node: int) -> str:
    """The node's name, with its id if another node has the same name."""
    name, identifier = network.node_name(node), str(network.node_ids[node])
    if name == identifier:
        return name
    names = network.node_properties["name"]
    return f"{name} (id {identifier})" if countOf(names, names[node]) > 1 else name


def pair_name(network: Network, ends: Iterable[int], between: str = " – ") -> str:
    return between.join(distinct_name(network, end) for end in ends)


def some_names(network: Network, nodes: Integers) -> str:
    return listing([distinct_name(network, node) for node in nodes[:MOST_NAMED]], len(nodes))
