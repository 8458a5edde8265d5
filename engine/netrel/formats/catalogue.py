"""The table of formats. Each is a module with `matches(source)` and `parse(source, options)`."""

from typing import Protocol

from netrel.errors import InputError
from netrel.formats import delimited, gml, graphml, node_link
from netrel.formats.draft import Draft
from netrel.formats.source import Source
from netrel.options.reading import ReadingOptions


class Reader(Protocol):
    def matches(self, source: Source) -> bool:
        """Whether the content looks like this format."""

    def parse(self, source: Source, options: ReadingOptions) -> Draft: ...


# name: (reader, suffixes). Content is tried in this order; the suffix serves where none of it is telling.
FORMATS: dict[str, tuple[Reader, tuple[str, ...]]] = {
    "graphml": (graphml, (".graphml",)),
    "json": (node_link, (".json",)),
    "gml": (gml, (".gml",)),
    "table": (delimited, ()),
}


def reader_for(source: Source, wanted: str | None) -> Reader:
    if wanted is not None:
        if wanted not in FORMATS:
            raise InputError(f"There is no input format {wanted!r}. Use one of {', '.join(FORMATS)}.")
        return FORMATS[wanted][0]
    if not source.is_archive and not source.text.strip():
        raise InputError(f"{source.name} is empty.")
    by_content = next((reader for reader, _ in FORMATS.values() if reader.matches(source)), None)
    by_name = next((reader for reader, suffixes in FORMATS.values() if source.suffix in suffixes), None)
    # Any text passes for a table, so a damaged file is better explained by the reader that its name asks for.
    reader = by_name or by_content if by_content in (None, delimited) else by_content
    if reader is None:
        raise InputError(f"{source.name} is in none of the formats that netrel reads: {', '.join(FORMATS)}.")
    return reader
