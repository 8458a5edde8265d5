"""Reading files, beside networkx."""

import csv
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np

import netrel
from benchmarks.measuring import fastest
from benchmarks.table import Row, Table, Target


def write_table(path: Path, links: int) -> None:
    """A random network with three links a node, each with an id, an availability and a length."""
    random = np.random.default_rng(0)
    nodes = links // 3
    sources = random.integers(nodes, size=links)
    targets = (sources + random.integers(1, nodes, size=links)) % nodes
    availability = np.round(1 - random.random(links) / 100, 6)
    length = np.round(random.random(links) * 100, 2)
    rows = zip(sources.tolist(), targets.tolist(), availability.tolist(), length.tolist(), strict=True)
    with path.open("w") as file:
        file.write("id,source,target,availability,length_km\n")
        file.writelines(f"L{link},N{a},N{b},{up},{km}\n" for link, (a, b, up, km) in enumerate(rows))


def table_into_networkx(path: Path) -> nx.MultiGraph:
    with path.open(newline="") as file:
        rows = csv.reader(file)
        next(rows)
        graph = nx.MultiGraph()
        graph.add_edges_from(
            (a, b, link, {"availability": float(up), "lengthKm": float(km)}) for link, a, b, up, km in rows
        )
    return graph


def measurements(folder: Path, links: int) -> Iterator[Row]:
    table, smaller, edges = folder / "links.csv", folder / "smaller.csv", folder / "links.edges"
    write_table(table, links)
    write_table(smaller, links // 50)
    graph = table_into_networkx(smaller)
    nx.write_graphml(graph, folder / "network.graphml")
    nx.write_gml(graph, folder / "network.gml")
    np.savetxt(edges, netrel.read(table).link_ends, fmt="%d")
    for title, path, peer in (
        ("CSV, five columns", table, table_into_networkx),
        ("Edge list", edges, partial(nx.read_edgelist, create_using=nx.MultiGraph)),
        ("GraphML", folder / "network.graphml", nx.read_graphml),
        ("GML", folder / "network.gml", nx.read_gml),
    ):
        ours, network = fastest(partial(netrel.read, path), repeats=3, patience=30)
        count = network.link_count
        del network  # Each side is timed without the other's objects to collect.
        theirs, graph = fastest(partial(peer, path), repeats=3)
        assert graph.number_of_edges() == count, title
        del graph
        target = Target("5 s", ours < 5) if path == table else ""
        yield title, f"{count:,}", f"{ours:.2f}", f"{theirs:.2f}", f"{theirs / ours:.1f}×", target


def files(quick: bool) -> Table:
    with tempfile.TemporaryDirectory() as folder:
        rows = list(measurements(Path(folder), 2_000 if quick else 1_000_000))
    return Table(("Format", "Links", "netrel, s", "networkx, s", "Speed-up", "Target"), rows)


TABLES = (files,)
PEERS = ("networkx",)
