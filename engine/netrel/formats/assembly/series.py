"""Tells the segments of one route, which all repeat its two ends' names, from parallel links."""

from collections import Counter, defaultdict

import numpy as np

from netrel.arrays import Flags, Floats, Integers
from netrel.formats.assembly.snapping import Reach, gathered, sites
from netrel.formats.draft import Draft, Links
from netrel.formats.maps.lines import end_points, in_space
from netrel.options.reading import ReadingOptions

_MOST_SEGMENTS = 2_000
_SLACK = 0.25
"""Of a route's span: how far apart the ends of parallel circuits, or of a gap between segments, may be."""


def put_in_series(draft: Draft, options: ReadingOptions) -> None:
    """Gives the joints between such segments nodes of their own."""
    if not options.junctions:
        return
    for links in draft.links:
        if links.shapes and not links.physical and not np.any(links.directed):
            _in_series(draft, links, options)


def _in_series(draft: Draft, links: Links, options: ReadingOptions) -> None:
    ids, points = links.end_ids, end_points(links.shapes or ())
    routes: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for record in np.flatnonzero(~np.isnan(points[::2, 0])).tolist():
        pair = ids[2 * record : 2 * record + 2]
        if all(pair) and pair[0] != pair[1]:
            routes[tuple(sorted(pair))].append(record)
    repeated = [records for records in routes.values() if 1 < len(records) <= _MOST_SEGMENTS]
    if not repeated:
        return
    reach = Reach.of([links], options)
    spots = in_space(points, links.in_degrees)
    known: dict[str, list[Floats]] = defaultdict(list)
    for site, spot in zip(*sites(draft, options), strict=True):
        known[site].append(in_space(spot[None], links.in_degrees)[0])
    for records in routes.values():
        for end in (2 * records[0], 2 * records[0] + 1) if len(records) == 1 else ():
            known[ids[end]].append(spots[end])

    changed, taken = [], set(ids).union(*(nodes.ids for nodes in draft.nodes))
    for records in repeated:
        ends = (2 * np.array(records)[:, None] + (0, 1)).ravel()
        names = ids[ends[0]], ids[ends[1]]
        is_forward = np.array([ids[end] == names[0] for end in ends[::2]])
        hints = [known[name][0] if known[name] else None for name in names]
        if (joints := _joints(spots[ends], is_forward, hints, reach.distance)) is None:
            continue
        stem = f"{names[0]}~{names[1]}"
        while any(f"{stem}:{joint - 1}" in taken for joint in joints.tolist()):
            stem += "~"
        for end, joint in zip(ends.tolist(), joints.tolist(), strict=True):
            ids[end] = names[joint] if joint < 2 else f"{stem}:{joint - 1}"
        changed += records
    if changed:
        links.sources, links.targets = ids[::2], ids[1::2]
        draft.new_nodes.update(set(ids) - taken)
        draft.notices.append(
            f"{links.origin}: lines that name the same ends but are drawn one after another are in series: "
            f"{links.where(sorted(changed))}. --no-junctions makes them parallel."
        )


def _joints(ends: Floats, is_forward: Flags, hints: list[Floats | None], reach: float) -> Integers | None:
    """For each end, 0 or 1 at the route's two nodes and a higher number at a joint. None if there are none.

    `ends` has two rows a line. `is_forward` says which lines name the route's nodes in the first one's order,
    and `hints` where those nodes are known to be.
    """
    apart = np.linalg.norm(ends[:, None] - ends, axis=2)
    spans = apart[::2, 1::2].diagonal()
    far = np.array(np.unravel_index(apart.argmax(), apart.shape))
    sides = apart[far].argmin(axis=0)
    is_near = apart[far].min(axis=0) <= _SLACK * apart.max()
    if is_near.all() and (sides[::2] != sides[1::2]).all():
        return None

    spot = gathered(ends, ends[:0], reach)[1]
    terminals = _terminals(ends, spot, is_forward, hints, apart)
    joint = np.where(spot == spot[terminals[0]], 0, np.where(spot == spot[terminals[1]], 1, spot + 2))
    uses = Counter(joint.tolist())
    dangling = [end for end, number in enumerate(joint.tolist()) if number > 1 and uses[number] == 1]
    while dangling:
        # Across the narrowest gap first: to another segment, or to one of the route's nodes.
        gaps = apart[np.ix_(dangling, [*terminals, *dangling])]
        lines = np.array(dangling) // 2
        is_wide = gaps[:, 2:] > _SLACK * np.maximum(spans[lines], spans[lines, None])
        gaps[:, 2:][is_wide | (lines == lines[:, None])] = np.inf
        row, column = divmod(int(gaps.argmin()), gaps.shape[1])
        end, other = dangling[row], [*terminals, *dangling][column]
        joint[end] = joint[other]
        dangling = [rest for rest in dangling if rest not in (end, other)]
    if joint.max() < 2 or (joint[::2] == joint[1::2]).any():
        return None
    return np.asarray(np.unique(np.concatenate([[0, 1], joint]), return_inverse=True)[1][2:])


def _terminals(
    ends: Floats, spot: Integers, is_forward: Flags, hints: list[Floats | None], apart: Floats
) -> list[int]:
    """The two ends that are at the route's nodes."""
    # More lines leave the first node than reach it, if they are drawn the way that they are named.
    leaving = np.bincount(spot, np.outer(np.where(is_forward, 1, -1), (1, -1)).ravel())[spot]
    candidates = np.flatnonzero(np.bincount(spot)[spot] % 2)
    if len(np.unique(spot[candidates])) < 2:
        candidates = np.flatnonzero(leaving) if leaving.any() else np.arange(len(ends))
    among = apart[np.ix_(candidates, candidates)]
    pair = candidates[list(np.unravel_index(among.argmax(), among.shape))].tolist()
    if leaving[pair[0]] < leaving[pair[1]] or (leaving[pair[0]] == leaving[pair[1]] and pair[0] > pair[1]):
        pair.reverse()
    for side, hint in enumerate(hints):
        if hint is not None:
            nearest = int(np.linalg.norm(ends - hint, axis=1).argmin())
            if spot[nearest] == spot[pair[1 - side]]:
                pair.reverse()
            elif hints[1 - side] is not None or nearest in candidates:
                pair[side] = nearest
    return list(pair)
