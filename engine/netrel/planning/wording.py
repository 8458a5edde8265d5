"""Lists and counts inside sentences."""

from collections.abc import Sequence

from netrel.arrays import Integers
from netrel.network import Network

MOST_NAMED = 3


def listing(first: Sequence[str], count: int) -> str:
    """ "A, B and C", or "A, B, C and 4 more" if there are `count` in all."""
    *start, last = [*first, f"{count - len(first):,} more"] if count > len(first) else first
    return f"{', '.join(start)} and {last}" if start else last


def some_names(network: Network, nodes: Integers) -> str:
    return listing([network.node_name(node) for node in nodes[:MOST_NAMED]], len(nodes))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
