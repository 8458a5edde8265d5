"""The breakers, switches and open points that only one of two networks has."""

from collections import defaultdict
from collections.abc import Collection, Hashable
from typing import NamedTuple

import numpy as np

from netrel.network import Network
from netrel.network.devices import Devices
from netrel.network.naming import distinct_name, link_name
from netrel.results.scenarios import DeviceDifference

LinkKey = tuple[str, frozenset[str]]


class Device(NamedTuple):
    change: str
    kind: str
    network: Network
    link: int
    node: int | None

    def named(self) -> DeviceDifference:
        network, node = self.network, self.node
        return DeviceDifference.of(
            kind=self.kind,
            change=self.change,
            link=network.link_ids[self.link],
            link_name=link_name(network, self.link),
            node=None if node is None else str(network.node_ids[node]),
            node_name=None if node is None else distinct_name(network, node),
        )


def link_keys(network: Network) -> list[LinkKey]:
    """Each link's id, and those of its ends."""
    ids = list(map(str, network.node_ids))
    pairs = (frozenset((ids[source], ids[target])) for source, target in network.link_ends.tolist())
    return list(zip(network.link_ids, pairs, strict=True))


def differing_devices(
    first: Network, second: Network, removed_links: Collection[str], added_links: Collection[str]
) -> list[Device]:
    """The removed ones, and then the added. Those on a link that comes or goes are part of that link."""
    shared = set(link_keys(first)) & set(link_keys(second))
    old, new = (
        _by_place(first, shared, removed_links, "removed"),
        _by_place(second, shared, added_links, "added"),
    )
    return [
        device
        for own, other in ((old, new), (new, old))
        for place, devices in own.items()
        for device in devices[len(other.get(place, ())) :]
    ]


def _by_place(
    network: Network, shared: set[LinkKey], left_out: Collection[str], change: str
) -> dict[Hashable, list[Device]]:
    """A link that the two number differently is known by its ends alone."""
    found: dict[Hashable, list[Device]] = defaultdict(list)
    if (devices := Devices.of(network)) is None:
        return found
    keys = link_keys(network)
    kinds = {"breaker": devices.breaker, "switch": devices.switch, "open point": devices.is_tie[:, None]}
    kinds |= {"reclosing": devices.recloser, "remote control": devices.remote}
    for kind, flags in kinds.items():
        for link, side in np.argwhere(flags).tolist():
            if network.link_ids[link] not in left_out:
                node = None if kind == "open point" else int(network.link_ends[link, side])
                on = keys[link] if keys[link] in shared else keys[link][1]
                at = None if node is None else str(network.node_ids[node])
                found[kind, on, at].append(Device(change, kind, network, link, node))
    return found
