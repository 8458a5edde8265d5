"""Finds where points lie on or near lines."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from netrel.arrays import Floats, Integers
from netrel.errors import InputError
from netrel.formats.maps import lines

_METRES_PER_DEGREE = np.radians(1) * lines.EARTH_RADIUS_M
_BATCH = 5_000
_MOST_PAIRS = 20_000_000


class Feet(NamedTuple):
    """A row for each straight piece of a line that is near a point, with the nearest spot on that piece."""

    point: Integers
    line: Integers
    gap: Floats
    along: Floats
    """From the line's start."""
    vertex: Integers
    """The one before it, counted in its line."""
    spot: Floats

    def only(self, rows: Integers) -> "Feet":
        return Feet(*(column[rows] for column in self))  # type: ignore[arg-type]


def _wrapped(differences: Floats, in_degrees: bool) -> Floats:
    """The short way round."""
    if in_degrees:
        differences[:, 0] -= 360 * np.round(differences[:, 0] / 360)
    return differences


def feet(points: Floats, shapes: Sequence[Floats], in_degrees: bool, reach: float) -> tuple[Feet, Floats]:
    """With the length of each line. Lines are straight in their own coordinates, as a GIS draws them."""
    import shapely  # type: ignore[import-untyped]

    vertices, starts = lines.stacked(shapes)
    steps = lines.steps(vertices, starts, in_degrees)
    pieces = np.flatnonzero(steps > 0)
    first = _wrapped(vertices[pieces], in_degrees)
    run = _wrapped(vertices[pieces + 1] - vertices[pieces], in_degrees)
    tree = shapely.STRtree(shapely.linestrings(np.stack([first, first + run], axis=1)))

    # A degree of longitude is the shorter one, so it sets how far to look.
    scale = np.ones((len(points), 2))
    if in_degrees:
        scale[:, 0] = np.maximum(np.cos(np.radians(points[:, 1])), 1e-3)
        scale *= _METRES_PER_DEGREE
    radius, probes = reach / scale[:, 0], _wrapped(points.copy(), in_degrees)
    owners = np.arange(len(points))
    if in_degrees and len(pieces):
        # Lines that reach the antimeridian are found from its other side too.
        overhang = max(np.abs(first[:, 0]).max(), np.abs(first[:, 0] + run[:, 0]).max())
        again = np.flatnonzero(360 - np.abs(probes[:, 0]) <= overhang + radius)
        probes = np.concatenate([probes, probes[again] - np.sign(probes[again, :1]) * (360, 0)])
        owners = np.concatenate([owners, again])
    found, count = [np.empty((2, 0), np.int64)], 0
    for start in range(0, len(probes), _BATCH):
        batch = slice(start, start + _BATCH)
        pairs = tree.query(shapely.points(probes[batch]), "dwithin", distance=radius[owners[batch]])
        found.append(pairs + np.array([[start], [0]]))
        if (count := count + pairs.shape[1]) > _MOST_PAIRS:
            raise InputError("Too many lines lie within reach of one another's ends. Lower --snap.")
    probe, piece = np.concatenate(found, axis=1)

    point, vertex = owners[probe], pieces[piece]
    offset, direction = (probes[probe] - first[piece]) * scale[point], run[piece] * scale[point]
    share = np.clip((offset * direction).sum(axis=1) / np.maximum((direction**2).sum(axis=1), 1e-300), 0, 1)
    gap = np.linalg.norm(offset - share[:, None] * direction, axis=1)
    spot = vertices[vertex] + share[:, None] * run[piece]
    if in_degrees:
        spot[:, 0] -= 360 * np.round(spot[:, 0] / 360) * (np.abs(vertices[vertex, 0]) <= 180)
    line, travelled = (
        np.searchsorted(starts, vertex, side="right") - 1,
        np.concatenate([[0], np.cumsum(steps)]),
    )
    along = travelled[vertex] - travelled[starts[line]] + share * steps[vertex]
    every = Feet(point, line, gap, along, vertex - starts[line], spot)
    return every.only(np.flatnonzero(gap <= reach)), np.diff(travelled[starts])
