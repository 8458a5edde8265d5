"""Reading files, beside networkx, and joining drawn lines."""

import csv
import json
import math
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


def write_drawing(path: Path, lines: int) -> tuple[int, int]:
    """Trunks with four spurs each, which end between vertices. Returns the counts of nodes and links."""
    random = np.random.default_rng(0)
    trunks, shapes = lines // 5, []
    per_row = int(trunks**0.5)
    for trunk in range(trunks):
        west, south = 7 + 0.01 * (trunk % per_row), 50 + 0.01 * (trunk // per_row)
        east = 7 + 0.01 * (trunk % per_row + 1)
        route = np.linspace((west, south), (east, south), 5)
        route[1:-1, 1] += random.uniform(-0.001, 0.001, 3)
        shapes.append(route)
        for foot in route[:-1] + random.uniform(0.2, 0.8, (4, 1)) * np.diff(route, axis=0):
            shapes.append(foot + np.array([(0, 0), (0.0002, 0.002), (0, 0.004)]))
    geometries = [{"type": "LineString", "coordinates": shape.round(7).tolist()} for shape in shapes]
    features = [
        {
            "type": "Feature",
            "properties": {"id": f"L{line}", "availability": 0.999},
            "geometry": geometries[line],
        }
        for line in random.permutation(len(shapes)).tolist()
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return 9 * trunks + math.ceil(trunks / per_row), 9 * trunks


def junctions(quick: bool) -> Table:
    rows: list[Row] = []
    tenth = 0.0
    with tempfile.TemporaryDirectory() as folder:
        for lines in (200, 2_000) if quick else (10_000, 100_000):
            expected = write_drawing(path := Path(folder, "lines.geojson"), lines)
            seconds, network = fastest(partial(netrel.read, path, snap=1), repeats=3, patience=30)
            assert (network.node_count, network.link_count) == expected
            del network
            target = Target("15 s, and 15× a tenth", seconds < min(15, 15 * tenth)) if tenth else ""
            ratio = f"{seconds / tenth:.1f}×" if tenth else ""
            rows.append(
                (f"{lines:,}", f"{lines * 4 // 5:,}", f"{expected[1]:,}", f"{seconds:.2f}", ratio, target)
            )
            tenth = seconds
    return Table(("Lines", "T-junctions", "Links", "Seconds", "Against a tenth", "Target"), rows)


TABLES = (files, junctions)
PEERS = ("networkx",)
