"""Shapefiles, GeoPackage and FlatGeobuf, through GDAL.

GDAL has drivers that open whatever a file names. So it only sees a copy, in an empty folder, of content that
starts as one of these three formats does.
"""

import sqlite3
import tempfile
import warnings
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np

from netrel.errors import InputError
from netrel.formats import limits
from netrel.formats.columns.names import find
from netrel.formats.columns.status import NOT_CURRENT
from netrel.formats.draft import Draft
from netrel.formats.maps.layers import Feature, Layer, read_layer
from netrel.formats.maps.well_known import are_numbers, parts_of
from netrel.formats.quoting import some
from netrel.formats.source import Source, tidied
from netrel.formats.tables.sheets import Sheet, read_extra
from netrel.network.properties import plain_values
from netrel.options.reading import ReadingOptions

COMPANIONS = (".shx", ".dbf", ".prj", ".cpg")
"""The files that make up a shapefile, with the .shp."""
INDEXES = (".sbn", ".sbx", ".qix", ".qpj", ".qmd", ".shp.xml")
_SUFFIXES = {b"\x00\x00\x27\x0a": ".shp", b"SQLite format 3\x00": ".gpkg", b"fgb\x03fgb\x00": ".fgb"}
_SUFFIXES[b"fgb\x03fgb\x01"] = ".fgb"


def matches(source: Source) -> bool:
    return source.content.startswith(tuple(_SUFFIXES))


def parse(source: Source, options: ReadingOptions) -> Draft:
    suffix = next((suffix for mark, suffix in _SUFFIXES.items() if source.content.startswith(mark)), None)
    if suffix is None:
        raise InputError(f"{source.name} is no shapefile, GeoPackage or FlatGeobuf. Export it again.")
    draft = Draft()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "layer" + suffix)
        path.write_bytes(source.content)
        if suffix == ".shp":
            _add_companions(source, path, draft.notices)
        names = _stored_tables(source, path, options) if suffix == ".gpkg" else [None]
        layers = [_layer(source, path, name, options) for name in names]
    drawn = [layer for layer in layers if any(feature.kind for feature in layer.features)]
    draft = Draft.of([draft, *(read_layer(layer, options) for layer in drawn)])
    tables = [_sheet(layer) for layer in layers if layer.features and not any(layer is one for one in drawn)]
    draft = Draft.of([draft, *(read_extra(table, options) for table in tables)])
    if not draft.nodes and not draft.links:
        draft.notices.append(f"{source.name} has no lines or points, and is left out.")
    for layer in drawn:
        if not layer.crs and options.crs is None and any(table.in_degrees for table in draft.tables):
            draft.notices.append(
                f"{layer.origin} names no coordinate system. Its numbers are taken as longitude and "
                "latitude if they fit; --crs says otherwise."
            )
    return draft


def _add_companions(source: Source, path: Path, notices: list[str]) -> None:
    if ".shx" not in source.companions:
        raise InputError(
            f"{source.name} needs {source.stem}.shx and {source.stem}.dbf beside it. Give all the "
            "shapefile's files, or a zip file of them."
        )
    if ".dbf" not in source.companions:
        notices.append(f"{source.name} has no {source.stem}.dbf beside it, so it has no attributes.")
    for suffix, companion in source.companions.items():
        path.with_suffix(suffix).write_bytes(companion.content)
        source.ledger.use(companion.name)


def _stored_tables(source: Source, path: Path, options: ReadingOptions) -> list[str | None]:
    """Views, triggers and virtual tables are programs that may name other files, so the copy loses them."""
    try:
        with closing(sqlite3.connect(path, isolation_level=None)) as database:
            query = "SELECT name FROM sqlite_master WHERE type = 'table' AND rootpage > 0"
            stored = {str(name).lower() for (name,) in database.execute(query)}
            if "gpkg_contents" not in stored:
                raise InputError(
                    f"{source.name} is an SQLite database but no GeoPackage. Export its layers as GeoPackage "
                    "or CSV, or from pandapower with to_json."
                )
            database.execute("PRAGMA writable_schema = ON")
            database.execute("DELETE FROM sqlite_master WHERE rootpage = 0 OR rootpage IS NULL")
            query = "SELECT table_name, data_type FROM gpkg_contents"
            listed = {str(name): kind for name, kind in database.execute(query)}
    except (sqlite3.Error, UnicodeError) as error:
        raise InputError(f"{source.name} cannot be read ({error}). Export it again.") from None
    source.offer("layers", listed)
    plain = [name for name in listed if name.lower() in stored and listed[name] in ("features", "attributes")]
    if missing := [name for name in options.sheets if find(name, plain) is None]:
        raise InputError(f"{source.name} has no layer {some(missing)}. It has {some(plain, 20)}.")
    current = [name for name in plain if not NOT_CURRENT.search(name)]
    return [find(name, plain) for name in options.sheets or current or plain]


def _layer(source: Source, path: Path, name: str | None, options: ReadingOptions) -> Layer:
    import shapely  # type: ignore[import-untyped]

    try:
        from pyogrio import raw, read_info  # type: ignore[import-untyped]
    except ImportError:
        raise InputError(
            f"{source.name} is read with pyogrio, which is in netrel's extra gis. Install it with "
            "pip install 'netrel[gis]', or export the layer as GeoJSON."
        ) from None

    origin = source.name if name is None else f"{source.name}/{name}"
    encoding = options.encoding if path.suffix == ".shp" else None
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # About heights and measures, which do not matter here.
            if path.suffix == ".shp" and not encoding and ".cpg" not in source.companions:
                encoding = _unstated_encoding(source)
            facts = read_info(path, layer=name, encoding=encoding)
            # No feature takes less than a byte, whatever a damaged header says.
            if facts["features"] > len(source.content):
                raise InputError(f"{origin} counts more features than it can hold. Export it again.")
            limits.check_table(origin, facts["features"], len(facts["fields"]))
            meta, keys, binary, columns = raw.read(
                path, layer=name, encoding=encoding, force_2d=True, datetime_as_string=True, return_fids=True
            )
            geometries = shapely.from_wkb([None] * len(keys) if binary is None else binary)
    except InputError:
        raise
    except Exception as error:  # GDAL and GEOS report damage under many names.
        reason = str(error).partition("\n")[0].replace(str(path.with_suffix("")), source.stem)
        raise InputError(f"{origin} cannot be read ({reason}). Export it again, or see --encoding.") from None
    if not are_numbers(geometries):
        raise InputError(f"{origin} has coordinates that are no numbers. Repair its geometries in your GIS.")
    cells = dict(zip(meta["fields"].tolist(), map(_plain, columns), strict=True))
    # A GeoPackage's key is no field to GDAL, though a column such as "id" may be what links refer to.
    if facts["fid_column"] not in ("", "fid", *cells):
        cells = {facts["fid_column"]: keys.tolist()} | cells
    features = [
        Feature(row + 1, {field: column[row] for field, column in cells.items()}, kind, parts)
        for row, (kind, parts) in enumerate(parts_of(geometries))
    ]
    return Layer(origin, features, meta["crs"] or "")


def _unstated_encoding(source: Source) -> str | None:
    """UTF-8 if the text is valid as that. Otherwise GDAL goes by the mark in the table's header."""
    table = source.companions[".dbf"].content if ".dbf" in source.companions else b""
    try:
        table[int.from_bytes(table[8:10], "little") :].decode()
    except UnicodeDecodeError:
        source.notices.append(f"{source.name} has no .cpg file. If names look wrong, give --encoding.")
        return None
    return "utf-8"


def _plain(column: Any) -> list[Any]:
    """Whole numbers come as floats where some are missing or the field is wide, and 7.0 is not node 7."""
    values = plain_values(column)
    if column.dtype.kind == "f":
        values = [None if value is None or np.isinf(value) else value for value in values]
        if column.dtype == np.float32:
            values = [value and float(str(np.float32(value))) for value in values]
        if all(value is None or (value.is_integer() and abs(value) < 1e15) for value in values):
            return [None if value is None else int(value) for value in values]
    return [value if isinstance(value, int | float | None) else _text(value) for value in values]


def _text(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return value.tolist()
    return value.hex() if isinstance(value, bytes) else tidied(str(value))


def _sheet(layer: Layer) -> Sheet:
    names = list(layer.features[0].properties)
    rows = [list(feature.properties.values()) for feature in layer.features]
    return Sheet.of_values(layer.origin, names, rows)
