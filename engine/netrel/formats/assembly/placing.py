"""Brings all layers into one coordinate system, and gives nodes and links their place on the map."""

import json
from contextlib import suppress
from typing import Any

import numpy as np

from netrel.arrays import Floats, Integers
from netrel.errors import InputError
from netrel.formats.columns.meanings import meaning_of
from netrel.formats.columns.numerals import plain_numbers, with_points
from netrel.formats.draft import Draft, Links, Nodes
from netrel.formats.maps import lines
from netrel.formats.maps.frames import WGS84, fit_degrees, is_projected, set_frame, stated_crs, to_degrees
from netrel.network.properties import Column
from netrel.options.reading import ReadingOptions

Columns = dict[str, Column]


def drawn_tables(draft: Draft) -> list[Nodes | Links]:
    return [
        *(links for links in draft.links if links.shapes),
        *(nodes for nodes in draft.nodes if nodes.points is not None),
    ]


def has_loose_ends(links: Links) -> bool:
    return bool(links.shapes) and not (all(links.sources) and all(links.targets))


def into_one_frame(draft: Draft, options: ReadingOptions) -> None:
    """Layers in one projected system stay in it, since a point on a straight line is only there exactly."""
    is_loose = any(map(has_loose_ends, draft.links))
    is_stated = stated_crs(options)
    for nodes in draft.nodes:
        if nodes.points is None and (is_loose or is_stated or nodes.crs):
            _place_by_columns(nodes, options, draft.notices)
    tables = [table for table in drawn_tables(draft) if not np.isnan(_points(table)).all()]
    if is_stated and not tables:
        draft.notices.append("--crs changes nothing: no file has coordinates.")
    systems = {table.crs for table in tables if table.crs and not table.in_degrees}
    unknown = [table for table in tables if not table.crs and not table.in_degrees]
    has_degrees = any(table.in_degrees for table in tables)
    if unknown and is_loose and (has_degrees or len(systems) > 1):
        raise InputError(
            f"{unknown[0].origin} is projected in no system that is known, unlike other files. Save all in "
            "one coordinate system, or each with its own declared."
        )
    if len(systems) == 1 and not has_degrees:
        for table in unknown:
            table.crs = min(systems)
            draft.notices.append(
                f"{table.origin} is taken to be in the coordinate system of the other files."
            )
    if has_degrees or len(systems) > 1 or not all(map(is_projected, systems)):
        for table in tables:
            if table.crs and not table.in_degrees:
                _to_degrees(table)


def _points(table: Nodes | Links) -> Floats:
    return np.asarray(table.points) if isinstance(table, Nodes) else lines.end_points(table.shapes or ())


def _to_degrees(table: Nodes | Links) -> None:
    if isinstance(table, Nodes):
        table.points = to_degrees(np.asarray(table.points), table.crs)
    else:
        points, starts = lines.stacked(table.shapes or ())
        table.shapes = lines.unstacked(to_degrees(points, table.crs), starts)
    table.crs, table.in_degrees = WGS84, True


def _place_by_columns(nodes: Nodes, options: ReadingOptions, notices: list[str]) -> None:
    """A table of sites may have its coordinates in two columns."""
    for axes in (("longitude", "latitude"), ("x", "y")):
        meanings = [meaning_of(axis, nodes.columns, options) for axis in axes]
        cells = [nodes.columns[meaning.column] for meaning in meanings if meaning]
        numbers = [plain_numbers(with_points(column) or column) for column in cells]
        if len(numbers) == 2 and numbers[0] is not None and numbers[1] is not None:
            points = np.column_stack([numbers[0], numbers[1]])
            points[~(np.abs(points) < 1e15).all(axis=1)] = np.nan
            if "x" in axes:
                nodes.points = points
                set_frame(nodes, points, options, notices)
            elif fit_degrees(points):
                nodes.points, nodes.crs, nodes.in_degrees = points, WGS84, True
            if nodes.points is not None:
                return


def coordinates(
    draft: Draft, position: dict[str, int], options: ReadingOptions
) -> list[tuple[Integers, Columns]]:
    """Node coordinates from geometry, weakest first: a line's end may lie off its node, a point does not."""
    stated = {name: column for nodes in draft.nodes for name, column in nodes.columns.items()}
    has_x, has_longitude = (meaning_of(name, stated, options) for name in ("x", "longitude"))
    parts = []
    for table in drawn_tables(draft):
        ids = table.ids if isinstance(table, Nodes) else table.end_ids
        drawn = np.flatnonzero(~np.isnan((points := _points(table))[:, 0]))
        columns: Columns = {}
        if not table.in_degrees and not has_x and not has_longitude:
            columns |= {"x": points[drawn, 0], "y": points[drawn, 1]}
        # Where the nodes state x and y themselves, small coordinates are those again, unless declared.
        if table.crs or (table.in_degrees and not has_x):
            degrees = points[drawn] if table.in_degrees else to_degrees(points[drawn], table.crs)
            columns |= {"longitude": degrees[:, 0], "latitude": degrees[:, 1]}
        if drawn.size and columns:
            parts.append((np.array([position[ids[index]] for index in drawn.tolist()]), columns))
    return parts


def shape_column(shapes: list[Floats] | None, columns: Columns) -> Columns:
    """`columns`, with each route that has bends as a flat list. Any other `shape` is the file's own."""
    if "shape" in columns:
        routes = list(map(as_route, columns["shape"]))
        if any(
            route is None and cell is not None for route, cell in zip(routes, columns["shape"], strict=True)
        ):
            columns["file_shape"] = columns.pop("shape")
        else:
            columns["shape"] = routes
    if any(len(shape) > 2 for shape in shapes or ()):
        columns["shape"] = [shape.ravel().tolist() if len(shape) > 2 else None for shape in shapes or ()]
    return columns


def as_route(cell: Any) -> list[float] | None:
    if isinstance(cell, str) and cell.startswith("["):
        with suppress(ValueError, RecursionError):
            cell = json.loads(cell)
    if not isinstance(cell, list) or len(cell) < 4 or len(cell) % 2:
        return None
    is_numbers = all(type(value) in (int, float) and abs(value) < 1e15 for value in cell)
    return list(map(float, cell)) if is_numbers else None


def align_shapes(draft: Draft, ends: Integers, nodes: Columns, links: Columns) -> None:
    """Where nodes have longitudes, shapes that are drawn in x and y must follow them."""
    if "shape" not in links or not nodes.keys() >= {"longitude", "latitude"}:
        return
    if "x" not in nodes and all(table.in_degrees for table in drawn_tables(draft)):
        return
    if not (shaped := [link for link, route in enumerate(links["shape"]) if isinstance(route, list)]):
        return
    points, starts = lines.stacked([np.array(links["shape"][link]).reshape(-1, 2) for link in shaped])

    def distance(*axes: str) -> Floats:
        places = np.column_stack(
            [np.asarray(nodes.get(axis, np.full(len(nodes["latitude"]), np.nan))) for axis in axes]
        )
        gaps = np.abs(places[ends[shaped]] - points[starts[:-1], None]).sum(axis=2)
        return np.asarray(np.nan_to_num(gaps, nan=np.inf).min(axis=1))

    is_planar = distance("x", "y") < distance("longitude", "latitude")
    is_planar |= np.logical_or.reduceat((np.abs(points) > (360, 90)).any(axis=1), starts[:-1])
    systems = {table.crs for table in drawn_tables(draft) if table.crs and not table.in_degrees}
    if systems:
        degrees = lines.unstacked(to_degrees(points, min(systems)), starts)
        is_planar |= any(table.shapes and not table.in_degrees for table in draft.links)
    elif is_planar.any():
        draft.notices.append(
            f"Shapes left out, since they are in x and y and the nodes in degrees: {is_planar.sum():,}. "
            "Name their coordinate system with --crs."
        )
    routes = list(links["shape"])
    for index in np.flatnonzero(is_planar).tolist():
        is_placed = systems and not np.isnan(degrees[index]).any()
        routes[shaped[index]] = degrees[index].ravel().tolist() if is_placed else None
    links["shape"] = routes
