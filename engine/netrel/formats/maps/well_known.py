"""Geometry as well-known text or binary: in a column of any table, and as GDAL hands it over."""

import re
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np

from netrel.formats.columns.names import find, is_declined, names_geometry
from netrel.formats.draft import Draft, Records
from netrel.formats.maps.drawing import Parts, draw, place
from netrel.formats.maps.layers import Kind, collected
from netrel.formats.maps.lines import unstacked
from netrel.formats.quoting import quoted
from netrel.options.reading import ReadingOptions

_TEXT = re.compile(r"(?i)\s*(?:SRID=(\d+);)?\s*((?:MULTI)?(POINT|LINESTRING|POLYGON)\s*(?:Z?M?\s*\(|EMPTY))")
_HEX = re.compile(r"010([1245])0000[0-9A-Fa-f]{34,}")
"""As PostGIS prints points and lines."""
_POINTS, _LINES, _COLLECTION = (0, 4), (1, 2, 5), 7


def kind_in(cell: Any) -> Kind:
    if not isinstance(cell, str):
        return None
    if text := _TEXT.match(cell):
        word = text[3].upper()
        return "point" if word == "POINT" else "line" if word == "LINESTRING" else "other"
    binary = _HEX.fullmatch(cell)
    return None if binary is None else "point" if binary[1] in "14" else "line"


def geometry_column(records: Records, options: ReadingOptions) -> str | None:
    if is_declined("geometry", options):
        return None
    if chosen := find(options.columns.get("geometry"), records.columns):
        return chosen
    named = (name for name in records.columns if names_geometry(name) or name in ("route", "location"))
    return next((name for name in named if any(map(kind_in, records.columns[name][:1000]))), None)


def parts_of(geometries: Any) -> list[tuple[Kind, Parts]]:
    """From an array of shapely's geometries."""
    import shapely  # type: ignore[import-untyped]

    found: list[tuple[Kind, Parts]] = []
    for geometry, code in zip(geometries, shapely.get_type_id(geometries).tolist(), strict=True):
        if code == _COLLECTION:
            found.append(collected(parts_of(shapely.get_parts(geometry))))
        else:
            found.append(("point" if code in _POINTS else "line" if code in _LINES else "other", []))
            found[-1] = (None, []) if geometry is None else found[-1]
    plain = np.flatnonzero(np.isin(shapely.get_type_id(geometries), _POINTS + _LINES))
    parts, owners = shapely.get_parts(geometries[plain], return_index=True)
    starts = np.concatenate([[0], np.cumsum(shapely.get_num_coordinates(parts))])
    shapes = unstacked(shapely.get_coordinates(parts), starts)
    for owner, shape in zip(plain[owners].tolist(), shapes, strict=True):
        if len(shape):
            found[owner][1].append(shape)
    return found


def are_numbers(geometries: Any) -> bool:
    import shapely

    return bool((np.abs(shapely.get_coordinates(geometries)) < 1e15).all())


def take_geometry(records: Records, column: str, kind: Kind, notices: list[str]) -> list[Parts]:
    """Removes the column, and gives each record's geometry if it is of this kind."""
    import shapely

    cells: Sequence[Any] = list(records.columns.pop(column))
    texts = [_TEXT.match(cell) if isinstance(cell, str) else None for cell in cells]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # About numbers that overflow, which are refused below.
        written = [text and text.string[text.start(2) :].replace("\xa0", " ") for text in texts]
        geometries = shapely.from_wkt(np.array(written, dtype=object), on_invalid="ignore")
        for record, cell in enumerate(cells):
            if texts[record] is None and kind_in(cell):
                geometries[record] = shapely.from_wkb(cell, on_invalid="ignore")
    are_all_numbers = are_numbers(geometries)
    for record, (cell, geometry) in enumerate(zip(cells, geometries, strict=True)):
        is_given = str(cell).lower() not in ("", "none", "null", "nan", "na", "n/a", "-")
        if is_given if geometry is None else not (are_all_numbers or are_numbers(geometry)):
            raise records.error(
                record,
                f"{quoted(column)} is {quoted(cell)}, which is no whole geometry. Write it as in "
                "LINESTRING (7 50, 7.1 50). A spreadsheet cuts long ones short, so export it again.",
            )
    codes = {text[1] for text in texts if text and text[1]} | set(map(str, shapely.get_srid(geometries)))
    codes = codes - {"0", "-1"} or set(re.findall(r"(?i)(?:srid|epsg)\D?(\d+)", column))
    if len(codes) > 1:
        raise records.error(0, f"{quoted(column)} mixes coordinate systems. Export all in one.")
    records.crs = f"EPSG:{codes.pop()}" if codes else records.crs
    found = parts_of(geometries)
    if others := [record for record, (own, _) in enumerate(found) if own not in (kind, None)]:
        notices.append(f"{records.origin}: geometries that are no {kind} left out: {records.where(others)}.")
    return [parts if own == kind else [] for own, parts in found]


def read_geometry_columns(draft: Draft, options: ReadingOptions) -> None:
    for nodes in draft.nodes:
        if nodes.points is None and (column := geometry_column(nodes, options)):
            place(nodes, take_geometry(nodes, column, "point", draft.notices), options, draft.notices)
            _report(nodes, column, draft.notices)
    for index, links in enumerate(draft.links):
        if links.shapes is None and (column := geometry_column(links, options)):
            geometries = take_geometry(links, column, "line", draft.notices)
            draft.links[index] = draw(links, geometries, options, draft.notices)
            _report(links, column, draft.notices)


def _report(records: Records, column: str, notices: list[str]) -> None:
    is_guessed = records.in_degrees and not records.crs
    guess = ", taken to be longitude and latitude (--crs says otherwise)" if is_guessed else ""
    notices.append(f"{records.origin}: read {quoted(column)} as geometry{guess}.")
