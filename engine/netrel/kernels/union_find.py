"""Disjoint sets as an array of parents, for kernels."""

from netrel.arrays import Integers
from netrel.kernels.compiling import subroutine


@subroutine
def root_of(parent: Integers, node: int) -> int:
    """The node's representative. Halves the path on the way."""
    while parent[node] != node:
        parent[node] = parent[parent[node]]
        node = parent[node]
    return node
