"""Naming a few nodes inside a sentence."""

from netrel.arrays import Integers
from netrel.network import Network
from netrel.wording import listing

MOST_NAMED = 3


def some_names(network: Network, nodes: Integers) -> str:
    return listing([network.node_name(node) for node in nodes[:MOST_NAMED]], len(nodes))
