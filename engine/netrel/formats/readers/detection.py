"""The table of formats, and the choice of one for a file."""

from typing import Protocol

from netrel.errors import InputError
from netrel.formats.draft import Draft
from netrel.formats.readers import (
    delimited,
    epanet,
    esri,
    geojson,
    gis_files,
    gml,
    graphml,
    gtfs,
    kml,
    matpower,
    matrix_market,
    node_link,
    ofds_json,
    pajek,
    pandapower_json,
    psse,
    sndlib,
    unreadable,
    wntr_json,
    workbook,
)
from netrel.formats.source import Source
from netrel.options.reading import ReadingOptions


class Reader(Protocol):
    def matches(self, source: Source) -> bool:
        """Whether the content looks like this format."""

    def parse(self, source: Source, options: ReadingOptions) -> Draft: ...


# name: (reader, suffixes). Content is tried in this order; the suffix serves where none of it is telling.
FORMATS: dict[str, tuple[Reader, tuple[str, ...]]] = {
    "gis": (gis_files, (".shp", ".gpkg", ".fgb")),
    "xlsx": (workbook, (".xlsx", ".xlsm")),
    "gtfs": (gtfs, ()),
    "graphml": (graphml, (".graphml",)),
    "kml": (kml, (".kml",)),
    "pandapower": (pandapower_json, ()),
    "wntr": (wntr_json, ()),
    "esri-json": (esri, (".esrijson",)),
    "geojson": (geojson, (".geojson", ".geojsonl", ".geojsons", ".ndjson", ".jsonl")),
    "ofds": (ofds_json, ()),
    "json": (node_link, (".json",)),
    "matrix-market": (matrix_market, (".mtx",)),
    "sndlib": (sndlib, ()),
    "epanet": (epanet, (".inp",)),
    "matpower": (matpower, (".m",)),
    "psse": (psse, (".raw",)),
    "pajek": (pajek, (".paj",)),
    "gml": (gml, (".gml",)),
    "table": (delimited, ()),
}
DRAWINGS = (gis_files, kml, esri, geojson)
"""Each file of these is a layer, and several make one network."""


def check_format(options: ReadingOptions) -> None:
    if options.input_format is not None and options.input_format not in FORMATS:
        raise InputError(f"There is no input format {options.input_format!r}. Use {', '.join(FORMATS)}.")


def is_bundle(source: Source) -> bool:
    return source.is_archive and not (workbook.matches(source) or gtfs.matches(source))


def reader_of(source: Source, options: ReadingOptions) -> Reader:
    if options.input_format is not None:
        return FORMATS[options.input_format][0]
    if gis_files.matches(source):
        return gis_files
    unreadable.refuse_by_mark(source)
    if not source.is_archive and not source.head:
        raise InputError(f"{source.name} is empty.")
    unreadable.refuse_by_text(source)
    by_content = next((reader for reader, _ in FORMATS.values() if reader.matches(source)), None)
    by_name = next((reader for reader, suffixes in FORMATS.values() if source.suffix in suffixes), None)
    # Any text passes for a table. Unless it names its columns, it is more likely a damaged file of its kind.
    if by_content is delimited and by_name and not delimited.has_header(source):
        return by_name
    if (reader := by_content or by_name) is None:
        raise InputError(f"{source.name} is in none of the formats that netrel reads: {', '.join(FORMATS)}.")
    return reader
