"""A route as the planner wrote it, as links of the network."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import cache, cached_property
from itertools import pairwise

from netrel.errors import InputError
from netrel.network import Network
from netrel.network.naming import pair_name


class Paths:
    def __init__(self, network: Network) -> None:
        self._network = network
        self.node = cache(network.find_node)

    @cached_property
    def _link_by_id(self) -> dict[str, int]:
        return {key: link for link, key in enumerate(self._network.link_ids)}

    @cached_property
    def _links_between(self) -> dict[frozenset[int], list[int]]:
        between = defaultdict(list)
        for link, ends in enumerate(self._network.link_ends.tolist()):
            between[frozenset(ends)].append(link)
        return between

    def links(self, steps: Sequence[str], source: int, target: int, avoided: Sequence[int]) -> list[int]:
        """From source to target. The steps are all the nodes, or the links, or the nodes between the ends.

        They may run either way. Of parallel links the first is taken, other than those to be avoided.
        """
        if len(steps) == 1 and steps[0] not in self._link_by_id and self._nodes(steps) is None:
            steps = re.split(r"\s*[-–]\s*|\s+", steps[0])
        nodes, are_links = self._nodes(steps), all(step in self._link_by_id for step in steps)
        is_whole = nodes is not None and {nodes[0], nodes[-1]} == {source, target}
        if are_links and not is_whole:
            links = [self._link_by_id[step] for step in steps]
            for way in (links, links[::-1]):
                if self._far_end(way, source) == target:
                    return way
            if nodes is None:
                raise InputError("Its links do not lead from one end to the other. List them in order.")
        nodes = list(map(self.node, steps))
        if nodes[0] == target or nodes[-1] == source:
            nodes.reverse()
        nodes = [source] * (nodes[0] != source) + nodes + [target] * (nodes[-1] != target)
        found = []
        for pair in pairwise(nodes):
            if not (parallel := self._links_between.get(frozenset(pair))):
                raise InputError(f"No link joins {pair_name(self._network, pair, ' and ')}.")
            found.append(min(parallel, key=lambda link: link in avoided))
        return found

    def _nodes(self, steps: Sequence[str]) -> list[int] | None:
        try:
            return list(map(self.node, steps))
        except InputError:
            return None

    def _far_end(self, links: list[int], node: int) -> int | None:
        for one, other in self._network.link_ends[links].tolist():
            if node not in (one, other):
                return None
            node = one + other - node
        return node
