"""Reading files, beside networkx. Run with `python -m benchmarks.reading`."""

import csv
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np

import netrel
from benchmarks.measuring import best_seconds, print_table


def write_table(path: Path, links: int) -> None:
    """A random network with three links a node, each with an id, an availability and a length."""
    chance = np.random.default_rng(0)
    nodes = links // 3
    sources = chance.integers(nodes, size=links)
    targets = (sources + chance.integers(1, nodes, size=links)) % nodes
    availability = np.round(1 - chance.random(links) / 100, 6)
    length = np.round(chance.random(links) * 100, 2)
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


def measurements(folder: Path, links: int) -> Iterator[tuple[str, ...]]:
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
        count = netrel.read(path).link_count
        counts = []
        ours = best_seconds(partial(netrel.read, path), repeats=3, patience=30)
        theirs = best_seconds(lambda: counts.append(peer(path).number_of_edges()))  # noqa: B023
        assert counts[0] == count
        yield title, f"{count:,}", f"{ours:.3g} s", f"{theirs:.3g} s", f"{theirs / ours:.1f}×"


def main() -> None:
    links = 2_000 if "--quick" in sys.argv else 1_000_000
    with tempfile.TemporaryDirectory() as folder:
        headings = ("Format", "Links", "netrel", "networkx", "networkx / netrel")
        print_table("Reading files", headings, measurements(Path(folder), links))


if __name__ == "__main__":
    main()
