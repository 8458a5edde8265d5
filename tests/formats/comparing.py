"""Networks as plain values that tests can compare."""

from netrel.network import rows_of
from netrel.network.properties import LINK_INPUTS, NODE_INPUTS

TEXT_SAMPLES = [
    f"ring.{suffix}"
    for suffix in (
        "csv",
        "edges",
        "geojson",
        "gml",
        "graphml",
        "inp",
        "json",
        "m",
        "mtx",
        "net",
        "txt",
        "xml",
    )
]


def pairs(network):
    return [(network.node_ids[source], network.node_ids[target]) for source, target in network.link_ends]


def node_rows(network):
    return dict(zip(network.node_ids, rows_of(network.node_properties, network.node_count), strict=True))


def link_values(network, name):
    return [row.get(name) for row in rows_of(network.link_properties, network.link_count)]


def essence(network, everything=False):
    """All that an analysis reads, or else every property."""

    def kept(row, inputs):
        return {name: value for name, value in row.items() if everything or name in inputs}

    links = zip(
        network.link_ids, pairs(network), rows_of(network.link_properties, network.link_count), strict=True
    )
    return (
        [(node, kept(row, NODE_INPUTS)) for node, row in node_rows(network).items()],
        [(link, set(ends), kept(row, LINK_INPUTS)) for link, ends, row in links],
    )


def noticed(network, words):
    return any(words in notice for notice in network.notices)


def devices(network):
    """For each link that has any: its breakers, its switches, and whether it is a tie."""
    rows = rows_of(network.link_properties, network.link_count)
    found = {
        link: (row.get("breakerAt", []), row.get("switchAt", []), row.get("normallyOpen", False))
        for link, row in zip(network.link_ids, rows, strict=True)
    }
    return {link: fitted for link, fitted in found.items() if any(fitted)}
