"""Joins lines that name no nodes where their ends meet, and gives nodes their place on the map."""

from collections.abc import Callable

import numpy as np

from netrel.arrays import Flags, Floats, Integers
from netrel.errors import InputError
from netrel.formats.columns.meanings import meaning_of
from netrel.formats.draft import Draft, Links, Nodes
from netrel.network.distances import EARTH_RADIUS_KM
from netrel.network.properties import Column
from netrel.options.reading import ReadingOptions

EARTH_RADIUS_M = 1000 * EARTH_RADIUS_KM


def on_sphere(degrees: Floats) -> Floats:
    """Longitudes and latitudes as points in space, in metres."""
    longitude, latitude = np.radians(degrees).T
    ring = np.cos(latitude)
    directions = [ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)]
    return np.column_stack([EARTH_RADIUS_M * part for part in directions])


def _end_points(links: Links) -> Floats:
    """Two rows a link."""
    return np.array([shape[[0, -1]] for shape in links.shapes or ()]).reshape(-1, 2)


def _end_ids(links: Links) -> list[str]:
    return [node for ends in zip(links.sources, links.targets, strict=True) for node in ends]


def snap(draft: Draft, tolerance: float | None) -> None:
    """Gives ends without an id that of the nearest node within the tolerance, or else a new, shared one."""
    tables = [links for links in draft.links if links.shapes]
    ids = [node for links in tables for node in _end_ids(links)]
    points = np.concatenate([np.empty((0, 2)), *map(_end_points, tables)])
    is_named = np.array(list(map(bool, ids)), dtype=np.bool_)
    is_drawn = ~np.isnan(points[:, 0])
    loose = np.flatnonzero(~is_named & is_drawn)
    if not loose.size:
        if tolerance is not None:
            draft.notices.append("--snap is not needed, since every link names its nodes.")
        return
    placed = [nodes for nodes in draft.nodes if nodes.points is not None]
    if len({records.in_degrees for records in (*tables, *placed)}) > 1:
        raise InputError(
            "Some files are in degrees and some are projected. Save all in one coordinate system."
        )
    in_metres = on_sphere if tables[0].in_degrees else np.asarray
    unit = "m" if tables[0].in_degrees else "map units"

    anchor_ids = [node for nodes in placed for node in nodes.ids] + ids
    anchors = np.concatenate([*(np.asarray(nodes.points) for nodes in placed), points])
    usable = np.flatnonzero(~np.isnan(anchors[:, 0]) & np.array(list(map(bool, anchor_ids))))
    anchor, group = _match(in_metres(points[loose]), in_metres(anchors[usable]), tolerance or 0)
    taken, prefix = set(anchor_ids), "n"
    while any(f"{prefix}{number + 1}" in taken for number in set(group.tolist())):
        prefix += "n"
    for end, near, number in zip(loose.tolist(), anchor.tolist(), group.tolist(), strict=True):
        ids[end] = anchor_ids[usable[near]] if near >= 0 else f"{prefix}{number + 1}"
    start = 0
    for links in tables:
        own, start = ids[start : start + 2 * len(links)], start + 2 * len(links)
        links.sources, links.targets = own[::2], own[1::2]

    within = f"within {tolerance:g} {unit}" if tolerance else "exactly (--snap allows a gap)"
    draft.notices.append(
        f"{tables[0].origin}: line ends that name no node are joined where they meet {within}."
    )
    _, node, uses = np.unique(ids, return_inverse=True, return_counts=True)
    is_dead_end = (uses[node] == 1) & is_drawn
    is_dead_end[loose[anchor >= 0]] = False
    is_dead_end &= ~is_named
    if is_dead_end.any():
        _report_dead_ends(draft, tables, in_metres, is_dead_end, tolerance, unit)


def _match(loose: Floats, anchors: Floats, tolerance: float) -> tuple[Integers, Integers]:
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


def _report_dead_ends(
    draft: Draft,
    tables: list[Links],
    in_metres: Callable[[Floats], Floats],
    is_dead_end: Flags,
    tolerance: float | None,
    unit: str,
) -> None:
    """A dead end may be real, or a gap in the drawing, or a branch off the middle of another line."""
    from scipy.spatial import KDTree

    origin = tables[0].origin
    ends = in_metres(np.nan_to_num(np.concatenate(list(map(_end_points, tables)))))
    spans = np.linalg.norm(ends[::2] - ends[1::2], axis=1)
    gaps = KDTree(ends).query(ends[is_dead_end], k=2)[0][:, 1]
    alone = np.count_nonzero(is_dead_end[::2] & is_dead_end[1::2])
    if tolerance is None and 2 * alone > len(spans) > 1:
        raise InputError(
            f"{origin}: {alone:,} of {len(spans):,} lines touch no other and name no nodes. The gap to "
            f"the next line end is under {np.median(gaps):.3g} {unit} for half of the ends, and under "
            f"{np.quantile(gaps, 0.8):.3g} for four in five. Say how wide a gap to close with --snap, "
            "or name the properties that hold node ids: --columns source=NAME,target=NAME."
        )
    if (close := gaps[gaps < max(0.02 * np.median(spans), 2 * (tolerance or 0))]).size:
        draft.notices.append(
            f"{origin}: dead ends within {close.max():.3g} {unit} of another line's end: {close.size:,}. "
            "A wider --snap joins them."
        )
    bends = np.concatenate([shape[1:-1] for links in tables for shape in links.shapes or ()])
    if len(bends):
        touching = KDTree(in_metres(bends)).query(ends[is_dead_end])[0] <= (tolerance or 0)
        if touching.any():
            draft.notices.append(
                f"{origin}: dead ends on a line's interior, which are not joined to it: {touching.sum():,}. "
                "Split lines at their junctions to join them."
            )


def coordinates(
    draft: Draft, position: dict[str, int], options: ReadingOptions
) -> list[tuple[Integers, dict[str, Column]]]:
    """Node coordinates from geometry, weakest first: a line's end may lie off its node, a point does not."""
    found: list[tuple[Nodes | Links, list[str], Floats]] = [
        (links, _end_ids(links), _end_points(links)) for links in draft.links if links.shapes
    ]
    found += [(nodes, list(nodes.ids), nodes.points) for nodes in draft.nodes if nodes.points is not None]
    # Where the nodes state x and y themselves, small coordinates are those again and not degrees.
    stated = {name: column for nodes in draft.nodes for name, column in nodes.columns.items()}
    parts = []
    for records, ids, points in found:
        drawn = np.flatnonzero(~np.isnan(points[:, 0]))
        if drawn.size and not any(meaning_of(name, stated, options) for name in ("x", "longitude")):
            names = ("longitude", "latitude") if records.in_degrees else ("x", "y")
            columns: dict[str, Column] = {name: points[drawn, axis] for axis, name in enumerate(names)}
            parts.append((np.array([position[ids[index]] for index in drawn]), columns))
    return parts
