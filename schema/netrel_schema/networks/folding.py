"""The files' rule for repeated links, applied to a graph that stores a link once in each direction."""

from dataclasses import replace
from typing import Any

import numpy as np

from netrel.network import Network
from netrel.options.reading import ReadingOptions


def folded(network: Network, rule: Any, is_physical: bool) -> Network:
    """Links that are `is_physical` have no direction, so the rule auto takes none for a repeat."""
    from netrel.formats.assembly.distinct import distinct_links
    from netrel.formats.draft import Links

    if rule == "keep" or not network.link_count:
        return network
    places: Any = network.link_ids
    links = Links(
        origin=network.name, places=places, place_word="link", sources=(), targets=(), physical=is_physical
    )
    columns, notices = dict(network.link_properties), list(network.notices)
    kept = distinct_links(links, network.link_ends, columns, ReadingOptions(repeated_links=rule), notices)
    network = replace(network, link_properties=columns, notices=tuple(notices))
    if len(kept) == network.link_count:
        return network
    return network.subnetwork(np.arange(network.node_count), kept)
