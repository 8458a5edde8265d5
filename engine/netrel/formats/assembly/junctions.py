"""Cuts a line where another ends on it, or where a site lies on it. Lines that only cross stay apart."""

from dataclasses import dataclass

import numpy as np

from netrel.arrays import Flags, Floats, Integers
from netrel.errors import InputError
from netrel.formats.assembly.grouping import groups_of
from netrel.formats.assembly.snapping import Reach, sites
from netrel.formats.draft import Draft, Links
from netrel.formats.maps.lines import end_points, in_space
from netrel.formats.maps.nearness import Feet, feet
from netrel.formats.quoting import some
from netrel.options.reading import ReadingOptions

_NEAR = 0.02
"""A gap of less than this share of the usual line's span is more likely a slip than a dead end."""


@dataclass
class _Drawing:
    """The lines of all tables, and the points that may lie on them: first their ends, and then the sites."""

    shapes: list[Floats]
    ids: list[str]
    points: Floats
    node: Integers
    """For each point, a number that it shares with the others of its node."""
    is_loose: Flags
    """For each line, whether it was joined by position rather than by ids."""

    @classmethod
    def of(cls, draft: Draft, tables: list[Links], options: ReadingOptions) -> "_Drawing":
        shapes = [shape for links in tables for shape in links.shapes or ()]
        site_ids, site_points = sites(draft, options)
        ids = [node for links in tables for node in links.end_ids] + site_ids
        numbers: dict[str, int] = {}
        node = np.array([numbers.setdefault(name, len(numbers)) for name in ids])
        loose = [np.zeros(len(links), np.bool_) if links.loose is None else links.loose for links in tables]
        return cls(
            shapes, ids, np.concatenate([end_points(shapes), site_points]), node, np.concatenate(loose)
        )

    @property
    def end_count(self) -> int:
        return 2 * len(self.shapes)


def cut_at_junctions(draft: Draft, options: ReadingOptions) -> Integers | None:
    """Changes the draft. If it cuts any line, returns for each record now the one that it was part of."""
    tables = [links for links in draft.links if links.shapes]
    is_joined = any(links.loose is not None for links in tables)
    if not tables or (not is_joined and options.snap is None):
        return None
    drawing, reach = _Drawing.of(draft, tables, options), Reach.of(tables, options)
    ends = in_space(np.nan_to_num(drawing.points[: drawing.end_count]), reach.in_degrees)
    near = max(_NEAR * float(np.median(np.linalg.norm(ends[::2] - ends[1::2], axis=1))), 2 * reach.distance)
    found, lengths = _on_interiors(draft, drawing, reach, near)
    touching = found.only(np.flatnonzero(found.gap <= max(reach.distance, reach.rounding)))
    cuts = _nearest(drawing, touching, reach)
    _report_dead_ends(draft, tables[0].origin, drawing, ends, found, cuts, reach, near, options)
    on_lines = np.concatenate(
        [drawing.node[: drawing.end_count], drawing.node[cuts.point if options.junctions else []]]
    )
    apart = [drawing.ids[point] for point in np.flatnonzero(~np.isin(drawing.node, on_lines)).tolist()]
    if is_joined and apart:
        draft.notices.append(
            f"Points that no drawn line reaches: {some(apart)}. A wider --snap may join them."
        )
    if not options.junctions or not len(cuts.line):
        if not is_joined:
            draft.notices.append("--snap is not needed, since every link names its nodes.")
        return None

    draft.notices.append(
        f"{tables[0].origin}: junctions made where a line ends on another or a site lies on one: "
        f"{len(np.unique(drawing.node[cuts.point])):,}. The parts of a line share its length and failure "
        "data. --no-junctions joins only ends."
    )
    origins, line, record = [], 0, 0
    for index, links in enumerate(draft.links):
        records = np.arange(len(links))
        if links.shapes:
            own = cuts.only(np.flatnonzero((cuts.line >= line) & (cuts.line < line + len(links))))
            own = own._replace(line=own.line - line)
            draft.links[index], records = _cut(links, own, drawing.ids, lengths[line : line + len(links)])
            line += len(links)
        origins.append(record + records)
        record += len(links)
    return np.concatenate(origins)


def _on_interiors(draft: Draft, drawing: _Drawing, reach: Reach, near: float) -> tuple[Feet, Floats]:
    """The spots near each point that are no end of their line, and the lengths of the lines."""
    node, count = drawing.node, drawing.end_count
    is_loose = np.zeros(node.max() + 1, np.bool_)
    is_loose[node[:count][np.repeat(drawing.is_loose, 2)]] = True
    linked = {end for links in draft.links for end in links.end_ids} if len(node) > count else set()
    is_loose[node[count:]] |= np.array([site not in linked for site in drawing.ids[count:]], np.bool_)
    # Many lines may end at one spot, which need be looked up only once.
    probes = np.unique(np.column_stack([node, drawing.points]), axis=0, return_index=True)[1]
    probes = probes[~np.isnan(drawing.points[probes, 0])]
    found, lengths = feet(drawing.points[probes], drawing.shapes, reach.in_degrees, near)
    found = found._replace(point=probes[found.point])

    # Ids that both a line and a node have say all there is about whether they meet.
    keep = drawing.is_loose[found.line] | is_loose[node[found.point]]
    for side, distance in enumerate((found.along, lengths[found.line] - found.along)):
        # A line is near its own end all the way, unless it comes back to it, as in the letter P.
        is_own = node[2 * found.line + side] == node[found.point]
        comes_back = (distance > 10 * np.maximum(reach.distance, found.gap)) & (found.gap <= reach.distance)
        keep &= (distance > reach.rounding) & (~is_own | comes_back)
    return found.only(np.flatnonzero(keep)), lengths


def _nearest(drawing: _Drawing, found: Feet, reach: Reach) -> Feet:
    """In order along the lines. A site joins every line within reach, and an end only the nearest."""
    found = found.only(np.argsort(found.gap, kind="stable"))
    node = drawing.node[found.point]
    first, group = groups_of(node)
    is_site = np.isin(node, drawing.node[drawing.end_count :])
    found = found.only(np.flatnonzero(is_site | (found.gap <= found.gap[first[group]] + reach.rounding)))
    found = found.only(groups_of(drawing.node[found.point].astype(np.int64) << 32 | found.line)[0])
    return found.only(np.lexsort((found.along, found.line)))


def _cut(links: Links, cuts: Feet, ids: list[str], lengths: Floats) -> tuple[Links, Integers]:
    counts = np.bincount(cuts.line, minlength=len(links))
    records = np.repeat(np.arange(len(links)), counts + 1)
    parts = links.rows(records)
    sources, targets, shapes = list(parts.sources), list(parts.targets), list(parts.shapes or ())
    # Each cut ends one part, and starts the next.
    before = cuts.line + np.arange(len(cuts.line))
    passed, last_line = 0, -1
    for part, point, line, vertex, spot in zip(
        before.tolist(), cuts.point.tolist(), cuts.line.tolist(), cuts.vertex.tolist(), cuts.spot, strict=True
    ):
        rest = shapes[part]
        count = vertex + 1 - (passed if line == last_line else 0)
        head, tail = rest[: max(count, 1)], rest[max(count, 1) :]
        is_at_head = len(head) > 1 and _is_same(head[-1], spot)
        is_at_tail = len(tail) > 1 and _is_same(tail[0], spot)
        shapes[part] = head if is_at_head else np.concatenate([head, spot[None]])
        shapes[part + 1] = tail if is_at_tail else np.concatenate([spot[None], tail])
        targets[part] = sources[part + 1] = ids[point]
        passed, last_line = vertex + is_at_tail, line
    reached, started = lengths[records], np.zeros(len(records))
    reached[before] = started[before + 1] = cuts.along
    shares = np.divide(
        reached - started, lengths[records], out=np.ones(len(records)), where=counts[records] > 0
    )
    parts.sources, parts.targets, parts.shapes = sources, targets, shapes
    parts.shares = shares if parts.shares is None else shares * parts.shares
    return parts, records


def _is_same(first: Floats, second: Floats) -> bool:
    (x, y), (other_x, other_y) = first.tolist(), second.tolist()
    return bool(abs(x - other_x) + abs(y - other_y) <= 1e-12 * (abs(x) + abs(y)))


def _report_dead_ends(
    draft: Draft,
    origin: str,
    drawing: _Drawing,
    ends: Floats,
    found: Feet,
    cuts: Feet,
    reach: Reach,
    near: float,
    options: ReadingOptions,
) -> None:
    """A dead end may be real, or a gap in the drawing."""
    from scipy.spatial import KDTree

    node, count = drawing.node, drawing.end_count
    is_dead = (np.bincount(node)[node] == 1)[:count] & np.array(
        [end in draft.new_nodes for end in drawing.ids[:count]]
    )
    is_touching = np.isin(node[:count], node[cuts.point])
    if not options.junctions and (unjoined := np.count_nonzero(is_dead & is_touching)):
        draft.notices.append(
            f"{origin}: dead ends on a line's interior, not joined to it, as asked: {unjoined:,}."
        )
    is_dead &= ~is_touching
    if not is_dead.any():
        return
    gaps = np.full(len(node), np.inf)
    np.minimum.at(gaps, found.point, found.gap)
    dead = np.flatnonzero(is_dead)
    distances, neighbours = KDTree(ends).query(ends[dead], k=3)
    # A line's own other end is no gap to close.
    distances[neighbours // 2 == dead[:, None] // 2] = np.inf
    gaps = np.minimum(gaps[dead], distances.min(axis=1))
    is_alone = is_dead[::2] & is_dead[1::2]
    is_alone[cuts.line] = False
    if options.snap is None and 2 * is_alone.sum() > len(is_alone) > 1:
        # The far ends of spurs are rightly dead ends, and say nothing of the gaps.
        are_spurs = np.median(gaps) > 10 * near and 2 * np.count_nonzero(gaps < near) >= is_alone.sum()
        usual = gaps[gaps < near] if are_spurs else gaps
        raise InputError(
            f"{origin}: {is_alone.sum():,} of {len(is_alone):,} lines touch no other and name no nodes. "
            f"The gap to the next line is under {np.median(usual):.3g} {reach.unit} for half of the ends, "
            f"and under {np.quantile(usual, 0.8):.3g} {reach.unit} for four in five. Say how wide a gap to "
            "close with --snap, or name the properties that hold node ids: --columns source=NAME,target=NAME."
        )
    if (close := gaps[gaps < near]).size:
        draft.notices.append(
            f"{origin}: dead ends within {close.max():.3g} {reach.unit} of another line: {close.size:,}. "
            "A wider --snap joins them."
        )
