"""The model with devices, word for word: every state for the repair, and every fault for the switching."""

import itertools
from dataclasses import replace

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


def automated_network(seed):
    """The same with remote devices, reclosers, half-open ties, temporary faults and some short repairs."""
    network, random = random_network(seed), np.random.default_rng([seed, 1])
    nodes, links = dict(network.node_properties), dict(network.link_properties)
    pairs = [list(map(str, pair)) for pair in network.link_ends.tolist()]

    def some(column, chance):
        return [[end for end in ends or () if random.random() < chance] for ends in column]

    links["recloserAt"] = some(links["breakerAt"], 0.6)
    links["breakerAt"] = [
        [end for end in ends or () if end not in again or random.random() < 0.5]
        for ends, again in zip(links["breakerAt"], links["recloserAt"], strict=True)
    ]
    ties = [pair * int(is_tie) for pair, is_tie in zip(pairs, links["normallyOpen"], strict=True)]
    links["openAt"] = some(ties, 0.4)
    fitted = zip(ties, links["switchAt"], strict=True)
    links["remoteAt"] = some([tie or switches for tie, switches in fitted], 0.75)
    links["remoteHours"] = random.choice([0, 0.02, 5 / 60, 0.3, 0.7, 2.5], len(pairs))
    for columns, count in ((nodes, network.node_count), (links, len(pairs))):
        columns["temporaryPerYear"] = random.choice([0, 0.5, 3], count) * (seed % 4 > 0)
        columns["repairHours"] = np.where(random.random(count) < 0.1, 0.05, columns["repairHours"])
        columns["unavailability"] = columns["unavailability"] * columns["repairHours"] / 200
    return replace(network, node_properties=nodes, link_properties=links)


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
        self.reclosers, self.remote = set(), {}
        self.whole.add_nodes_from(self.parts)
        for at, pair in enumerate(network.link_ends.tolist()):
            ends = {(("link", at), ("node", end)): network.node_ids[end] for end in pair}
            self.whole.add_edges_from(ends)
            breakers, switches, reclosers, remote, stated = (
                {end for end, key in ends.items() if name in links and key in (links[name][at] or ())}
                for name in ("breakerAt", "switchAt", "recloserAt", "remoteAt", "openAt")
            )
            breakers |= reclosers
            self.open |= (stated or breakers | switches or set(ends)) if links["normallyOpen"][at] else set()
            self.breakers |= breakers
            self.switches |= switches | (remote - breakers - self.open)
            self.reclosers |= reclosers
            self.remote |= dict.fromkeys(remote, network.link_numbers("remoteHours")[at])
        has_devices = self.breakers or self.switches
        self.segment = self._regions(
            self.breakers | self.switches | self.open if has_devices else self.whole.edges
        )
        self.zone = self._regions(self.breakers | self.open) if self.breakers else self.segment

    def _regions(self, bounds):
        touching = nx.restricted_view(self.whole, [], bounds)
        return {part: frozenset(found) for found in nx.connected_components(touching) for part in found}

    def _reached(self, failed, region, open_ends):
        out = {part for element in failed for taken in self.takes[element] for part in region[taken]}
        left = nx.restricted_view(self.whole, out, open_ends)
        return set().union(*(found for found in nx.connected_components(left) if found & self.sources))

    def supplied(self, failed, region, open_ends=()):
        reached = self._reached(failed, region, open_ends)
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
        times = {0, own, *self.remote.values(), *(self.data[link][2] for link, _ in self.open)}
        for time in sorted(times, reverse=True):
            hours[self.supplied([element], *self._state(time, has_crew=time >= own))] = min(time, repair)
        hours[self.supplied([element], self.zone, self.open)] = np.nan
        return hours

    def _state(self, time, has_crew):
        """What is out with each part so long after a fault, and the ends that are still open."""
        worked = {end for end, hours in self.remote.items() if hours <= time}
        still_open = set()
        for tie in {link for link, _ in self.open}:
            ends = {end for end in self.open if end[0] == tie}
            is_remote = ends <= self.remote.keys()
            if not (ends <= worked if is_remote else has_crew and self.data[tie][2] <= time):
                still_open |= ends
        if has_crew or not self.breakers:
            return self.segment, still_open
        return self._regions(self.breakers | self.open | worked), still_open

    def temporary_hours(self, part):
        """For each node, how long a temporary fault keeps it off. NaN if it does not."""
        zone, live = self.zone[part], self._reached([part], self.zone, self.open)
        ends = {tuple(sorted(edge)) for edge in self.whole.edges} - self.open
        feeding = {end for end in ends if zone & set(end) and live & set(end)}
        hours = 0 if not zone & self.sources and feeding <= self.reclosers else self.data[part][2]
        return np.where([node in live for node in self.nodes], np.nan, hours)
