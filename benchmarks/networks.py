"""The networks that are measured: generated ones, topohub's, and the files in ../shared/data."""

import sys
from importlib.resources import files
from pathlib import Path

import networkx as nx
import numpy as np

import netrel
from netrel import Network
from netrel.arrays import Integers

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
KDL = "networks/zoo-gml/Kdl.gml"
NET6 = "networks/epanet/Net6.inp"
PEGASE = "networks/matpower/case1354pegase.m"
DFN = "networks/zoo-gml/Dfn.gml"
QUICK_TOPOHUB = ("topozoo/Abilene", "topozoo/Aarnet", "sndlib/polska")


def shared_file(name: str) -> Path:
    if not (path := SHARED_DATA / name).exists():
        sys.exit(
            f"This subject needs {path}, which is missing. The real networks are not part of the repository: "
            "put them in ../shared/data, or name other subjects in BENCHMARKS."
        )
    return path


def shared_or_topohub(name: str, file: str, stand_in: str) -> tuple[str, Network]:
    """A real network with its name. One from topohub, under its own name, stands in for a missing file."""
    if (path := SHARED_DATA / file).exists():
        return name, netrel.read(path, repeated_links="merge")
    print(f"{path} is missing, so topohub:{stand_in} stands in for it.", file=sys.stderr)
    return f"topohub:{stand_in}", netrel.read(f"topohub:{stand_in}")


def topohub_networks(groups: tuple[str, ...], quick: bool) -> dict[str, Network]:
    """Every network of these groups, by GROUP/NAME."""
    folder = Path(str(files("topohub")), "data")
    names = [f"{group}/{path.stem}" for group in groups for path in sorted((folder / group).glob("*.json"))]
    return {name: netrel.read(f"topohub:{name}") for name in names if not quick or name in QUICK_TOPOHUB}


def square_grid(side: int) -> Network:
    return _numbered(side * side, np.concatenate(_grid_links(side)))


def lattice(links: int) -> Network:
    """The smallest square grid with this many links or more."""
    return square_grid(int(np.ceil((1 + (1 + 2 * links) ** 0.5) / 2)))


def street_grid(links: int) -> Network:
    """A square grid with a fifth of its links missing, but connected, as in a city's water mains."""
    side = round((links / 1.6) ** 0.5)
    along, across = _grid_links(side)
    is_kept = (np.random.default_rng(0).random(len(across)) < 0.6) | (across[:, 0] % side == side // 2)
    return _numbered(side * side, np.concatenate([along, across[is_kept]]))


def scale_free(links: int) -> Network:
    """Barabási–Albert with three links a node."""
    graph = nx.barabasi_albert_graph(links // 3, 3, seed=0)
    return _numbered(len(graph), np.array(graph.edges))


def radial(links: int) -> Network:
    """A random tree with one extra link for every five nodes, like a distribution grid."""
    random, node_count = np.random.default_rng(0), links * 5 // 6
    children = np.arange(1, node_count)
    tree = np.column_stack([children, (random.random(node_count - 1) * children).astype(int)])
    extra = random.integers(node_count, size=(links - len(tree), 2))
    return _numbered(node_count, np.concatenate([tree, extra[extra[:, 0] != extra[:, 1]]]))


def _grid_links(side: int) -> tuple[Integers, Integers]:
    """Those along the rows, and those across them."""
    node = np.arange(side * side).reshape(side, side)
    along = np.column_stack([node[:, :-1].ravel(), node[:, 1:].ravel()])
    return along, np.column_stack([node[:-1].ravel(), node[1:].ravel()])


def _numbered(node_count: int, link_ends: Integers) -> Network:
    return Network(list(map(str, range(node_count))), link_ends)


def utility(feeders: int, fuses_only: bool = False, size: int = 200) -> Network:
    """Feeders of a trunk of 50 lines with fused laterals, ten to a substation.

    Every fifth line of a trunk has a switch. The feeders lie side by side, each with a tie from its end to
    the next one's middle, so the substations back each other up in one long ring.
    """
    random, trunk = np.random.default_rng(0), size // 4
    place = np.tile(np.arange(size), feeders)
    feeder, node = np.repeat(np.arange(feeders), size), np.arange(feeders * size)
    # A lateral has three nodes in a row.
    is_tap = (place >= trunk) & ((place - trunk) % 3 == 0)
    parent = np.where(is_tap, feeder * size + (place - trunk) // 3, node - 1)
    parent[place == 0] = len(node) + feeder[place == 0] // 10
    count = int(parent.max()) + 1
    next_middle = (np.arange(feeders) + 1) % feeders * size + trunk // 2
    ties = np.column_stack([node[place == trunk - 1], next_middle])[: 0 if fuses_only else None]
    has_switch = (place < trunk) & (place % 5 == 0) & (place > 0) & (not fuses_only)
    customers = np.append(random.integers(1, 40, len(node)) * (place >= trunk), np.zeros(count - len(node)))
    links = len(node) + len(ties)
    return Network(
        list(map(str, range(count))),
        np.concatenate([np.column_stack([parent, node]), ties]),
        node_properties={
            "customers": customers,
            "demand": customers * 0.002,
            "isSource": np.arange(count) >= len(node),
        },
        link_properties={
            "outagesPerYear": random.uniform(0.002, 0.02, links),
            "breakerAt": ["from" if flag else None for flag in is_tap | (place == 0)] + [None] * len(ties),
            "switchAt": ["from" if flag else None for flag in has_switch] + ["both"] * len(ties),
            "normallyOpen": np.arange(links) >= len(node),
            "switchingHours": np.append(np.full(len(node), 0.5), random.choice([0.25, 1, 1.5, 2], len(ties))),
        },
    )
