"""Joins lines that name no nodes where their ends meet."""

from typing import NamedTuple

import numpy as np

from netrel.arrays import Floats, Integers
from netrel.errors import InputError
from netrel.formats.assembly.placing import has_loose_ends
from netrel.formats.columns.status import not_built
from netrel.formats.draft import Draft, Links
from netrel.formats.maps.lines import end_points, in_space
from netrel.options.reading import ReadingOptions


class Reach(NamedTuple):
    """How near is near enough to touch."""

    in_degrees: bool
    distance: float
    rounding: float
    """What the last digits of a coordinate may be off by."""

    @classmethod
    def of(cls, tables: list[Links], options: ReadingOptions) -> "Reach":
        firsts = [
            next((shape for shape in links.shapes or () if shape[0, 0] == shape[0, 0]), None)
            for links in tables
        ]
        drawn = [(links, first) for links, first in zip(tables, firsts, strict=True) if first is not None]
        in_degrees = bool(drawn) and drawn[0][0].in_degrees
        size = max((float(np.abs(first).max()) for _, first in drawn), default=0)
        rounding = 1e-3 if in_degrees else 2e-10 * size
        return cls(in_degrees, max(options.snap or 0, rounding * options.junctions), rounding)

    @property
    def unit(self) -> str:
        return "m" if self.in_degrees else "map units"


def sites(draft: Draft, options: ReadingOptions) -> tuple[list[str], Floats]:
    """The nodes that are drawn as points. One that is only planned takes no line."""
    ids, points = [], [np.empty((0, 2))]
    for nodes in draft.nodes:
        if nodes.points is not None:
            is_there = ~np.isnan(nodes.points[:, 0]) & (~not_built(nodes) | options.include_out_of_service)
            ids += [nodes.ids[record] for record in np.flatnonzero(is_there).tolist()]
            points.append(nodes.points[is_there])
    return ids, np.concatenate(points)


def snap(draft: Draft, options: ReadingOptions) -> None:
    """Gives ends without an id that of the nearest node within reach, or else a new, shared one."""
    tables = [links for links in draft.links if links.shapes]
    if not any(map(has_loose_ends, tables)):
        if options.snap is not None and not tables:
            draft.notices.append("--snap is not needed, since every link names its nodes.")
        return
    ids = [node for links in tables for node in links.end_ids]
    points = end_points([shape for links in tables for shape in links.shapes or ()])
    is_named, is_drawn = np.array(list(map(bool, ids)), dtype=np.bool_), ~np.isnan(points[:, 0])
    loose, named = np.flatnonzero(~is_named & is_drawn), np.flatnonzero(is_named & is_drawn)
    reach = Reach.of(tables, options)
    anchor_ids, anchors = sites(draft, options)
    anchor_ids += [ids[end] for end in named.tolist()]
    anchors = np.concatenate([anchors, points[named]])
    spots = in_space(points[loose], reach.in_degrees)
    anchor, group = gathered(spots, in_space(anchors, reach.in_degrees), reach.distance)

    taken, prefix = {node for nodes in draft.nodes for node in nodes.ids}.union(ids), "n"
    while any(f"{prefix}{number + 1}" in taken for number in range(group.max(initial=-1) + 1)):
        prefix += "n"
    for end, near, number in zip(loose.tolist(), anchor.tolist(), group.tolist(), strict=True):
        ids[end] = anchor_ids[near] if near >= 0 else f"{prefix}{number + 1}"
    start = 0
    for links in tables:
        own, start = ids[start : start + 2 * len(links)], start + 2 * len(links)
        links.loose = ~np.array([all(ends) for ends in links.ends], np.bool_)
        links.sources, links.targets = own[::2], own[1::2]
    within = f"within {options.snap:g} {reach.unit}" if options.snap else "exactly (--snap allows a gap)"
    draft.notices.append(
        f"{tables[0].origin}: line ends that name no node are joined where they meet {within}."
    )
    draft.new_nodes.update(set(ids) - taken)


def gathered(loose: Floats, anchors: Floats, tolerance: float) -> tuple[Integers, Integers]:
    """For each loose end, its anchor (−1 if none is near) and else its group of ends."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    anchor, group = np.full(len(loose), -1), np.full(len(loose), -1)
    if len(anchors):
        distance, nearest = KDTree(anchors).query(loose)
        anchor = np.where(distance <= tolerance, nearest, -1)
    if (rest := np.flatnonzero(anchor < 0)).size:
        spots, spot = np.unique(loose[rest], axis=0, return_inverse=True)
        tree = KDTree(spots)
        if tree.count_neighbors(tree, tolerance) > 1000 * len(spots):
            raise InputError(
                f"--snap {tolerance:g} would gather thousands of line ends in one node. Lower it."
            )
        pairs = tree.query_pairs(tolerance, output_type="ndarray")
        near = coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(len(spots), len(spots)))
        group[rest] = connected_components(near, directed=False)[1][spot]
    return anchor, group
