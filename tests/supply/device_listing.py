"""The model with devices, word for word: every state for the repair, and every fault for the switching."""

import itertools

import networkx as nx
import numpy as np

from netrel import Network


def random_network(seed):
    """A small meshed multigraph. One in five has no breaker, and one in seven no device at all but ties."""
    random = np.random.default_rng(seed)
    nodes = int(random.integers(3, 6))
    ends = [(int(random.integers(node)), node) for node in range(1, nodes)]
    ends += [tuple(random.choice(nodes, 2, replace=False)) for _ in range(random.integers(1, 4))]

    def devices(chance):
        return [[str(end) for end in pair if random.random() < chance * bool(seed % 7)] for pair in ends]

    def failures(count, downs):
        return {
            "unavailability": random.choice(downs, count),
            "repairHours": random.choice([1.5, 4, 10], count),
            "switchingHours": random.choice([0, 0.5, 1, 2, 3, 6], count),
        }

    is_tie = random.random(len(ends)) < 0.25
    is_tie[-1] = True
    return Network(
        list(map(str, range(nodes))),
        ends,
        node_properties=failures(nodes, [0, 0, 0.002, 0.03])
        | {"isSource": (random.random(nodes) < 0.15) | (np.arange(nodes) == 0)}
        | {"demand": random.choice([0.5, 1, 7], nodes), "customers": random.choice([1, 30], nodes)},
        link_properties=failures(len(ends), [0, 0.004, 0.01, 0.05])
        | {"breakerAt": devices(0.25 * bool(seed % 5)), "switchAt": devices(0.3), "normallyOpen": is_tie}
        | {"riskGroups": [["duct"] if seed % 3 == 0 and random.random() < 0.4 else None for _ in ends]},
    )


class DeviceListing:
    """Elements are ("link", i), ("node", i) and ("group", 0), which is down 1% of the time for 5 hours."""

    def __init__(self, network):
        links, nodes = network.link_properties, network.node_properties
        self.nodes = [("node", at) for at in range(network.node_count)]
        self.parts = [("link", at) for at in range(network.link_count)] + self.nodes
        self.sources = {node for node in self.nodes if nodes["isSource"][node[1]]}
        self.demand = nodes["demand"]
        self.data = {
            part: [
                (links if part[0] == "link" else nodes)[name][part[1]]
                for name in ("unavailability", "repairHours", "switchingHours")
            ]
            for part in self.parts
        }
        self.takes = {part: [part] for part in self.parts}
        if grouped := [("link", at) for at, names in enumerate(links.get("riskGroups", ())) if names]:
            self.takes["group", 0] = grouped
            self.data["group", 0] = [0.01, 5, max(self.data[link][2] for link in grouped)]

        self.whole, self.breakers, self.switches, self.open = nx.Graph(), set(), set(), set()
        self.whole.add_nodes_from(self.parts)
        for at, pair in enumerate(network.link_ends.tolist()):
            ends = {(("link", at), ("node", end)): network.node_ids[end] for end in pair}
            self.whole.add_edges_from(ends)
            breakers = {end for end, key in ends.items() if key in (links["breakerAt"][at] or ())}
            switches = {end for end, key in ends.items() if key in (links["switchAt"][at] or ())}
            self.breakers, self.switches = self.breakers | breakers, self.switches | switches
            self.open |= (breakers | switches or set(ends)) if links["normallyOpen"][at] else set()
        has_devices = self.breakers or self.switches
        self.segment = self._regions(
            self.breakers | self.switches | self.open if has_devices else self.whole.edges
        )
        self.zone = self._regions(self.breakers | self.open) if self.breakers else self.segment

    def _regions(self, bounds):
        touching = nx.restricted_view(self.whole, [], bounds)
        return {part: frozenset(found) for found in nx.connected_components(touching) for part in found}

    def supplied(self, failed, region, open_ends=()):
        out = {part for element in failed for taken in self.takes[element] for part in region[taken]}
        left = nx.restricted_view(self.whole, out, open_ends)
        reached = set().union(*(found for found in nx.connected_components(left) if found & self.sources))
        return np.array([node in reached for node in self.nodes])

    def repair(self):
        """Each node's chance of having no supply, and how each element's state changes that."""
        elements, down = list(self.data), np.array([row[0] for row in self.data.values()])
        states = np.array(list(itertools.product([False, True], repeat=len(elements))))
        known, lost = {}, []
        for state in states:
            failed = list(itertools.compress(elements, state))
            key = frozenset(self.segment[part] for element in failed for part in self.takes[element])
            if key not in known:
                known[key] = ~self.supplied(failed, self.segment)
            lost.append(known[key])

        def mean(element=None, chance=None):
            chances = np.where(np.arange(len(down)) == element, chance or 0, down)
            return np.where(states, chances, 1 - chances).prod(axis=1) @ np.array(lost)

        return mean(), np.array([mean(at, 1) - mean(at, 0) for at in range(len(down))])

    def switching_hours(self, element):
        """For each node, how long this fault keeps it off until switching. NaN if it does not."""
        _, repair, own = self.data[element]
        hours = np.full(len(self.nodes), np.nan)
        for time in sorted({0, *(self.data[link][2] for link, _ in self.open)}, reverse=True):
            still_open = [end for end in self.open if self.data[end[0]][2] > time]
            hours[self.supplied([element], self.segment, still_open)] = min(max(own, time), repair)
        hours[self.supplied([element], self.zone, self.open)] = np.nan
        return hours
