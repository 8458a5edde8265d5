"""The lengths of drawn lines, and the joining of a line's parts."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from netrel.arrays import Floats, Integers
from netrel.network.distances import EARTH_RADIUS_KM

EARTH_RADIUS_M = 1000 * EARTH_RADIUS_KM
UNDRAWN = np.full((1, 2), np.nan)
_MOST_ORDERED = 1000


def on_sphere(degrees: Floats) -> Floats:
    """Longitudes and latitudes as points in space, in metres."""
    longitude, latitude = np.radians(degrees).T
    ring = np.cos(latitude)
    directions = [ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)]
    return np.column_stack([EARTH_RADIUS_M * part for part in directions])


def in_space(points: Floats, in_degrees: bool) -> Floats:
    """Points between which straight distances are in metres, or in the map's units."""
    return on_sphere(points) if in_degrees else points


def stacked(shapes: Sequence[Floats]) -> tuple[Floats, Integers]:
    """All points, and where each shape's first one is. A last entry gives their number."""
    starts = np.concatenate([[0], np.cumsum(np.fromiter(map(len, shapes), np.int64, len(shapes)))])
    return np.concatenate([np.empty((0, 2)), *shapes]), starts


def unstacked(points: Floats, starts: Integers) -> list[Floats]:
    return [points[start:end] for start, end in pairwise(starts.tolist())]


def end_points(shapes: Sequence[Floats]) -> Floats:
    """Two rows a shape."""
    points, starts = stacked(shapes)
    return points.take(np.column_stack([starts[:-1], starts[1:] - 1]).ravel(), axis=0)


def steps(points: Floats, starts: Integers, in_degrees: bool) -> Floats:
    """The distance from each point to the next of its shape, and 0 from a shape's last."""
    spots = in_space(points, in_degrees)
    chords = np.linalg.norm(np.diff(spots, axis=0, append=spots[-1:]), axis=1)
    chords[starts[1:] - 1] = 0
    if in_degrees:
        chords = 2 * EARTH_RADIUS_M * np.arcsin(np.minimum(chords / (2 * EARTH_RADIUS_M), 1))
    return np.asarray(np.nan_to_num(chords))


def merged(parts: list[Floats], in_degrees: bool) -> list[Floats]:
    """Parts that continue one another as one, whatever their order and direction."""
    import shapely  # type: ignore[import-untyped]

    lines = [part for part in parts if (part != part[0]).any()]
    if len(lines) < 2:
        return lines or parts[:1]
    # GeoJSON cuts a line in two at the antimeridian, where one part says 180 and the other −180.
    is_cut = in_degrees and {180, -180} <= set(end_points(lines)[:, 0].tolist())
    if is_cut:
        lines = [line + np.where(line[:, :1] < 0, (360, 0), 0) for line in lines]
    whole = shapely.line_merge(shapely.MultiLineString(lines))
    joined = [_along(shapely.get_coordinates(line), lines[0]) for line in shapely.get_parts(whole)]
    return [line - np.where(line[:, :1] > 180, (360, 0), 0) for line in joined] if is_cut else joined


def _along(line: Floats, first: Floats) -> Floats:
    """Running the way that the first part does, so that its start stays that of the link."""
    is_back = (line[1:] == first[0]).all(axis=1) & (line[:-1] == first[1]).all(axis=1)
    return line[::-1] if is_back.any() else line


def continued(parts: list[Floats]) -> list[Floats]:
    """Only a part that starts where the one before it ends is joined to it."""
    runs: list[list[Floats]] = []
    for part in parts:
        if runs and (runs[-1][-1][-1] == part[0]).all():
            runs[-1] += [part[1:]] if len(part) > 1 else []
        else:
            runs.append([part])
    return [np.concatenate(run) for run in runs]


def bridged(parts: list[Floats], in_degrees: bool) -> Floats:
    """One line through parts that do not touch: each next is that nearest to either end of it so far."""
    if len(parts) > _MOST_ORDERED:
        return np.concatenate(parts)
    ends = in_space(end_points(parts), in_degrees)
    chain, tips, is_free = [parts[0]], [0, 1], np.arange(len(ends)) > 1
    while is_free.any():
        gaps = np.where(is_free, np.linalg.norm(ends[tips, None] - ends, axis=2), np.inf)
        tip, end = divmod(int(gaps.argmin()), len(ends))
        part = parts[end // 2][::-1] if end % 2 == tip else parts[end // 2]
        chain.insert(len(chain) * tip, part)
        tips[tip], is_free[[end, end ^ 1]] = end ^ 1, False
    return np.concatenate(chain)
