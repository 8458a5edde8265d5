"""The numbers that every method works on: no names, no defaults left to apply."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from netrel.arrays import Flags, Floats, Integers
from netrel.availability import complement, own_link_unavailability, own_node_unavailability
from netrel.errors import InputError
from netrel.network import Network
from netrel.options import Options

Model = Literal["link", "node", "combined"]
"""What may fail: links only, nodes only, or both."""


@dataclass(frozen=True, eq=False)
class Problem:
    """Will the nodes that are up (or the terminals) be connected?

    Every field is an array or None, so that a problem can be shipped to another worker as it is.
    """

    link_ends: Integers
    """Shape (links, 2), int32."""
    link_down: Floats
    """Unavailability, kept instead of availability so that tiny values stay exact."""
    node_down: Floats
    terminals: Flags | None = None
    sources: Flags | None = None
    demand: Floats | None = None
    """Given whenever `sources` is. Without demand data, each node that is no source counts as 1."""

    @property
    def node_count(self) -> int:
        return len(self.node_down)

    @property
    def link_count(self) -> int:
        return len(self.link_down)

    @classmethod
    def of(cls, network: Network, options: Options) -> "Problem":
        if not network.node_count:
            raise InputError("The network has no nodes, so there is nothing to analyse.")
        links = own_link_unavailability(network, options)
        nodes = own_node_unavailability(network, options)
        sources = _chosen(network, options.sources)
        if sources is None and np.any(network.node_properties.get("isSource", False)):
            sources = np.array(network.node_properties["isSource"], dtype=np.bool_)
        demand = None
        if sources is not None:
            demand = np.nan_to_num(network.node_numbers("demand"))
            demand = demand if demand.any() else (~sources).astype(np.float64)
        return cls(
            network.link_ends,
            np.where(np.isnan(links), complement(options.link_availability), links),
            np.where(np.isnan(nodes), complement(options.node_availability), nodes),
            _chosen(network, options.terminals),
            sources,
            demand,
        )

    def in_model(self, model: Model) -> "Problem":
        """The same problem with only the model's kind of element able to fail."""
        if model == "link":
            return replace(self, node_down=np.zeros(self.node_count))
        if model == "node":
            return replace(self, link_down=np.zeros(self.link_count))
        return self

    def with_links(self, ends: Integers, down: Floats) -> "Problem":
        """The same problem with more links, after the existing ones."""
        added = np.asarray(ends, dtype=np.int32).reshape(-1, 2)
        return replace(
            self, link_ends=np.concatenate([self.link_ends, added]), link_down=np.append(self.link_down, down)
        )


def _chosen(network: Network, keys: Sequence[Hashable] | None) -> Flags | None:
    if keys is None:
        return None
    chosen = np.zeros(network.node_count, dtype=np.bool_)
    chosen[[network.find_node(key) for key in keys]] = True
    return chosen
