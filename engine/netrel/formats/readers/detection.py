"""The table of formats, and the choice of one for a file."""

from typing import Protocol

from netrel.errors import InputError
from netrel.formats.draft import Draft
from netrel.formats.readers import (
    bundle,
    delimited,
    epanet,
    geojson,
    gml,
    graphml,
    gtfs,
    matpower,
    matrix_market,
    node_link,
    pajek,
    sndlib,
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
    "xlsx": (workbook, (".xlsx", ".xlsm")),
    "gtfs": (gtfs, ()),
    "graphml": (graphml, (".graphml",)),
    "geojson": (geojson, (".geojson",)),
    "json": (node_link, (".json",)),
    "matrix-market": (matrix_market, (".mtx",)),
    "sndlib": (sndlib, ()),
    "epanet": (epanet, (".inp",)),
    "matpower": (matpower, (".m",)),
    "pajek": (pajek, (".paj",)),
    "gml": (gml, (".gml",)),
    "table": (delimited, ()),
}


def parse(source: Source, options: ReadingOptions) -> Draft:
    """The file's records, whatever its format."""
    if options.input_format is not None and options.input_format not in FORMATS:
        raise InputError(f"There is no input format {options.input_format!r}. Use {', '.join(FORMATS)}.")
    is_bundle = source.is_archive and not any(reader.matches(source) for reader, _ in FORMATS.values())
    parts = bundle.unpack(source) if is_bundle else [source]
    drafts = [_reader(part, options.input_format).parse(part, options) for part in parts]
    draft = Draft.of(drafts)
    draft.notices[:0] = [notice for part in (source, *parts) for notice in part.notices]
    draft.name = source.stem
    return draft


def _reader(source: Source, wanted: str | None) -> Reader:
    if wanted is not None:
        return FORMATS[wanted][0]
    if not source.is_archive and not source.head:
        raise InputError(f"{source.name} is empty.")
    by_content = next((reader for reader, _ in FORMATS.values() if reader.matches(source)), None)
    by_name = next((reader for reader, suffixes in FORMATS.values() if source.suffix in suffixes), None)
    # Any text passes for a table. Unless it names its columns, it is more likely a damaged file of its kind.
    if by_content is delimited and by_name and not delimited.has_header(source):
        return by_name
    if (reader := by_content or by_name) is None:
        raise InputError(f"{source.name} is in none of the formats that netrel reads: {', '.join(FORMATS)}.")
    return reader
