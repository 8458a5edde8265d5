"""Gives records their geometry: a point to each node, and a shape and a length to each link."""

from collections.abc import Sequence

import numpy as np

from netrel.arrays import Floats
from netrel.formats.draft import Links, Nodes
from netrel.formats.maps import lines
from netrel.formats.maps.frames import set_frame, to_degrees
from netrel.options.reading import ReadingOptions

Parts = list[Floats]
"""The points of each separate part of one geometry."""


def place(nodes: Nodes, geometries: Sequence[Parts], options: ReadingOptions, notices: list[str]) -> Nodes:
    nodes.points = np.concatenate([parts[0][:1] if parts else lines.UNDRAWN for parts in geometries])
    set_frame(nodes, nodes.points, options, notices)
    if several := [record for record, parts in enumerate(geometries) if sum(map(len, parts)) > 1]:
        notices.append(f"{nodes.origin}: sites of several points put at the first: {nodes.where(several)}.")
    return nodes


def draw(links: Links, geometries: Sequence[Parts], options: ReadingOptions, notices: list[str]) -> Links:
    """With both ends named, a record is one link however it is drawn. Without, each separate part is one."""
    set_frame(links, lines.stacked([part for parts in geometries for part in parts])[0], options, notices)
    joined = [_joined(parts, links.in_degrees, options) for parts in geometries]
    pieces = [piece for parts in joined for piece in parts]
    owner = np.repeat(np.arange(len(links)), list(map(len, joined)))
    points, starts = lines.stacked(pieces)
    is_located = links.in_degrees or bool(links.crs)
    if is_located and not links.in_degrees:
        points = to_degrees(points, links.crs)
    lengths = np.add.reduceat(lines.steps(points, starts, is_located), starts[:-1])
    totals = np.bincount(owner, lengths, len(links))
    if is_located:
        links.drawn_km = np.where([bool(parts) for parts in geometries], totals / 1000, np.nan)
    if len(pieces) == len(links):
        links.shapes = pieces
        return links

    is_whole = np.array([all(ends) for ends in links.ends])
    kept = np.flatnonzero(~is_whole[owner] | (np.diff(owner, prepend=-1) > 0))
    records, counts = owner[kept], np.bincount(owner)[owner[kept]]
    parted = links.rows(records)
    parted.shapes = [
        lines.bridged(joined[record], links.in_degrees) if is_whole[record] and count > 1 else pieces[piece]
        for piece, record, count in zip(kept.tolist(), records.tolist(), counts.tolist(), strict=True)
    ]
    shares = np.divide(lengths[kept], totals[records], out=1 / counts, where=totals[records] > 0)
    parted.shares = np.where(is_whole[records], 1.0, shares)
    # One named end belongs to the first or the last part only.
    parted.sources = np.where(np.diff(records, prepend=-1) > 0, np.array(parted.sources, object), "").tolist()
    parted.targets = np.where(np.diff(records, append=-1) != 0, np.array(parted.targets, object), "").tolist()
    return parted


def _joined(parts: Parts, in_degrees: bool, options: ReadingOptions) -> Parts:
    if len(parts) < 2:
        return parts or [lines.UNDRAWN]
    return lines.merged(parts, in_degrees) if options.junctions else lines.continued(parts)
